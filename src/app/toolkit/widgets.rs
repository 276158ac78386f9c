//! Small controls that several views share.

use std::ops::RangeInclusive;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Align2, Button, Color32, Layout, Rect, Response, RichText, Ui, UiBuilder, WidgetInfo, vec2};

use super::paint::font_id;
use super::theme::{CARD_RADIUS, GAP, PADDING, ROW, TABLE_ROW, Theme};
use crate::figure::scene::Font;
use crate::support::numbers::{count, parse_typed, parse_whole, short};

/// Runs `content` in `rect`, without moving the cursor of `ui`.
pub(in crate::app) fn within<R>(
    ui: &mut Ui,
    name: impl egui::AsIdSalt,
    rect: Rect,
    content: impl FnOnce(&mut Ui) -> R,
) -> R {
    // The ids within must not depend on what else is drawn, or a notice that appears would end a drag.
    let id = ui.scope_id().with(name);
    // A tiny window may leave less than no room.
    let rect = Rect::from_min_size(rect.min, rect.size().max(egui::Vec2::ZERO));
    content(&mut ui.new_child(UiBuilder::new().scope_id(id).max_rect(rect).layout(Layout::top_down(Align::Min))))
}

/// Draws a rounded panel that clips its content, unless `rect` is `None`.
pub(in crate::app) fn card(ui: &mut Ui, name: &str, rect: Option<Rect>, content: impl FnOnce(&mut Ui)) {
    let Some(rect) = rect else { return };
    ui.painter().rect_filled(rect, CARD_RADIUS, Theme::of(ui).card());
    within(ui, name, rect.shrink2(vec2(PADDING, GAP)), |ui| {
        ui.shrink_clip_rect(rect);
        content(ui)
    })
}

/// One row, with `right` laid out first from the right edge, and `left` in what remains.
pub(in crate::app) fn split_row<S>(
    ui: &mut Ui,
    state: &mut S,
    left: impl FnOnce(&mut Ui, &mut S),
    right: impl FnOnce(&mut Ui, &mut S),
) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW), Layout::right_to_left(Align::Center), |ui| {
        right(ui, state);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            left(ui, state);
        });
    });
}

pub(in crate::app) fn muted(ui: &Ui, text: impl Into<String>) -> RichText {
    RichText::new(text).color(Theme::of(ui).muted())
}

/// Pieces of text in several styles, as one paragraph.
pub(in crate::app) fn joined(ui: &Ui, pieces: impl IntoIterator<Item = RichText>) -> egui::text::LayoutJob {
    let mut job = egui::text::LayoutJob::default();
    pieces.into_iter().for_each(|piece| piece.append_to(&mut job, ui.style(), Default::default(), Align::Center));
    job
}

pub(in crate::app) fn primary_button<'a>(ui: &Ui, text: &str) -> Button<'a> {
    let theme = Theme::of(ui);
    Button::new(RichText::new(text).color(theme.on_accent)).fill(theme.accent)
}

/// Buttons side by side, of which one is chosen: each a value, a label and a tooltip. Returns a new choice.
pub(in crate::app) fn segmented<T: Copy + PartialEq>(ui: &mut Ui, chosen: T, options: &[(T, &str, &str)]) -> Option<T> {
    let buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let clicked = options.iter().filter(|(value, label, tooltip)| {
            ui.add(Button::new(*label).selected(*value == chosen)).on_hover_text(*tooltip).clicked()
        });
        clicked.last().map(|option| option.0).filter(|value| *value != chosen)
    };
    ui.horizontal(buttons).inner
}

/// The same after a label, as a row of a form.
pub(in crate::app) fn choice_row<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    chosen: T,
    options: &[(T, &str, &str)],
) -> Option<T> {
    ui.horizontal(|ui| (row_label(ui, label), segmented(ui, chosen, options)).1).inner
}

/// Two centred lines under a picture, the second quieter, that say what the pointer is on.
pub(in crate::app) fn readout(ui: &mut Ui, rect: Rect, lines: [String; 2]) {
    within(ui, "readout", rect, |ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 0.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        let [main, aside] = [(&lines[0], Font::BODY), (&lines[1], Font::LABEL)]
            .map(|(text, font)| RichText::new(text).size(font.fitted(text, 1.1 * rect.width()).size));
        ui.vertical_centered(|ui| [ui.label(main), ui.label(aside.color(Theme::of(ui).muted()))]);
    });
}

/// A table whose first column is aligned left and the others right, in the largest type up to the body's that fits.
/// Each cell is a text with its colour. Returns the rows' responses.
pub(in crate::app) fn table<const N: usize>(ui: &mut Ui, rows: &[[(String, Color32); N]]) -> Vec<Response> {
    let width_of =
        |text: &String| ui.painter().layout_no_wrap(text.clone(), font_id(Font::BODY), Color32::WHITE).size().x;
    let widths: [f32; N] =
        std::array::from_fn(|column| rows.iter().map(|row| width_of(&row[column].0)).fold(0.0, f32::max));
    let (room, needed) = (ui.available_width(), widths.iter().sum::<f32>());
    let size = (2.0 * Font::BODY.size * ((room - GAP * (N - 1) as f32) / needed).clamp(0.6, 1.0)).floor() / 2.0;
    let scale = size / Font::BODY.size;
    let gap = ((room - scale * needed) / (N - 1) as f32).min(3.0 * GAP);
    let (_, all) = ui.allocate_space(vec2(room, TABLE_ROW * rows.len() as f32));
    let line = |(index, row): (usize, &[(String, Color32); N])| {
        let rect = Rect::from_min_size(all.min + vec2(0.0, TABLE_ROW * index as f32), vec2(room, TABLE_ROW));
        for (column, (text, ink)) in row.iter().enumerate() {
            let from_right: f32 = widths[column + 1..].iter().map(|width| scale * width + gap).sum();
            let (x, align) = if column == 0 {
                (rect.left(), Align2::LEFT_CENTER)
            } else {
                (rect.right() - from_right, Align2::RIGHT_CENTER)
            };
            ui.painter().text(egui::pos2(x, rect.center().y), align, text, font_id(Font { size, ..Font::BODY }), *ink);
        }
        let response = ui.interact(rect, ui.auto_id_with(index), egui::Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(egui::Role::Label, true, row.each_ref().map(|cell| cell.0.as_str()).join(" "))
        });
        response
    };
    rows.iter().enumerate().map(line).collect()
}

/// A text field that shows a value until it is typed in. Returns the text once it is confirmed.
pub(in crate::app) fn value_field(ui: &mut Ui, name: &str, shown: &str, width: f32) -> (Response, Option<String>) {
    let id = ui.make_persistent_id(name);
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.clone().unwrap_or_else(|| shown.to_owned());
    let edit = egui::TextEdit::singleline(&mut text).id(id).align(egui::Align2::RIGHT_CENTER).char_limit(60);
    let response = ui.add_sized([width, ROW - 2.0], edit).accessible_name(name);
    if response.gained_focus() {
        place_cursor(ui, id, 0, text.chars().count());
    }
    if response.changed() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    if response.has_focus() || (typed.is_none() && !response.changed()) {
        return (response, None);
    }
    ui.data_mut(|data| data.remove::<String>(id));
    let is_abandoned = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response, (!is_abandoned).then_some(text))
}

/// Selects the characters of a text field from `first` up to `end`.
pub(in crate::app) fn place_cursor(ui: &Ui, id: egui::Id, first: usize, end: usize) {
    let mut state = egui::TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(
        egui::text::CCursor::new(first),
        egui::text::CCursor::new(end),
    )));
    state.store(ui.ctx(), id);
}

/// A label, a slider over the usual values, and a field for any value.
pub(in crate::app) struct SliderRow<'a> {
    pub label: &'a str,
    pub tooltip: &'a str,
    pub range: RangeInclusive<f64>,
    pub is_log: bool,
    pub is_whole: bool,
    /// The values that may be typed.
    allowed: RangeInclusive<f64>,
    field_width: f32,
}

impl<'a> SliderRow<'a> {
    const LABEL_WIDTH: f32 = 76.0;

    pub fn new(label: &'a str, tooltip: &'a str, range: RangeInclusive<f64>) -> Self {
        Self { label, tooltip, range, is_log: false, is_whole: false, allowed: f64::MIN..=f64::MAX, field_width: 92.0 }
    }

    pub fn logarithmic(self) -> Self {
        Self { is_log: true, ..self }
    }

    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// Refuses a typed value outside `allowed`.
    pub fn allowing(self, allowed: RangeInclusive<f64>) -> Self {
        Self { allowed, ..self }
    }

    /// Refuses a typed value outside the slider's range.
    pub fn limited(self) -> Self {
        Self { allowed: self.range.clone(), ..self }
    }

    /// For numbers of two digits.
    pub fn with_short_field(self) -> Self {
        Self { field_width: 36.0, ..self }
    }

    /// The slider alone. Returns the value that the user moved it to.
    pub fn slider(&self, ui: &mut Ui, value: f64, width: f32) -> Option<f64> {
        let resting = value.clamp(*self.range.start(), *self.range.end());
        let mut slid = resting;
        let response = ui.scope(|ui| {
            let handle = super::paint::colour(Theme::of(ui).palette.theory);
            (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (width.max(ROW), 2.0 * GAP);
            let widgets = &mut ui.visuals_mut().widgets;
            for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
                state.fg_stroke = egui::Stroke::new(2.0, handle);
            }
            (widgets.hovered.bg_fill, widgets.active.bg_fill) = (handle, handle);
            let slider = egui::Slider::new(&mut slid, self.range.clone())
                .show_value(false)
                .logarithmic(self.is_log)
                .clamping(egui::SliderClamping::Edits)
                .trailing_fill(true);
            ui.add(if self.is_whole { slider.integer() } else { slider })
        });
        response.inner.on_hover_text(self.tooltip).accessible_name(self.label);
        (slid != resting).then_some(slid)
    }

    /// Returns where the slider was moved to, and what was typed.
    fn show(&self, ui: &mut Ui, value: f64, shown: &str) -> (Option<f64>, Option<String>) {
        let row = |ui: &mut Ui| {
            row_label(ui, self.label).on_hover_text(self.tooltip);
            let slid = self.slider(ui, value, ui.available_width() - self.field_width - GAP);
            let (field, typed) = value_field(ui, &format!("{} value", self.label), shown, self.field_width);
            field.on_hover_text(self.tooltip);
            (slid, typed)
        };
        ui.horizontal(row).inner
    }

    /// Returns a new value, or why the typed one is refused.
    pub fn show_whole(mut self, ui: &mut Ui, value: u64) -> Option<Result<u64, String>> {
        self.is_whole = true;
        let ((slid, typed), (least, most)) = (self.show(ui, value as f64, &count(value)), self.allowed.into_inner());
        slid.map(|slid| Ok(slid.round() as u64))
            .or(typed.map(|text| typed_whole(self.label, &text, least as u64..=most as u64)))
    }

    /// Edits a number. Text that is refused leaves it unchanged, and gives an error.
    pub fn edit(&self, ui: &mut Ui, value: &mut f64) -> Result<(), String> {
        let (slid, typed) = self.show(ui, *value, &short(*value));
        let entered = typed.map(|text| typed_number(self.label, &text)).transpose()?;
        if let Some(refused) = entered.filter(|entered| !self.allowed.contains(entered)) {
            return Err(format!(
                "{}: {refused} is not from {} to {}.",
                self.label,
                self.allowed.start(),
                self.allowed.end()
            ));
        }
        *value = slid.or(entered).unwrap_or(*value);
        Ok(())
    }

    /// The same for a whole number.
    pub fn edit_whole(self, ui: &mut Ui, value: &mut u64) -> Result<(), String> {
        self.show_whole(ui, *value).map_or(Ok(()), |entered| entered.map(|entered| *value = entered))
    }
}

/// The label at the start of a row, at the width that lines the rows up.
pub(in crate::app) fn row_label(ui: &mut Ui, text: &str) -> Response {
    let label = |ui: &mut Ui| {
        ui.set_min_width(SliderRow::LABEL_WIDTH);
        ui.label(text)
    };
    ui.allocate_ui_with_layout(vec2(SliderRow::LABEL_WIDTH, ROW), Layout::left_to_right(Align::Center), label).inner
}

pub(in crate::app) fn typed_number(name: &str, text: &str) -> Result<f64, String> {
    parse_typed(text).ok_or_else(|| format!("{name}: “{text}” is not a number."))
}

pub(in crate::app) fn typed_whole(name: &str, text: &str, allowed: RangeInclusive<u64>) -> Result<u64, String> {
    let [least, most] = [allowed.start(), allowed.end()].map(|end| count(*end));
    parse_whole(text)
        .filter(|value| allowed.contains(value))
        .ok_or_else(|| format!("{name}: “{text}” is not a whole number from {least} to {most}."))
}

/// The last value that was made, for as long as its key stays the same.
pub(in crate::app) struct Cached<K, V>(Option<(K, V)>);

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    pub fn key(&self) -> Option<&K> {
        self.0.as_ref().map(|kept| &kept.0)
    }

    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &V {
        let kept = self.0.take().filter(|kept| kept.0 == key);
        let value = kept.map_or_else(|| make(&key), |kept| kept.1);
        &self.0.insert((key, value)).1
    }
}

/// A menu that holds controls, and so stays open while they are used.
pub(in crate::app) fn panel_menu(ui: &mut Ui, button: Button, content: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let wide = |ui: &mut Ui| {
        ui.set_width(340f32.min(ui.ctx().content_rect().width() - 4.0 * GAP));
        content(ui);
    };
    MenuButton::from_button(button).config(config.style(egui::style::StyleModifier::default())).ui(ui, wide).0
}

/// A button without a frame until it is pointed at, as in a heading.
pub(in crate::app) fn quiet_button<'a>(text: impl Into<egui::WidgetText>) -> Button<'a> {
    Button::new(text.into()).frame_when_inactive(false)
}

/// A readout that follows the pointer at once, with each line at its full length.
pub(in crate::app) fn pointer_tooltip(ui: &Ui, id: egui::Id, content: impl FnOnce(&mut Ui)) {
    egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id, egui::PopupAnchor::Pointer).gap(14.0).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        content(ui);
    });
}

/// A reset button in the corner of a zoomed or panned view. Returns whether it was clicked.
pub(in crate::app) fn reset_badge(ui: &mut Ui, over: Rect, text: &str) -> bool {
    let button =
        |ui: &mut Ui| ui.with_layout(Layout::top_down(Align::Max), |ui| ui.small_button(format!("{text}  ✕"))).inner;
    within(ui, "reset", over.shrink(GAP), button)
        .on_hover_text("Click to see the whole again.")
        .accessible_name("Zoom out")
        .clicked()
}

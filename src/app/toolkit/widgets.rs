//! Small controls that several views share.

use std::ops::RangeInclusive;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Align, Button, Layout, Rect, Response, RichText, Ui, UiBuilder, WidgetInfo, vec2};

use super::theme::{CARD_RADIUS, GAP, PADDING, ROW, TIGHT, Theme};
use crate::support::numbers::{parse_typed, short};

/// Runs `content` in `rect`, without moving the cursor of `ui`.
pub(in crate::app) fn within<R>(
    ui: &mut Ui,
    name: impl egui::AsIdSalt,
    rect: Rect,
    content: impl FnOnce(&mut Ui) -> R,
) -> R {
    content(&mut ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min))))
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

pub(in crate::app) fn primary_button<'a>(ui: &Ui, text: &str) -> Button<'a> {
    let theme = Theme::of(ui);
    Button::new(RichText::new(text).color(theme.on_accent)).fill(theme.accent)
}

/// A quiet switch for a heading. Returns whether it was flipped.
pub(in crate::app) fn small_toggle(ui: &mut Ui, is_on: &mut bool, text: &str, name: &str, tooltip: &str) -> bool {
    let face = if *is_on { RichText::new(text) } else { muted(ui, text) };
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding = vec2(TIGHT + 1.0, 2.0);
        ui.spacing_mut().interact_size.y = ROW - TIGHT;
        ui.add(Button::selectable(*is_on, face.small())).on_hover_text(tooltip)
    });
    let response = response.inner;
    *is_on ^= response.clicked();
    response.widget_info(|| WidgetInfo::selected(egui::Role::CheckBox, true, *is_on, name));
    response.clicked()
}

/// Buttons side by side, of which one is chosen: each a value, a label and a tooltip. Returns a new choice.
pub(in crate::app) fn segmented<T: Copy + PartialEq>(ui: &mut Ui, chosen: T, options: &[(T, &str, &str)]) -> Option<T> {
    let is_reversed = ui.layout().prefer_right_to_left();
    let buttons = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut order: Vec<_> = options.iter().collect();
        if is_reversed {
            order.reverse();
        }
        let clicked = order.into_iter().filter(|(value, label, tooltip)| {
            ui.add(Button::new(*label).selected(*value == chosen)).on_hover_text(*tooltip).clicked()
        });
        clicked.last().map(|option| option.0).filter(|value| *value != chosen)
    };
    ui.scope(buttons).inner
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

/// What the user did to a [`SliderRow`].
pub(in crate::app) enum Entry {
    Slid(f64),
    Typed(String),
}

/// A label, a slider over the usual values, and a field for any value.
pub(in crate::app) struct SliderRow<'a> {
    pub label: &'a str,
    pub tooltip: &'a str,
    pub range: RangeInclusive<f64>,
    pub is_log: bool,
    pub is_whole: bool,
    field_width: f32,
}

impl<'a> SliderRow<'a> {
    const LABEL_WIDTH: f32 = 76.0;

    pub fn new(label: &'a str, tooltip: &'a str, range: RangeInclusive<f64>) -> Self {
        Self { label, tooltip, range, is_log: false, is_whole: false, field_width: 84.0 }
    }

    pub fn logarithmic(self) -> Self {
        Self { is_log: true, ..self }
    }

    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    /// For numbers of two digits.
    pub fn with_short_field(self) -> Self {
        Self { field_width: 36.0, ..self }
    }

    pub fn show(&self, ui: &mut Ui, value: f64, shown: &str) -> Option<Entry> {
        let row = |ui: &mut Ui| {
            row_label(ui, self.label).on_hover_text(self.tooltip);
            let slid = self.slider(ui, value, ui.available_width() - self.field_width - GAP);
            let (field, typed) = value_field(ui, &format!("{} value", self.label), shown, self.field_width);
            field.on_hover_text(self.tooltip);
            slid.map(Entry::Slid).or(typed.map(Entry::Typed))
        };
        ui.horizontal(row).inner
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

    /// Edits a plain number. Text that is not a number leaves it unchanged, and gives an error.
    pub fn edit(&self, ui: &mut Ui, value: &mut f64) -> Result<(), String> {
        let shown = if self.is_whole { crate::support::numbers::count(*value as u64) } else { short(*value) };
        match self.show(ui, *value, &shown) {
            Some(Entry::Slid(slid)) => *value = slid,
            Some(Entry::Typed(text)) => *value = typed_number(self.label, &text)?,
            None => {}
        }
        Ok(())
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
    let [least, most] = [allowed.start(), allowed.end()].map(|end| crate::support::numbers::count(*end));
    crate::support::numbers::parse_whole(text)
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
pub(in crate::app) fn panel_menu(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new()
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
        .style(egui::style::StyleModifier::default());
    let wide = |ui: &mut Ui| {
        ui.set_width(340.0);
        content(ui);
    };
    MenuButton::new(label).config(config).ui(ui, wide).0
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

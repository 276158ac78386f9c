//! The headline numbers, to read, drag and hold: as a list under the measure, or as a strip beside it.

use egui::{Align2, Color32, CursorIcon, EventFilter, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::Screen;
use crate::app::command::Command;
use crate::app::editing::tuning::HeldBy;
use crate::app::toolkit::paint::{colour, font_id};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, typed_number, value_field, within};
use crate::figure::hints::Focus;
use crate::figure::scene::Font;
use crate::files::lesson::Spot;
use crate::fit::steering::gauge::{reading_of, value_at};
use crate::fit::steering::{Constraint, STEERABLE};
use crate::network::Quantity;
use crate::support::numbers::{percent, short, significant};

const LINE_HEIGHT: f32 = 21.0;
pub(super) const LIST_HEIGHT: f32 = Quantity::HEADLINE.len() as f32 * LINE_HEIGHT + GAP;
const STRIP_HEIGHT: f32 = 38.0;
const PIN_WIDTH: f32 = 20.0;
/// One press of an arrow key equals a drag of this many points.
const POINTS_PER_KEY: f64 = 10.0;
/// Drags multiply a share, so one near 0 starts from this value, or it would hardly seem to move.
const LEAST_SHARE: f64 = 1e-4;

pub(super) fn written(quantity: Quantity, value: f64) -> String {
    match quantity {
        Quantity::IsolatedFraction => percent(value),
        Quantity::Assortativity if value.abs() < 5e-4 => "0.000".to_owned(),
        Quantity::Assortativity => format!("{value:+.3}").replace('-', "−"),
        _ => short(value),
    }
}

/// The value that a statistic takes after a drag of `points` to the right or upward.
fn dragged(quantity: Quantity, from: f64, points: f64) -> Constraint {
    let is_share = matches!(quantity, Quantity::IsolatedFraction | Quantity::Transitivity);
    let from = match quantity {
        Quantity::IsolatedFraction if points > 0.0 => from.max(LEAST_SHARE),
        _ if is_share && points < 0.0 => from.min(1.0 - LEAST_SHARE),
        _ => from,
    };
    let per_point = match quantity {
        Quantity::Assortativity => 0.002,
        Quantity::IsolatedFraction => 0.03,
        _ => 0.01,
    };
    Constraint { quantity, value: value_at(quantity, reading_of(quantity, from) + per_point * points) }
}

/// The isolated share is typed in per cent, as it is shown.
pub(super) fn typed(quantity: Quantity, text: &str) -> Result<Command, String> {
    let (number, unit, range, words) = match quantity {
        Quantity::IsolatedFraction => (text.trim().trim_end_matches('%'), 0.01, 0.0..=100.0, "from 0 to 100 %"),
        Quantity::Transitivity => (text, 1.0, 0.0..=1.0, "from 0 to 1"),
        Quantity::Assortativity => (text, 1.0, -1.0..=1.0, "from −1 to 1"),
        _ => (text, 1.0, 0.0..=f64::MAX, "above 0"),
    };
    let value = typed_number(quantity.label(), number)?;
    let wanted = range.contains(&value).then_some(Constraint { quantity, value: unit * value });
    wanted.map(Command::Steer).ok_or_else(|| format!("{}: “{text}” is not {words}.", quantity.label()))
}

/// One headline number, and its places on screen.
struct Number {
    index: usize,
    /// The whole area that reacts to the pointer.
    whole: Rect,
    value: Rect,
    align: Align2,
    /// Where the tooltip goes, so that it is not over the measure.
    tooltip: egui::RectAlign,
}

impl Number {
    fn show(&self, ui: &mut Ui, screen: &mut Screen) {
        let (derived, quantity, theme) = (&screen.app.derived, Quantity::HEADLINE[self.index], Theme::of(ui));
        let value = derived.theory_results.analysis.headline[self.index];
        let text = value.map_or("undefined".to_owned(), |value| written(quantity, value));
        let (id, is_steerable) = (ui.scope_id().with(("headline", self.index)), STEERABLE.contains(&quantity));
        let response = ui.interact(self.whole, id, if is_steerable { Sense::click_and_drag() } else { Sense::hover() });
        response.widget_info(|| {
            WidgetInfo::labeled(egui::Role::Label, true, format!("{}: {text}", quantity.expected_label()))
        });
        let is_active = is_steerable && (response.hovered() || response.dragged() || response.has_focus());
        if is_active {
            screen.pointed.get_or_insert(Focus::Number(quantity));
            value.into_iter().for_each(|value| steer(ui, screen, &response, quantity, value));
        }
        if !(is_steerable && self.field(ui, screen, &response, &text)) {
            let ink = match derived.is_current {
                _ if is_active => colour(theme.palette.theory),
                true => theme.text(),
                false => theme.muted().gamma_multiply(0.5),
            };
            let written =
                ui.painter().text(self.align.pos_in_rect(&self.value), self.align, text, font_id(Font::BODY), ink);
            if is_steerable {
                let ends = [written.left_bottom(), written.right_bottom()];
                ui.painter().extend(egui::Shape::dashed_line(
                    &ends,
                    Stroke::new(1.0, ink.gamma_multiply(0.6)),
                    2.0,
                    2.0,
                ));
            }
        }
        if is_steerable {
            let right = self.value.right_center();
            pin(
                ui,
                screen,
                quantity,
                Rect::from_center_size(right + vec2(PIN_WIDTH / 2.0 + 2.0, 0.0), vec2(PIN_WIDTH, PIN_WIDTH)),
            );
        }
        let mut tooltip = egui::Tooltip::for_enabled(&response);
        tooltip.popup = tooltip.popup.align(self.tooltip).align_alternatives(&[]).gap(PIN_WIDTH + 2.0 * GAP);
        tooltip.show(|ui| {
            ui.label(quantity.meaning());
            ui.label(value.map_or_else(
                || format!("Undefined here, because {}.", quantity.why_undefined()),
                |value| format!("Theory: {}", significant(value, 5)),
            ));
            if let Some(estimate) = derived.current_samples().and_then(|sampled| sampled.headline[self.index]) {
                ui.label(format!("Sampled: {}", super::plot_canvas::with_error(estimate.value, estimate.error, 5)));
            }
            if is_steerable {
                ui.label(muted(ui, "Drag it sideways, and the measure follows. Double-click to type."));
            }
        });
    }

    /// The field that a double click or Enter opens. Returns whether it is open.
    fn field(&self, ui: &mut Ui, screen: &mut Screen, number: &Response, text: &str) -> bool {
        let (quantity, is_open_id) = (Quantity::HEADLINE[self.index], number.id.with("is open"));
        let opens = number.double_clicked() || (number.clicked() && !number.clicked_by(egui::PointerButton::Primary));
        // It opens a frame later, or the Enter that opened it would also confirm it.
        let Some(is_fresh) = ui.data_mut(|data| data.remove_temp::<bool>(is_open_id)) else {
            if opens {
                ui.data_mut(|data| data.insert_temp(is_open_id, true));
                ui.ctx().request_repaint();
            }
            return false;
        };
        let (name, rect) = (
            format!("Wanted {}", quantity.label().to_lowercase()),
            self.align.align_size_within_rect(vec2(76.0, ROW - 2.0), self.value),
        );
        let (field, entered) = within(ui, number.id, rect, |ui| {
            if is_fresh {
                ui.memory_mut(|memory| memory.request_focus(ui.make_persistent_id(&name)));
            }
            value_field(ui, &name, text, rect.width())
        });
        if field.has_focus() {
            ui.data_mut(|data| data.insert_temp(is_open_id, false));
        }
        entered.into_iter().for_each(|text| screen.ask_or_refuse(typed(quantity, &text)));
        true
    }
}

fn steer(ui: &Ui, screen: &mut Screen, response: &Response, quantity: Quantity, value: f64) {
    if response.hovered() || response.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
    }
    // The value at the start of the drag, and the points since.
    let known = ui
        .data(|data| data.get_temp::<[f64; 2]>(response.id))
        .filter(|_| response.dragged() && !response.drag_started());
    let [from, before] = known.unwrap_or([value, 0.0]);
    let mut points = f64::from(response.drag_delta().x - response.drag_delta().y);
    if response.has_focus() {
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(response.id, EventFilter { horizontal_arrows: true, ..Default::default() })
        });
        points += POINTS_PER_KEY
            * ui.input(|input| input.num_presses(Key::ArrowRight) as f64 - input.num_presses(Key::ArrowLeft) as f64);
    }
    let total = before + points * super::measure_editor::speed(ui);
    ui.data_mut(|data| data.insert_temp(response.id, [from, total]));
    if points != 0.0 {
        screen.ask(Command::Steer(dragged(quantity, from, total)));
    }
}

fn pin(ui: &Ui, screen: &mut Screen, quantity: Quantity, rect: Rect) {
    let (theme, is_held) = (Theme::of(ui), screen.work().holds(quantity));
    let name = format!("Hold {} by the cells", quantity.label().to_lowercase());
    let response = ui.interact(rect, ui.scope_id().with(&name), Sense::click());
    response.widget_info(|| WidgetInfo::selected(egui::Role::CheckBox, true, is_held, &name));
    if is_held || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect.shrink(1.0), TIGHT, if is_held { theme.chosen } else { theme.control[1] });
    }
    draw_pin(ui, rect.center(), if is_held { theme.text() } else { theme.muted().gamma_multiply(0.7) });
    if response.clicked() {
        screen.ask(Command::Hold(quantity, (!is_held).then_some(HeldBy::Measure)));
    }
    response.on_hover_text(if is_held {
        "Let this number go."
    } else {
        "Hold this number: the other cells make up for what you drag."
    });
}

/// A drawing pin of about twelve points.
fn draw_pin(ui: &Ui, centre: egui::Pos2, ink: Color32) {
    let painter = ui.painter();
    painter.rect_filled(Rect::from_center_size(centre - vec2(0.0, 2.5), vec2(4.0, 6.0)), 1.0, ink);
    painter.rect_filled(Rect::from_center_size(centre + vec2(0.0, 1.0), vec2(8.0, 2.0)), 1.0, ink);
    painter.line_segment([centre, centre + vec2(0.0, 6.5)], Stroke::new(1.2, ink));
}

pub(super) fn list(ui: &mut Ui, screen: &mut Screen) {
    let (_, all) = ui.allocate_space(vec2(ui.available_width(), LIST_HEIGHT - GAP / 2.0));
    screen.mark(ui, Spot::Numbers, all.expand2(vec2(GAP - 2.0, 0.0)).translate(vec2(0.0, 3.0)));
    for (index, quantity) in Quantity::HEADLINE.into_iter().enumerate() {
        let corner = all.min + vec2(0.0, GAP / 2.0 + index as f32 * LINE_HEIGHT);
        let whole = Rect::from_min_size(corner, vec2(all.width() - PIN_WIDTH - 2.0, LINE_HEIGHT));
        let label = if quantity == Quantity::MeanDegree { "Mean degree ⟨d⟩" } else { quantity.expected_label() };
        ui.painter().text(whole.left_center(), Align2::LEFT_CENTER, label, font_id(Font::BODY), Theme::of(ui).muted());
        Number { index, whole, value: whole, align: Align2::RIGHT_CENTER, tooltip: egui::RectAlign::RIGHT }
            .show(ui, screen);
    }
}

/// Draws the numbers in a row. If they do not fit, the link count is left out, since it cannot be dragged.
pub(super) fn strip(ui: &mut Ui, screen: &mut Screen) {
    let (_, all) = ui.allocate_space(vec2(ui.available_width(), STRIP_HEIGHT));
    screen.mark(ui, Spot::Numbers, all.expand(2.0));
    let is_shown = |index: &usize| all.width() > 480.0 || STEERABLE.contains(&Quantity::HEADLINE[*index]);
    let shown: Vec<usize> = (0..Quantity::HEADLINE.len()).filter(is_shown).collect();
    let pitch = all.width() / shown.len() as f32;
    for (place, index) in shown.into_iter().enumerate() {
        let corner = all.min + vec2((place as f32 * pitch).round(), 0.0);
        let whole = Rect::from_min_size(corner, vec2((pitch - PIN_WIDTH - 2.0).min(66.0), STRIP_HEIGHT));
        let label = Quantity::HEADLINE[index].expected_label();
        ui.painter().text(
            whole.left_top(),
            Align2::LEFT_TOP,
            label,
            font_id(Font::TICK.fitted(label, pitch - TIGHT)),
            Theme::of(ui).muted(),
        );
        let value = whole.with_min_y(whole.bottom() - ROW);
        Number { index, whole, value, align: Align2::LEFT_CENTER, tooltip: egui::RectAlign::BOTTOM_START }
            .show(ui, screen);
    }
}

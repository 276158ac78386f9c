//! The headline numbers, to read, drag and hold. They are always in the bar at the top.

use egui::{Align2, Color32, CursorIcon, EventFilter, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, vec2};

use super::Screen;
use crate::app::command::Command;
use crate::app::results::derived::Derived;
use crate::app::toolkit::paint::{colour, font_id};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, typed_number, value_field, within};
use crate::figure::hints::Focus;
use crate::figure::scene::Font;
use crate::files::lesson::Spot;
use crate::fit::steering::gauge::dragged;
use crate::fit::steering::{Constraint, STEERABLE};
use crate::network::Quantity;
use crate::operations::tuning::{HeldBy, Tuning};
use crate::support::numbers::{percent, short, significant};

const PIN_WIDTH: f32 = 20.0;
/// One press of an arrow key equals a drag of this many points.
const POINTS_PER_KEY: f64 = 10.0;

pub(super) fn written(quantity: Quantity, value: f64) -> String {
    match quantity {
        Quantity::IsolatedFraction => percent(value),
        Quantity::Assortativity if value.abs() < 5e-4 => "0.000".to_owned(),
        Quantity::Assortativity => format!("{value:+.3}").replace('-', "−"),
        _ => short(value),
    }
}

/// The isolated share is typed in per cent, as it is shown.
fn typed(quantity: Quantity, text: &str) -> Result<Command, String> {
    let (number, unit, range, words) = match quantity {
        Quantity::IsolatedFraction => (text.trim().trim_end_matches('%'), 0.01, 0.0..=100.0, "from 0 to 100 %"),
        Quantity::Transitivity => (text, 1.0, 0.0..=1.0, "from 0 to 1"),
        Quantity::Assortativity => (text, 1.0, -1.0..=1.0, "from −1 to 1"),
        _ => (text, 1.0, 0.0..=f64::MAX, "above 0"),
    };
    let value = typed_number(quantity.label(), number)?;
    let wanted = range.contains(&value).then_some(Constraint { quantity, value: unit * value });
    wanted
        .map(Tuning::Steer)
        .map(Command::Tune)
        .ok_or_else(|| format!("{}: “{text}” is not {words}.", quantity.label()))
}

/// Draws the numbers in a row. If they do not fit, the link count is left out, since it cannot be dragged.
pub(super) fn show(ui: &mut Ui, screen: &mut Screen, derived: &Derived) {
    let all = ui.max_rect().shrink2(vec2(0.0, TIGHT));
    screen.mark(ui, Spot::Numbers, all.expand2(vec2(0.0, 2.0)).translate(vec2(-GAP, 0.0)));
    let is_shown = |index: &usize| all.width() > 480.0 || STEERABLE.contains(&Quantity::HEADLINE[*index]);
    let shown: Vec<usize> = (0..Quantity::HEADLINE.len()).filter(is_shown).collect();
    let pitch = (all.width() / shown.len() as f32).floor();
    for (place, index) in shown.into_iter().enumerate() {
        let rect = Rect::from_min_size(all.min + vec2(place as f32 * pitch, 0.0), vec2(pitch - GAP, all.height()));
        let response = number(ui, screen, derived, index, rect);
        // Under the right end of the row, where it is not over the measure.
        let mut tooltip = egui::Tooltip::for_enabled(&response);
        tooltip.popup = tooltip.popup.anchor(all.with_min_x(all.right() - GAP)).align(egui::RectAlign::BOTTOM_START);
        tooltip.show(|ui| explain(ui, derived, index));
    }
}

fn number(ui: &mut Ui, screen: &mut Screen, derived: &Derived, index: usize, rect: Rect) -> Response {
    let (quantity, theme, value) =
        (Quantity::HEADLINE[index], Theme::of(ui), derived.theory().analysis.headline[index]);
    let text = value.map_or("undefined".to_owned(), |value| written(quantity, value));
    let (is_steerable, held_by) = (STEERABLE.contains(&quantity), HeldBy::of(screen.work(), quantity));
    let response = ui.interact(
        rect,
        ui.scope_id().with(index),
        if is_steerable { Sense::click_and_drag() } else { Sense::hover() },
    );
    response
        .widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, format!("{}: {text}", quantity.expected_label())));
    let label = match held_by.filter(|_| quantity == Quantity::MeanDegree) {
        Some(HeldBy::Nodes) => "Degree, by N",
        Some(HeldBy::Measure) => "Degree, by cells",
        None => quantity.expected_label(),
    };
    ui.painter().text(rect.left_top(), Align2::LEFT_TOP, label, font_id(Font::TICK), theme.muted());
    let is_active = is_steerable && (response.hovered() || response.dragged() || response.has_focus());
    if is_active {
        screen.pointed.get_or_insert(Focus::Number(quantity));
        value.into_iter().for_each(|value| steer(ui, screen, &response, quantity, value));
    }
    let line = rect.with_min_y(rect.bottom() - ROW + 3.0);
    if is_steerable && field(ui, screen, &response, quantity, &text, line) {
        return response;
    }
    let ink = match derived.is_current() {
        _ if is_active => colour(theme.palette.theory),
        true => theme.text(),
        false => theme.muted().gamma_multiply(0.5),
    };
    let font = font_id(Font { size: 15.0, ..Font::BODY }.fitted(&text, rect.width() - PIN_WIDTH / 2.0));
    let written = ui.painter().text(line.left_center(), Align2::LEFT_CENTER, text, font, ink);
    if is_steerable {
        let (ends, stroke) =
            ([written.left_bottom(), written.right_bottom()], Stroke::new(1.0, ink.gamma_multiply(0.6)));
        ui.painter().extend(egui::Shape::dashed_line(&ends, stroke, 2.0, 2.0));
        let pin_id = response.id.with("pin");
        if held_by.is_some()
            || is_active
            || ui.rect_contains_pointer(rect)
            || ui.memory(|memory| memory.has_focus(pin_id))
        {
            let centre = egui::pos2(
                (written.right() + TIGHT).min(line.right() - PIN_WIDTH + TIGHT) + PIN_WIDTH / 2.0,
                line.center().y,
            );
            pin(
                ui,
                screen,
                quantity,
                ui.interact(Rect::from_center_size(centre, egui::Vec2::splat(PIN_WIDTH)), pin_id, Sense::click()),
            );
        }
    }
    response
}

fn explain(ui: &mut Ui, derived: &Derived, index: usize) {
    let quantity = Quantity::HEADLINE[index];
    ui.label(quantity.meaning());
    ui.label(derived.theory().analysis.headline[index].map_or_else(
        || format!("Undefined here, because {}.", quantity.why_undefined()),
        |value| format!("Theory: {}", significant(value, 5)),
    ));
    if let Some(estimate) = derived.current_samples().and_then(|sampled| sampled.headline[index]) {
        ui.label(format!("Sampled: {}", super::plot_canvas::with_error(estimate.value, estimate.error, 5)));
    }
    if STEERABLE.contains(&quantity) {
        ui.label(muted(ui, "Drag it sideways, and the measure follows. Double-click to type."));
    }
}

/// The field that a double click or Enter opens. Returns whether it is open.
fn field(ui: &mut Ui, screen: &mut Screen, number: &Response, quantity: Quantity, text: &str, rect: Rect) -> bool {
    let is_open_id = number.id.with("is open");
    let opens = number.double_clicked() || (number.clicked() && !number.clicked_by(egui::PointerButton::Primary));
    // It opens a frame later, or the Enter that opened it would also confirm it.
    let Some(is_fresh) = ui.data_mut(|data| data.remove_temp::<bool>(is_open_id)) else {
        if opens {
            ui.data_mut(|data| data.insert_temp(is_open_id, true));
            ui.ctx().request_repaint();
        }
        return false;
    };
    let name = format!("Wanted {}", quantity.label().to_lowercase());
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
        screen.tune(Tuning::Steer(dragged(quantity, from, total)));
    }
}

/// A click holds the number, and the next lets it go. The mean degree is held by N first, and then by the cells.
fn pin(ui: &Ui, screen: &mut Screen, quantity: Quantity, response: Response) {
    let (theme, held_by) = (Theme::of(ui), HeldBy::of(screen.work(), quantity));
    let name = format!("Hold {}", quantity.label().to_lowercase());
    response.widget_info(|| WidgetInfo::selected(egui::Role::CheckBox, true, held_by.is_some(), &name));
    if held_by.is_some() || response.hovered() || response.has_focus() {
        ui.painter().rect_filled(
            response.rect.shrink(1.0),
            TIGHT,
            if held_by.is_some() { theme.chosen } else { theme.control[1] },
        );
    }
    draw_pin(ui, response.rect.center(), if held_by.is_some() { theme.text() } else { theme.muted() });
    let (next, tooltip) = match held_by {
        None if quantity == Quantity::MeanDegree => {
            (Some(HeldBy::Nodes), "Hold this number: N makes up for each edit.")
        }
        None | Some(HeldBy::Nodes) => {
            (Some(HeldBy::Measure), "Hold it by the cells: the others make up for what you drag.")
        }
        Some(HeldBy::Measure) => (None, "Let this number go."),
    };
    if response.on_hover_text(tooltip).clicked() {
        screen.tune(Tuning::Hold(quantity, next));
    }
}

/// A drawing pin of about twelve points.
fn draw_pin(ui: &Ui, centre: egui::Pos2, ink: Color32) {
    let painter = ui.painter();
    painter.rect_filled(Rect::from_center_size(centre - vec2(0.0, 2.5), vec2(4.0, 6.0)), 1.0, ink);
    painter.rect_filled(Rect::from_center_size(centre + vec2(0.0, 1.0), vec2(8.0, 2.0)), 1.0, ink);
    painter.line_segment([centre, centre + vec2(0.0, 6.5)], Stroke::new(1.2, ink));
}

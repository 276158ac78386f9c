//! The step of a lesson: what it says, what it invites, and the way on.

use egui::{Align, Button, Layout, Rect, RichText, Ui, vec2};

use super::{Screen, headline};
use crate::app::command::{Action, Command};
use crate::app::course::Course;
use crate::app::paint::colour;
use crate::app::theme::{CARD_RADIUS, GAP, PADDING, ROW, TIGHT, Theme};
use crate::app::widgets::{muted, primary_button, split_row, within};
use crate::files::lesson::{Check, LESSONS};

const TEXT_SIZE: f32 = 14.0;

/// Draws the bar at the top of `room`, and returns its bottom.
pub(super) fn show(ui: &mut Ui, screen: &mut Screen, course: &Course, room: Rect) -> f32 {
    let (theme, step) = (Theme::of(ui), course.step());
    let background = ui.painter().add(egui::Shape::Noop);
    let bottom = within(ui, "lesson", room.shrink2(vec2(PADDING, GAP)), |ui| {
        let title = |ui: &mut Ui, _: &mut Screen| {
            ui.heading(&step.title);
            ui.add_space(TIGHT);
            ui.label(muted(ui, format!("step {} of {}", course.index + 1, course.lesson.steps.len())).size(TEXT_SIZE));
        };
        split_row(ui, screen, title, |ui, screen| buttons(ui, screen, course));
        let scroll =
            egui::ScrollArea::vertical().id_salt(course.index).max_height(0.3 * room.height()).min_scrolled_height(ROW);
        scroll.auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 0.0;
            ui.label(RichText::new(&step.text).size(TEXT_SIZE));
            ui.horizontal_wrapped(|ui| {
                if let Some(invitation) = &step.invitation {
                    ui.label(RichText::new(format!("→ {invitation}")).size(TEXT_SIZE).color(theme.pointer));
                }
                checks(ui, screen, &step.check);
            });
        });
        ui.min_rect().bottom() + GAP + 2.0
    });
    ui.painter().set(background, egui::Shape::rect_filled(room.with_max_y(bottom), CARD_RADIUS, theme.card()));
    bottom.round()
}

/// From right to left.
fn buttons(ui: &mut Ui, screen: &mut Screen, course: &Course) {
    ui.spacing_mut().item_spacing.x = TIGHT;
    let later = LESSONS.iter().skip_while(|lesson| !std::sync::Arc::ptr_eq(lesson, &course.lesson)).nth(1);
    let wide = |button: Button<'static>| button.min_size(vec2(72.0, 0.0));
    match later.filter(|_| course.is_at_end()) {
        Some(later) if ui.add(primary_button(ui, "Next lesson")).on_hover_text(&later.title).clicked() => {
            screen.ask(Command::BeginLesson(later.clone()));
        }
        None if !course.is_at_end() => drop(screen.action_with(ui, Action::NextStep, wide(primary_button(ui, "Next")))),
        _ => {}
    }
    screen.action_with(ui, Action::PreviousStep, wide(Button::new("Back")));
    ui.add_space(GAP);
    screen.action_with(ui, Action::LeaveLesson, Button::new("Leave").frame_when_inactive(false));
    screen.action_with(ui, Action::KeepLessonModel, Button::new("Keep model").frame_when_inactive(false));
}

fn checks(ui: &mut Ui, screen: &Screen, checks: &[Check]) {
    let (theme, derived) = (Theme::of(ui), &screen.app.derived);
    let value_of = |check: &Check| derived.worked.analysis.value(check.quantity).filter(|_| derived.is_current);
    for check in checks {
        let written = |value: f64| headline::written(check.quantity, value);
        let wanted = match (check.from, check.to) {
            (Some(from), Some(to)) => format!("{} to {}", written(from), written(to)),
            (Some(from), None) => format!("at least {}", written(from)),
            (None, to) => format!("at most {}", to.map_or("∞".to_owned(), written)),
        };
        let is_met = check.is_met_by(value_of(check));
        let (sign, ink) = if is_met { ("✓", colour(theme.palette.target)) } else { ("□", theme.muted()) };
        let now = value_of(check).map_or("…".to_owned(), written);
        let text = format!("{sign} {} {now} ({wanted})", check.quantity.label());
        ui.add(egui::Label::new(RichText::new(text).size(TEXT_SIZE).color(ink)).extend());
    }
    if !checks.is_empty() && checks.iter().all(|check| check.is_met_by(value_of(check))) {
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.label(RichText::new("Solved").heading().size(TEXT_SIZE).color(colour(theme.palette.target)))
        });
    }
}

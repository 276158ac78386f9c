//! The fit drawer: targets on the left, the run on the right.

mod card;
mod controls;
mod rivals;
mod status;
mod step_log;
mod target_editor;
mod targets;

use egui::{Rect, Stroke, Ui};

pub(super) use self::card::verdict_colour;
use super::{Screen, ViewState};
use super::{plot_canvas, plots_panel};
use crate::app::command::{Action, Command, Exportable};
use crate::app::toolkit::paint::{self, colour};
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, PADDING, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, split_row, within};
use crate::figure::plot::Plot;
use crate::figure::series::Role;

const STATUS_HEIGHT: f32 = 2.0 * ROW;
/// With less room than this, the two traces share it evenly.
const NARROW: f32 = 560.0;
/// When the fit fills the window, the curves that it aims at take this share of the height.
const CURVES_SHARE: f32 = 0.58;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    controls::show(ui, screen, state);
    if !screen.app.is_fit_open() {
        return;
    }
    ui.add_space(TIGHT);
    if ui.available_height() < 1.5 * STATUS_HEIGHT {
        let status = |ui: &mut Ui, screen: &mut Screen| {
            within(ui, "status", ui.max_rect().expand2(egui::vec2(0.0, TIGHT)), |ui| status::show(ui, screen))
        };
        return split_row(ui, screen, status, |ui, screen| {
            screen.action_with(ui, Action::Fill(Panel::Fit), egui::Button::new("Targets and traces"));
        });
    }
    let room = ui.available_rect_before_wrap();
    let (mut left, right) = room.split_left_right_at_x(room.left() + (0.3 * room.width()).clamp(284.0, 420.0).round());
    let log = left.with_min_y(left.bottom() - step_log::height(screen, 0.62 * left.height()));
    left.max.y = log.top();
    within(ui, "targets", left, |ui| targets::show(ui, screen, state));
    within(ui, "log", log, |ui| step_log::show(ui, screen));
    let (mut plots, status) =
        right.with_min_x(right.left() + PADDING + GAP).split_top_bottom_at_y(right.bottom() - STATUS_HEIGHT);
    if screen.app.panels.filling == Some(Panel::Fit) {
        let curves;
        (curves, plots) = plots.split_top_bottom_at_fraction(CURVES_SHARE);
        within(ui, "curves", curves, |ui| plots_panel::targeted(ui, screen, state));
    }
    if let Some(race) = screen.app.fitting.rivals() {
        return within(ui, "rivals", plots.union(status), |ui| rivals::show(ui, screen, race));
    }
    if let Some([energy, heat]) = screen.app.fitting.traces() {
        let (first, second) = plots.split_left_right_at_fraction(if plots.width() < NARROW { 0.5 } else { 0.56 });
        within(ui, "energy", first.with_max_x(first.right() - TIGHT), |ui| trace(ui, screen, &energy, 0));
        within(ui, "heat", second.with_min_x(second.left() + TIGHT), |ui| trace(ui, screen, &heat, 1));
    } else {
        within(ui, "no run", plots, |ui| placeholder(ui, screen));
    }
    within(ui, "status", status.with_min_y(status.top() + TIGHT), |ui| status::show(ui, screen));
}

fn placeholder(ui: &mut Ui, screen: &Screen) {
    let text = if screen.work().targets.is_empty() {
        "Annealing tunes the measure until its theory matches a target."
    } else {
        "Press Anneal. The energy, the temperature and the accepted moves appear here."
    };
    ui.painter().rect_stroke(
        ui.max_rect(),
        TIGHT,
        Stroke::new(1.0, colour(Theme::of(ui).palette.grid)),
        egui::StrokeKind::Inside,
    );
    within(ui, "text", ui.max_rect().shrink(PADDING), |ui| {
        ui.with_layout(egui::Layout::centered_and_justified(egui::Direction::TopDown).with_cross_justify(false), |ui| {
            ui.add(egui::Label::new(muted(ui, text)).halign(egui::Align::Center))
        })
    });
}

fn trace(ui: &mut Ui, screen: &mut Screen, plot: &Plot, index: usize) {
    let mut entries = plot.legend();
    // The marks of the two traces are the same, so they are named once.
    entries.retain(|entry| index == 0 || !matches!(entry.1, Role::Stretch | Role::Switch));
    let legend = |ui: &mut Ui, _: &mut Screen| drop(plot_canvas::legend_line(ui, &entries));
    split_row(ui, screen, legend, |ui, screen| {
        screen.figure_menu(ui, &plot.title, Panel::Fit, |ui, screen| {
            screen.export_items(ui, Exportable::Trace(index));
            screen.menu_item(ui, Action::SaveFilm);
        })
    });
    let room: Rect = ui.available_rect_before_wrap();
    let canvas = plot_canvas::show(ui, room.with_min_y(room.top() - TIGHT), plot, false);
    plot_canvas::show_values(ui, &canvas, plot);
    let response = &canvas.response;
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged() || response.clicked()) {
        screen.ask(Command::Replay(canvas.values_at(plot, pointer)[0].round() as u32));
    }
    if response.hovered() {
        ui.ctx().set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
    }
    if let Some(snapshot) = screen.app.fitting.replayed() {
        let [x, _] = Plot::place(canvas.area, [plot.x.fraction(snapshot.frame.into()), 0.0]);
        ui.painter().vline(x, paint::rect(canvas.area).y_range(), Stroke::new(2.0, Theme::of(ui).text()));
    }
}

//! The course of a run, in the room that the card leaves.

use egui::{RichText, Stroke, Ui};

use super::{Screen, tables};
use crate::app::command::{Action, Command, Exportable};
use crate::app::run::{Fitting, Race};
use crate::app::toolkit::paint::{self, colour};
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, TABLE_ROW, Theme};
use crate::app::toolkit::widgets::{muted, split_row, within};
use crate::app::views::plot_canvas::{self, Drag};
use crate::figure::plot::Plot;
use crate::figure::series::Role;
use crate::figure::traces::{RIVAL_ROLES, rival_traces};
use crate::fit::rivals::NAMES;
use crate::support::numbers::{percent, short};

/// The least height of a trace with its legend.
const LOWEST: f32 = 125.0;
const HOW_IT_WORKS: &str = "Annealing changes the measure a little at a time. It keeps a change that brings the blue \
    line nearer to the green dashes, and while it is hot it keeps some that do not. Its course will be drawn here.";

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, fitting: &Fitting) {
    // The status line explains a single step.
    let (steps, lines) = (fitting.steps_on_show(), ((ui.available_height() - LOWEST) / TABLE_ROW).min(9.0) as usize);
    if steps.len() > 1 && lines > 2 {
        let (_, rect) = ui.allocate_space(egui::vec2(ui.available_width(), TABLE_ROW * lines as f32));
        within(ui, "log", rect, |ui| tables::step_log(ui, steps, lines - 1));
    }
    let room = ui.available_rect_before_wrap();
    match (fitting.rivals(), fitting.traces()) {
        (Some(race), _) => rivals(ui, screen, race, fitting.is_racing()),
        (_, Some(plots)) => {
            let count = ((room.height() / (0.85 * LOWEST)).min(1.0) + (room.height() / (2.2 * LOWEST)).floor().min(1.0))
                as usize;
            for (index, plot) in plots.iter().enumerate().take(count) {
                let [top, bottom] =
                    [index, index + 1].map(|edge| room.top() + room.height() * edge as f32 / count as f32);
                within(ui, index, room.with_min_y(top).with_max_y(bottom), |ui| {
                    trace(ui, screen, fitting, plot, index)
                });
            }
        }
        _ if room.height() > LOWEST && screen.can(Action::Anneal) => {
            ui.add_space(GAP);
            ui.label(muted(ui, HOW_IT_WORKS));
        }
        _ => {}
    }
}

fn trace(ui: &mut Ui, screen: &mut Screen, fitting: &Fitting, plot: &Plot, index: usize) {
    let mut entries = plot.legend();
    // The marks of the two traces are the same, so they are named once.
    entries.retain(|entry| index == 0 || !matches!(entry.1, Role::Stretch | Role::Switch));
    let legend = |ui: &mut Ui, _: &mut Screen| drop(plot_canvas::legend_line(ui, &entries));
    split_row(ui, screen, legend, |ui, screen| {
        screen.figure_menu(ui, &plot.title, (Panel::Fit, Exportable::Trace(index)), |ui, screen| {
            screen.menu_items(ui, &[Action::SaveFilm])
        })
    });
    let canvas = plot_canvas::show(ui, plot, Drag::IsRead);
    let response = canvas.response.clone().on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged() || response.clicked()) {
        screen.ask(Command::Replay(canvas.values_at(plot, pointer)[0].round() as u32));
    }
    if let Some(snapshot) = fitting.replayed() {
        let [x, _] = Plot::place(canvas.area, [plot.x.fraction(snapshot.frame.into()), 0.0]);
        ui.painter().vline(x, paint::rect(canvas.area).y_range(), Stroke::new(2.0, Theme::of(ui).text()));
    }
}

/// A greedy, a well-cooled and a hot chain, on one plot.
fn rivals(ui: &mut Ui, screen: &mut Screen, race: &Race, is_racing: bool) {
    let caption = |ui: &mut Ui, _: &mut Screen| drop(ui.label(muted(ui, "One start, and the same random numbers")));
    split_row(ui, screen, caption, |ui, screen| {
        screen.figure_menu(ui, "Three chains", (Panel::Fit, Exportable::Rivals), |_, _| {})
    });
    for (index, last) in race.iter().filter_map(|history| history.snapshots().last()).enumerate() {
        let words = |ui: &mut Ui, _: &mut Screen| {
            let ink = colour(RIVAL_ROLES[index].pen(&Theme::of(ui).palette).colour);
            ui.label(RichText::new(format!("{}: {}", NAMES[index], short(last.current.energy))).color(ink));
            ui.label(
                muted(ui, format!("{} accepted", percent(last.accepted as f64 / last.tried.max(1) as f64))).small(),
            );
        };
        split_row(ui, screen, words, |ui, screen| {
            let button =
                egui::Button::new("Take").small().selected(!is_racing && last.current.model == screen.work().model);
            let button =
                ui.add_enabled(!is_racing, button).on_hover_text("Go on with the measure at which this chain ended.");
            if button.accessible_name(format!("Take the {} chain", NAMES[index])).clicked() {
                screen.ask(Command::TakeRival(last.current.model.clone()));
            }
        });
    }
    let [greedy, cooled, hot] = rival_traces(race);
    let series = [hot.series, greedy.series, cooled.series].concat();
    if ui.available_height() > LOWEST / 2.0 {
        plot_canvas::show(ui, &Plot { title: "Three chains".to_owned(), series, ..cooled }, Drag::Passes);
    }
}

//! A greedy, a well-cooled and a hot chain, side by side.

use egui::{RichText, Ui};

use super::{Screen, plot_canvas};
use crate::app::command::{Command, Exportable};
use crate::app::run::Race;
use crate::app::toolkit::paint::colour;
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{muted, split_row, within};
use crate::figure::traces::{RIVAL_ROLES, rival_traces};
use crate::fit::rivals::NAMES;
use crate::support::numbers::{percent, short};

const CAPTION: &str =
    "One start, and the same random numbers. The greedy chain never goes uphill, and the hot one never cools.";

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, race: &Race) {
    let caption = |ui: &mut Ui, _: &mut Screen| drop(ui.label(muted(ui, CAPTION).small()));
    split_row(ui, screen, caption, |ui, screen| {
        screen.figure_menu(ui, "Three chains", Panel::Fit, |ui, screen| screen.export_items(ui, Exportable::Rivals))
    });
    let room = ui.available_rect_before_wrap();
    let pitch = ((room.width() + GAP) / 3.0).floor();
    for (index, plot) in rival_traces(race).iter().enumerate() {
        let Some(last) = race[index].snapshots().last() else { continue };
        let left = room.left() + index as f32 * pitch;
        within(ui, NAMES[index], room.with_min_x(left).with_max_x(left + pitch - GAP), |ui| {
            ui.horizontal(|ui| {
                let text = format!("{}: {}", NAMES[index], short(last.current.energy));
                ui.label(
                    RichText::new(text)
                        .heading()
                        .size(13.0)
                        .color(colour(RIVAL_ROLES[index].pen(&Theme::of(ui).palette).colour)),
                );
                if screen.app.fitting.is_racing() {
                    return;
                }
                let button =
                    ui.add(egui::Button::new("Take").small().selected(last.current.model == screen.work().model));
                if button
                    .on_hover_text("Go on with the measure at which this chain ended.")
                    .accessible_name(format!("Take the {} chain", NAMES[index]))
                    .clicked()
                {
                    screen.ask(Command::TakeRival(last.current.model.clone()));
                }
            });
            let rest = ui.available_rect_before_wrap();
            let (above, below) = rest.split_top_bottom_at_y(rest.bottom() - ROW + TIGHT);
            let canvas = plot_canvas::show(ui, above, plot, false);
            plot_canvas::show_values(ui, &canvas, plot);
            let temperature = last.temperature.filter(|_| index > 0).map_or("0".to_owned(), short);
            let accepted = percent(last.accepted as f64 / last.tried.max(1) as f64);
            ui.place(
                below,
                egui::Label::new(muted(ui, format!("T = {temperature}, {accepted} accepted")).small()).truncate(),
            );
        });
    }
}

//! The list of targets, each with its verdict, and the menu that adds one.

use egui::{Button, RichText, Ui};

use super::card::verdict_colour;
use super::{Screen, ViewState, target_editor};
use crate::app::command::{Action, Command};
use crate::app::toolkit::theme::{GAP, TIGHT};
use crate::app::toolkit::widgets::{muted, split_row};
use crate::files::view::{ClusteringMode, Slot};
use crate::fit::card::{Row, Verdict};
use crate::fit::families::{self, Family};
use crate::fit::target::{Goal, Property};
use crate::network::Quantity;

pub(super) fn add_menu(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    let model = &screen.work().model;
    for property in Property::ALL {
        ui.menu_button(property.label(), |ui| {
            for family in Family::of(property) {
                if ui.button(family.label()).clicked() {
                    screen.ask(Command::AddFamily(family, property));
                }
            }
            if ui.button("Drawn with the mouse").on_hover_text("Then drag on the plot.").clicked() {
                start_drawing(screen, state, property);
            }
        });
    }
    ui.menu_button("A single number", |ui| {
        for quantity in Quantity::ALL {
            if ui.button(quantity.label()).on_hover_text(quantity.meaning()).clicked() {
                screen.ask(Command::AddTarget(families::present_value(quantity, model)));
            }
        }
    });
    ui.separator();
    screen.action_with(ui, Action::Open, Button::new("A network or a table from a file…"));
}

fn start_drawing(screen: &mut Screen, state: &mut ViewState, property: Property) {
    let (slot, mode) = match property {
        Property::Degrees => (Slot::Degree, None),
        Property::Annd => (Slot::Annd, None),
        Property::Clustering => (Slot::Clustering, Some(ClusteringMode::Distribution)),
        Property::ClusteringByDegree => (Slot::Clustering, Some(ClusteringMode::ByDegree)),
    };
    screen.change_view(|view| view.clustering_mode = mode.unwrap_or(view.clustering_mode));
    state.plots[slot as usize].is_drawing = true;
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    let before = &screen.work().targets;

    let card =
        screen.app.derived.card().ok().filter(|_| screen.app.derived.theory_results.targets.len() == before.len());
    let (mut targets, mut removed) = (before.clone(), None);
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, target) in targets.iter_mut().enumerate() {
            let rows: Vec<&Row> = card.iter().flat_map(|card| &card.rows).filter(|row| row.target == index).collect();
            // A network has no verdict until its samples are in.
            let worst = card.as_ref().filter(|card| !card.needs_samples()).and_then(|card| card.worst(Some(index)));
            let is_open = before.len() == 1
                || state.selected_target.as_ref().is_some_and(|goal| goal.sets_the_same_as(&target.goal));
            ui.push_id(index, |ui| {
                match heading(ui, &target.goal, is_open, worst) {
                    Some(Click::Remove) => removed = Some(index),
                    Some(Click::Name) => state.selected_target = (!is_open).then(|| target.goal.clone()),
                    None => {}
                }
                if is_open
                    && let Err(cause) = target_editor::show(ui, target, &rows, &screen.work().model, before.len() > 1)
                {
                    screen.ask(Command::Refuse(cause));
                }
            });
        }
    });
    removed.into_iter().for_each(|index| drop(targets.remove(index)));
    if targets != *before {
        screen.ask(Command::SetTargets(targets));
    }
}

enum Click {
    Name,
    Remove,
}

fn heading(ui: &mut Ui, goal: &Goal, is_open: bool, worst: Option<&Row>) -> Option<Click> {
    let mut click = None;
    let name = |ui: &mut Ui, click: &mut Option<Click>| {
        if ui
            .add(Button::new(format!("{} {}", if is_open { "▾" } else { "▸" }, goal.label())).frame(false).truncate())
            .accessible_name(goal.label())
            .clicked()
        {
            *click = Some(Click::Name);
        }
    };
    split_row(ui, &mut click, name, |ui, click| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        let remove = ui.add(Button::new("✕").small().frame_when_inactive(false));
        if remove.on_hover_text("Remove this target").accessible_name(format!("Remove {}", goal.label())).clicked() {
            *click = Some(Click::Remove);
        }
        if let Some((worst, verdict)) = worst.and_then(|worst| Some((worst, worst.verdict()?))) {
            let tooltip = if verdict == Verdict::Close {
                "The model is close to this target in every part."
            } else {
                &worst.complaint
            };
            ui.label(RichText::new(format!("a {} fit", verdict.word())).small().color(verdict_colour(ui, verdict)))
                .on_hover_text(tooltip);
        }
    });
    click
}

/// The buttons shown while there is no target: the paper's three distributions, or a file.
pub(super) fn first_choice(ui: &mut Ui, screen: &mut Screen) {
    if ui.available_width() > 440.0 {
        ui.label(muted(ui, "or aim at degrees:"));
    }
    for family in [Family::PowerLaw, Family::LogNormal, Family::Bimodal] {
        if ui.button(family.label()).on_hover_text("Aim at a degree distribution of this kind.").clicked() {
            screen.ask(Command::AddFamily(family, Property::Degrees));
        }
    }
    if ui.available_width() > 200.0 {
        ui.add_space(GAP);
        ui.label(muted(ui, "or at your own:"));
        screen.action_with(ui, Action::Open, Button::new("Open a file…"));
    }
}

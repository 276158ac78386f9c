//! The list of targets, each with its verdict and its card, and the ways to add one.

use egui::{Button, Rect, RichText, Ui, vec2};

use super::{Screen, ViewState, tables, target_editor, verdict_colour};
use crate::app::command::{Action, Command};
use crate::app::results::derived::Derived;
use crate::app::toolkit::paint::{self, font_id, paint};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{quiet_button, split_row, within};
use crate::figure::scene::Font;
use crate::figure::thumbnail;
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

/// Each target's card is always there. Its controls are, if it is the `selected` one.
pub(super) fn show(ui: &mut Ui, screen: &mut Screen, selected: &mut Option<Goal>, derived: &Derived) {
    let before = &screen.work().targets;
    let card = derived.card().ok().filter(|_| derived.theory().targets.len() == before.len());
    let (mut targets, mut removed) = (before.clone(), None);
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, target) in targets.iter_mut().enumerate() {
        // A network has no verdict until its samples are in.
        let worst = card.as_ref().filter(|card| !card.needs_samples()).and_then(|card| card.worst(Some(index)));
        let is_open = selected.as_ref().is_some_and(|goal| goal.sets_the_same_as(&target.goal));
        ui.push_id(index, |ui| {
            match heading(ui, &target.goal, is_open, worst) {
                Some(Click::Remove) => removed = Some(index),
                Some(Click::Name) => *selected = (!is_open).then(|| target.goal.clone()),
                None => {}
            }
            if is_open && let Err(cause) = target_editor::show(ui, target, &screen.work().model, before.len() > 1) {
                screen.ask(Command::Refuse(cause));
            }
            ui.add_space(f32::from(is_open) * TIGHT);
            let rows: Vec<&Row> = card.iter().flat_map(|card| &card.rows).filter(|row| row.target == index).collect();
            tables::card(
                ui,
                &rows,
                if target.goal.observed_degrees().is_some() { "data" } else { "target" },
                card.as_ref().is_some_and(|card| card.needs_samples()),
            );
        });
    }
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
        let remove = ui.add(quiet_button("✕").small());
        if remove.on_hover_text("Remove this target").accessible_name(format!("Remove {}", goal.label())).clicked() {
            *click = Some(Click::Remove);
        }
        if let Some((worst, verdict)) = worst.and_then(|worst| Some((worst, worst.verdict()?))) {
            let tooltip = if verdict == Verdict::Close {
                "The model is close to this target in every part."
            } else {
                &worst.complaint
            };
            ui.label(RichText::new(verdict.word()).color(verdict_colour(ui, verdict))).on_hover_text(tooltip);
        }
    });
    click
}

/// The paper's three distributions, a file, and a menu of all other targets. Where there is room, each has a picture.
pub(super) fn first_choice(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    let (room, palette) = (ui.max_rect(), &Theme::of(ui).palette);
    let (tiles, other) = room.split_left_right_at_x(room.right() - 62.0);
    let pitch = (tiles.width() / 4.0).floor();
    for (index, family) in
        [Some(Family::PowerLaw), Some(Family::LogNormal), Some(Family::Bimodal), None].into_iter().enumerate()
    {
        let rect =
            Rect::from_min_size(tiles.min + vec2(pitch * index as f32, 0.0), vec2(pitch - TIGHT, tiles.height()));
        let label = family.map_or(if pitch > 130.0 { "Your network…" } else { "A file…" }, Family::label);
        let tooltip = if family.is_some() {
            "Aim at a degree distribution of this kind."
        } else {
            "Open a network or a table of degrees, or drop one on the window."
        };
        if ui.place(rect, Button::new("")).on_hover_text(tooltip).accessible_name(label).clicked() {
            screen
                .ask(family.map_or(Command::Act(Action::Open), |family| Command::AddFamily(family, Property::Degrees)));
        }
        let has_picture = rect.height() > 2.2 * ROW;
        let (picture, line) =
            rect.split_top_bottom_at_y(if has_picture { rect.bottom() - ROW - TIGHT } else { rect.top() });
        let font = font_id(Font::BODY.fitted(label, rect.width()));
        ui.painter().text(line.center(), egui::Align2::CENTER_CENTER, label, font, Theme::of(ui).text());
        if has_picture {
            let area = paint::area(
                picture.shrink2(vec2(pitch / 10.0, 0.0)).with_min_y(picture.top() + GAP + picture.height() / 10.0),
            );
            let goal = family.map(|family| family.goal(Property::Degrees, &screen.work().model));
            paint(
                ui.painter(),
                &goal
                    .map_or_else(|| thumbnail::network(area, palette), |goal| thumbnail::degrees(&goal, area, palette)),
            );
        }
    }
    within(ui, "other", other.with_min_y(other.bottom() - ROW), |ui| {
        let menu =
            egui::containers::menu::MenuButton::from_button(quiet_button("Other ▾").small().min_size(vec2(0.0, ROW)));
        menu.ui(ui, |ui| add_menu(ui, screen, state)).0.accessible_name("Add a target")
    });
}

//! The buttons of a run, its speed and its settings.

use egui::{Button, Ui, vec2};

use super::Screen;
use crate::app::command::{Action, Command};
use crate::app::run::{FULL_SPEED, Fitting, Phase};
use crate::app::toolkit::theme::TIGHT;
use crate::app::toolkit::widgets::{SliderRow, choice_row, muted, primary_button, row_label};
use crate::files::lesson::Spot;
use crate::files::view::{Height, Stage};
use crate::fit::request::Problem;
use crate::fit::settings::{Energy, Locks, MAX_STEPS, Method, Search, Settings};

pub(super) fn anneal_button(ui: &mut Ui, screen: &mut Screen, fitting: &Fitting) {
    let (sign, label) = match fitting.phase() {
        Some(Phase::Running | Phase::Chasing) => ("▮▮", "Pause"),
        phase if phase == Some(Phase::Paused) || fitting.replayed().is_some() => ("▶", "Go on"),
        _ => ("▶", "Anneal"),
    };
    let button = primary_button(ui, &format!("{sign}  {label}")).min_size(vec2(88.0, 0.0));
    let button = screen.action_with(ui, Action::Anneal, button).accessible_name(label);
    screen.mark(ui, Spot::Anneal, button.rect.expand(3.0));
}

/// Only those that apply at this moment.
pub(super) fn run_buttons(ui: &mut Ui, screen: &mut Screen, fitting: &Fitting) {
    ui.spacing_mut().item_spacing.x = TIGHT;
    anneal_button(ui, screen, fitting);
    screen.action_button(ui, Action::Step);
    let view = &screen.document.view;
    let shows_energy = (view.stage, view.landscape.value) == (Stage::Landscape, Height::Energy);
    let mut further = [Action::Stop, Action::KeepBest, Action::Rivals].into_iter();
    let action = further.find(|action| screen.can(*action) && (shows_energy || *action != Action::Rivals));
    action.into_iter().for_each(|action| screen.action_button(ui, action));
    if fitting.is_under_way() {
        ui.label(muted(ui, " speed").small());
        screen
            .commands
            .extend(speed_row().whole().slider(ui, fitting.speed(), ui.available_width()).map(Command::SetSpeed));
    }
}

fn speed_row() -> SliderRow<'static> {
    let tooltip = "Frames of the run a second. At 5 or fewer, each is one step, and is explained. 1,000 is full speed.";
    SliderRow::new("Speed", tooltip, 1.0..=FULL_SPEED).logarithmic().limited()
}

pub(super) fn settings(ui: &mut Ui, screen: &mut Screen, fitting: &Fitting) {
    let mut settings = screen.work().fit.clone();
    let outcome = edit_settings(ui, &mut settings, &screen.work().problem())
        .and_then(|()| settings.check().map_err(|error| error.to_string()));
    if outcome.is_err() || settings != screen.work().fit {
        screen.ask_or_refuse(outcome.map(|()| Command::SetFit(settings)));
    }
    ui.separator();
    let speed = speed_row().show_whole(ui, fitting.speed() as u64);
    speed.into_iter().for_each(|speed| screen.ask_or_refuse(speed.map(|speed| Command::SetSpeed(speed as f64))));
    ui.horizontal(|ui| {
        screen.action_button(ui, Action::Reheat);
        screen.action_with(ui, Action::Follow, Button::new(Action::Follow.words()[0]).selected(fitting.is_following));
        screen.action_button(ui, Action::Rivals);
    });
}

fn edit_settings(ui: &mut Ui, settings: &mut Settings, problem: &Problem) -> Result<(), String> {
    let methods = [
        (Method::Replicas, "Replicas", "One chain on show, while others look for a better measure behind it."),
        (
            Method::Classic,
            "Classic",
            "The paper’s method: one chain that changes one probability or one boundary at a time.",
        ),
    ];
    settings.method = choice_row(ui, "Method", settings.method, &methods).unwrap_or(settings.method);
    let energies = [
        (Energy::Likeness, "Likeness", "Least squares on all that the plots show. Replicas finish with a descent."),
        (Energy::Paper, "Paper’s", "The mean relative error, over all nodes and on the target’s points only."),
    ];
    settings.energy = choice_row(ui, "Energy", settings.energy(), &energies).or(settings.energy);
    let tooltip =
        "The most steps that each chain takes. Once you set them, all are taken, even if frames then come slowly.";
    let row = SliderRow::new("Steps", tooltip, 100.0..=1e7).logarithmic().allowing(1.0..=MAX_STEPS as f64);
    let steps = row.show_whole(ui, problem.steps()).transpose();
    let mut outcome = steps.map(|steps| settings.steps = steps.or(settings.steps));
    let mut is_automatic = settings.temperatures.is_none();
    if ui.checkbox(&mut is_automatic, "Set the temperature from the energy").changed() {
        settings.temperatures = (!is_automatic).then_some([1e-2, 1e-5]);
    }
    for (temperature, label) in settings.temperatures.iter_mut().flatten().zip(["First T", "Last T"]) {
        let tooltip =
            "A step that raises the energy by T is accepted 37 % of the time. Cooling from first to last is geometric.";
        outcome = outcome.and(SliderRow::new(label, tooltip, 1e-8..=1.0).logarithmic().edit(ui, temperature));
    }
    ui.horizontal(|ui| {
        row_label(ui, "Also search");
        let mut wide = problem.clone();
        wide.settings.search = Some(Search::EVERYTHING);
        let (possible, mut wanted) = (wide.search(), settings.search(&problem.targets));
        for (is_wanted, label, is_possible) in [
            (&mut wanted.boxes, "m", possible.boxes),
            (&mut wanted.iterations, "k", possible.iterations),
            (&mut wanted.nodes, "N", possible.nodes),
            (&mut wanted.form, "form", possible.form),
        ] {
            let mut is_on = *is_wanted && is_possible;
            let tooltip =
                if label == "form" { "use the free form".to_owned() } else { format!("choose {label} as well") };
            let response = ui.add_enabled(is_possible, egui::Checkbox::new(&mut is_on, label));
            let why_not =
                if settings.method == Method::Classic { "This takes replicas." } else { "Locks keep it as it is." };
            if response.on_hover_text(format!("Let the fit {tooltip}.")).on_disabled_hover_text(why_not).changed() {
                *is_wanted = is_on;
            }
        }
        if wanted != settings.search(&problem.targets) {
            settings.set_search(wanted, &problem.targets);
        }
    });
    if settings.locks.is_empty() {
        ui.label(muted(ui, "Right-click a cell or a boundary to lock it.").small());
    } else if ui.button("Unlock all cells and boundaries").clicked() {
        settings.locks = Locks::default();
    }
    outcome
}

//! The drawer's heading: the buttons of a run, its speed and its settings.

use egui::{Button, Ui, vec2};

use super::{Screen, ViewState, targets};
use crate::app::command::{Action, Command};
use crate::app::run::{FULL_SPEED, Phase};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{SliderRow, muted, panel_menu, primary_button, row_label, segmented, split_row};
use crate::files::lesson::Spot;
use crate::fit::request::Problem;
use crate::fit::settings::{Energy, Locks, MAX_STEPS, Method, Search, Settings};
use crate::support::numbers::count;

/// In a narrower drawer, the less common controls move into the settings menu.
const ROOMY: f32 = 980.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState) {
    let (is_open, is_roomy) = (screen.app.is_fit_open(), ui.available_width() > ROOMY);
    let has_speed = ui.available_width() > ROOMY - 280.0;
    let is_cramped = ui.available_width() < ROOMY - 220.0;
    let has_target = !screen.work().targets.is_empty();
    let left = |ui: &mut Ui, screen: &mut Screen| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        let title = Button::new(egui::RichText::new(if is_open { "▾ Fit" } else { "▸ Fit" }).heading())
            .frame(false)
            .min_size(vec2(48.0, 0.0));
        if has_target {
            screen.action_with(ui, Action::ToggleFit, title).accessible_name(Action::ToggleFit.words()[0]);
        } else {
            ui.heading("Fit");
            ui.add_space(GAP);
        }
        ui.menu_button("Add a target ▾", |ui| targets::add_menu(ui, screen, state));
        ui.add_space(GAP);
        if has_target { run_buttons(ui, screen, is_roomy, is_cramped) } else { targets::first_choice(ui, screen) }
    };
    split_row(ui, screen, left, |ui, screen| {
        panel_menu(ui, "Settings ▾", |ui| {
            settings(ui, screen);
            if !is_roomy || !has_target {
                ui.separator();
                ui.horizontal_wrapped(|ui| {
                    if is_cramped {
                        screen.action_button(ui, Action::KeepBest);
                    }
                    rare_buttons(ui, screen);
                });
            }
            if !has_speed {
                ui.allocate_ui_with_layout(vec2(220.0, 0.0), egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    speed(ui, screen)
                });
            }
        });
        if has_speed && has_target {
            speed(ui, screen);
        }
    });
}

fn run_buttons(ui: &mut Ui, screen: &mut Screen, is_roomy: bool, is_cramped: bool) {
    let fitting = &screen.app.fitting;
    let (sign, label) = match fitting.phase() {
        Some(Phase::Running | Phase::Chasing) => ("▮▮", "Pause"),
        phase if phase == Some(Phase::Paused) || fitting.replayed().is_some() => ("▶", "Go on"),
        _ => ("▶", "Anneal"),
    };
    let button = primary_button(ui, &format!("{sign}  {label}")).min_size(vec2(88.0, 0.0));
    let button = screen.action_with(ui, Action::Anneal, button).accessible_name(label);
    screen.mark(ui, Spot::Anneal, button.rect.expand(3.0));
    [Action::Step, Action::Stop].into_iter().for_each(|action| screen.action_button(ui, action));
    if !is_cramped {
        screen.action_button(ui, Action::KeepBest);
    }
    if is_roomy {
        rare_buttons(ui, screen);
    }
}

fn rare_buttons(ui: &mut Ui, screen: &mut Screen) {
    screen.action_button(ui, Action::Reheat);
    screen.action_with(
        ui,
        Action::Follow,
        Button::new(Action::Follow.words()[0]).selected(screen.app.fitting.is_following),
    );
    screen.action_button(ui, Action::Rivals);
}

/// Expects a right-to-left layout.
fn speed(ui: &mut Ui, screen: &mut Screen) {
    let speed = screen.app.fitting.speed();
    let tooltip = "Frames of the run a second. At 5 or fewer, each is one step, and is explained.";
    let text = match speed {
        FULL_SPEED.. => "full speed".to_owned(),
        _ => format!("{} / s", count(speed.round() as u64)),
    };
    ui.allocate_ui_with_layout(vec2(62.0, ROW), egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_width(62.0);
        ui.label(egui::RichText::new(text).small()).on_hover_text(tooltip);
    });
    if let Some(speed) =
        SliderRow::new("Speed", tooltip, 1.0..=FULL_SPEED).logarithmic().whole().slider(ui, speed, 88.0)
    {
        screen.ask(Command::SetSpeed(speed));
    }
    ui.label(muted(ui, "speed")).on_hover_text(tooltip);
}

fn settings(ui: &mut Ui, screen: &mut Screen) {
    let mut settings = screen.work().fit.clone();
    let outcome = edit_settings(ui, &mut settings, &screen.work().problem())
        .and_then(|()| settings.check().map_err(|error| error.to_string()));
    if outcome.is_err() || settings != screen.work().fit {
        screen.ask_or_refuse(outcome.map(|()| Command::SetFit(settings)));
    }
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
    ui.horizontal(|ui| {
        row_label(ui, "Method");
        settings.method = segmented(ui, settings.method, &methods).unwrap_or(settings.method);
    });
    let energies = [
        (Energy::Likeness, "Likeness", "Least squares on all that the plots show. Replicas finish with a descent."),
        (Energy::Paper, "Paper’s", "The mean relative error, over all nodes and on the target’s points only."),
    ];
    ui.horizontal(|ui| {
        row_label(ui, "Energy");
        settings.energy = segmented(ui, settings.energy(), &energies).or(settings.energy);
    });
    let (scheduled, mut steps) = (problem.steps(), problem.steps() as f64);
    let mut outcome = SliderRow::new(
        "Steps",
        "The most steps that each chain takes. Once you set them, all are taken, even if frames then come slowly.",
        100.0..=1e7,
    )
    .logarithmic()
    .whole()
    .edit(ui, &mut steps);
    if steps != scheduled as f64 {
        settings.steps = Some((steps as u64).min(MAX_STEPS + 1));
    }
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

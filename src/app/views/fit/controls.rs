//! The drawer's heading: the buttons of a run, its speed and its settings.

use egui::{Button, Ui, vec2};

use super::{Screen, ViewState, targets};
use crate::app::command::{Action, Command};
use crate::app::run::{FULL_SPEED, Phase};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{SliderRow, muted, panel_menu, primary_button, row_label, segmented, split_row};
use crate::files::lesson::Spot;
use crate::fit::settings::{Energy, Locks, MAX_STEPS, Method, Settings};
use crate::fit::target::Target;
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
        Some(Phase::Paused | Phase::Replaying(_)) => ("▶", "Go on"),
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
    let (speed, is_rising) = screen.app.fitting.speed_for(screen.work());
    let tooltip = "Steps a second. Until you set it, a run of replicas starts slowly and speeds up. At 5 or fewer, each step is explained. A slow classic run gets a schedule short enough to cool.";
    let text = match speed {
        _ if is_rising => "rising".to_owned(),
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
    let (mut settings, steps) = (screen.work().fit.clone(), screen.app.fitting.steps_for(screen.work()));
    let outcome = edit_settings(ui, &mut settings, &screen.work().targets, steps)
        .and_then(|()| settings.check().map_err(|error| error.to_string()));
    if outcome.is_err() || settings != screen.work().fit {
        screen.ask_or_refuse(outcome.map(|()| Command::SetFit(settings)));
    }
}

fn edit_settings(ui: &mut Ui, settings: &mut Settings, targets: &[Target], scheduled: u64) -> Result<(), String> {
    let methods = [
        (Method::Replicas, "Replicas", "Many chains on all cores, which compete. It finds far better measures."),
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
        (Energy::Likeness, "Likeness", "Least squares on all that the plots show. Replicas finish with descents."),
        (Energy::Paper, "Paper’s", "The mean relative error, over all nodes and on the target’s points only."),
    ];
    ui.horizontal(|ui| {
        row_label(ui, "Energy");
        settings.energy = segmented(ui, settings.energy(targets), &energies).or(settings.energy);
    });
    let mut steps = scheduled as f64;
    let mut outcome = SliderRow::new(
        "Steps",
        "The most steps that each chain takes. Descents stop sooner when nothing improves.",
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
        let has_replicas = settings.method == Method::Replicas;
        for (is_on, label, is_possible) in [
            (&mut settings.search.boxes, "m", has_replicas),
            (&mut settings.search.iterations, "k", has_replicas),
            (&mut settings.search.nodes, "N", true),
            (&mut settings.search.form, "form", has_replicas),
        ] {
            let response = ui.add_enabled(is_possible, egui::Checkbox::new(is_on, label));
            response
                .on_hover_text(if label == "form" {
                    "Let the fit use the free form.".to_owned()
                } else {
                    format!("Let the fit choose {label} as well.")
                })
                .on_disabled_hover_text("This takes replicas.");
        }
    });
    if settings.locks.is_empty() {
        ui.label(muted(ui, "Right-click a cell or a boundary to lock it.").small());
    } else if ui.button("Unlock all cells and boundaries").clicked() {
        settings.locks = Locks::default();
    }
    outcome
}

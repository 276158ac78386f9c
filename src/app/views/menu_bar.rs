//! The menus, the document's name, and the choice of theory and samples.

use egui::{Align, Layout, Ui};

use super::Screen;
use super::layout::THREE_COLUMNS;
use crate::app::command::{Action, Command, Exportable, Reproduce};
use crate::app::toolkit::panels::{Panel, Panels};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{muted, panel_menu, primary_button, segmented, typed_whole, value_field};
use crate::figure::hints::Focus;
use crate::figure::subject::Subject;
use crate::files::lesson::{LESSONS, Part, Spot};
use crate::files::name_of;
use crate::files::view::Theories;
use crate::sample::ensemble::MAX_SAMPLES;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, is_taking_turns: bool) {
    ui.add_space(GAP - 2.0);
    let (style, is_narrow) = (ui.style().clone(), ui.available_width() < THREE_COLUMNS);
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = GAP;
        ui.spacing_mut().item_spacing.x = TIGHT;
        ui.menu_button("File", |ui| file_menu(ui, screen));
        ui.menu_button("Edit", |ui| edit_menu(ui, screen));
        ui.menu_button("View", |ui| view_menu(ui, screen));
        ui.menu_button("Lessons", |ui| lesson_menu(ui, screen));
        ui.menu_button("Help", |ui| [Action::Help, Action::About].map(|action| screen.menu_item(ui, action)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.set_style(style);
            ui.visuals_mut().extreme_bg_color = ui.visuals().window_fill;
            if !ui.visuals().dark_mode {
                ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().window_fill;
            }
            if is_narrow {
                let menu = panel_menu(ui, "Samples ▾", |ui| {
                    for row in [sampling, theory] {
                        ui.allocate_ui_with_layout(
                            egui::vec2(340.0, ROW),
                            Layout::right_to_left(Align::Center),
                            |ui| row(ui, screen),
                        );
                    }
                });
                screen.mark(ui, Spot::Theory, menu.rect.expand(3.0));
            } else {
                sampling(ui, screen);
                theory(ui, screen);
            }
            turns(ui, screen, is_taking_turns);
            ui.centered_and_justified(|ui| {
                if let Some(hint) = gestures(screen) {
                    return drop(ui.add(egui::Label::new(muted(ui, hint).small()).truncate()));
                }
                let name = ui.add(egui::Label::new(muted(ui, screen.app.editor.title())).truncate());
                name.on_hover_text(if screen.app.editor.is_unsaved() {
                    "There are unsaved changes."
                } else {
                    "No changes to save."
                });
            });
        });
    });
}

/// A hint on how to edit the part of the measure under the pointer. In the menu bar it covers nothing.
fn gestures(screen: &Screen) -> Option<&'static str> {
    match screen.app.focus.as_ref()?.0 {
        Focus::Cell(..) => Some("Drag up or down. Shift: finely. Double-click: type. Right-click: lock."),
        Focus::Boundary(_) => Some("Drag to move. Shift: finely. Double-click: type. Right-click: lock."),
        _ => None,
    }
}

/// Expects a right-to-left layout.
fn sampling(ui: &mut Ui, screen: &mut Screen) {
    let document = screen.document();
    screen.action_with(ui, Action::NextSeed, egui::Button::new("↻")).accessible_name(Action::NextSeed.words()[0]);
    let field = |ui: &mut Ui, name: &str, value: u64, tooltip: &str| {
        let (response, typed) = value_field(ui, name, &value.to_string(), 52.0);
        response.on_hover_text(tooltip);
        ui.label(muted(ui, name.to_lowercase())).on_hover_text(tooltip);
        ui.add_space(TIGHT);
        typed
    };
    if let Some(text) =
        field(ui, "Seed", document.work.seed, "The same seed gives the same graphs, and the same annealing run.")
    {
        screen.ask_or_refuse(typed_whole("Seed", &text, 0..=u64::MAX).map(Command::SetSeed));
    }
    if let Some(text) =
        field(ui, "Samples", document.view.samples.into(), "How many graphs are drawn for the dots. 0 draws none.")
    {
        match typed_whole("Samples", &text, 0..=MAX_SAMPLES.into()) {
            Ok(samples) => screen.change_view(|view| view.samples = samples as u32),
            Err(cause) => screen.ask(Command::Refuse(cause)),
        }
    }
}

/// Expects a right-to-left layout.
fn theory(ui: &mut Ui, screen: &mut Screen) {
    let (document, right) = (screen.document(), ui.cursor().right());
    let theories = [
        (
            Theories::Exact,
            "Exact",
            "Binomial degrees, and neighbours’ degrees that count the link back. The samples agree with this.",
        ),
        (
            Theories::Paper,
            "Paper",
            "The paper’s formulas for large N. Its neighbours’ degree leaves out the link back, so samples lie about 1 above it.",
        ),
        (Theories::Both, "Both", "Draw the two theories together."),
    ];
    if let Some(theory) = segmented(ui, document.view.theory, &theories) {
        screen.change_view(|view| view.theory = theory);
    }
    let label = ui.label(muted(ui, "theory"));
    screen.mark(ui, Spot::Theory, label.rect.with_max_x(right).expand2(egui::vec2(TIGHT, GAP - 1.0)));
    ui.add_space(TIGHT);
    if !document.view.pinned.is_empty() {
        screen.action_with(ui, Action::Unpin, egui::Button::new("✕")).accessible_name(Action::Unpin.words()[0]);
    }
    let is_pinned = document.view.pinned.iter().any(|pin| pin.model == document.work.model);
    screen.action_with(ui, Action::Pin, egui::Button::new(Action::Pin.words()[0]).selected(is_pinned));
}

/// The button that restores all panels, or in a narrow window the switch between picture and plots.
fn turns(ui: &mut Ui, screen: &mut Screen, is_taking_turns: bool) {
    let panels = screen.app.panels;
    if let Some(panel) = panels.filling {
        if ui.add(primary_button(ui, "Show all panels")).on_hover_text("Or press Escape.").clicked() {
            screen.ask(Command::Act(Action::Fill(panel)));
        }
    } else if panels.hidden.contains(&true)
        && ui.button("All panels").on_hover_text("This step shows only the panels that it uses.").clicked()
    {
        screen.ask(Command::SetPanels(Panels { hidden: Default::default(), ..panels }));
    }
    if is_taking_turns && panels.filling.is_none() && panels.shows(Part::Picture) && !panels.slots().is_empty() {
        let options = [(false, "Picture", "The map and the other views."), (true, "Curves", "The three plots.")];
        let chosen = segmented(ui, panels.prefers_plots, &options);
        screen.commands.extend(chosen.map(|prefers_plots| Command::SetPanels(Panels { prefers_plots, ..panels })));
    }
}

fn lesson_menu(ui: &mut Ui, screen: &mut Screen) {
    for lesson in LESSONS.iter() {
        if ui.button(&lesson.title).on_hover_text(&lesson.summary).clicked() {
            screen.ask(Command::BeginLesson(lesson.clone()));
        }
    }
    ui.separator();
    for (place, left) in screen.app.left_lessons.iter().enumerate().filter(|(_, left)| left.editor.is_unsaved()) {
        if ui.button(format!("Back to your changes in “{}”", left.lesson.title)).clicked() {
            screen.ask(Command::ReturnToLesson(place));
        }
    }
    screen.action_with(ui, Action::Open, egui::Button::new("Open a lesson of your own…"));
    screen.menu_item(ui, Action::LeaveLesson);
}

fn file_menu(ui: &mut Ui, screen: &mut Screen) {
    screen.menu_item(ui, Action::Open);
    if Action::OpenByPath.is_offered() {
        screen.menu_item(ui, Action::OpenByPath);
        recent_files_menu(ui, screen);
    }
    screen.menu_item(ui, Action::Presets);
    ui.separator();
    screen.menu_item(ui, Action::Save);
    screen.menu_item(ui, Action::SaveAs);
    ui.separator();
    screen.menu_item(ui, Action::ExportGraph);
    ui.menu_button("Export figure", |ui| {
        for subject in Subject::all() {
            ui.menu_button(subject.label(), |ui| screen.export_items(ui, Exportable::View(subject)));
        }
    });
    screen.menu_item(ui, Action::SaveFilm);
    ui.separator();
    screen.menu_item(ui, Action::CopyLink);
    screen.menu_item(ui, Action::PageAddress);
    if Action::Quit.is_offered() {
        ui.separator();
        screen.menu_item(ui, Action::Quit);
    }
}

fn recent_files_menu(ui: &mut Ui, screen: &mut Screen) {
    let recent_files = &screen.app.preferences.recent_files;
    ui.add_enabled_ui(!recent_files.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in recent_files {
                if ui.button(name_of(path)).on_hover_text(path.display().to_string()).clicked() {
                    screen.ask(Command::Open(path.clone()));
                }
            }
        })
    });
}

fn edit_menu(ui: &mut Ui, screen: &mut Screen) {
    for group in [&[Action::Undo, Action::Redo][..], &[Action::RandomMeasure, Action::Kernel, Action::Paste]] {
        group.iter().for_each(|action| screen.menu_item(ui, *action));
        ui.separator();
    }
    [Action::CopyJson, Action::CopyNumPy, Action::CopyLatex]
        .into_iter()
        .for_each(|action| screen.menu_item(ui, action));
    ui.menu_button("Copy the mfng command for", |ui| {
        let figures = Subject::all().map(|subject| (subject.label(), Reproduce::Figure(subject)));
        let others = [
            ("The numbers", Reproduce::Numbers),
            ("The first sampled graph", Reproduce::Graph),
            ("The fit", Reproduce::Fit),
        ];
        for (label, what) in figures.chain(others) {
            if ui
                .add_enabled(what != Reproduce::Fit || screen.app.can(Action::Anneal), egui::Button::new(label))
                .clicked()
            {
                screen.ask(Command::CopyShellLine(what));
            }
        }
    });
}

fn view_menu(ui: &mut Ui, screen: &mut Screen) {
    screen.menu_item(ui, Action::ToggleFit);
    screen.menu_item(ui, Action::Pin);
    screen.menu_item(ui, Action::ResetZoom);
    if ui
        .add_enabled(
            screen.app.preferences.panel_sizes != Default::default(),
            egui::Button::new("Reset the panels’ sizes"),
        )
        .clicked()
    {
        screen.ask(Command::SetPanelSizes(Default::default()));
    }
    ui.separator();
    for panel in [Panel::Model, Panel::Stage, Panel::Plots, Panel::Fit] {
        screen.menu_item(ui, Action::Fill(panel));
    }
    ui.separator();
    let current = ui.ctx().options(|options| options.theme_preference);
    for (theme, label) in [
        (egui::ThemePreference::Light, "Light"),
        (egui::ThemePreference::Dark, "Dark"),
        (egui::ThemePreference::System, "As the system"),
    ] {
        if ui.radio(current == theme, label).clicked() {
            ui.ctx().set_theme(theme);
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}

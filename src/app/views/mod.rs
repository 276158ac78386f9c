//! The panels of the window. They read the explorer and return commands.

mod dialogs;
mod fit;
mod headline;
mod layout;
mod map_view;
mod measure_editor;
mod menu_bar;
mod model_panel;
mod notices;
mod plot_canvas;
mod plots_panel;

use egui::{Button, Response, Ui};

use self::layout::Layout;
use super::Explorer;
use super::command::{self, Action, Command, Exportable};
use super::theme::Theme;
use super::widgets::{card, within};
use crate::figure::export::FigureFormat;
use crate::figure::plot::Plot;
use crate::files::document::{Document, Work};
use crate::files::view::{Slot, View};
use crate::fit::target::Goal;

/// What the views remember from frame to frame. None of it is saved or undone.
#[derive(Default)]
pub(super) struct ViewState {
    measure: measure_editor::State,
    map: map_view::State,
    plots: [plots_panel::State; 3],
    /// The target whose controls are open.
    selected_target: Option<Goal>,
    dialogs: dialogs::State,
}

impl ViewState {
    pub fn select_target(&mut self, goal: &Goal) {
        self.selected_target = Some(goal.clone());
    }

    /// A plot with the axes that it has on screen, which may be held still.
    pub fn axes_on_screen(&self, slot: Slot, plot: Plot) -> Plot {
        self.plots[slot as usize].with_shown_axes(plot)
    }
}

/// A view's way to read the explorer and to ask for changes.
struct Screen<'a> {
    app: &'a Explorer,
    commands: Vec<Command>,
}

impl<'a> Screen<'a> {
    fn document(&self) -> &'a Document {
        self.app.editor.document()
    }

    fn work(&self) -> &'a Work {
        self.app.editor.work()
    }

    fn ask(&mut self, command: Command) {
        self.commands.push(command);
    }

    /// Asks for a command, or passes on why there is none.
    fn ask_or_refuse(&mut self, command: Result<Command, String>) {
        self.ask(command.unwrap_or_else(Command::Refuse));
    }

    fn change_view(&mut self, change: impl FnOnce(&mut View)) {
        let mut view = self.document().view.clone();
        change(&mut view);
        if view != self.document().view {
            self.ask(Command::SetView(view));
        }
    }

    /// `button`, as the way to an action.
    fn action_with(&mut self, ui: &mut Ui, action: Action, button: Button) -> Response {
        let keys =
            action.shortcut().map_or(String::new(), |shortcut| format!("  ({})", ui.ctx().format_shortcut(&shortcut)));
        let tooltip = format!("{}{keys}", action.words()[1]);
        let response =
            ui.add_enabled(self.app.can(action), button).on_hover_text(&tooltip).on_disabled_hover_text(&tooltip);
        if response.clicked() {
            self.ask(Command::Act(action));
        }
        response
    }

    fn action_button(&mut self, ui: &mut Ui, action: Action) {
        self.action_with(ui, action, Button::new(action.words()[0]));
    }

    fn menu_item(&mut self, ui: &mut Ui, action: Action) {
        let keys = action.shortcut().map_or(String::new(), |shortcut| ui.ctx().format_shortcut(&shortcut));
        self.action_with(ui, action, Button::new(action.words()[0]).shortcut_text(keys));
    }

    fn export_items(&mut self, ui: &mut Ui, exportable: Exportable) {
        for (format, label) in
            FigureFormat::ALL.into_iter().zip(["Save as SVG…", "Save as PNG…", "Save the numbers as CSV…"])
        {
            if ui.button(label).clicked() {
                self.ask(Command::ExportFigure(exportable, format));
            }
        }
    }

    /// The quiet button in a heading that opens a figure's menu.
    fn figure_menu(&mut self, ui: &mut Ui, name: &str, content: impl FnOnce(&mut Ui, &mut Self)) {
        let button = Button::new("•••").small().frame_when_inactive(false).min_size(egui::vec2(0.0, 20.0));
        let (response, _) = egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| content(ui, self));
        response.on_hover_text("Save this figure, and more").accessible_name(format!("{name} menu"));
    }
}

/// Draws some views, then carries out what they asked for.
fn draw(explorer: &mut Explorer, ui: &mut Ui, views: impl FnOnce(&mut Ui, &mut Screen, &mut ViewState)) {
    let mut state = std::mem::take(&mut explorer.views);
    let mut screen = Screen { app: explorer, commands: Vec::new() };
    views(ui, &mut screen, &mut state);
    let commands = screen.commands;
    explorer.views = state;
    if !commands.is_empty() {
        commands.into_iter().for_each(|command| explorer.apply(command));
        explorer.follow_document();
        ui.ctx().request_repaint();
    }
}

pub(super) fn show(explorer: &mut Explorer, ui: &mut Ui) {
    let window = ui.max_rect();
    ui.painter().rect_filled(window, 0.0, Theme::of(ui).backdrop);
    let layout = Layout::new(window, !explorer.preferences.is_fit_closed);
    // Edits come first, so that the map and the curves follow them within the same frame.
    draw(explorer, ui, |ui, screen, state| {
        if screen.app.files.dialog.is_none() {
            screen.commands = command::from_input(ui.ctx());
        }
        within(ui, "menu bar", layout.menu_bar, |ui| menu_bar::show(ui, screen));
        card(ui, "model", layout.model, |ui| {
            model_panel::show(ui, screen, &mut state.measure, layout.has_headline_list)
        });
    });
    draw(explorer, ui, |ui, screen, state| {
        card(ui, "map", layout.map, |ui| map_view::show(ui, screen, &mut state.map, !layout.has_headline_list));
        card(ui, "plots", layout.plots, |ui| plots_panel::show(ui, screen, state));
        card(ui, "fit", layout.fit, |ui| fit::show(ui, screen, state));
        dialogs::show(ui.ctx(), screen, &mut state.dialogs);
    });
    notices::show(ui, layout.map, &mut explorer.toasts, &mut explorer.files.tasks);
}

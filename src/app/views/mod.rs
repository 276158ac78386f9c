//! The panels of the window. They read the explorer and return commands.

mod dialogs;
mod fit;
mod headline;
mod layout;
mod lesson_bar;
mod measure_editor;
mod menu_bar;
mod model_panel;
mod notices;
mod plot_canvas;
mod plots_panel;
mod stage;
mod tab_order;
mod table_preview;

use egui::{Button, Response, Ui};

use self::layout::{Layout, MENU_BAR_HEIGHT};
pub(super) use self::measure_editor::focus as focus_measure;
use crate::app::Explorer;
use crate::app::command::{self, Action, Command, Exportable};
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{CARD_RADIUS, GAP, Theme};
use crate::app::toolkit::widgets::{card, within};
use crate::figure::export::FigureFormat;
use crate::figure::hints::Focus;
use crate::figure::plot::Plot;
use crate::figure::subject::Subject;
use crate::files::document::{Document, Work};
use crate::files::lesson::Spot;
use crate::files::view::{Slot, View};
use crate::fit::target::Goal;

/// What the views remember from frame to frame. None of it is saved or undone.
#[derive(Default)]
pub(super) struct ViewState {
    measure: measure_editor::State,
    stage: stage::State,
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
        self.plots[slot as usize].axes.as_shown(plot)
    }

    /// How many pixels wide a view's map was when it was last on screen.
    pub fn map_side(&self, subject: Subject) -> Option<usize> {
        self.stage.map_side(subject)
    }
}

/// A view's way to read the explorer and to ask for changes.
struct Screen<'a> {
    app: &'a Explorer,
    commands: Vec<Command>,
    /// What the pointer is over, so that other views can highlight it.
    pointed: Option<Focus>,
}

impl<'a> Screen<'a> {
    fn document(&self) -> &'a Document {
        self.app.document_on_show()
    }

    fn work(&self) -> &'a Work {
        &self.document().work
    }

    fn ask(&mut self, command: Command) {
        self.commands.push(command);
    }

    /// Queues a command, or shows the error.
    fn ask_or_refuse(&mut self, command: Result<Command, String>) {
        self.ask(command.unwrap_or_else(Command::Refuse));
    }

    fn change_view(&mut self, change: impl FnOnce(&mut View)) {
        // Several views may change the view settings in one frame, so build on any change already queued.
        let pending = self
            .commands
            .iter()
            .rev()
            .find_map(|command| if let Command::SetView(view) = command { Some(view.as_ref()) } else { None });
        let before = pending.unwrap_or(&self.document().view);
        let mut view = before.clone();
        change(&mut view);
        if view != *before {
            self.ask(Command::SetView(Box::new(view)));
        }
    }

    /// Draws `button`, and runs the action when it is clicked.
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
        if !action.is_offered() {
            return;
        }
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

    /// Draws a ring around `rect`, if the lesson points at `spot`.
    fn mark(&self, ui: &Ui, spot: Spot, rect: egui::Rect) {
        if self.app.active_lesson.as_ref().is_some_and(|active_lesson| active_lesson.step().point_at == Some(spot)) {
            let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Middle, egui::Id::unique("spot")));
            painter.with_clip_rect(ui.clip_rect().expand(GAP)).rect_stroke(
                rect,
                CARD_RADIUS,
                (2.0, Theme::of(ui).pointer),
                egui::StrokeKind::Middle,
            );
        }
    }

    /// A heading that opens a menu of what else could stand there.
    fn heading_menu(&mut self, ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui, &mut Self)) {
        let button = Button::new(egui::RichText::new(format!("{title} ▾")).heading()).frame(false);
        egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| content(ui, self));
    }

    /// The quiet button in a heading that opens a figure's menu.
    fn figure_menu(&mut self, ui: &mut Ui, name: &str, panel: Panel, content: impl FnOnce(&mut Ui, &mut Self)) {
        let button = Button::new("•••").small().frame_when_inactive(false).min_size(egui::vec2(0.0, 20.0));
        let (response, _) = egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
            let label = if self.app.panels.filling == Some(panel) { "Show all panels" } else { "Fill the window" };
            self.action_with(ui, Action::Fill(panel), Button::new(label));
            ui.separator();
            content(ui, self);
        });
        response.on_hover_text("Fill the window, save this figure, and more").accessible_name(format!("{name} menu"));
    }
}

/// Draws some views, then carries out what they asked for. Returns what the pointer is on.
fn draw(
    explorer: &mut Explorer,
    ui: &mut Ui,
    views: impl FnOnce(&mut Ui, &mut Screen, &mut ViewState),
) -> Option<Focus> {
    let mut state = std::mem::take(&mut explorer.views);
    let mut screen = Screen { app: explorer, commands: Vec::new(), pointed: None };
    views(ui, &mut screen, &mut state);
    let Screen { commands, pointed, .. } = screen;
    explorer.views = state;
    if commands.iter().any(Command::closes_menus) {
        egui::Popup::close_all(ui.ctx());
    }
    if !commands.is_empty() {
        commands.into_iter().for_each(|command| explorer.apply(command));
        explorer.follow_document();
        ui.ctx().request_repaint();
    }
    pointed
}

pub(super) fn show(explorer: &mut Explorer, ui: &mut Ui) {
    tab_order::follow_tab(ui.ctx());
    let window = ui.max_rect();

    let inner = window.shrink(GAP).with_min_y(window.top());
    let (menu_bar, mut body) = inner.split_top_bottom_at_y(inner.top() + MENU_BAR_HEIGHT);
    draw(explorer, ui, |ui, screen, _| {
        if screen.app.files.dialog.is_none() {
            screen.commands = command::from_input(ui.ctx(), screen.app.panels.filling);
        }
        within(ui, "menu bar", menu_bar, |ui| menu_bar::show(ui, screen, layout::is_taking_turns(window)));
        body.min.y = lesson_bar::show(ui, screen, body).map_or(body.top(), |bottom| bottom + GAP);
    });
    let layout = Layout::new(window, body, &explorer.panels, explorer.preferences.panel_sizes, explorer.is_fit_open());
    let has_headline = |panel: Panel| layout.headline == Some(panel);
    // Edits come first, so that the map and the curves follow them within the same frame.
    let in_measure = draw(explorer, ui, |ui, screen, state| {
        card(ui, "model", layout.model, |ui| {
            model_panel::show(ui, screen, &mut state.measure, has_headline(Panel::Model))
        });
    });
    let elsewhere = draw(explorer, ui, |ui, screen, state| {
        card(ui, "stage", layout.stage, |ui| stage::show(ui, screen, &mut state.stage, has_headline(Panel::Stage)));
        card(ui, "plots", layout.plots, |ui| plots_panel::show(ui, screen, state, has_headline(Panel::Plots)));
        card(ui, "fit", layout.fit, |ui| fit::show(ui, screen, state));
        for (spot, rect) in [(Spot::Picture, layout.stage), (Spot::Fit, layout.fit)] {
            rect.into_iter().for_each(|rect| screen.mark(ui, spot, rect));
        }
        layout.splitters(ui, screen, body);
        table_preview::show(ui, screen, layout.stage.unwrap_or(body));
        dialogs::show(ui.ctx(), screen, &mut state.dialogs);
    });
    explorer.point_at(in_measure.or(elsewhere));
    // Toasts must not cover the buttons of a dialog.
    let over = layout.stage.or(layout.plots).filter(|_| explorer.files.dialog.is_none()).unwrap_or(body);
    notices::show(ui, over, &mut explorer.toasts, &mut explorer.files.tasks);
}

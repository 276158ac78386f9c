//! The panels of the window. Each is given what it reads, and returns commands. Only `window` sees the whole explorer.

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
mod window;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, Response, Ui};

pub(super) use self::measure_editor::focus as focus_measure;
#[cfg(not(target_family = "wasm"))]
pub(super) use self::measure_editor::id as measure_id;
pub(super) use self::window::show;
use crate::app::command::{Action, Command, Exportable};
use crate::app::toolkit::panels::{Panel, Panels};
use crate::app::toolkit::theme::{CARD_RADIUS, GAP, Theme};
use crate::app::toolkit::widgets::quiet_button;
use crate::figure::export::FigureFormat;
use crate::figure::hints::Focus;
use crate::figure::plot::Plot;
use crate::figure::subject::Subject;
use crate::files::document::{Document, Work};
use crate::files::lesson::Spot;
use crate::files::view::{Slot, View};
use crate::fit::target::Goal;
use crate::operations::tuning::Tuning;

/// What the views remember from frame to frame. None of it is saved or undone.
#[derive(Default)]
pub(super) struct ViewState {
    measure: measure_editor::State,
    stage: stage::State,
    plots: [plots_panel::State; 3],
    /// The target whose controls are open.
    pub selected_target: Option<Goal>,
    was_fit_open: bool,
    dialogs: dialogs::State,
}

impl ViewState {
    /// A plot with the axes that it has on screen, which may be held still.
    pub fn axes_on_screen(&self, slot: Slot, plot: Plot) -> Plot {
        self.plots[slot as usize].axes.as_shown(plot)
    }

    /// How many pixels wide a view's map was when it was last on screen.
    pub fn map_side(&self, subject: Subject) -> Option<usize> {
        self.stage.map_side(subject)
    }
}

/// What every view has: the document on show, and a way to ask for changes.
struct Screen<'a> {
    document: &'a Document,
    panels: Panels,
    /// What the pointer was on in the last frame.
    focus: Option<&'a Focus>,
    /// The same, unless the model has been edited since.
    lit: Option<&'a Focus>,
    /// What the lesson points at.
    spot: Option<Spot>,
    is_enabled: &'a dyn Fn(Action) -> bool,
    commands: Vec<Command>,
    /// What the pointer is on now.
    pointed: Option<Focus>,
}

impl<'a> Screen<'a> {
    fn work(&self) -> &'a Work {
        &self.document.work
    }

    fn can(&self, action: Action) -> bool {
        (self.is_enabled)(action)
    }

    fn tune(&mut self, tuning: Tuning) {
        self.ask(Command::Tune(tuning));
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
        let before = pending.unwrap_or(&self.document.view);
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
            ui.add_enabled(self.can(action), button).on_hover_text(&tooltip).on_disabled_hover_text(&tooltip);
        if response.clicked() {
            self.ask(Command::Act(action));
        }
        response
    }

    fn action_button(&mut self, ui: &mut Ui, action: Action) {
        self.action_with(ui, action, Button::new(action.words()[0]));
    }

    /// A menu's items for those of `actions` that this host offers.
    fn menu_items(&mut self, ui: &mut Ui, actions: &[Action]) {
        for &action in actions.iter().filter(|action| action.is_offered()) {
            let keys = action.shortcut().map_or(String::new(), |shortcut| ui.ctx().format_shortcut(&shortcut));
            self.action_with(ui, action, Button::new(action.words()[0]).shortcut_text(keys));
        }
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
        if self.spot == Some(spot) {
            let painter = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Middle, egui::Id::unique("spot")));
            painter.with_clip_rect(ui.clip_rect().expand(GAP)).rect_stroke(
                rect,
                CARD_RADIUS,
                (2.0, Theme::of(ui).pointer),
                egui::StrokeKind::Middle,
            );
        }
    }

    /// The quiet button in a heading that opens a figure's menu: its `settings`, and ways to show and to save it.
    fn figure_menu(
        &mut self,
        ui: &mut Ui,
        name: &str,
        (panel, exportable): (Panel, Exportable),
        settings: impl FnOnce(&mut Ui, &mut Self),
    ) {
        let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        let (response, _) = MenuButton::from_button(quiet_button("•••").small()).config(config).ui(ui, |ui| {
            settings(ui, self);
            let label = if self.panels.filling == Some(panel) { "Show all panels" } else { "Fill the window" };
            self.action_with(ui, Action::Fill(panel), Button::new(label));
            ui.separator();
            self.export_items(ui, exportable);
        });
        response
            .on_hover_text("Settings, fill the window, or save this figure")
            .accessible_name(format!("{name} menu"));
    }
}

//! The explorer's window.
//!
//! | module | job |
//! |---|---|
//! | `editing` | holds the one document that is saved and undone |
//! | `views`, built from the `toolkit` | draw it, and return each `command` of the user |
//! | `apply` | carries the commands out |
//! | `results` | keeps the theory, samples and plots up to date |
//! | `run` | steers the annealer, whose model is a proposal until it is kept |
//! | `exchange` | opens, saves, exports and copies |
//! | `job` | runs anything slow in the background |
//! | `host` | hides whether this is a desktop window or a web page |

mod apply;
mod command;
mod editing;
mod exchange;
mod host;
mod job;
mod results;
mod run;
mod toolkit;
mod views;

use self::editing::active_lesson::{ActiveLesson, LeftLesson};
use self::editing::editor::Editor;
use self::exchange::file_work::FileWork;
use self::exchange::session::{Preferences, Session};
use self::host::Host;
#[cfg(not(target_family = "wasm"))]
pub use self::host::Probe;
pub use self::host::main;
#[cfg(feature = "python")]
pub(crate) use self::host::run_window;
use self::results::background_views::BackgroundViews;
use self::results::derived::Derived;
use self::run::Fitting;
use self::toolkit::panels::{Panel, Panels};
use self::toolkit::toasts::Toasts;
use self::views::ViewState;
use crate::figure::hints::Focus;
use crate::figure::series::Role;
use crate::files::document::Document;
use crate::files::lesson::Part;
use crate::model::Model;

struct Explorer {
    context: egui::Context,
    host: Host,
    editor: Editor,
    derived: Derived,
    background_views: BackgroundViews,
    /// What the pointer is over, and the model as it was when the pointer arrived.
    focus: Option<(Focus, Model)>,
    active_lesson: Option<ActiveLesson>,
    left_lessons: Vec<LeftLesson>,
    panels: Panels,
    /// How much the window is enlarged beyond the user's zoom, while one panel fills it.
    magnification: f32,
    fitting: Fitting,
    /// The document with what a run proposes, while that is on show.
    proposed: Option<Document>,
    files: FileWork,
    session: Session,
    preferences: Preferences,
    toasts: Toasts,
    views: ViewState,
    title: String,
}

impl Explorer {
    fn new(context: &egui::Context, host: Host) -> Self {
        toolkit::theme::install(context);
        context.add_plugin(toolkit::pointer_order::PointerOrder::default());
        let mut toasts = Toasts::default();
        let (session, editor, preferences) = Session::restore(&host, &mut toasts);
        preferences.apply_to(context);
        Self {
            context: context.clone(),
            host,
            derived: Derived::new(editor.document()),
            editor,
            background_views: BackgroundViews::default(),
            focus: None,
            active_lesson: None,
            left_lessons: Vec::new(),
            panels: Panels::default(),
            magnification: 1.0,
            fitting: Fitting::default(),
            proposed: None,
            files: FileWork::default(),
            session,
            preferences,
            toasts,
            views: ViewState::default(),
            title: String::new(),
        }
    }

    /// The fit drawer can only be open if there is a target.
    fn is_fit_open(&self) -> bool {
        let is_wanted = self.panels.is_fit_open.unwrap_or(!self.preferences.is_fit_closed);
        self.panels.filling == Some(Panel::Fit) || (is_wanted && !self.editor.work().targets.is_empty())
    }

    fn set_fit_open(&mut self, is_open: bool) {
        self.panels.bring_back(Part::Fit);
        match &mut self.panels.is_fit_open {
            Some(in_lesson) => *in_lesson = is_open,
            None => self.preferences.is_fit_closed = !is_open,
        }
    }

    /// Enlarges the UI while one panel fills the window, so that it can be read from the back of a room.
    fn magnify(&mut self) {
        let own_zoom = self.preferences.zoom();
        let size = (self.context.content_rect().size() * self.context.zoom_factor() / own_zoom).round();
        let wanted = self.panels.magnification(size);
        if wanted != std::mem::replace(&mut self.magnification, wanted) {
            self.context.set_zoom_factor(own_zoom * wanted);
        }
    }

    fn point_at(&mut self, focus: Option<Focus>) {
        if focus.as_ref() != self.focus.as_ref().map(|known| &known.0) {
            self.focus = focus.map(|focus| (focus, self.document_on_show().work.model.clone()));
            self.context.request_repaint();
        }
    }

    /// The cell whose boxes are highlighted in the map. The highlight ends once the cell is edited, to show the whole
    /// result.
    fn lit_cell(&self) -> Option<(usize, usize)> {
        match &self.focus {
            Some((Focus::Cell(a, b), model)) if *model == self.document_on_show().work.model => Some((*a, *b)),
            _ => None,
        }
    }

    /// The curves that explain the step on show.
    fn step_focus(&self) -> Option<Focus> {
        let step = self.fitting.step_on_show()?;
        let curve = |name: &str, role: Role, model: &Model| (name.to_owned(), role, model.clone());
        Some(Focus::Models(if step.accepted {
            vec![
                curve("before", Role::Down, &step.from.model),
                curve("proposed and accepted", Role::Accepted, &step.to.model),
            ]
        } else {
            vec![curve("proposed and rejected", Role::Rejected, &step.to.model)]
        }))
    }

    /// Brings everything that follows from the document up to date with it.
    fn follow_document(&mut self) {
        self.keep_result();
        let document = self.proposed.as_ref().unwrap_or(self.editor.document());
        self.derived.update(&self.context, document, self.fitting.is_moving());
        self.background_views.update(&self.context, document, &self.fitting);
        let is_at_rest = !self.fitting.is_moving() && self.context.dragged_id().is_none();
        let pointed =
            self.focus.as_ref().map(|focus| &focus.0).filter(|focus| is_at_rest || matches!(focus, Focus::Models(_)));
        let focus = pointed.cloned().or_else(|| self.step_focus()).filter(|_| self.derived.is_current);
        let analysis = &self.derived.theory_results.analysis;
        self.background_views.hint(&self.context, document, focus.map(|focus| (focus, analysis)));
        let own_work = self.active_lesson.as_ref().map_or(&self.editor, |active_lesson| &active_lesson.own_work);
        self.session.keep(&self.context, own_work, &self.preferences, self.fitting.is_moving(), &mut self.toasts);
        let title = format!("{} – mfng", self.editor.title());
        if title != self.title {
            host::set_title(&self.context, &title);
            self.title = title;
        }
    }
}

impl eframe::App for Explorer {
    /// Lets the page reach the explorer between frames, to save its work as the tab closes.
    #[cfg(target_family = "wasm")]
    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }

    /// eframe calls this even while the window is hidden, so jobs are polled here.
    fn logic(&mut self, context: &egui::Context, _frame: &mut eframe::Frame) {
        self.fitting.poll();
        self.keep_result();
        while let Some(command) = self.host.poll() {
            self.apply(command);
        }
        self.poll_files();
        for cause in job::take_failures(context) {
            self.toasts
                .error(format!("Some background work failed ({cause}). Your model is unharmed, and can be saved."));
        }
        self.preferences.take_from(context, self.magnification != 1.0);
        self.follow_document();
    }

    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut eframe::Frame) {
        self.editor.note_input(ui.ctx());
        views::show(self, ui);
        self.magnify();
    }

    /// The backdrop is cleared and not painted, which saves a pass over every pixel.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        host::before_exit(self);
    }
}

#[cfg(test)]
mod tests;

//! The explorer's window.
//!
//! One `editor` holds the document that is saved and undone. `views` read it and return commands,
//! which `apply` carries out. `derived` and `staged` keep what follows from the document, and anything slow
//! runs as a `job`.

mod apply;
mod clipboard;
mod command;
mod course;
mod derived;
mod editor;
mod file_work;
mod graph_wish;
mod job;
mod launch;
mod opening;
mod paint;
mod panels;
mod pointer_order;
mod probe;
mod renderer;
mod run;
mod saving;
mod session;
mod staged;
mod surveying;
mod theme;
mod toasts;
mod tuning;
mod views;
mod widgets;

use std::path::PathBuf;

use self::command::Command;
use self::course::{Course, LeftLesson};
use self::derived::Derived;
use self::editor::Editor;
use self::file_work::FileWork;
pub use self::launch::main;
use self::panels::{Panel, Panels};
pub use self::probe::Probe;
use self::run::Fitting;
use self::session::{Preferences, Session};
use self::staged::Staged;
use self::toasts::Toasts;
use self::views::ViewState;
use crate::figure::hints::Focus;
use crate::files::lesson::Part;
use crate::model::Model;

/// What the window may use of the machine it is on.
struct Environment {
    /// Where the session is kept between runs, if anywhere.
    state_folder: Option<PathBuf>,
    native_dialogs: bool,
}

impl Environment {
    fn of_this_machine() -> Self {
        let usual = || Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("mfng"));
        Self {
            state_folder: std::env::var_os("MFNG_STATE_DIR").map(PathBuf::from).or_else(usual),
            native_dialogs: true,
        }
    }
}

struct Explorer {
    context: egui::Context,
    editor: Editor,
    derived: Derived,
    staged: Staged,
    /// What the pointer is on, with the model as it was when the pointer got there.
    focus: Option<(Focus, Model)>,
    course: Option<Course>,
    left_lessons: Vec<LeftLesson>,
    panels: Panels,
    /// How much the window is enlarged beyond the user's zoom, while one panel fills it.
    magnification: f32,
    fitting: Fitting,
    files: FileWork,
    session: Session,
    preferences: Preferences,
    toasts: Toasts,
    views: ViewState,
    title: String,
}

impl Explorer {
    fn new(context: &egui::Context, environment: Environment, file: Option<PathBuf>) -> Self {
        theme::install(context);
        context.add_plugin(pointer_order::PointerOrder::default());
        let mut toasts = Toasts::default();
        let (session, editor, preferences) = Session::restore(environment.state_folder.as_deref(), &mut toasts);
        preferences.apply_to(context);
        let mut explorer = Self {
            context: context.clone(),
            derived: Derived::new(editor.document()),
            editor,
            staged: Staged::default(),
            focus: None,
            course: None,
            left_lessons: Vec::new(),
            panels: Panels::default(),
            magnification: 1.0,
            fitting: Fitting::default(),
            files: FileWork::new(environment.native_dialogs),
            session,
            preferences,
            toasts,
            views: ViewState::default(),
            title: String::new(),
        };
        file.into_iter().for_each(|path| explorer.apply(Command::Open(path)));
        explorer
    }

    /// Without a target there is nothing to open, and the drawer is one row.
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

    /// A panel that fills the window is for the back row, so its type and lines grow with it.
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
            self.focus = focus.map(|focus| (focus, self.editor.work().model.clone()));
            self.context.request_repaint();
        }
    }

    /// The cell whose boxes are lit. Once it has been edited, the user wants to see the whole result.
    fn lit_cell(&self) -> Option<(usize, usize)> {
        match &self.focus {
            Some((Focus::Cell(a, b), model)) if *model == self.editor.work().model => Some((*a, *b)),
            _ => None,
        }
    }

    /// Brings everything that follows from the document up to date with it.
    fn follow_document(&mut self) {
        self.derived.update(&self.context, self.editor.document(), self.fitting.is_moving());
        self.staged.update(&self.context, self.editor.document(), &self.fitting);
        let is_at_rest = self.derived.is_current && !self.fitting.is_moving() && self.context.dragged_id().is_none();
        let focus = self.focus.as_ref().filter(|_| is_at_rest);
        self.staged.hint(
            &self.context,
            self.editor.document(),
            focus.map(|focus| (&focus.0, &self.derived.worked.analysis)),
        );
        let own_work = self.course.as_ref().map_or(&self.editor, |course| &course.own_work);
        self.session.keep(&self.context, own_work, &self.preferences, self.fitting.is_moving(), &mut self.toasts);
        let title = format!("{} – mfng", self.editor.title());
        if title != self.title {
            self.context.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Explorer {
    /// Runs even while the window is hidden, so jobs are heard here.
    fn logic(&mut self, context: &egui::Context, _frame: &mut eframe::Frame) {
        if let Some(model) = self.fitting.poll() {
            self.editor.amend_model(model);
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
        self.leave_lesson();
        self.finish_run();
        self.files.wind_up();
        for left in self.left_lessons.iter().filter(|left| left.editor.is_unsaved()) {
            self.session
                .keep_aside(left.editor.document())
                .iter()
                .for_each(|path| self.preferences.remember_file(path));
        }
        self.session.write_now(&self.editor, &self.preferences);
    }
}

#[cfg(test)]
mod tests;

//! Opening, saving and exporting, none of which may hold up the window.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Explorer;
use super::command::{Command, Exportable};
use super::graph_wish::GraphWish;
use super::job::Job;
use crate::figure::colours::Palette;
use crate::figure::export::{Figure, FigureFormat};
use crate::figure::series::Role;
use crate::figure::traces::traces;
use crate::files::document::{Document, Work};
use crate::files::view::Stage;
use crate::files::{self, Content, FileError, Loaded, Reading, extension_of, name_of};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

/// Where the system has no file dialog, asking for one comes back empty sooner than a person could cancel.
const TOO_QUICK_TO_CANCEL: Duration = Duration::from_millis(700);

/// Work that is to take the place of the current work.
#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub document: Document,
    pub path: Option<PathBuf>,
    pub notices: Vec<String>,
}

/// What a path is wanted for.
#[derive(Clone, Debug)]
pub(super) enum Purpose {
    Open,
    Save { then: Option<Box<Replacement>> },
    Figure { figure: Box<Figure>, name: &'static str, format: FigureFormat },
    Graph(GraphWish),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a model, network or table",
            Self::Save { .. } => "Save the model",
            Self::Figure { .. } => "Export the figure",
            Self::Graph(_) => "Export the graph",
        }
    }

    /// The name and extension to suggest for a new file.
    fn suggestion(&self) -> Option<[&'static str; 2]> {
        match self {
            Self::Open => None,
            Self::Save { .. } => Some(["model", "json"]),
            Self::Figure { name, format, .. } => Some([name, format.extension()]),
            Self::Graph(wish) => Some(["graph", wish.format.extension()]),
        }
    }

    /// `path`, with the usual extension if it has none.
    pub fn completed(&self, path: PathBuf) -> PathBuf {
        match self.suggestion() {
            Some([_, extension]) if extension_of(&path).is_empty() && !path.is_dir() => path.with_extension(extension),
            _ => path,
        }
    }
}

/// A question or a page that covers the window.
#[derive(Clone, Debug)]
pub(super) enum Dialog {
    Unsaved(Box<Replacement>),
    Path { purpose: Purpose, text: String },
    ExportGraph,
    Kernel,
    Help,
    About,
}

#[derive(Clone, Debug)]
pub(super) enum Answer {
    Cancel,
    SaveFirst,
    Discard,
    Path(PathBuf),
}

enum Done {
    Opened(PathBuf, Loaded<Content>),
    Saved(PathBuf, Box<Work>, Option<Box<Replacement>>),
    Exported(Vec<String>),
}

pub(super) struct Task {
    pub label: String,
    pub began: Instant,
    job: Option<Job<Result<Done, FileError>>>,
}

impl Task {
    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &job.progress)
    }
}

pub(super) struct FileWork {
    pub dialog: Option<Dialog>,
    pub tasks: Vec<Task>,
    has_native_dialogs: bool,
    /// The system's dialog answers with a path, or with how long it took to give none.
    native: Option<Job<(Purpose, Result<PathBuf, Duration>)>>,
}

impl FileWork {
    pub fn new(has_native_dialogs: bool) -> Self {
        Self { dialog: None, tasks: Vec::new(), has_native_dialogs, native: None }
    }

    /// On closing: a save gets its moment to finish, and a long export to remove its temporary file.
    pub fn wind_up(&mut self) {
        for job in self.tasks.iter().filter_map(|task| task.job.as_ref()) {
            job.progress.cancel();
            job.wait_briefly();
        }
    }
}

impl Explorer {
    fn begin(
        &mut self,
        verb: &str,
        path: PathBuf,
        work: impl FnOnce(PathBuf, &Progress) -> Result<Done, FileError> + Send + 'static,
    ) {
        let label = format!("{verb} {}", name_of(&path));
        let job = Job::once(&self.context, move |progress| work(std::path::absolute(&path).unwrap_or(path), progress));
        self.files.tasks.push(Task { label, began: Instant::now(), job: Some(job) });
    }

    pub(super) fn open(&mut self, path: PathBuf) {
        self.begin("Reading", path, |path, progress| {
            let opened = Reading { budget: Budget::default(), progress }.anything(&path, &Default::default());
            opened.with_doubts().map(|loaded| Done::Opened(path, loaded))
        });
    }

    pub(super) fn save(&mut self, then: Option<Box<Replacement>>) {
        match self.editor.path() {
            Some(path) => self.use_path(Purpose::Save { then }, path.to_owned()),
            None => self.ask_for_path(Purpose::Save { then }),
        }
    }

    pub(super) fn export_figure(&mut self, exportable: Exportable, format: FigureFormat) {
        let (name, figure) = match exportable {
            Exportable::View(subject) if subject.slot().is_some() && !self.derived.is_current => {
                return self.toasts.error("The theory is still being worked out. Try again when the plots are bright.");
            }
            Exportable::View(subject) => {
                let plot = |slot| {
                    let mut plot = self.derived.plots()[slot as usize].clone();
                    plot.series.retain(|series| series.role != Role::Stale);
                    self.views.axes_on_screen(slot, plot)
                };
                (
                    subject.name(),
                    Figure::new(
                        subject,
                        self.editor.document(),
                        self.staged.drawing.as_ref().filter(|_| self.editor.document().view.stage == Stage::Network),
                        plot,
                    ),
                )
            }
            Exportable::Trace(index) => {
                let Some(history) = self.fitting.history() else { return };
                (["energy", "temperature"][index], Figure::Plot(traces(history)[index].clone()))
            }
        };
        self.ask_for_path(Purpose::Figure { figure: Box::new(figure), name, format });
    }

    /// Replaces the work, after asking if it is unsaved.
    pub(super) fn replace_work(&mut self, replacement: Replacement) {
        self.leave_lesson();
        self.finish_run();
        if self.editor.is_unsaved() {
            self.files.dialog = Some(Dialog::Unsaved(Box::new(replacement)));
        } else {
            self.replace_now(replacement);
        }
    }

    fn replace_now(&mut self, Replacement { document, path, notices }: Replacement) {
        self.fitting.discard();
        self.editor.replace(document, path);
        self.toasts.inform_all(notices);
    }

    fn folder(&self) -> PathBuf {
        let known = self.editor.path().or(self.preferences.recent_files.first().map(PathBuf::as_path));
        known.and_then(Path::parent).map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }

    pub(super) fn ask_for_path(&mut self, purpose: Purpose) {
        self.files.dialog = None;
        if !self.files.has_native_dialogs {
            return self.ask_for_typed_path(purpose);
        }
        if self.files.native.is_some() {
            return;
        }
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).set_directory(self.folder());
        let asked = Instant::now();
        // The dialog is made here, since some systems need the main thread for that, and awaited elsewhere.
        let choice: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match purpose.suggestion()
        {
            Some([name, extension]) => Box::pin(
                dialog.set_file_name(format!("{name}.{extension}")).add_filter(extension, &[extension]).save_file(),
            ),
            None => Box::pin(dialog.pick_file()),
        };
        let wait = move |_: &Progress| {
            (purpose, pollster::block_on(choice).map(|file| file.path().to_owned()).ok_or_else(|| asked.elapsed()))
        };
        self.files.native = Some(Job::once(&self.context, wait));
    }

    pub(super) fn ask_for_typed_path(&mut self, purpose: Purpose) {
        let name = purpose.suggestion().map_or(String::new(), |[name, extension]| format!("{name}.{extension}"));
        self.files.dialog = Some(Dialog::Path { purpose, text: self.folder().join(name).display().to_string() });
    }

    pub(super) fn answer(&mut self, answer: Answer) {
        match (self.files.dialog.take(), answer) {
            (Some(Dialog::Unsaved(replacement)), Answer::Discard) => self.replace_now(*replacement),
            (Some(Dialog::Unsaved(replacement)), Answer::SaveFirst) => self.save(Some(replacement)),
            (Some(Dialog::Path { purpose, .. }), Answer::Path(path)) => self.use_path(purpose, path),
            _ => {}
        }
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        let document = self.editor.document().clone();
        match purpose {
            Purpose::Open => self.open(path),
            Purpose::Save { then } => {
                self.begin("Saving", path, move |path, _| {
                    files::write_document(&path, &document).map(|()| Done::Saved(path, Box::new(document.work), then))
                });
            }
            Purpose::Figure { figure, .. } => {
                self.begin("Drawing", path, move |path, _| {
                    figure
                        .save(&path, &Palette::LIGHT)
                        .map(|()| Done::Exported(vec![format!("Wrote {}.", name_of(&path))]))
                });
            }
            Purpose::Graph(wish) => self.begin("Sampling", path, move |path, progress| {
                wish.export(&document.work, &path, progress).map(Done::Exported)
            }),
        }
    }

    pub(super) fn poll_files(&mut self) {
        match Job::poll(&mut self.files.native) {
            Some((purpose, Ok(path))) => {
                // The system asked before replacing the name as typed, and not the completed one.
                let completed = Some(purpose.completed(path.clone())).filter(|completed| !completed.exists());
                self.use_path(purpose, completed.unwrap_or(path));
            }
            Some((purpose, Err(waited))) if waited < TOO_QUICK_TO_CANCEL => self.ask_for_typed_path(purpose),
            _ => {}
        }
        let results: Vec<_> = self.files.tasks.iter_mut().filter_map(|task| Job::poll(&mut task.job)).collect();
        self.files.tasks.retain(|task| task.job.is_some());
        for result in results {
            match result {
                Ok(done) => self.take_result(done),
                Err(error) => self.toasts.error(error.by_name()),
            }
        }
    }

    fn take_result(&mut self, done: Done) {
        match done {
            Done::Exported(notices) => self.toasts.inform_all(notices),
            Done::Saved(path, work, then) => {
                self.preferences.remember_file(&path);
                self.toasts.inform(format!("Saved {}.", name_of(&path)));
                self.editor.mark_saved(path, *work);
                then.into_iter().for_each(|replacement| self.replace_work(*replacement));
            }
            Done::Opened(path, Loaded { value, notices }) => {
                self.preferences.remember_file(&path);
                match value {
                    Content::Document(document) => {
                        return self.replace_work(Replacement { document: *document, path: Some(path), notices });
                    }
                    Content::Lesson(lesson) => self.begin_lesson(std::sync::Arc::new(lesson)),
                    Content::Matrix(rows) => self.take_matrix(&rows),
                    Content::Goal(goal) => self.apply(Command::Aim(goal)),
                }
                self.toasts.inform_all(notices);
            }
        }
    }
}

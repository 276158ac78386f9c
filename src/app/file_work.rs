//! Asking for paths, and running file work in the background so that it never holds up the window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Explorer;
use super::command::Exportable;
use super::graph_wish::GraphWish;
use super::job::Job;
use super::opening::Preview;
use super::saving::{Replacement, Save};
use super::surveying;
use crate::figure::export::{Figure, FigureFormat, OnScreen};
use crate::figure::landscape::Landscape;
use crate::figure::series::Role;
use crate::figure::traces::rival_traces;
use crate::files::view::Stage;
use crate::files::{Content, FileError, Opened, ReadOptions, extension_of, name_of};
use crate::support::progress::Progress;

/// Where the system has no file dialog, asking for one comes back empty sooner than a person could cancel.
const TOO_QUICK_TO_CANCEL: Duration = Duration::from_millis(700);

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
    Path {
        purpose: Purpose,
        text: String,
    },
    ExportGraph,
    /// The width and resolution of the figure that a path is then wanted for.
    Page(Purpose),
    Presets,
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

pub(super) enum Done {
    Opened(PathBuf, ReadOptions, Box<Opened<Content>>),
    Saved(Box<Save>),
    Exported(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TaskKind {
    Reading,
    Saving,
    Drawing,
    Sampling,
}

pub(super) struct Task {
    pub kind: TaskKind,
    pub path: PathBuf,
    pub began: Instant,
    job: Option<Job<Result<Done, FileError>>>,
}

impl Task {
    pub fn label(&self) -> String {
        format!("{} {}", ["Reading", "Saving", "Drawing", "Sampling"][self.kind as usize], name_of(&self.path))
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &job.progress)
    }
}

pub(super) struct FileWork {
    pub dialog: Option<Dialog>,
    pub tasks: Vec<Task>,
    pub waiting_saves: VecDeque<Save>,
    pub preview: Option<Preview>,
    has_native_dialogs: bool,
    /// The system's dialog answers with a path, or with how long it took to give none.
    native: Option<Job<(Purpose, Result<PathBuf, Duration>)>>,
}

impl FileWork {
    pub fn new(has_native_dialogs: bool) -> Self {
        Self {
            dialog: None,
            tasks: Vec::new(),
            waiting_saves: VecDeque::new(),
            preview: None,
            has_native_dialogs,
            native: None,
        }
    }

    /// On closing: a save gets its moment to finish, and a long export to remove its temporary file.
    pub fn wind_up(&mut self) {
        for job in self.tasks.iter().filter_map(|task| task.job.as_ref()) {
            job.progress.cancel();
            job.wait_briefly();
        }
        for error in self.waiting_saves.drain(..).filter_map(|save| save.write().err()) {
            eprintln!("error: {error}");
        }
    }
}

impl Explorer {
    pub(super) fn begin(
        &mut self,
        kind: TaskKind,
        path: PathBuf,
        work: impl FnOnce(PathBuf, &Progress) -> Result<Done, FileError> + Send + 'static,
    ) {
        let absolute = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
        let job = Job::once(&self.context, move |progress| work(absolute, progress));
        self.files.tasks.push(Task { kind, path, began: Instant::now(), job: Some(job) });
    }

    pub(super) fn export_figure(&mut self, exportable: Exportable, format: FigureFormat) {
        let (name, figure) = match exportable {
            Exportable::View(subject) if subject.slots().next().is_some() && !self.derived.is_current => {
                return self.toasts.error("The theory is still being worked out. Try again when the plots are bright.");
            }
            Exportable::View(subject) => {
                let plot = |slot| {
                    let mut plot = self.derived.plots()[slot as usize].clone();
                    plot.series.retain(|series| series.role != Role::Stale);
                    self.views.axes_on_screen(slot, plot)
                };
                let (document, stage) = (self.editor.document(), self.editor.document().view.stage);
                let with_paths =
                    |landscape: &Arc<Landscape>| (landscape.clone(), surveying::paths(landscape, &self.fitting));
                let on_screen = OnScreen {
                    drawing: self.staged.drawing.clone().filter(|_| stage == Stage::Network),
                    map_side: self.views.map_side(subject),
                    landscape: self.staged.surveying.current().map(with_paths),
                };
                (subject.name(), Figure::new(subject, document, on_screen, plot))
            }
            Exportable::Trace(index) => {
                let Some(traces) = self.fitting.traces() else { return };
                (["energy", "temperature"][index], Figure::Plot(traces[index].clone()))
            }
            Exportable::Rivals => {
                let Some(race) = self.fitting.rivals() else { return };
                ("chains", Figure::Row(Box::new(rival_traces(&race.histories, race.steps))))
            }
        };
        let purpose = Purpose::Figure { figure: Box::new(figure), name, format };
        if format == FigureFormat::Csv {
            self.ask_for_path(purpose);
        } else {
            self.files.dialog = Some(Dialog::Page(purpose));
        }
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
            (
                Some(
                    Dialog::Unsaved(replacement)
                    | Dialog::Path { purpose: Purpose::Save { then: Some(replacement) }, .. },
                ),
                _,
            ) => self.call_off(&replacement),
            _ => {}
        }
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) {
        let (document, page) = (self.editor.document().clone(), self.preferences.page);
        match purpose {
            Purpose::Open => self.open(path, ReadOptions::default()),
            Purpose::Save { then } => self.save_to(path, then),
            Purpose::Figure { figure, .. } => {
                self.begin(TaskKind::Drawing, path, move |path, progress| {
                    figure
                        .save(&path, &page, progress)
                        .map(|()| Done::Exported(vec![format!("Wrote {}.", name_of(&path))]))
                });
            }
            Purpose::Graph(wish) => self.begin(TaskKind::Sampling, path, move |path, progress| {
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
            Some((Purpose::Save { then: Some(replacement) }, Err(_))) => self.call_off(&replacement),
            _ => {}
        }
        let results: Vec<_> = self.files.tasks.iter_mut().filter_map(|task| Job::poll(&mut task.job)).collect();
        self.files.tasks.retain(|task| task.job.is_some());
        for result in results {
            match result {
                Ok(Done::Exported(notices)) => self.toasts.inform_all(notices),
                Ok(Done::Saved(save)) => self.note_saved(*save),
                Ok(Done::Opened(path, options, opened)) => self.take_opened(path, options, *opened),
                Err(error) => self.toasts.error(error.by_name()),
            }
        }
        self.begin_next_save();
    }
}

//! Asking for paths, and running file work in the background so that it never holds up the window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use web_time::Instant;

use super::dialog::{Answer, Choice, Dialog, Purpose};
use super::file_task::{Done, FileTask, Operation, TaskKind};
use super::opening::Preview;
use super::saving::Save;
use crate::app::Explorer;
use crate::app::command::Exportable;
use crate::app::job::Job;
use crate::app::results::landscape;
use crate::figure::export::{Figure, FigureFormat, OnScreen};
use crate::figure::film::Film;
use crate::figure::landscape::Landscape;
use crate::figure::series::Role;
use crate::figure::traces::rival_traces;
use crate::files::view::Stage;
use crate::files::{FileError, ReadOptions, name_of};

/// A [`FileTask`] under way.
pub(in crate::app) struct FileJob {
    pub kind: TaskKind,
    pub path: PathBuf,
    pub began: Instant,
    pub job: Option<Job<Result<Done, FileError>>>,
}

impl FileJob {
    pub fn label(&self) -> String {
        format!("{:?} {}", self.kind, name_of(&self.path))
    }
}

#[derive(Default)]
pub(in crate::app) struct FileWork {
    pub dialog: Option<Dialog>,
    pub tasks: Vec<FileJob>,
    /// The save that was last begun.
    pub saving: Option<Save>,
    pub waiting_saves: VecDeque<Save>,
    pub preview: Option<Preview>,
}

impl Explorer {
    pub(in crate::app) fn begin(&mut self, path: PathBuf, operation: Operation) {
        let (kind, absolute) = (operation.kind(), std::path::absolute(&path).unwrap_or_else(|_| path.clone()));
        let job = Job::start(&self.context, FileTask { path: absolute, operation });
        self.files.tasks.push(FileJob { kind, path, began: Instant::now(), job: Some(job) });
    }

    pub(in crate::app) fn export_figure(&mut self, exportable: Exportable, format: FigureFormat) {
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
                let (document, stage) = (self.document_on_show(), self.editor.document().view.stage);
                let with_paths =
                    |landscape: &Arc<Landscape>| (landscape.clone(), landscape::paths(landscape, &self.fitting));
                let on_screen = OnScreen {
                    drawing: self.background_views.drawing.clone().filter(|_| stage == Stage::Network),
                    map_side: self.views.map_side(subject),
                    landscape: self.background_views.landscape.current().map(with_paths),
                };
                (subject.name(), Figure::new(subject, document, on_screen, plot))
            }
            Exportable::Trace(index) => {
                let Some(traces) = self.fitting.traces() else { return };
                (["energy", "temperature"][index], Figure::Plot(traces[index].clone()))
            }
            Exportable::Rivals => {
                let Some(race) = self.fitting.rivals() else { return };
                ("chains", Figure::Row(Box::new(rival_traces(race))))
            }
        };
        let purpose = Purpose::Figure { figure: Box::new(figure), name, format };
        if format == FigureFormat::Csv {
            self.ask_for_path(purpose);
        } else {
            self.files.dialog = Some(Dialog::Page(purpose));
        }
    }

    pub(in crate::app) fn export_film(&mut self) {
        let Some(history) = self.fitting.history().cloned() else { return };
        let film = Film { document: self.document_on_show().clone(), history };
        self.files.dialog = Some(Dialog::Page(Purpose::Film(Box::new(film))));
    }

    fn folder(&self) -> PathBuf {
        let known = self.editor.path().or(self.preferences.recent_files.first().map(PathBuf::as_path));
        known.and_then(Path::parent).map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default()
    }

    pub(in crate::app) fn ask_for_path(&mut self, purpose: Purpose) {
        self.files.dialog = None;
        let folder = self.folder();
        if let Some(choice) = self.host.choose_file(&self.context, &purpose, folder) {
            self.take_choice(purpose, choice);
        }
    }

    pub(in crate::app) fn take_choice(&mut self, purpose: Purpose, choice: Choice) {
        match (purpose, choice) {
            (purpose, Choice::Path(path)) => self.use_path(purpose, path),
            (purpose, Choice::NoDialog) => self.ask_for_typed_path(purpose),
            (Purpose::Save { then: Some(replacement) }, Choice::Cancelled) => self.call_off(&replacement),
            (_, Choice::Cancelled) => {}
        }
    }

    pub(in crate::app) fn ask_for_typed_path(&mut self, purpose: Purpose) {
        let name = purpose.suggestion().map_or(String::new(), |[name, extension]| format!("{name}.{extension}"));
        self.files.dialog = Some(Dialog::Path { purpose, text: self.folder().join(name).display().to_string() });
    }

    pub(in crate::app) fn answer(&mut self, answer: Answer) {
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
        match purpose {
            Purpose::Open => self.open(path, ReadOptions::default()),
            Purpose::Save { then } => self.save_to(path, then),
            Purpose::Figure { figure, .. } => self.begin(path, Operation::ExportFigure(figure, self.preferences.page)),
            Purpose::Film(film) => self.begin(path, Operation::ExportFilm(film, self.preferences.page)),
            Purpose::Graph(options) => {
                self.begin(path, Operation::ExportGraphs(options, Box::new(self.editor.work().clone())))
            }
        }
    }

    pub(in crate::app) fn poll_files(&mut self) {
        let results: Vec<_> = self.files.tasks.iter_mut().filter_map(|task| Job::poll(&mut task.job)).collect();
        self.files.tasks.retain(|task| task.job.is_some());
        for result in results {
            match result {
                Ok(Done::Exported(notices)) => self.toasts.inform_all(notices),
                Ok(Done::Saved) => self.note_saved(),
                Ok(Done::Opened(path, options, opened)) => self.take_opened(path, options, *opened),
                Err(error) => self.toasts.error(error.by_name()),
            }
        }
        self.begin_next_save();
    }
}

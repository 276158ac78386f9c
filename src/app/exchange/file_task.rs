//! Reading or writing one file in the background.

use std::path::PathBuf;

use crate::app::job::{Outbox, Task};
use crate::figure::export::Figure;
use crate::figure::film::Film;
use crate::figure::page::Page;
use crate::files::document::{Document, Work};
use crate::files::{Content, FileError, Opened, ReadOptions, Reading, name_of, write_document};
use crate::operations::graph_series::GraphExportOptions;
use crate::support::budget::Budget;

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct FileTask {
    pub path: PathBuf,
    pub operation: Operation,
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) enum Operation {
    Read(ReadOptions),
    Save(Box<Document>),
    ExportFigure(Box<Figure>, Page),
    ExportFilm(Box<Film>, Page),
    ExportGraphs(GraphExportOptions, Box<Work>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum TaskKind {
    Reading,
    Saving,
    Drawing,
    Sampling,
}

impl Operation {
    pub fn kind(&self) -> TaskKind {
        match self {
            Self::Read(_) => TaskKind::Reading,
            Self::Save(_) => TaskKind::Saving,
            Self::ExportFigure(..) | Self::ExportFilm(..) => TaskKind::Drawing,
            Self::ExportGraphs(..) => TaskKind::Sampling,
        }
    }
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) enum Done {
    Opened(PathBuf, ReadOptions, Box<Opened<Content>>),
    Saved,
    /// Holds the notices for the user.
    Exported(Vec<String>),
}

impl Task for FileTask {
    type Output = Result<Done, FileError>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        let (Self { path, operation }, progress) = (self, &outbox.progress);
        let written = Done::Exported(vec![format!("Wrote {}.", name_of(&path))]);
        outbox.send(match operation {
            Operation::Read(options) => {
                let opened = Reading { budget: Budget::default(), progress }.anything(&path, &options);
                Ok(Done::Opened(path, options, Box::new(opened)))
            }
            Operation::Save(document) => write_document(&path, &document).map(|()| Done::Saved),
            Operation::ExportFigure(figure, page) => figure.save(&path, &page, progress).map(|()| written),
            Operation::ExportFilm(film, page) => film.save(&path, &page, progress).map(|()| written),
            Operation::ExportGraphs(graphs, work) => graphs.export(&work, &path, progress).map(Done::Exported),
        });
    }
}

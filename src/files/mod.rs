//! Model files, tables and networks, in and out.
//!
//! All reading goes through `text`, which unpacks and decodes, and all rows through `table`.
//! All writing goes through `atomic`.

pub(crate) mod atomic;
pub(crate) mod document;
mod error;
pub(crate) mod graph_export;
pub(crate) mod lesson;
pub(crate) mod matrix;
pub(crate) mod model_file;
mod networks;
pub(crate) mod presets;
mod table;
pub(crate) mod target_table;
mod text;
pub(crate) mod view;

use std::path::Path;

use self::document::Document;
pub(crate) use self::error::Fault;
pub use self::error::FileError;
use self::networks::Format;
use self::table::Table;
use crate::fit::target::Goal;
use crate::model::Model;
use crate::network::{Graph, Statistics};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

/// What was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The content.
    pub value: T,
    /// Whatever was scaled, merged, dropped or ignored on the way, in sentences for the user.
    pub notices: Vec<String>,
}

impl<T> Loaded<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Loaded<U> {
        Loaded { value: convert(self.value), notices: self.notices }
    }
}

/// Opens a model file.
///
/// # Errors
/// If the file cannot be read or holds no valid model. The message names the field and the cause.
pub fn read_model(path: impl AsRef<Path>) -> Result<Loaded<Model>, FileError> {
    Ok(read_document(path.as_ref())?.map(|document| document.work.model))
}

/// Saves a model file. If that fails, any file already at `path` stays whole.
///
/// # Errors
/// If the file cannot be written.
pub fn write_model(path: impl AsRef<Path>, model: &Model) -> Result<(), FileError> {
    atomic::write_bytes(path.as_ref(), model_file::model_json(model).as_bytes())
}

/// Opens a network as a simple undirected graph: an edge list, Matrix Market, METIS, Pajek, GML,
/// GraphML or GEXF, gzipped or not. The format is recognised from the content.
///
/// # Errors
/// If the file cannot be read, is malformed, or would not fit the budget.
pub fn read_network(path: impl AsRef<Path>, budget: Budget) -> Result<Loaded<Graph>, FileError> {
    let reading = Reading { budget, progress: &Progress::default() };
    reading.read(path.as_ref(), |text| networks::parse(text, path.as_ref(), reading))
}

pub(crate) fn read_document(path: &Path) -> Result<Loaded<Document>, FileError> {
    Reading { budget: Budget::default(), progress: &Progress::default() }.read(path, model_file::parse)
}

pub(crate) fn write_document(path: &Path, document: &Document) -> Result<(), FileError> {
    atomic::write_bytes(path, model_file::document_json(document).as_bytes())
}

/// The file's name without its folder, for labels.
pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The extension in lower case.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Any file that a user may bring.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Document(Box<Document>),
    Lesson(lesson::Lesson),
    Matrix(Vec<Vec<f64>>),
    /// A network or a target table.
    Goal(Goal),
}

/// The limits that reading works under.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub budget: Budget,
    pub progress: &'a Progress,
}

impl Reading<'_> {
    pub fn read<T>(
        self,
        path: &Path,
        parse: impl FnOnce(&str) -> Result<Loaded<T>, Fault>,
    ) -> Result<Loaded<T>, FileError> {
        let loaded = text::read(path, self).and_then(|text| {
            let mut loaded = parse(&text.value)?;
            loaded.notices.extend(text.notices);
            Ok(loaded)
        });
        loaded.map_err(|fault| FileError::new(path, fault))
    }

    /// Measures the network in `text`.
    pub fn statistics(self, text: &str, path: &Path) -> Result<Loaded<Statistics>, Fault> {
        let Loaded { value: graph, notices } = networks::parse(text, path, self)?;
        Ok(Loaded { value: Statistics::measured(&graph, self.progress)?, notices })
    }

    pub fn network_goal(self, text: &str, path: &Path) -> Result<Loaded<Goal>, Fault> {
        let Loaded { value: graph, notices } = networks::parse(text, path, self)?;
        Ok(Loaded { value: Goal::of_network(name_of(path), &graph, self.progress)?, notices })
    }

    /// Tells from its content what a file is, and reads it as that.
    pub fn anything(self, path: &Path) -> Result<Loaded<Content>, FileError> {
        self.read(path, |text| {
            if text.trim_start().starts_with('{')
                || (extension_of(path) == "json" && !text.trim_start().starts_with('['))
            {
                if lesson::is_lesson(text) {
                    return Ok(lesson::parse(text)?.map(Content::Lesson));
                }
                return Ok(model_file::parse(text)?.map(|document| Content::Document(Box::new(document))));
            }
            if Format::announced(text, path).is_none() {
                if matrix::is_matrix(text) {
                    return Ok(matrix::parse(text)?.map(Content::Matrix));
                }
                if let Some(property) = target_table::recognise(&Table::new(text)) {
                    return Ok(target_table::parse(text, property, &name_of(path))?.map(Content::Goal));
                }
            }
            Ok(self.network_goal(text, path)?.map(Content::Goal))
        })
    }
}

#[cfg(test)]
mod tests;

//! Opening a file of any kind, and showing how a table was read.

use std::path::PathBuf;
use std::sync::Arc;

use super::file_task::{Operation, TaskKind};
use crate::app::Explorer;
use crate::app::command::Command;
use crate::app::editing::replacement::{Provenance, Replacement};
use crate::files::{Content, Loaded, Opened, ReadOptions, ReadReport};

/// How the last file was read, shown so that the user can choose another reading.
pub(in crate::app) struct Preview {
    pub path: PathBuf,
    pub options: ReadOptions,
    pub account: ReadReport,
    /// The error, if this reading failed.
    pub refusal: Option<String>,
}

impl Explorer {
    pub(in crate::app) fn open(&mut self, path: PathBuf, options: ReadOptions) {
        // Of several readings of one file, only the last is wanted.
        self.files.tasks.retain(|task| task.kind != TaskKind::Reading || task.path != path);
        self.begin(path, Operation::Read(options));
    }

    /// Applies a file's content at once, so that an unambiguous file needs no confirmation.
    pub(in crate::app) fn take_opened(
        &mut self,
        path: PathBuf,
        options: ReadOptions,
        Opened { account, outcome }: Opened<Content>,
    ) {
        let has_choices = account.table.is_some()
            || account.candidates.len() > 1
            || !account.doubts.is_empty()
            || options != ReadOptions::default();
        let (summary, refusal) = (account.summary(), outcome.as_ref().err().map(|error| error.fault.to_string()));
        self.files.preview = has_choices.then(|| Preview { path: path.clone(), options, account, refusal });
        let Loaded { value, mut notices } = match outcome {
            Ok(loaded) => loaded,
            Err(_) if has_choices => return,
            Err(error) => return self.toasts.error(error.by_name()),
        };
        notices.retain(|notice| !has_choices || *notice != summary);
        self.preferences.remember_file(&path);
        match value {
            Content::Document(document) => {
                return self.replace_work(Replacement::new(*document, Provenance::File(path, notices)));
            }
            Content::Lesson(lesson) => self.begin_lesson(Arc::new(lesson)),
            Content::Matrix(rows) => self.take_matrix(&rows),
            Content::Goal(goal) => self.apply(Command::AddTarget(goal)),
        }
        self.toasts.inform_all(notices);
    }
}

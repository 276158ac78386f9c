//! Saving the work, and replacing it without losing any.

use std::path::PathBuf;

use super::dialog::{Dialog, Purpose};
use super::file_task::{Operation, TaskKind};
use super::file_work::FileWork;
use crate::app::editing::editor::{Identity, Origin};
use crate::app::editing::workspace::Workspace;
use crate::files::document::Document;
use crate::files::name_of;

/// Work that is to take the place of the current work.
#[derive(Clone, Debug)]
pub(in crate::app) struct Replacement {
    document: Document,
    origin: Origin,
    /// From reading it.
    pub notices: Vec<String>,
    /// Whether a lesson was left for this. The lesson is resumed if the user cancels.
    has_left_lesson: bool,
}

impl Replacement {
    /// Work that can be had again, from a preset, a link or the file at `path`.
    pub fn new(document: Document, path: Option<PathBuf>, notices: Vec<String>) -> Self {
        Self { origin: Origin::new(path, Some(document.work.clone())), document, notices, has_left_lesson: false }
    }

    /// A lesson's model is in no file, so it counts as unsaved.
    pub fn of_lesson(document: Document) -> Self {
        Self { document, origin: Origin::new(None, None), notices: Vec::new(), has_left_lesson: false }
    }

    pub fn call_off(&self, workspace: &mut Workspace) {
        if self.has_left_lesson {
            workspace.return_to_lesson(workspace.left_lessons.len().saturating_sub(1));
        }
    }
}

/// The work as it was when the user asked to save it.
#[derive(Clone)]
pub(in crate::app) struct Save {
    pub path: PathBuf,
    pub document: Document,
    identity: Identity,
    then: Option<Box<Replacement>>,
}

impl FileWork {
    pub fn save(&mut self, workspace: &mut Workspace, then: Option<Box<Replacement>>) {
        match workspace.editor.path() {
            Some(path) => self.save_to(workspace, path.to_owned(), then),
            None => self.ask_for_path(workspace, Purpose::Save { then }),
        }
    }

    pub fn save_to(&mut self, workspace: &mut Workspace, path: PathBuf, then: Option<Box<Replacement>>) {
        workspace.finish_run();
        let (document, identity) = (workspace.editor.document().clone(), workspace.editor.identity());
        self.waiting_saves.push_back(Save {
            path: std::path::absolute(&path).unwrap_or(path),
            document,
            identity,
            then,
        });
        self.begin_next_save(workspace);
    }

    /// Saves run one at a time, so that an earlier one cannot overwrite a later one.
    pub fn begin_next_save(&mut self, workspace: &mut Workspace) {
        if self.tasks.iter().all(|task| task.kind != TaskKind::Saving)
            && let Some(save) = self.waiting_saves.pop_front()
        {
            self.begin(workspace, save.path.clone(), Operation::Save(Box::new(save.document.clone())));
            self.saving = Some(save);
        }
    }

    pub fn note_saved(&mut self, workspace: &mut Workspace) {
        let Some(Save { path, document, identity, then }) = self.saving.take() else { return };
        self.preferences.remember_file(&path);
        workspace.toasts.inform(format!("Saved {}.", name_of(&path)));
        workspace.editors().for_each(|editor| editor.mark_saved(identity, &path, &document.work));
        then.into_iter().for_each(|replacement| self.replace_work(workspace, *replacement));
    }

    /// Replaces the work, after asking if it is unsaved.
    pub fn replace_work(&mut self, workspace: &mut Workspace, mut replacement: Replacement) {
        replacement.has_left_lesson |= workspace.set_lesson_aside();
        if workspace.editor.is_unsaved() {
            self.dialog = Some(Dialog::Unsaved(Box::new(replacement)));
        } else {
            self.replace_now(workspace, replacement);
        }
    }

    pub fn replace_now(&mut self, workspace: &mut Workspace, replacement: Replacement) {
        let Replacement { document, origin, notices, has_left_lesson } = replacement;
        workspace.toasts.inform_all(notices);
        if origin.saved.is_none() {
            workspace.left_lessons.pop_if(|left| *left.editor.work() == document.work);
        } else if has_left_lesson {
            workspace.tell_of_left_lesson();
        }
        workspace.fitting.discard();
        self.preview = None;
        workspace.editor.replace(document, origin);
    }
}

//! Saving the work, and replacing it without losing any.

use std::path::PathBuf;

use super::dialog::{Dialog, Purpose};
use super::file_task::{Operation, TaskKind};
use crate::app::Explorer;
use crate::app::editing::editor::{Identity, Origin};
use crate::app::editing::replacement::{Provenance, Replacement};
use crate::files::document::Document;
use crate::files::name_of;

/// The work as it was when the user asked to save it.
#[derive(Clone)]
pub(in crate::app) struct Save {
    pub path: PathBuf,
    pub document: Document,
    identity: Identity,
    then: Option<Box<Replacement>>,
}

impl Explorer {
    pub(in crate::app) fn save(&mut self, then: Option<Box<Replacement>>) {
        match self.editor.path() {
            Some(path) => self.save_to(path.to_owned(), then),
            None => self.ask_for_path(Purpose::Save { then }),
        }
    }

    pub(in crate::app) fn save_to(&mut self, path: PathBuf, then: Option<Box<Replacement>>) {
        self.finish_run();
        let (document, identity) = (self.editor.document().clone(), self.editor.identity());
        self.files.waiting_saves.push_back(Save {
            path: std::path::absolute(&path).unwrap_or(path),
            document,
            identity,
            then,
        });
        self.begin_next_save();
    }

    /// Saves run one at a time, so that an earlier one cannot overwrite a later one.
    pub(in crate::app) fn begin_next_save(&mut self) {
        if self.files.tasks.iter().all(|task| task.kind != TaskKind::Saving)
            && let Some(save) = self.files.waiting_saves.pop_front()
        {
            self.begin(save.path.clone(), Operation::Save(Box::new(save.document.clone())));
            self.files.saving = Some(save);
        }
    }

    pub(in crate::app) fn note_saved(&mut self) {
        let Some(Save { path, document, identity, then }) = self.files.saving.take() else { return };
        self.preferences.remember_file(&path);
        self.toasts.inform(format!("Saved {}.", name_of(&path)));
        self.editors().for_each(|editor| editor.mark_saved(identity, &path, &document.work));
        then.into_iter().for_each(|replacement| self.replace_work(*replacement));
    }

    /// Replaces the work, after asking if it is unsaved.
    pub(in crate::app) fn replace_work(&mut self, mut replacement: Replacement) {
        replacement.has_left_lesson |= self.set_lesson_aside();
        if self.editor.is_unsaved() {
            self.files.dialog = Some(Dialog::Unsaved(Box::new(replacement)));
        } else {
            self.replace_now(replacement);
        }
    }

    pub(in crate::app) fn replace_now(&mut self, Replacement { document, provenance, has_left_lesson }: Replacement) {
        let saved = Some(document.work.clone());
        let origin = match provenance {
            Provenance::Lesson => {
                self.left_lessons.pop_if(|left| *left.editor.work() == document.work);
                Origin::new(None, None)
            }
            Provenance::Preset => Origin::new(None, saved),
            Provenance::Link(notices) => {
                self.toasts.inform_all(notices);
                Origin::new(None, saved)
            }
            Provenance::File(path, notices) => {
                self.toasts.inform_all(notices);
                Origin::new(Some(path), saved)
            }
        };
        if has_left_lesson && origin.saved.is_some() {
            self.tell_of_left_lesson();
        }
        self.fitting.discard();
        self.files.preview = None;
        self.editor.replace(document, origin);
    }

    pub(in crate::app) fn call_off(&mut self, replacement: &Replacement) {
        if replacement.has_left_lesson {
            self.return_to_lesson(self.left_lessons.len().saturating_sub(1));
        }
    }
}

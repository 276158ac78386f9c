//! A lesson under way. The user's own work waits aside, with its undo history, until they leave.

use std::sync::Arc;

use super::Explorer;
use super::editor::{Editor, Origin};
use super::file_work::Replacement;
use crate::files::lesson::{Lesson, Spot, Step};

pub(super) struct Course {
    pub lesson: Arc<Lesson>,
    pub index: usize,
    pub own_work: Editor,
}

impl Course {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index].0
    }

    pub fn is_at_end(&self) -> bool {
        self.index + 1 == self.lesson.steps.len()
    }
}

impl Explorer {
    pub(super) fn begin_lesson(&mut self, lesson: Arc<Lesson>) {
        self.leave_lesson();
        self.finish_run();
        let stand_in = Editor::new(lesson.document(0, None), Origin { path: None, saved: None });
        self.course = Some(Course { lesson, index: 0, own_work: std::mem::replace(&mut self.editor, stand_in) });
        self.go_to_step(0);
    }

    pub(super) fn go_to_step(&mut self, index: usize) {
        self.finish_run();
        let Some(course) = self.course.as_mut().filter(|course| index < course.lesson.steps.len()) else { return };
        let made = (index == course.index + 1).then(|| self.editor.document());
        let mut document = course.lesson.document(index, made);
        document.work.name = Some(course.lesson.title.clone());
        course.index = index;
        let step = course.step();
        self.fitting = super::run::Fitting::at_speed(step.speed);
        self.panels.is_fit_open = Some(matches!(step.point_at, Some(Spot::Fit | Spot::Anneal)));
        self.panels.reveal(step.point_at);
        let origin = Origin { path: None, saved: Some(document.work.clone()) };
        self.editor = Editor::new(document, origin);
    }

    pub(super) fn leave_lesson(&mut self) {
        if let Some(course) = self.course.take() {
            (self.editor, self.fitting) = (course.own_work, super::run::Fitting::default());
            self.panels.is_fit_open = None;
        }
    }

    /// Leaves the lesson, and takes its model along in place of the user's own.
    pub(super) fn keep_lesson_model(&mut self) {
        self.finish_run();
        let document = self.editor.document().clone();
        self.replace_work(Replacement { document, path: None, notices: Vec::new() });
    }
}

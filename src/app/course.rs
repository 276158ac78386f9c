//! The lesson in progress.
//!
//! The user's own document and undo history are set aside until they leave the lesson. A lesson that is left with
//! changes is set aside too, so that they can return to it.

use std::sync::Arc;

use super::Explorer;
use super::editor::{Editor, Origin};
use super::panels::Panels;
use super::replacement::{Provenance, Replacement};
use super::run::Fitting;
use crate::files::document::Document;
use crate::files::lesson::{Lesson, Prediction, Step};

pub(super) struct Course {
    pub lesson: Arc<Lesson>,
    pub index: usize,
    pub own_work: Editor,
    /// Whether the next step's question is being shown, while this step's model is still on screen.
    pub is_asking: bool,
    /// What the user answered to this step's question.
    pub guess: Option<usize>,
}

/// A lesson as it was when the user left it.
pub(super) struct LeftLesson {
    pub lesson: Arc<Lesson>,
    index: usize,
    pub editor: Editor,
}

impl Course {
    fn new(lesson: Arc<Lesson>, index: usize, own_work: Editor) -> Self {
        Self { lesson, index, own_work, is_asking: false, guess: None }
    }

    /// The question that the user must answer before the next step is shown.
    pub fn next_question(&self) -> Option<&Prediction> {
        self.lesson.steps.get(self.index + 1)?.0.predict.as_ref()
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index].0
    }

    pub fn is_at_end(&self) -> bool {
        self.index + 1 == self.lesson.steps.len()
    }
}

impl Explorer {
    pub(super) fn begin_lesson(&mut self, lesson: Arc<Lesson>) {
        let document = lesson.document(0, None);
        self.begin_lesson_at(lesson, 0, document);
    }

    /// Begins at the step with this `index`, showing `document`.
    pub(super) fn begin_lesson_at(&mut self, lesson: Arc<Lesson>, index: usize, mut document: Document) {
        self.leave_lesson();
        self.finish_run();
        document.work.name = Some(lesson.title.clone());
        let origin = Origin::new(None, Some(document.work.clone()));
        let own_work = std::mem::replace(&mut self.editor, Editor::new(document, origin));
        self.course = Some(Course::new(lesson, index, own_work));
        self.set_up_step();
    }

    pub(super) fn step_forward(&mut self) {
        let Some(course) = &mut self.course else { return };
        if course.next_question().is_some() && !course.is_asking {
            course.is_asking = true;
        } else {
            let next = course.index + 1;
            self.go_to_step(next);
        }
    }

    pub(super) fn step_back(&mut self) {
        let Some(course) = &mut self.course else { return };
        if !std::mem::take(&mut course.is_asking) {
            let before = course.index.saturating_sub(1);
            self.go_to_step(before);
        }
    }

    pub(super) fn predict(&mut self, choice: usize) {
        self.step_forward();
        self.course.iter_mut().for_each(|course| course.guess = Some(choice));
    }

    fn go_to_step(&mut self, index: usize) {
        self.finish_run();
        let Some(course) = self.course.as_mut().filter(|course| index < course.lesson.steps.len()) else { return };
        let made = (index == course.index + 1).then(|| self.editor.document());
        // A model that is carried over from the previous step keeps its unsaved changes.
        let is_carried_over = made.is_some() && course.lesson.steps[index].0.keep && self.editor.is_unsaved();
        let mut document = course.lesson.document(index, made);
        document.work.name = Some(course.lesson.title.clone());
        (course.index, course.is_asking, course.guess) = (index, false, None);
        self.set_up_step();
        let origin = Origin::new(None, (!is_carried_over).then(|| document.work.clone()));
        self.editor = Editor::new(document, origin);
    }

    fn set_up_step(&mut self) {
        let Some(step) = self.course.as_ref().map(Course::step) else { return };
        self.fitting = Fitting::at_speed(step.speed);
        self.panels = Panels::for_step(step);
        self.toasts.report(None);
    }

    /// Goes back to the user's own work, and says where any changes made in the lesson have gone.
    pub(super) fn leave_lesson(&mut self) {
        if self.set_lesson_aside() {
            self.tell_of_left_lesson();
        }
    }

    /// Moves the current lesson, if any, to the end of `left_lessons`. Returns whether there was one.
    pub(super) fn set_lesson_aside(&mut self) -> bool {
        if self.course.is_some() {
            self.finish_run();
        }
        let Some(Course { lesson, index, own_work, .. }) = self.course.take() else { return false };
        self.left_lessons.retain(|left| left.editor.is_unsaved());
        self.left_lessons.push(LeftLesson { lesson, index, editor: std::mem::replace(&mut self.editor, own_work) });
        (self.fitting, self.panels) = (Fitting::default(), Panels::default());
        true
    }

    pub(super) fn tell_of_left_lesson(&mut self) {
        if let Some(left) = self.left_lessons.last().filter(|left| left.editor.is_unsaved()) {
            self.toasts.inform(format!(
                "Your changes in “{}” are kept. The Lessons menu leads back to them.",
                left.lesson.title
            ));
        }
    }

    /// Resumes a lesson that was left, at the same step.
    pub(super) fn return_to_lesson(&mut self, place: usize) {
        if place >= self.left_lessons.len() {
            return;
        }
        let LeftLesson { lesson, index, editor } = self.left_lessons.remove(place);
        self.leave_lesson();
        self.finish_run();
        self.course = Some(Course::new(lesson, index, std::mem::replace(&mut self.editor, editor)));
        self.set_up_step();
    }

    /// Leaves the lesson, and replaces the user's own model with the lesson's.
    pub(super) fn keep_lesson_model(&mut self) {
        self.finish_run();
        self.replace_work(Replacement::new(self.editor.document().clone(), Provenance::Lesson));
    }

    /// The user's own work, then the editors of lessons.
    pub(super) fn editors(&mut self) -> impl Iterator<Item = &mut Editor> {
        let own_work = self.course.as_mut().map(|course| &mut course.own_work);
        own_work.into_iter().chain([&mut self.editor]).chain(self.left_lessons.iter_mut().map(|left| &mut left.editor))
    }
}

//! The lesson in progress.
//!
//! The user's own document and undo history are set aside until they leave the lesson. A lesson that is left with
//! changes is set aside too, so that they can return to it.

use std::sync::Arc;

use super::editor::{Editor, Origin};
use super::workspace::Workspace;
use crate::app::run::Fitting;
use crate::app::toolkit::panels::Panels;
use crate::files::document::Document;
use crate::files::lesson::{Lesson, LessonStep, Prediction};

pub(in crate::app) struct ActiveLesson {
    pub lesson: Arc<Lesson>,
    pub index: usize,
    pub own_work: Editor,
    /// Whether the next step's question is being shown, while this step's model is still on screen.
    pub is_asking: bool,
    /// What the user answered to this step's question.
    pub guess: Option<usize>,
}

/// A lesson as it was when the user left it.
pub(in crate::app) struct LeftLesson {
    pub lesson: Arc<Lesson>,
    index: usize,
    pub editor: Editor,
}

impl ActiveLesson {
    fn new(lesson: Arc<Lesson>, index: usize, own_work: Editor) -> Self {
        Self { lesson, index, own_work, is_asking: false, guess: None }
    }

    /// The question that the user must answer before the next step is shown.
    pub fn next_question(&self) -> Option<&Prediction> {
        self.lesson.steps.get(self.index + 1)?.0.predict.as_ref()
    }

    pub fn step(&self) -> &LessonStep {
        &self.lesson.steps[self.index].0
    }

    pub fn is_at_end(&self) -> bool {
        self.index + 1 == self.lesson.steps.len()
    }
}

impl Workspace {
    pub fn begin_lesson(&mut self, lesson: Arc<Lesson>) {
        let document = lesson.document(0, None);
        self.begin_lesson_at(lesson, 0, document);
    }

    /// Begins at the step with this `index`, showing `document`.
    pub fn begin_lesson_at(&mut self, lesson: Arc<Lesson>, index: usize, mut document: Document) {
        self.leave_lesson();
        self.finish_run();
        document.work.name = Some(lesson.title.clone());
        let origin = Origin::new(None, Some(document.work.clone()));
        let own_work = std::mem::replace(&mut self.editor, Editor::new(document, origin));
        self.active_lesson = Some(ActiveLesson::new(lesson, index, own_work));
        self.set_up_step();
    }

    pub fn step_forward(&mut self) {
        let Some(active_lesson) = &mut self.active_lesson else { return };
        if active_lesson.next_question().is_some() && !active_lesson.is_asking {
            active_lesson.is_asking = true;
        } else {
            let next = active_lesson.index + 1;
            self.go_to_step(next);
        }
    }

    pub fn step_back(&mut self) {
        let Some(active_lesson) = &mut self.active_lesson else { return };
        if !std::mem::take(&mut active_lesson.is_asking) {
            let before = active_lesson.index.saturating_sub(1);
            self.go_to_step(before);
        }
    }

    pub fn predict(&mut self, choice: usize) {
        self.step_forward();
        self.active_lesson.iter_mut().for_each(|active_lesson| active_lesson.guess = Some(choice));
    }

    fn go_to_step(&mut self, index: usize) {
        self.finish_run();
        let Some(active_lesson) =
            self.active_lesson.as_mut().filter(|active_lesson| index < active_lesson.lesson.steps.len())
        else {
            return;
        };
        let made = (index == active_lesson.index + 1).then(|| self.editor.document());
        // A model that is carried over from the previous step keeps its unsaved changes.
        let is_carried_over = made.is_some() && active_lesson.lesson.steps[index].0.keep && self.editor.is_unsaved();
        let mut document = active_lesson.lesson.document(index, made);
        document.work.name = Some(active_lesson.lesson.title.clone());
        (active_lesson.index, active_lesson.is_asking, active_lesson.guess) = (index, false, None);
        self.set_up_step();
        let origin = Origin::new(None, (!is_carried_over).then(|| document.work.clone()));
        self.editor = Editor::new(document, origin);
    }

    fn set_up_step(&mut self) {
        let Some(step) = self.active_lesson.as_ref().map(ActiveLesson::step) else { return };
        self.fitting = Fitting::at_speed(step.speed);
        self.panels = Panels::for_step(step);
        self.toasts.report(None);
        if let Some((network, goal)) =
            self.active_lesson.as_ref().and_then(|active| active.lesson.network(active.index))
        {
            self.take_network(network, &goal);
        }
    }

    /// Goes back to the user's own work, and says where any changes made in the lesson have gone.
    pub fn leave_lesson(&mut self) {
        if self.set_lesson_aside() {
            self.tell_of_left_lesson();
        }
    }

    /// Moves the current lesson, if any, to the end of `left_lessons`. Returns whether there was one.
    pub fn set_lesson_aside(&mut self) -> bool {
        if self.active_lesson.is_some() {
            self.finish_run();
        }
        let Some(ActiveLesson { lesson, index, own_work, .. }) = self.active_lesson.take() else { return false };
        self.left_lessons.retain(|left| left.editor.is_unsaved());
        self.left_lessons.push(LeftLesson { lesson, index, editor: std::mem::replace(&mut self.editor, own_work) });
        (self.fitting, self.panels) = (Fitting::default(), Panels::default());
        true
    }

    pub fn tell_of_left_lesson(&mut self) {
        if let Some(left) = self.left_lessons.last().filter(|left| left.editor.is_unsaved()) {
            self.toasts.inform(format!(
                "Your changes in “{}” are kept. The Lessons menu leads back to them.",
                left.lesson.title
            ));
        }
    }

    /// Resumes a lesson that was left, at the same step.
    pub fn return_to_lesson(&mut self, place: usize) {
        if place >= self.left_lessons.len() {
            return;
        }
        let LeftLesson { lesson, index, editor } = self.left_lessons.remove(place);
        self.leave_lesson();
        self.finish_run();
        self.active_lesson = Some(ActiveLesson::new(lesson, index, std::mem::replace(&mut self.editor, editor)));
        self.set_up_step();
    }

    /// The user's own document, also while a lesson stands in for it.
    pub fn own_work(&self) -> &Editor {
        self.active_lesson.as_ref().map_or(&self.editor, |active_lesson| &active_lesson.own_work)
    }

    /// The user's own work, then the editors of lessons.
    pub fn editors(&mut self) -> impl Iterator<Item = &mut Editor> {
        let own_work = self.active_lesson.as_mut().map(|active_lesson| &mut active_lesson.own_work);
        own_work.into_iter().chain([&mut self.editor]).chain(self.left_lessons.iter_mut().map(|left| &mut left.editor))
    }
}

//! The answer to a question that keeps changing, as during a drag.

use std::time::Duration;

use web_time::Instant;

use super::{Job, Portable, Task};

/// An answer that is late by less than this still looks like smooth motion.
const PATIENCE: Duration = Duration::from_millis(150);

/// One job runs at a time. When it ends, the next takes whatever is asked by then.
pub(in crate::app) struct Latest<Q, A> {
    answered: Option<(Q, A)>,
    job: Option<Job<A>>,
    /// The question of the job; or, without one, a question whose job failed and that is not asked again.
    asked: Option<Q>,
    began: Instant,
    is_current: bool,
}

impl<Q, A> Default for Latest<Q, A> {
    fn default() -> Self {
        Self { answered: None, job: None, asked: None, began: Instant::now(), is_current: false }
    }
}

impl<Q: Clone + PartialEq, A: Portable> Latest<Q, A> {
    /// Call this in every frame. `task` makes the work that answers the question, and is called only if that is needed.
    pub fn ask<T: Task<Output = A>>(
        &mut self,
        context: &egui::Context,
        question: Option<Q>,
        task: impl FnOnce(Q) -> T,
    ) {
        self.poll();
        self.is_current = question.as_ref().is_some_and(|question| self.has_answered(question));
        if let Some(question) = question.filter(|question| self.would_start(question)) {
            (self.began, self.asked) = (Instant::now(), Some(question.clone()));
            context.request_repaint_after(PATIENCE);
            self.job = Some(Job::start(context, task(question)));
        }
    }

    fn poll(&mut self) {
        if let Ok(Some(answer)) = Job::poll_or_fail(&mut self.job) {
            (self.answered, self.job) = (self.asked.take().map(|question| (question, answer)), None);
        }
    }

    /// Hands the newest answer to a caller that keeps it itself.
    pub fn take(&mut self) -> Option<A> {
        self.poll();
        self.answered.take().map(|(_, answer)| answer)
    }

    fn has_answered(&self, question: &Q) -> bool {
        self.answered.as_ref().is_some_and(|answered| answered.0 == *question)
    }

    /// Whether asking this now would start a job.
    pub fn would_start(&self, question: &Q) -> bool {
        !self.has_answered(question) && self.job.is_none() && self.asked.as_ref() != Some(question)
    }

    pub fn current(&self) -> Option<&A> {
        self.answered.as_ref().filter(|_| self.is_current).map(|answered| &answered.1)
    }

    /// The newest answer, with its question.
    pub fn last(&self) -> Option<&(Q, A)> {
        self.answered.as_ref()
    }

    pub fn is_overdue(&self) -> bool {
        !self.is_current && self.began.elapsed() >= PATIENCE
    }
}

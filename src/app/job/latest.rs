//! The answer to a question that keeps changing, as during a drag. Every result of background work is held in one.

use std::time::Duration;

use web_time::Instant;

use super::{Job, Portable, SteeredTask};

/// An answer that is late by less than this still looks like smooth motion.
const PATIENCE: Duration = Duration::from_millis(150);

/// One job runs at a time, and may send ever better answers. A new question replaces it once it has sent one, so that
/// something is shown even if every frame asks anew.
pub(in crate::app) struct Latest<Q, A> {
    /// The newest answer with its question, and whether its job has ended.
    answered: Option<(Q, A, bool)>,
    job: Option<Job<A>>,
    /// It stays after its job has failed, so that it is not asked again.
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
    /// Returns whether a new answer has come.
    pub fn ask<T: SteeredTask<Order = (), Output = A>>(
        &mut self,
        context: &egui::Context,
        question: Option<Q>,
        task: impl FnOnce(Q) -> T,
    ) -> bool {
        let (was_busy, news) = (self.is_busy(), Job::poll(&mut self.job).zip(self.asked.clone()));
        let has_news = news.is_some();
        self.answered = news.map(|(answer, asked)| (asked, answer, false)).or(self.answered.take());
        let of_job = self.answered.as_mut().filter(|answered| Some(&answered.0) == self.asked.as_ref());
        let is_free = self.job.is_none() || of_job.is_some() || T::IS_DROPPED_AT_ONCE;
        of_job.into_iter().for_each(|answered| answered.2 |= was_busy && self.job.is_none());
        self.is_current = self.answered.as_ref().is_some_and(|answered| Some(&answered.0) == question.as_ref());
        if question != self.asked && is_free {
            let is_known = self.is_current && self.answered.as_ref().is_some_and(|answered| answered.2);
            self.job = question.clone().filter(|_| !is_known).map(|question| Job::start(context, task(question)));
            (self.began, self.asked) = (Instant::now(), question);
            self.job.iter().for_each(|_| context.request_repaint_after(PATIENCE));
        }
        has_news
    }

    /// Takes an answer that was quick enough to need no job.
    pub fn set(&mut self, question: Q, answer: A) {
        *self = Self {
            asked: Some(question.clone()),
            answered: Some((question, answer, true)),
            is_current: true,
            ..Self::default()
        };
    }

    pub fn asked(&self) -> Option<&Q> {
        self.asked.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn current(&self) -> Option<&A> {
        self.last().filter(|_| self.is_current).map(|(_, answer)| answer)
    }

    /// The newest answer, with its question.
    pub fn last(&self) -> Option<(&Q, &A)> {
        self.answered.as_ref().map(|(question, answer, _)| (question, answer))
    }

    /// The time since the last question was taken up.
    pub fn age(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn is_overdue(&self) -> bool {
        !self.is_current && self.age() >= PATIENCE
    }
}

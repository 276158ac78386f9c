//! The past of a run, in bounded memory.

use std::sync::Arc;

use super::annealer::Moment;

const MOST_MOMENTS: usize = 600;

/// Moments by rising step. When it is full, the two that lie closest give up one.
#[derive(Clone, Debug, Default)]
pub(crate) struct History(Vec<Arc<Moment>>);

impl History {
    pub fn record(&mut self, moment: Moment) -> Arc<Moment> {
        self.0.pop_if(|last| last.step == moment.step);
        let gap_around = |index: &usize| self.0[index + 1].step - self.0[index - 1].step;
        if let Some(crowded) =
            (self.0.len() >= MOST_MOMENTS).then(|| (1..self.0.len() - 1).min_by_key(gap_around)).flatten()
        {
            self.0.remove(crowded);
        }
        let moment = Arc::new(moment);
        self.0.push(moment.clone());
        moment
    }

    pub fn moments(&self) -> &[Arc<Moment>] {
        &self.0
    }

    pub fn nearest(&self, step: u64) -> Option<Arc<Moment>> {
        self.0.iter().min_by_key(|moment| moment.step.abs_diff(step)).cloned()
    }

    /// The moments up to and including `step`.
    pub fn until(&self, step: u64) -> Self {
        Self(self.0.iter().take_while(|moment| moment.step <= step).cloned().collect())
    }
}

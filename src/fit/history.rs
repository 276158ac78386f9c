//! The past of a run, in bounded memory.

use std::sync::Arc;

use super::annealer::RunSnapshot;

/// About one snapshot for each pixel across the trace.
const MOST_MOMENTS: usize = 600;

/// Snapshots in order of step. When it is full, the one that is closest to its neighbours on the trace is dropped.
#[derive(Clone, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct History(Vec<Arc<RunSnapshot>>);

impl History {
    pub fn record(&mut self, moment: RunSnapshot) -> Arc<RunSnapshot> {
        self.0.pop_if(|last| last.step == moment.step);
        let place = |moment: &RunSnapshot| {
            if moment.has_replicas() { (moment.step as f64).ln_1p() } else { moment.step as f64 }
        };
        // Non-negative floats sort in the same order as their bits.
        let gap_around = |index: &usize| (place(&self.0[index + 1]) - place(&self.0[index - 1])).to_bits();
        if let Some(crowded) =
            (self.0.len() >= MOST_MOMENTS).then(|| (1..self.0.len() - 1).min_by_key(gap_around)).flatten()
        {
            self.0.remove(crowded);
        }
        let moment = Arc::new(moment);
        self.0.push(moment.clone());
        moment
    }

    pub fn moments(&self) -> &[Arc<RunSnapshot>] {
        &self.0
    }

    pub fn nearest(&self, step: u64) -> Option<Arc<RunSnapshot>> {
        self.0.iter().min_by_key(|moment| moment.step.abs_diff(step)).cloned()
    }

    /// The moments up to and including `step`.
    pub fn until(&self, step: u64) -> Self {
        Self(self.0.iter().take_while(|moment| moment.step <= step).cloned().collect())
    }
}

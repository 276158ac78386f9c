//! The past of a run, frame by frame.

use std::sync::Arc;

use super::evaluator::ScoredModel;

/// The chain on show at the end of a round.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Snapshot {
    /// Counts up through the whole run, whereas reheating sets the round back.
    pub frame: u32,
    pub round: u32,
    /// The steps that have been shown, and of the Metropolis steps among them, those accepted and tried.
    pub step: u64,
    pub accepted: u64,
    pub tried: u64,
    pub chain: usize,
    pub current: ScoredModel,
    /// `None` in a descent.
    pub temperature: Option<f64>,
    /// The energy at the start, which sets the scale of the temperature.
    pub first_energy: f64,
}

impl Snapshot {
    /// The start of a chain at `current`.
    pub(super) fn first(current: ScoredModel) -> Self {
        let first_energy = current.energy.clamp(1e-6, 1e6);
        Self { frame: 0, round: 0, step: 0, accepted: 0, tried: 0, chain: 0, current, temperature: None, first_energy }
    }
}

/// Snapshots in order, one for each frame.
#[derive(Clone, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct History(Vec<Arc<Snapshot>>);

impl History {
    /// Adds `snapshot` in place of any from its frame on.
    pub fn record(&mut self, snapshot: Snapshot) {
        self.0.truncate(self.0.partition_point(|earlier| earlier.frame < snapshot.frame));
        self.0.push(Arc::new(snapshot));
    }

    pub fn snapshots(&self) -> &[Arc<Snapshot>] {
        &self.0
    }

    pub fn nearest(&self, frame: u32) -> Option<&Arc<Snapshot>> {
        self.0.iter().min_by_key(|snapshot| snapshot.frame.abs_diff(frame))
    }

    /// The snapshots up to and including `frame`.
    pub fn until(&self, frame: u32) -> Self {
        Self(self.0.iter().take_while(|snapshot| snapshot.frame <= frame).cloned().collect())
    }

    /// The snapshots at which another chain came on show.
    pub fn switches(&self) -> impl Iterator<Item = &Snapshot> {
        self.0.windows(2).filter(|pair| pair[0].chain != pair[1].chain).map(|pair| &*pair[1])
    }
}

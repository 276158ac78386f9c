//! How far a long piece of work has come, and the wish to stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Shared between a worker and whoever waits for it. Clones refer to the same work.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    fraction_bits: AtomicU64,
    observer: Option<fn(f64)>,
}

/// The work stopped early because it was asked to.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

impl Progress {
    /// For a worker whose memory nobody else can read: `observer` is told every new fraction.
    #[cfg(target_family = "wasm")]
    pub fn observed(observer: fn(f64)) -> Self {
        Self(Arc::new(Shared { observer: Some(observer), ..Shared::default() }))
    }
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// Whether both the worker and whoever waited for it have let go.
    #[cfg(test)]
    pub fn is_abandoned(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    pub fn set_fraction(&self, fraction: f64) {
        self.0.fraction_bits.store(fraction.clamp(0.0, 1.0).to_bits(), Relaxed);
        self.0.observer.inspect(|observer| observer(self.fraction()));
    }

    pub fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction_bits.load(Relaxed))
    }
}

/// Runs cancellable `work` for a caller that has no way to cancel it.
pub(crate) fn to_completion<T>(work: impl FnOnce(&Progress) -> Result<T, Cancelled>) -> T {
    work(&Progress::default()).expect("nobody else holds this handle, so nobody can cancel")
}

//! Progress and cancellation of long work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A handle by which one thread follows and cancels the work of another. Clones refer to the same work.
///
/// ```
/// use mfng::{Fit, Progress, Quantity, Target};
///
/// let progress = Progress::default();
/// let fit = Fit::new([Target::value(Quantity::MeanDegree, 8.0)]).seconds(20.0);
/// let fitted = std::thread::scope(|scope| {
///     let running = scope.spawn(|| fit.run(&progress));
///     while progress.fraction() == 0.0 && !running.is_finished() {
///         std::thread::yield_now();
///     }
///     progress.cancel();
///     running.join().unwrap()
/// })?;
/// assert!(progress.is_cancelled());
/// println!("the best so far: {:?}", fitted.model());
/// # Ok::<(), mfng::FitError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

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
    pub(crate) fn observed(observer: fn(f64)) -> Self {
        Self(Arc::new(Shared { observer: Some(observer), ..Shared::default() }))
    }

    /// Asks the work to stop as soon as it can.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// Whether both the worker and whoever waited for it have let go.
    #[cfg(test)]
    pub(crate) fn is_abandoned(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    pub(crate) fn set_fraction(&self, fraction: f64) {
        self.0.fraction_bits.store(fraction.clamp(0.0, 1.0).to_bits(), Relaxed);
        self.0.observer.inspect(|observer| observer(self.fraction()));
    }

    /// How much of the work is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction_bits.load(Relaxed))
    }
}

/// Runs cancellable `work` for a caller that has no way to cancel it.
pub(crate) fn to_completion<T>(work: impl FnOnce(&Progress) -> Result<T, Cancelled>) -> T {
    work(&Progress::default()).expect("nobody else holds this handle, so nobody can cancel")
}

//! Tuning a measure to targets by simulated annealing.
//!
//! A `target` says what is wanted, the `objective` tabulates it, `energy` measures the miss, a `chain` takes
//! Metropolis steps on it, and the `annealer` cools one chain or many. A `driver` owns the loop.

pub(crate) mod advice;
pub(crate) mod annealer;
pub(crate) mod chain;
pub(crate) mod drawing;
pub(crate) mod driver;
pub(crate) mod energy;
pub(crate) mod families;
pub(crate) mod history;
mod moves;
pub(crate) mod objective;
pub(crate) mod settings;
mod space;
pub(crate) mod target;

/// A target or setting that cannot be used. The message says why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct FitError(pub String);

#[cfg(test)]
mod tests;

//! Tuning a measure to targets by simulated annealing.
//!
//! A `request` becomes a problem. Its `target`s say what is wanted, the `objective` turns that into numbers to compare,
//! and the `evaluator` gives a model's energy. A `chain` takes Metropolis steps, or goes down by `descent`. The
//! `annealer` takes one chain on show and others behind it through the `schedule`, and ranks their `candidates`.
//! The `card` judges the result, apart from the energy that found it. For tuning by hand, `steering` gives single
//! numbers their values at once.

pub(crate) mod advice;
pub(crate) mod annealer;
pub(crate) mod candidates;
pub(crate) mod card;
pub(crate) mod chain;
mod curve;
mod descent;
pub(crate) mod drawing;
pub(crate) mod driver;
pub(crate) mod evaluator;
pub(crate) mod families;
pub(crate) mod firmness;
pub(crate) mod history;
mod lead;
mod moves;
mod objective;
pub(crate) mod offer;
pub(crate) mod request;
pub(crate) mod rivals;
pub(crate) mod schedule;
pub(crate) mod settings;
mod space;
mod starts;
pub(crate) mod steering;
pub(crate) mod target;
mod tidy;

/// Why a [`Fit`](crate::Fit) cannot be run.
///
/// ```
/// use mfng::{Fit, FitError, Progress, Quantity, Target};
///
/// let outcome = Fit::new([Target::value(Quantity::Transitivity, 1.5)]).run(&Progress::default());
/// assert!(matches!(outcome, Err(FitError::Target(_))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub enum FitError {
    /// There is no target, or one is malformed or out of range. The text says which, and why.
    #[error("{0}")]
    Target(String),
    /// The time, the steps or another setting is out of range. The text says which.
    #[error("{0}")]
    Setting(String),
    /// The measure has nothing that the fit may change.
    #[error("nothing can change: unlock a cell or a boundary, or add boxes")]
    NothingCanChange,
    /// No model has the sizes that were asked for.
    #[error(transparent)]
    Model(#[from] crate::model::ModelError),
}

#[cfg(test)]
mod tests;

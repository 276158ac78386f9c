//! Tuning a measure to targets by simulated annealing.
//!
//! A `target` says what is wanted, the `objective` turns that into numbers to compare, and the `evaluator`
//! gives a model's energy. A `chain` takes Metropolis steps and, later in the `schedule`, hops from basin
//! to basin by `descent`. The `annealer` runs one chain or many, and a `driver` owns the loop.
//! The `card` judges the result, apart from the energy that found it. For tuning by hand, `steering` gives single
//! numbers their values at once.

pub(crate) mod advice;
pub(crate) mod annealer;
pub(crate) mod card;
pub(crate) mod chain;
mod curve;
mod descent;
pub(crate) mod drawing;
pub(crate) mod driver;
pub(crate) mod evaluator;
pub(crate) mod families;
pub(crate) mod history;
mod moves;
mod objective;
pub(crate) mod rivals;
pub(crate) mod schedule;
pub(crate) mod settings;
mod space;
mod starts;
pub(crate) mod steering;
pub(crate) mod target;
pub(crate) mod tidy;

/// A target or setting that cannot be used. The message says why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct FitError(pub String);

#[cfg(test)]
mod tests;

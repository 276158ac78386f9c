//! Targets turned into what is observed of a model, and how each observed number is compared.

mod likeness;
pub(super) mod observable;
mod paper;
mod residual;

use self::observable::Observables;
pub(super) use self::paper::PaperPart;
pub(super) use self::residual::Residual;
use super::FitError;
use super::settings::Energy;
use super::target::{Target, in_fixed_order};

/// How a miss is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Distance {
    /// The likeness energy's sum of squares.
    Squares,
    /// |x − x*| / max(x, x*), as in the paper. It saturates at 1 where the model has no mass.
    Relative,
    /// |ln(x / x*)|, which does not saturate, and so still has a gradient where the model lacks a tail.
    Logarithmic,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Objective {
    pub observables: Observables,
    /// The terms of the likeness energy, or none.
    pub residuals: Vec<Residual>,
    /// A likeness energy so small that no user would care to lower it.
    pub good_enough: f64,
    /// The terms of the paper's energy, or none.
    pub paper_parts: Vec<PaperPart>,
}

impl Objective {
    /// The targets must have been checked.
    pub fn new(targets: &[Target], energy: Energy) -> Result<Self, FitError> {
        debug_assert!(crate::fit::target::check_all(targets).is_ok());
        let mut objective = Self { good_enough: f64::INFINITY, ..Self::default() };
        let total_weight: f64 = in_fixed_order(targets).map(|target| target.weight).sum();
        for Target { goal, weight } in in_fixed_order(targets) {
            match energy {
                Energy::Likeness => likeness::add(&mut objective, goal, weight / total_weight, targets)?,
                Energy::Paper => paper::add(&mut objective, goal, weight / total_weight)?,
            }
        }
        Ok(objective)
    }
}

//! How far a model is from an objective.

use std::sync::Arc;

use super::objective::Objective;
use super::objective::observable::Observer;
use crate::model::Model;

/// Penalties on model size, as shares of the likeness energy.
const PRICE_OF_A_BOX: f64 = 0.015;
const PRICE_OF_A_LEVEL: f64 = 0.005;
const PRICE_OF_A_CELL: f64 = 1e-4;

/// How a miss is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Distance {
    /// The likeness energy's sum of squares.
    Squares,
    /// |x − x*| / max(x, x*), as in the paper. It saturates at 1 where the model has no mass.
    Relative,
    /// |ln(x / x*)|, which does not saturate, and so still has a gradient where the model lacks a tail.
    Logarithmic,
}

/// Evaluates an objective on one model after another.
pub(super) struct Evaluator {
    objective: Arc<Objective>,
    observer: Observer,
}

impl Evaluator {
    pub fn new(objective: Arc<Objective>) -> Self {
        Self { objective, observer: Observer::default() }
    }

    /// The paper's parts are combined as a weighted cubic mean, so that none is given up for the others.
    pub fn energy(&mut self, model: &Model, distance: Distance) -> f64 {
        let values = self.observer.observe(&self.objective.observables, model);
        if distance == Distance::Squares {
            let squares = self.objective.residuals.iter().map(|residual| residual.of(values).powi(2)).sum();
            return self.likeness_energy(model, squares);
        }
        let cubes = self.objective.paper_parts.iter().map(|part| part.weight * part.error(values, distance).powi(3));
        worst_if_undefined(cubes.sum::<f64>().cbrt())
    }

    /// Replaces the content of `residuals` by those of the likeness energy.
    pub fn residuals(&mut self, model: &Model, residuals: &mut Vec<f64>) {
        let values = self.observer.observe(&self.objective.observables, model);
        residuals.clear();
        residuals.extend(self.objective.residuals.iter().map(|residual| residual.of(values)));
    }

    /// The root of the summed `squares`, raised a little for each box, level and cell in use, so that the
    /// simpler of two equally good models wins.
    pub fn likeness_energy(&self, model: &Model, squares: f64) -> f64 {
        let measure = model.measure();
        let cells = measure.probabilities().iter().filter(|probability| **probability > 0.0).count();
        let price = PRICE_OF_A_BOX * measure.boxes() as f64
            + PRICE_OF_A_LEVEL * f64::from(model.iterations())
            + PRICE_OF_A_CELL * cells as f64;
        worst_if_undefined((squares + self.objective.good_enough.powi(2)).sqrt() * (1.0 + price))
    }
}

fn worst_if_undefined(energy: f64) -> f64 {
    if energy.is_nan() { f64::INFINITY } else { energy }
}

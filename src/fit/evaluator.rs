//! How far a model is from an objective.

use std::sync::Arc;

use super::objective::observable::Observer;
use super::objective::{Distance, Objective};
use crate::model::Model;

/// A model and its energy.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ScoredModel {
    pub model: Model,
    pub energy: f64,
}

/// Evaluates an objective on one model after another.
pub(super) struct Evaluator {
    objective: Arc<Objective>,
    observer: Observer,
}

impl Clone for Evaluator {
    fn clone(&self) -> Self {
        Self::new(self.objective.clone())
    }
}

impl Evaluator {
    pub fn new(objective: Arc<Objective>) -> Self {
        Self { objective, observer: Observer::default() }
    }

    /// The distance of the energy that is shown and reported.
    pub fn distance(&self) -> Distance {
        if self.objective.paper_parts.is_empty() { Distance::Squares } else { Distance::Relative }
    }

    pub fn scored(&mut self, model: Model) -> ScoredModel {
        ScoredModel { energy: self.energy(&model, self.distance()), model }
    }

    /// The paper's parts are combined as a weighted cubic mean, so that none is given up for the others.
    pub fn energy(&mut self, model: &Model, distance: Distance) -> f64 {
        let values = self.observer.observe(&self.objective.observables, model);
        if distance == Distance::Squares {
            let squares = self.objective.residuals.iter().map(|residual| residual.of(values).powi(2)).sum();
            return self.likeness_energy(squares);
        }
        let cubes = self.objective.paper_parts.iter().map(|part| part.weight * part.error(values, distance).powi(3));
        worst_if_undefined(cubes.sum::<f64>().cbrt())
    }

    /// The terms of the likeness energy.
    pub fn residuals(&mut self, model: &Model) -> Vec<f64> {
        let values = self.observer.observe(&self.objective.observables, model);
        self.objective.residuals.iter().map(|residual| residual.of(values)).collect()
    }

    /// The root of the summed `squares`. It levels off where a smaller miss could not be seen.
    pub fn likeness_energy(&self, squares: f64) -> f64 {
        worst_if_undefined((squares + self.objective.good_enough.powi(2)).sqrt())
    }
}

fn worst_if_undefined(energy: f64) -> f64 {
    if energy.is_nan() { f64::INFINITY } else { energy }
}

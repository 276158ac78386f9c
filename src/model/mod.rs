//! The generating measure and its iteration. Invalid states cannot be built.

mod edit;
mod error;
mod kernel;
pub(crate) mod knob;
pub(crate) mod map;
mod measure;
pub(crate) mod point;

pub use error::{ModelError, ModelErrorKind};
pub use measure::{Form, Measure};

use crate::support::numbers;

pub(crate) const MAX_BOXES: usize = 32;
pub(crate) const MAX_ITERATIONS: u32 = 40;
/// The theory sums over all classes, so this bounds its time and memory.
pub(crate) const MAX_CLASSES: u64 = 2_000_000;
pub(crate) const MIN_NODES: u64 = 2;
/// The largest power of ten that fits an `i64`.
pub(crate) const MAX_NODES: u64 = 1_000_000_000_000_000_000;

/// A [`Measure`], how often it is multiplied into itself, and how many nodes are dropped on it.
///
/// ```
/// use mfng::{Form, Measure, Model};
///
/// let model = Model::new(Measure::new(&[0.3, 0.7], &[[0.9, 0.2], [0.2, 0.4]], Form::Free)?, 6, 5000)?;
/// assert_eq!((model.measure().boxes(), model.iterations(), model.nodes()), (2, 6, 5000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct Model {
    measure: Measure,
    iterations: u32,
    nodes: u64,
}

impl Model {
    /// A model with k = `iterations` and N = `nodes`.
    ///
    /// # Errors
    /// If `iterations` is outside 1 to 40 or gives more than 2 million classes of rows,
    /// or `nodes` is outside 2 to 10¹⁸.
    pub fn new(measure: Measure, iterations: u32, nodes: u64) -> Result<Self, ModelError> {
        if !(1..=MAX_ITERATIONS).contains(&iterations) {
            let cause = format!("is {iterations}, but must be from 1 to {MAX_ITERATIONS}");
            return Err(ModelError::new(ModelErrorKind::Iterations, &[], cause));
        }
        let boxes = measure.boxes();
        if class_count(boxes, iterations) > MAX_CLASSES {
            let cause = format!(
                "is {iterations}, which with {boxes} boxes gives {} classes of rows, past the limit of {}; \
                 use at most {} iterations, or fewer boxes",
                numbers::count(class_count(boxes, iterations)),
                numbers::grouped(MAX_CLASSES),
                max_iterations(boxes),
            );
            return Err(ModelError::new(ModelErrorKind::Iterations, &[], cause));
        }
        if !(MIN_NODES..=MAX_NODES).contains(&nodes) {
            return Err(ModelError::new(
                ModelErrorKind::Nodes,
                &[],
                format!("is {nodes}, but must be from 2 to 10^18"),
            ));
        }
        Ok(Self { measure, iterations, nodes })
    }

    /// The generating measure.
    pub fn measure(&self) -> &Measure {
        &self.measure
    }

    /// k: the number of digits in a row. At 1 the link probability is the measure itself.
    pub fn iterations(&self) -> u32 {
        self.iterations
    }

    /// N: the number of nodes, isolated ones included.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The same model on another measure, with k lowered if more boxes put it past the limit.
    pub(crate) fn with_measure(&self, measure: Measure) -> Self {
        let iterations = if measure.boxes() > self.measure.boxes() {
            self.iterations.min(max_iterations(measure.boxes()))
        } else {
            self.iterations
        };
        Self { measure, iterations, nodes: self.nodes }
    }

    /// The same model with the nearest k within the limits.
    pub(crate) fn with_iterations(&self, iterations: u32) -> Self {
        Self { iterations: iterations.clamp(1, max_iterations(self.measure.boxes())), ..self.clone() }
    }

    /// The same model with the nearest N within the limits.
    pub(crate) fn with_nodes(&self, nodes: u64) -> Self {
        Self { nodes: nodes.clamp(MIN_NODES, MAX_NODES), ..self.clone() }
    }

    /// The chance that two random nodes link: ωᵏ.
    pub(crate) fn density(&self) -> f64 {
        self.measure.density().powi(self.iterations as i32)
    }

    /// The model with all cells scaled towards this density, as far as its form allows.
    pub(crate) fn with_density(&self, density: f64) -> Self {
        self.with_measure(self.measure.with_density(density.powf(1.0 / f64::from(self.iterations))))
    }

    pub(crate) fn mean_degree(&self) -> f64 {
        (self.nodes - 1) as f64 * self.density()
    }

    /// The same model with the N that comes nearest to a mean degree.
    pub(crate) fn with_mean_degree(&self, mean_degree: f64) -> Self {
        self.with_nodes((mean_degree / self.density() + 1.0).round() as u64)
    }

    /// mᵏ, if it is at most `limit`.
    pub(crate) fn rows_up_to(&self, limit: usize) -> Option<usize> {
        self.measure.boxes().checked_pow(self.iterations).filter(|rows| *rows <= limit)
    }

    pub(crate) fn classes(&self) -> u64 {
        class_count(self.measure.boxes(), self.iterations)
    }
}

/// The number of ways to share k digits among m values: C(k + m − 1, m − 1), saturating.
pub(crate) fn class_count(boxes: usize, iterations: u32) -> u64 {
    let count = (1..boxes as u128).fold(1, |count, i| count * (u128::from(iterations) + i) / i);
    u64::try_from(count).unwrap_or(u64::MAX)
}

pub(crate) fn max_iterations(boxes: usize) -> u32 {
    (1..=MAX_ITERATIONS).rfind(|&k| class_count(boxes, k) <= MAX_CLASSES).unwrap_or(1)
}

#[cfg(test)]
pub(crate) mod tests;

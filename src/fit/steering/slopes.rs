//! Which way, and how strongly, each cell and boundary moves a number.

use super::{MOST_CLASSES, gauge};
use crate::fit::settings::Locks;
use crate::fit::space::Space;
use crate::model::Model;
use crate::network::Quantity;
use crate::theory::classes::Digits;

/// A smaller derivative is rounding noise.
const LEAST_SLOPE: f64 = 1e-5;

/// Derivatives of a number, scaled so that the strongest is ±1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slopes {
    /// By the logarithm of each cell on or above the diagonal.
    pub cells: Vec<((usize, usize), f64)>,
    /// For each boundary from the first, by the logarithm of the ratio of its two intervals, as it moves right.
    pub boundaries: Vec<f64>,
}

impl Slopes {
    /// False where the number is level in every direction, as the assortativity is at a flat measure.
    pub fn has_any(&self) -> bool {
        self.cells.iter().map(|cell| &cell.1).chain(&self.boundaries).any(|slope| *slope != 0.0)
    }

    /// `None` if the model has too many classes for this number to be followed within a frame.
    pub fn of(model: &Model, quantity: Quantity) -> Option<Self> {
        if quantity == Quantity::IsolatedFraction && model.classes() > MOST_CLASSES {
            return None;
        }
        let (measure, space) = (model.measure(), Space::new(model, &Locks::default(), None));
        let mut slopes = gauge::gradient(model, &Digits::of(measure), quantity)
            .map_or_else(|| vec![0.0; space.nodes_index()], |gradient| space.by_coordinates(model, &gradient));
        slopes
            .iter_mut()
            .filter(|slope| !slope.is_finite() || slope.abs() < LEAST_SLOPE)
            .for_each(|slope| *slope = 0.0);
        let of_boundary = |after: usize| {
            let [left, right] = [after - 1, after].map(|index| measure.lengths()[index]);
            let [of_left, of_right] = [after - 1, after].map(|index| slopes[space.length_index(index)]);
            (right * of_left - left * of_right) / (left + right)
        };
        let mut boundaries: Vec<f64> = (1..measure.boxes()).map(of_boundary).collect();
        let mut cells: Vec<_> = space.cells.iter().copied().zip(slopes).collect();
        let all: Vec<&mut f64> = cells.iter_mut().map(|cell| &mut cell.1).chain(&mut boundaries).collect();
        let strongest = all.iter().map(|slope| slope.abs()).fold(LEAST_SLOPE, f64::max);
        all.into_iter().for_each(|slope| *slope /= strongest);
        Some(Self { cells, boundaries })
    }
}

//! Which way, and how strongly, each cell and boundary moves a number.

use super::MOST_CLASSES;
use super::gauge::Gauge;
use crate::model::{Measure, Model};
use crate::network::Quantity;

/// The relative change by which a derivative is measured.
const NUDGE: f64 = 1e-6;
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
    /// `None` if the model has too many classes for this number to be followed within a frame.
    pub fn of(model: &Model, quantity: Quantity) -> Option<Self> {
        if quantity == Quantity::IsolatedFraction && model.classes() > MOST_CLASSES {
            return None;
        }
        let (quantities, measure) = ([quantity], model.measure());
        let gauge = Gauge::at(model, &quantities);
        // Central differences, so that a number at its minimum has no slope.
        let slope = |change: &dyn Fn(&mut Measure, f64)| {
            let [down, up] = [-NUDGE, NUDGE].map(|nudge| {
                let mut changed = measure.clone();
                change(&mut changed, nudge);
                gauge.readings(&model.with_measure(changed))[0]
            });
            Some((up - down) / (2.0 * NUDGE))
                .filter(|slope| slope.is_finite() && slope.abs() > LEAST_SLOPE)
                .unwrap_or(0.0)
        };
        let of_cell = |(a, b): (usize, usize)| match measure.probability(a, b) {
            0.0 => 0.0,
            // A free cell at 1 can only go down, so it is measured just below.
            1.0 => slope(&|measure, nudge| measure.scale_cell(a, b, (nudge - NUDGE).exp())),
            _ => slope(&|measure, nudge| measure.scale_cell(a, b, nudge.exp())),
        };
        let of_boundary = |after: usize| {
            let [left, right] = [after - 1, after].map(|index| measure.lengths()[index]);
            let stride = left * right / (left + right);
            slope(&|measure, nudge| measure.move_boundary(after, measure.boundary(after) + nudge * stride, 0.0))
        };
        let mut cells: Vec<_> = measure.cells().map(|cell| (cell, of_cell(cell))).collect();
        let mut boundaries: Vec<f64> = (1..measure.boxes()).map(of_boundary).collect();
        let all: Vec<&mut f64> = cells.iter_mut().map(|cell| &mut cell.1).chain(&mut boundaries).collect();
        let strongest = all.iter().map(|slope| slope.abs()).fold(LEAST_SLOPE, f64::max);
        all.into_iter().for_each(|slope| *slope /= strongest);
        Some(Self { cells, boundaries })
    }
}

//! Exact derivatives of statistics with respect to the measure.
//!
//! A subgraph's density is a sum over the ways to put its nodes in intervals, and each term is a product of lengths and
//! cells. So the derivative of its logarithm by ln lₐ is the mean number of its nodes in interval a, and that by
//! ln p(a, b) is the mean number of its edges in that cell. The statistics follow by the chain rule.
//!
//! Time O(m³) for triangles, and O(m²) for the rest.

use super::classes::{Class, Digits};
use super::counts::{self, EdgeMoments};
use crate::model::{Measure, Model};
use crate::network::subgraph::Subgraph;

/// Derivatives by the logarithm of each length and cell, as if none had to keep a sum.
#[derive(Clone, Debug)]
pub(crate) struct Gradient {
    pub lengths: Vec<f64>,
    /// Row by row, with a cell and its mirror apart.
    entries: Vec<f64>,
}

impl Gradient {
    fn zero(boxes: usize) -> Self {
        Self { lengths: vec![0.0; boxes], entries: vec![0.0; boxes * boxes] }
    }

    /// For a cell that changes together with its mirror.
    pub fn cell(&self, (a, b): (usize, usize)) -> f64 {
        let entry = |a: usize, b: usize| self.entries[a * self.lengths.len() + b];
        if a == b { entry(a, a) } else { entry(a, b) + entry(b, a) }
    }

    fn parts(&mut self) -> impl Iterator<Item = &mut f64> {
        self.lengths.iter_mut().chain(&mut self.entries)
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.parts().for_each(|part| *part *= factor);
        self
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        let others = other.lengths.iter().chain(&other.entries);
        self.parts().zip(others).for_each(|(part, other)| *part += factor * other);
        self
    }

    /// From the derivatives of a function of the lengths and reaches alone: for each digit, by ln lₐ and by ln wₐ.
    pub(super) fn through_reaches(measure: &Measure, digits: &Digits, slopes: &[[f64; 2]]) -> Self {
        let (mut gradient, boxes) = (Self::zero(measure.boxes()), measure.boxes());
        for (a, (digit, [by_length, by_reach])) in digits.0.iter().zip(slopes).enumerate() {
            gradient.lengths[a] += by_length;
            for (b, length) in measure.lengths().iter().enumerate().filter(|_| digit.reach > 0.0) {
                // wₐ = Σ l(b) p(a, b), so each term acts by its share of that sum.
                let slope = by_reach * (length * measure.probability(a, b) / digit.reach);
                gradient.lengths[b] += slope;
                gradient.entries[a * boxes + b] += slope;
            }
        }
        gradient
    }

    /// Of the logarithm of the mean degree.
    pub fn of_ln_mean_degree(model: &Model, digits: &Digits) -> Self {
        of_ln_stars(model.measure(), digits, 1).times(model.iterations().into())
    }

    pub fn of_ln_transitivity(model: &Model, digits: &Digits) -> Self {
        let measure = model.measure();
        of_ln_triangles(measure).plus(-1.0, &of_ln_stars(measure, digits, 2)).times(model.iterations().into())
    }

    /// `None` where the assortativity is undefined.
    pub fn of_assortativity(model: &Model, digits: &Digits) -> Option<Self> {
        let EdgeMoments { covariance, variance, third_node } = EdgeMoments::of(model, digits)?;
        let (measure, iterations) = (model.measure(), f64::from(model.iterations()));
        let density = |shape| counts::density(measure, digits, shape);
        let [of_edges, of_wedges, of_stars] = [1, 2, 3].map(|leaves| of_ln_stars(measure, digits, leaves));
        // Both moments are weighted sums of powers (density × edges / wedges²)ᵏ, less a constant.
        let [edges, wedges] = [Subgraph::Edge, Subgraph::Wedge].map(density);
        let of_scale = of_edges.plus(-2.0, &of_wedges);
        let correlation = covariance / variance;
        let terms = [
            (Subgraph::Path, of_ln_paths(measure, digits), 1.0 - third_node),
            (Subgraph::Triangle, of_ln_triangles(measure), third_node),
            (Subgraph::Star, of_stars, -correlation * (1.0 - third_node)),
            (Subgraph::Wedge, of_wedges, -correlation * third_node),
        ];
        Some(terms.into_iter().fold(Self::zero(measure.boxes()), |sum, (shape, of_shape, weight)| {
            let power = (density(shape) / wedges * (edges / wedges)).powf(iterations);
            sum.plus(weight * iterations * power / variance, &of_shape.plus(1.0, &of_scale))
        }))
    }
}

/// `terms` over their sum, or zeros if there is nothing to share.
fn shares(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let terms: Vec<f64> = terms.collect();
    let sum = terms.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    terms.iter().map(|term| term / sum).collect()
}

/// The density of stars is Σ lₐ wₐ^leaves.
fn of_ln_stars(measure: &Measure, digits: &Digits, leaves: i32) -> Gradient {
    let term = |(digit, length): (&Class, &f64)| length * digit.reach.powi(leaves);
    let centres = shares(digits.0.iter().zip(measure.lengths()).map(term));
    let slopes: Vec<[f64; 2]> = centres.iter().map(|share| [*share, f64::from(leaves) * share]).collect();
    Gradient::through_reaches(measure, digits, &slopes)
}

/// Where one edge of a subgraph lies, and where one end of it does. `rest` is the chance of the other edges.
fn place_of_an_edge(measure: &Measure, rest: impl Fn(usize, usize) -> f64) -> Gradient {
    let (lengths, boxes) = (measure.lengths(), measure.boxes());
    let entries = (0..boxes).flat_map(|a| (0..boxes).map(move |b| (a, b)));
    let entries = shares(entries.map(|(a, b)| lengths[a] * lengths[b] * measure.probability(a, b) * rest(a, b)));
    Gradient { lengths: entries.chunks(boxes).map(|row| row.iter().sum()).collect(), entries }
}

/// A path of three edges is a middle edge, each end of which links onward with the chance w.
fn of_ln_paths(measure: &Measure, digits: &Digits) -> Gradient {
    let middle = place_of_an_edge(measure, |a, b| digits.0[a].reach * digits.0[b].reach);
    let slopes: Vec<[f64; 2]> = middle.lengths.iter().map(|share| [*share, 2.0 * share]).collect();
    Gradient::through_reaches(measure, digits, &slopes).plus(1.0, &middle)
}

/// A triangle's three edges are alike, and so are its three nodes.
fn of_ln_triangles(measure: &Measure) -> Gradient {
    place_of_an_edge(measure, |a, b| counts::two_steps(measure, a, b)).times(3.0)
}

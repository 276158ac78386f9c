//! Expected counts of small subgraphs, and the ratios made of them.
//!
//! The density of a subgraph at iteration k is its density in the measure to the power k
//! (Benson, Riquelme and Schmit, 2014).

use super::classes::{Class, Digits};
use crate::model::{Measure, Model};
use crate::network::Quantity;
use crate::network::subgraph::Subgraph;

/// `None` where the quantity is undefined, and for the isolated fraction, which needs the classes.
pub(crate) fn expected(model: &Model, digits: &Digits, quantity: Quantity) -> Option<f64> {
    let star = |leaves: i32| star_density(model.measure(), digits, leaves);
    let triangle = || density(model.measure(), digits, Subgraph::Triangle);
    let iterations = f64::from(model.iterations());
    let count = |shape: Subgraph| count_copies(model, digits, shape);
    let value = match quantity {
        Quantity::IsolatedFraction => return None,
        Quantity::Transitivity if model.nodes() < 3 => return None,
        Quantity::MeanDegree => model.mean_degree(),
        Quantity::Edges => count(Subgraph::Edge),
        Quantity::Wedges => count(Subgraph::Wedge),
        Quantity::ThreeStars => count(Subgraph::Star),
        // Five nodes, and 4! automorphisms. The table of subgraphs stops at four nodes.
        Quantity::FourStars => placements(model, 5, star(4)) / 24.0,
        Quantity::Triangles => count(Subgraph::Triangle),
        Quantity::FourCliques => count(Subgraph::FourClique),
        Quantity::Transitivity => (triangle() / star(2)).powf(iterations),
        Quantity::Assortativity => EdgeMoments::of(model, digits).map(|ends| ends.covariance / ends.variance)?,
    };
    value.is_finite().then_some(value)
}

/// The covariance and the variance of the degrees at an edge's two ends, over their squared mean. Each leaves out the
/// edge itself.
pub(super) struct EdgeMoments {
    pub covariance: f64,
    pub variance: f64,
    /// The chance that two nodes, picked apart from the edge's ends, are the same one.
    pub third_node: f64,
}

impl EdgeMoments {
    /// `None` if those degrees do not vary.
    pub fn of(model: &Model, digits: &Digits) -> Option<Self> {
        if model.nodes() < 3 {
            return None;
        }
        let (measure, iterations) = (model.measure(), f64::from(model.iterations()));
        let [edges, wedges, triangles] =
            [Subgraph::Edge, Subgraph::Wedge, Subgraph::Triangle].map(|shape| density(measure, digits, shape));
        let mean = |of: &dyn Fn(&Class) -> f64| {
            digits.0.iter().zip(measure.lengths()).map(|(digit, length)| length * of(digit)).sum::<f64>()
        };
        // Moments of w at the end of an edge, centred so that nothing cancels when N is huge.
        let end_reach = wedges / edges;
        let excess = |reach: f64| reach / end_reach - 1.0;
        let variance = mean(&|digit| digit.reach / edges * excess(digit.reach).powi(2));
        let covariance = mean(&|digit| digit.reach / edges * excess(digit.reach) * excess(digit.neighbour_reach));
        let third_node = 1.0 / (model.nodes() - 2) as f64;
        let grown = |moment: f64, closing: f64| {
            (1.0 - third_node) * (iterations * moment.max(-1.0).ln_1p()).exp_m1()
                + third_node * (iterations * closing.ln()).exp_m1()
        };
        let (covariance, variance) =
            (grown(covariance, triangles / wedges / end_reach), grown(variance, 1.0 / end_reach));
        (variance > 1e-13 * third_node).then_some(Self { covariance, variance, third_node })
    }
}

/// The expected number of labelled copies of a subgraph on `nodes` nodes, whose density at k = 1 is `density`.
fn placements(model: &Model, nodes: u64, density: f64) -> f64 {
    let ln_tuples: f64 = (0..nodes).map(|taken| (model.nodes().saturating_sub(taken) as f64).ln()).sum();
    (ln_tuples + f64::from(model.iterations()) * density.ln()).exp()
}

/// The expected number of copies of a subgraph.
pub(crate) fn copies(model: &Model, shape: Subgraph) -> f64 {
    count_copies(model, &Digits::of(model.measure()), shape)
}

fn count_copies(model: &Model, digits: &Digits, shape: Subgraph) -> f64 {
    placements(model, shape.nodes() as u64, density(model.measure(), digits, shape)) / shape.symmetries()
}

/// The copies of a subgraph for each node, when N is large and holds the mean degree as k changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PerNode {
    at_zero: f64,
    /// What one more iteration multiplies it by.
    pub factor: f64,
}

impl PerNode {
    pub fn of(model: &Model, shape: Subgraph) -> Self {
        let others = shape.nodes() as i32 - 1;
        let factor = density(model.measure(), &Digits::of(model.measure()), shape)
            / model.measure().density().powi(others).max(f64::MIN_POSITIVE);
        Self { at_zero: model.mean_degree().powi(others) / shape.symmetries(), factor }
    }

    pub fn at(&self, iterations: u32) -> f64 {
        self.at_zero * self.factor.powi(iterations as i32)
    }

    pub fn limit(&self) -> f64 {
        match self.factor - 1.0 {
            ..-1e-11 => 0.0,
            1e-11.. => f64::INFINITY,
            _ => self.at_zero,
        }
    }
}

/// The chance that random nodes have all the links of a subgraph, at k = 1.
pub(super) fn density(measure: &Measure, all @ Digits(digits): &Digits, shape: Subgraph) -> f64 {
    let lengths = measure.lengths();
    let mean = |of: &dyn Fn(usize) -> f64| lengths.iter().enumerate().map(|(a, length)| length * of(a)).sum::<f64>();
    match shape {
        Subgraph::Edge | Subgraph::Wedge | Subgraph::Star => star_density(measure, all, shape.edges().len() as i32),
        Subgraph::Path => mean(&|a| digits[a].reach.powi(2) * digits[a].neighbour_reach),
        Subgraph::Triangle => mean(&|a| digits[a].reach.powi(2) * digits[a].clustering),
        Subgraph::Square => mean(&|a| mean(&|b| two_steps(measure, a, b).powi(2))),
        Subgraph::FourClique => four_clique_density(measure),
    }
}

/// The chance that a random node links to a node in interval `a` and to one in `b`.
pub(super) fn two_steps(measure: &Measure, a: usize, b: usize) -> f64 {
    let both = measure.row(a).iter().zip(measure.row(b)).map(|(from_a, from_b)| from_a * from_b);
    measure.lengths().iter().zip(both).map(|(length, both)| length * both).sum()
}

fn star_density(measure: &Measure, digits: &Digits, leaves: i32) -> f64 {
    digits.0.iter().zip(measure.lengths()).map(|(digit, length)| length * digit.reach.powi(leaves)).sum()
}

fn four_clique_density(measure: &Measure) -> f64 {
    let mut density = 0.0;
    // The chance that a node lies in each interval and links to both a and b.
    let mut common = vec![0.0; measure.boxes()];
    for (a, b) in measure.cells() {
        let lengths = measure.lengths();
        for (c, chance) in common.iter_mut().enumerate() {
            *chance = lengths[c] * measure.probability(a, c) * measure.probability(b, c);
        }
        let linked_to_common = |row: &[f64]| row.iter().zip(&common).map(|(p, chance)| p * chance).sum::<f64>();
        let pairs: f64 = measure.rows().zip(&common).map(|(row, chance)| chance * linked_to_common(row)).sum();
        density += if a == b { 1.0 } else { 2.0 } * lengths[a] * lengths[b] * measure.probability(a, b) * pairs;
    }
    density
}

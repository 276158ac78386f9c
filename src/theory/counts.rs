//! Expected counts of small subgraphs, and the ratios made of them.
//!
//! The density of a subgraph at iteration k is its density in the measure to the power k
//! (Benson, Riquelme and Schmit, 2014).

use super::classes::{Class, Digits};
use crate::model::{Measure, Model};
use crate::network::Quantity;

/// `None` where the quantity is undefined, and for the isolated fraction, which needs the classes.
pub(crate) fn expected(model: &Model, digits: &Digits, quantity: Quantity) -> Option<f64> {
    let lengths = model.measure().lengths();
    let mean = |of: &dyn Fn(&Class) -> f64| {
        digits.0.iter().zip(lengths).map(|(digit, length)| length * of(digit)).sum::<f64>()
    };
    let star = |leaves: i32| mean(&|digit| digit.reach.powi(leaves));
    let triangle = || mean(&|digit| digit.reach.powi(2) * digit.clustering);
    let iterations = f64::from(model.iterations());
    let count = |nodes: u64, density: f64, symmetries: f64| {
        let ln_placements: f64 = (0..nodes).map(|taken| (model.nodes().saturating_sub(taken) as f64).ln()).sum();
        (ln_placements + iterations * density.ln()).exp() / symmetries
    };
    let value = match quantity {
        Quantity::IsolatedFraction => return None,
        Quantity::Transitivity | Quantity::Assortativity if model.nodes() < 3 => return None,
        Quantity::MeanDegree => model.mean_degree(),
        Quantity::Edges => count(2, star(1), 2.0),
        Quantity::Wedges => count(3, star(2), 2.0),
        Quantity::ThreeStars => count(4, star(3), 6.0),
        Quantity::FourStars => count(5, star(4), 24.0),
        Quantity::Triangles => count(3, triangle(), 6.0),
        Quantity::FourCliques => count(4, four_clique_density(model.measure()), 24.0),
        Quantity::Transitivity => (triangle() / star(2)).powf(iterations),
        Quantity::Assortativity => {
            // Moments of w at the end of an edge, centred so that nothing cancels when N is huge.
            let (density, end_reach) = (star(1), star(2) / star(1));
            let excess = |reach: f64| reach / end_reach - 1.0;
            let variance = mean(&|digit| digit.reach / density * excess(digit.reach).powi(2));
            let covariance = mean(&|digit| digit.reach / density * excess(digit.reach) * excess(digit.neighbour_reach));
            let third_node = 1.0 / (model.nodes() - 2) as f64;
            let grown = |moment: f64, closing: f64| {
                (1.0 - third_node) * (iterations * moment.max(-1.0).ln_1p()).exp_m1()
                    + third_node * (iterations * closing.ln()).exp_m1()
            };
            let variance = grown(variance, 1.0 / end_reach);
            if variance <= 1e-13 * third_node {
                return None;
            }
            grown(covariance, triangle() / star(2) / end_reach) / variance
        }
    };
    value.is_finite().then_some(value)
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

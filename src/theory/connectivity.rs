//! Two closed-form indicators that a model's graphs are disconnected.

use super::classes::{Class, Digits};
use crate::model::{Measure, Model};

/// The random walk's matrix is squared this many times.
const SQUARINGS: i32 = 4;
/// An edge is a component by itself with probability exp(−λ − λ′). As a function of ln(λλ′), that is approximated by a
/// smooth step at this position.
const LONE_BELOW: f64 = -2.0;
const LONE_VARIANCE: f64 = 2.0;
/// The nodes in small components per node on an isolated edge, as measured in samples of models fitted to real
/// networks.
const STRANDED_PER_LONE: f64 = 2.5;

/// A smooth upper estimate of λ₂, the second eigenvalue of the random walk on the boxes.
///
/// The walk on rows has the same λ₂ at every k. Near 1, some rows link only among themselves.
/// With the first eigenvector taken out, the trace of a high power of the walk is the sum of the other
/// eigenvalues to that power. Time O(m³).
pub(crate) fn second_eigenvalue(measure: &Measure, digits: &Digits) -> f64 {
    let (boxes, lengths) = (measure.boxes(), measure.lengths());
    let density: f64 = digits.0.iter().zip(lengths).map(|(digit, length)| digit.reach * length).sum();
    let scale = |(digit, length): (&Class, &f64)| if digit.reach > 0.0 { (length / digit.reach).sqrt() } else { 0.0 };
    let scales: Vec<f64> = digits.0.iter().zip(lengths).map(scale).collect();
    let mut walk = measure.probabilities().to_vec();
    for (a, row) in walk.chunks_exact_mut(boxes).enumerate() {
        let share = digits.0[a].reach / density;
        for (b, entry) in row.iter_mut().enumerate() {
            *entry = scales[a] * scales[b] * (*entry - share * digits.0[b].reach);
        }
    }
    let (mut power, mut next) = (walk.clone(), walk.clone());
    for _ in 0..SQUARINGS {
        for (a, row) in power.chunks_exact(boxes).enumerate() {
            for (b, other) in power.chunks_exact(boxes).enumerate().take(a + 1) {
                let product = row.iter().zip(other).map(|(x, y)| x * y).sum();
                (next[a * boxes + b], next[b * boxes + a]) = (product, product);
            }
        }
        std::mem::swap(&mut power, &mut next);
    }
    // The mean of an even and an odd power cancels an eigenvalue near −1, which is a bipartite graph and no harm.
    let even: f64 = power.iter().step_by(boxes + 1).sum();
    let odd: f64 = power.iter().zip(&walk).map(|(x, y)| x * y).sum();
    (0..SQUARINGS).fold(((even + odd) / 2.0).max(0.0), |value, _| value.sqrt())
}

/// An estimate of how many linked nodes lie in small components.
///
/// The commonest such component is a lone link, between two nodes whose mean degrees λ and λ′ are both low.
/// Over the links, ln(λλ′) is a sum of k independent terms, and is taken to be normal. Time O(m²).
pub(crate) fn stranded_nodes(model: &Model, digits: &Digits) -> f64 {
    let (mut links, mut sum, mut squares) = (0.0, 0.0, 0.0);
    let lengths = model.measure().lengths();
    for ((row, length), digit) in model.measure().rows().zip(lengths).zip(&digits.0) {
        for ((probability, other_length), other) in row.iter().zip(lengths).zip(&digits.0) {
            let (weight, term) = (length * other_length * probability, digit.ln_reach + other.ln_reach);
            if weight > 0.0 {
                (links, sum, squares) = (links + weight, sum + weight * term, squares + weight * term * term);
            }
        }
    }
    let (nodes, levels) = (model.nodes() as f64, f64::from(model.iterations()));
    let mean = 2.0 * nodes.ln() + levels * sum / links;
    let variance = levels * (squares / links - (sum / links).powi(2));
    let lone_share = 0.5 * libm::erfc((mean - LONE_BELOW) / (2.0 * (variance + LONE_VARIANCE)).sqrt());
    STRANDED_PER_LONE * lone_share * nodes * nodes * links.powi(model.iterations() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::free_model;
    use crate::network::structure::Structure;
    use crate::sample::Sampler;

    #[test]
    fn two_boxes_have_the_eigenvalue_that_the_trace_leaves() {
        for across in [0.0, 0.01, 0.1, 0.9] {
            let model = free_model(&[0.3, 0.7], &[&[0.8, across], &[across, 0.5]], 1, 100);
            let measure = model.measure();
            let staying = |a: usize| measure.probability(a, a) * measure.lengths()[a] / measure.reach(a);
            let (exact, estimate) = (staying(0) + staying(1) - 1.0, second_eigenvalue(measure, &Digits::of(measure)));
            assert!((estimate - exact.abs()).abs() < 0.02, "{estimate} against {exact}");
        }
        let bipartite = free_model(&[0.3, 0.7], &[&[0.0, 0.4], &[0.4, 0.0]], 1, 100);
        assert!(second_eigenvalue(bipartite.measure(), &Digits::of(bipartite.measure())) < 0.2);
    }

    #[test]
    fn stranded_nodes_are_within_a_factor_of_two_of_a_samples() {
        let model = free_model(&[0.3, 0.7], &[&[0.95, 0.05], &[0.05, 0.25]], 7, 60_000);
        let graph = Sampler::new(&model, 1, Default::default()).unwrap().graph().unwrap();
        let linked = graph.degrees().iter().filter(|degree| **degree > 0).count() as f64;
        let structure = Structure::of(&graph, &crate::Statistics::of(&graph), &Default::default()).unwrap();
        let stranded = linked * (1.0 - structure.value("largest_component").unwrap());
        let ratio = stranded_nodes(&model, &Digits::of(model.measure())) / stranded;
        assert!(stranded > 500.0 && (0.5..2.0).contains(&ratio), "{ratio} of {stranded}");
    }
}

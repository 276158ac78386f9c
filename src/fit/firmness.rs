//! How firm the fit of a network is: how much its samples vary, and which cells the data leaves free.

use super::card::{Card, Verdict};
use super::request::Problem;
use super::target::{Goal, Target, has_network, weighted};
use crate::model::Model;
use crate::network::subgraph::Subgraph;
use crate::support::progress::Progress;
use crate::theory::counts::copies;

/// As shares of the energy: for each factor of e in the 4-cliques, and for wedges that vary by as much as their mean.
const PRICE_OF_CLIQUES: f64 = 0.04;
const PRICE_OF_SPREAD: f64 = 0.3;
/// A change goes unnoticed if it raises the energy by less than this share.
const UNNOTICED: f64 = 0.1;

/// A factor on the energy that decides among equally good fits of a network. It prefers the one whose samples vary
/// least, and whose 4-cliques are nearest to the data's.
pub(super) fn price_of_fragility(model: &Model, targets: &[Target]) -> f64 {
    let price = |goal: &Goal| {
        let miss = |data: f64| ((copies(model, Subgraph::FourClique) + 1.0) / (data + 1.0)).ln().abs();
        let cliques = goal.copies(Subgraph::FourClique).map_or(0.0, miss);
        1.0 + PRICE_OF_CLIQUES * cliques.min(3.0) + PRICE_OF_SPREAD * spread_of_wedges(model).min(1.0)
    };
    weighted(targets).filter(|goal| matches!(goal, Goal::Network { .. })).map(price).product()
}

/// The relative standard deviation of Σ λ² over the nodes, where λ is a node's expected degree. It is large if the
/// hubs come from a box that holds only a handful of nodes.
fn spread_of_wedges(model: &Model) -> f64 {
    let measure = model.measure();
    let moment =
        |power: i32| (0..measure.boxes()).map(|a| measure.lengths()[a] * measure.reach(a).powi(power)).sum::<f64>();
    let kurtosis = (moment(4) / moment(2).powi(2)).powi(model.iterations() as i32);
    ((kurtosis - 1.0).max(0.0) / model.nodes() as f64).sqrt()
}

/// The cells of a network's fit that could be halved or doubled unnoticed. The data pins the others down.
/// `None` if the problem's model is no such fit.
pub(crate) fn loose_cells(problem: &Problem, progress: &Progress) -> Option<Vec<(usize, usize)>> {
    let (model, measure) = (&problem.start, problem.start.measure());
    let card = has_network(&problem.targets).then(|| Card::new(model, &problem.targets).ok())??;
    let mut energy = problem.energy_function().ok().filter(|_| card.verdict() != Verdict::Poor)?;
    let limit = (1.0 + UNNOTICED) * energy(model);
    let mut is_unnoticed = |(a, b): (usize, usize), factor: f64| {
        let mut changed = measure.clone();
        changed.scale_cell(a, b, factor);
        let is_possible = measure.probability(a, b) > 0.0 && factor * measure.probability(a, b) <= 1.0;
        is_possible && energy(&model.with_measure(changed)) < limit
    };
    let cells = measure.cells().take_while(|_| !progress.is_cancelled());
    Some(cells.filter(|cell| is_unnoticed(*cell, 0.5) || is_unnoticed(*cell, 2.0)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::request::Request;
    use crate::{Budget, Form, Measure, Sampler};

    fn blocks(thin: f64, hub: f64) -> Model {
        let cells = [[0.02, 0.004, hub], [0.004, 0.01, 1e-5], [hub, 1e-5, 0.001]];
        Model::new(Measure::new(&[0.5, 0.5 - thin, thin], &cells, Form::Free).unwrap(), 1, 2000).unwrap()
    }

    #[test]
    fn the_spread_is_that_of_sampled_wedges() {
        let model = blocks(0.004, 0.5);
        let wedges = |seed: u64| {
            let graph = Sampler::new(&model, seed, Budget::default()).unwrap().graph().unwrap();
            graph.degrees().into_iter().map(|degree| f64::from(degree).powi(2)).sum::<f64>()
        };
        let all: Vec<f64> = (0..200).map(wedges).collect();
        let mean = all.iter().sum::<f64>() / 200.0;
        let spread = (all.iter().map(|one| (one / mean - 1.0).powi(2)).sum::<f64>() / 199.0).sqrt();
        assert!((spread_of_wedges(&model) / spread - 1.0).abs() < 0.25, "{spread}");
        assert!(spread_of_wedges(&blocks(0.2, 0.01)) < 0.1 * spread);
    }

    #[test]
    fn a_cell_that_makes_next_to_no_links_is_loose_and_the_main_ones_are_not() {
        let start = blocks(0.1, 0.03);
        let graph = Sampler::new(&start, 1, Budget::default()).unwrap().graph().unwrap();
        let request = Request { targets: vec![Target::network("sample", &graph)], ..Request::default() };
        let unfitted = request.problem().unwrap().0;
        assert_eq!(loose_cells(&unfitted, &Progress::default()), None);
        let loose = loose_cells(&Problem { start, ..unfitted }, &Progress::default()).unwrap();
        assert!(loose.contains(&(1, 2)) && !loose.contains(&(0, 0)) && !loose.contains(&(1, 1)), "{loose:?}");
    }
}

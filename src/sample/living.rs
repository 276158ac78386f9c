//! A small graph that changes smoothly as the model is edited (common random numbers).
//!
//! Each node's coordinate and each pair's uniform random number, its coin, depend on the seed alone. A pair is linked
//! if its coin is below its probability, so an edit changes as few links as possible.
//!
//! Time O(N²).

use rayon::prelude::*;

use super::level::Level;
use crate::model::Model;
use crate::network::Graph;
use crate::support::numbers::{count, counted, short};
use crate::support::random::{Purpose, derive_seed, unit};

/// Every pair is tested after each edit, which limits the size.
const MOST_NODES: u64 = 5000;
const MOST_LINKS: f64 = 60_000.0;
const STAND_IN_NODES: u64 = 1000;
const STAND_IN_DEGREE: f64 = 16.0;

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct LiveGraph {
    pub model: Model,
    pub seed: u64,
    /// The factor on every probability, which keeps the mean degree when this graph stands in for a larger one.
    pub boost: f64,
    pub coordinates: Vec<f64>,
    /// The k digits of each node's row, one node after another.
    digits: Vec<u8>,
    pub graph: Graph,
    pub degrees: Vec<u32>,
}

impl LiveGraph {
    /// Looks at every pair of at most 5,000 nodes.
    pub fn new(model: &Model, seed: u64) -> Self {
        let is_whole = model.nodes() <= MOST_NODES;
        let nodes = if is_whole { model.nodes() } else { STAND_IN_NODES };
        let nodes = nodes.min((2.0 * MOST_LINKS / model.density()).sqrt() as u64) as usize;
        let keeping = (model.nodes() - 1) as f64 / (nodes - 1) as f64;
        let clear = STAND_IN_DEGREE / model.density() / (nodes - 1) as f64;
        let boost = if is_whole { 1.0 } else { keeping.min(clear).max(1.0) };
        let key_of = |node: usize| derive_seed(seed, Purpose::LiveGraph, 2 * node as u64);
        let coordinates: Vec<f64> = (0..nodes).map(|node| unit(key_of(node), 0)).collect();
        let digits = (0..nodes).flat_map(|node| digits_at(model, coordinates[node], key_of(node))).collect();
        let graph = Graph::from_simple(0, Vec::new());
        let mut living = Self { model: model.clone(), seed, boost, coordinates, digits, graph, degrees: Vec::new() };
        living.link();
        living.degrees = living.graph.degrees();
        living
    }

    /// Whether a model's graph is small enough to be drawn with all its nodes.
    pub fn is_whole(model: &Model) -> bool {
        model.nodes() <= MOST_NODES.min((2.0 * MOST_LINKS / model.density()).sqrt() as u64)
    }

    pub fn nodes(&self) -> usize {
        self.coordinates.len()
    }

    pub fn row(&self, node: usize) -> &[u8] {
        let length = self.model.iterations() as usize;
        &self.digits[node * length..][..length]
    }

    fn coin_key(&self, later: usize) -> u64 {
        derive_seed(self.seed, Purpose::LiveGraph, 2 * later as u64 + 1)
    }

    /// The random number of a pair.
    pub fn coin(&self, u: usize, v: usize) -> f64 {
        unit(self.coin_key(u.max(v)), u.min(v) as u64)
    }

    pub fn are_linked(&self, u: usize, v: usize) -> bool {
        self.graph.pairs().any(|pair| pair == [u.min(v), u.max(v)])
    }

    /// For each node, its link probability with each earlier one.
    fn chances(&self) -> impl Fn(usize) -> Vec<f64> + Sync + use<> {
        let (measure, nodes) = (self.model.measure(), self.nodes());
        let levels = Level::covering(measure, &vec![1.0; measure.boxes()], self.model.iterations());
        let mut end = self.model.iterations() as usize;
        // The last levels merge the most digits, so they rule out the most pairs.
        let symbols_at = |level: &Level| -> Vec<u8> {
            let places = end - level.digits as usize..end;
            end = places.start;
            let symbol = |row: &[u8]| row.iter().fold(0, |symbol, digit| symbol * measure.boxes() as u8 + digit);
            (0..nodes).map(|node| symbol(&self.row(node)[places.clone()])).collect()
        };
        let symbols: Vec<Vec<u8>> = levels.iter().rev().map(symbols_at).collect();
        move |v| {
            let mut chances = vec![1.0; v];
            for (level, symbols) in levels.iter().rev().zip(&symbols) {
                let row = level.row(symbols[v].into());
                chances.iter_mut().zip(symbols).for_each(|(chance, &symbol)| *chance *= row[usize::from(symbol)]);
            }
            chances
        }
    }

    fn link(&mut self) {
        let (chances, nodes) = (self.chances(), self.nodes());
        if self.boost * self.model.measure().max_probability().powi(self.model.iterations() as i32) > 1.0 {
            let links = self.boost * self.model.density() * (nodes * (nodes - 1) / 2) as f64;
            let all: Vec<f64> = (0..nodes).into_par_iter().flat_map_iter(&chances).collect();
            self.boost = boost_for(links, &all, self.boost);
        }
        let boost = self.boost;
        let links_of = |v: usize| {
            let (key, chances) = (self.coin_key(v), chances(v));
            (0..v).filter(move |&u| unit(key, u as u64) < boost * chances[u]).map(move |u| [u as u32, v as u32])
        };
        self.graph = Graph::from_simple(nodes as u32, (0..nodes).into_par_iter().flat_map_iter(links_of).collect());
    }

    /// A caption that says what the graph is, and how it differs from the model's.
    pub fn caption(&self) -> String {
        let (nodes, all) = (count(self.nodes() as u64), count(self.model.nodes()));
        let links = counted(self.graph.edges().len() as u64, "link");
        if self.nodes() as u64 == self.model.nodes() {
            format!("All {nodes} nodes and {links} of one graph.")
        } else if self.boost == 1.0 {
            format!("{nodes} of the {all} nodes, and all {links} among them.")
        } else {
            format!("{nodes} nodes stand in for {all}, with probabilities × {} (up to 1).", short(self.boost))
        }
    }
}

/// The factor, from `boost` up, with which the `chances` give so many `links` although none can pass 1.
///
/// The expected links are concave in the factor, so Newton's method rises to it without overshooting.
fn boost_for(links: f64, chances: &[f64], mut boost: f64) -> f64 {
    for _ in 0..12 {
        let add = |(certain, slope): (f64, f64), chance: &f64| {
            if boost * chance < 1.0 { (certain, slope + chance) } else { (certain + 1.0, slope) }
        };
        let (certain, slope) = chances.iter().fold((0.0, 0.0), add);
        let next = (links - certain) / slope;
        if !next.is_finite() || next < 1.001 * boost {
            break;
        }
        boost = next;
    }
    boost
}

/// A float runs out of bits before k runs out of digits, so each step draws the next bits from `key`.
fn digits_at(model: &Model, mut coordinate: f64, key: u64) -> impl Iterator<Item = u8> {
    let lengths = model.measure().lengths();
    (1..=model.iterations()).map(move |place| {
        let mut digit = 0;
        while digit + 1 < lengths.len() && coordinate >= lengths[digit] {
            coordinate -= lengths[digit];
            digit += 1;
        }
        coordinate = ((coordinate + unit(key, place.into()) * f64::EPSILON / 2.0) / lengths[digit]).min(1.0);
        digit as u8
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::point::Point;
    use crate::model::tests::{assert_close, free_model};

    #[test]
    fn a_pair_is_linked_exactly_when_its_coin_is_below_its_product() {
        let model = free_model(&[0.2, 0.3, 0.5], &[&[0.9, 0.5, 0.0], &[0.5, 1.0, 0.6], &[0.0, 0.6, 0.8]], 5, 120);
        let living = LiveGraph::new(&model, 3);
        let (mut expected, mut variance) = (0.0, 0.0);
        for v in 0..120 {
            assert_eq!(living.row(v), Point::at(&model, living.coordinates[v]).digits());
            for u in 0..v {
                let factors = living.row(u).iter().zip(living.row(v));
                let p: f64 = factors.map(|(&a, &b)| model.measure().probability(a.into(), b.into())).product();
                assert_eq!(living.are_linked(u, v), living.coin(u, v) < p);
                (expected, variance) = (expected + p, variance + p * (1.0 - p));
            }
        }
        assert!((living.graph.edges().len() as f64 - expected).abs() < 4.0 * variance.sqrt());
    }

    #[test]
    fn raising_a_cell_or_n_only_adds_links() {
        let model = free_model(&[0.4, 0.6], &[&[0.5, 0.1], &[0.1, 0.3]], 3, 400);
        let raised = model.with_measure(model.measure().with_probability(0, 1, 0.12).unwrap()).with_nodes(410);
        let (before, after) = (LiveGraph::new(&model, 1), LiveGraph::new(&raised, 1));
        assert_eq!(before.coordinates, after.coordinates[..400]);
        assert!(before.graph.pairs().all(|[u, v]| after.are_linked(u, v)));
        assert!(after.graph.edges().len() > before.graph.edges().len());
    }

    #[test]
    fn every_presets_stand_in_has_its_mean_degree_up_to_16() {
        for preset in crate::files::presets::PRESETS.iter().filter(|preset| preset.work.model.nodes() > MOST_NODES) {
            let (model, living) = (&preset.work.model, LiveGraph::new(&preset.work.model, 1));
            let degree = 2.0 * living.graph.edges().len() as f64 / living.nodes() as f64;
            assert!((degree / model.mean_degree().min(16.0) - 1.0).abs() < 0.15, "{:?}: {degree}", preset.work.name);
        }
    }

    #[test]
    fn a_stand_in_keeps_the_mean_degree_and_says_what_it_is() {
        let model = free_model(&[1.0; 4], &[&[0.75; 4][..]; 4], 40, 1_000_000);
        let living = LiveGraph::new(&model, 1);
        assert_close(living.graph.edges().len() as f64 / 500.0, model.mean_degree(), 0.06);
        assert!(living.caption().starts_with("1,000 nodes stand in for 1,000,000, with probabilities × 1,000"));
        let last_digits: f64 = (0..1000).map(|node| f64::from(living.row(node)[39])).sum();
        assert_close(last_digits / 1000.0, 1.5, 0.1);
    }
}

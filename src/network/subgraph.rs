//! The small connected graphs, and how many copies of each a graph holds.

use super::{Graph, Quantity, Statistics};
use crate::support::progress::{Cancelled, Progress};
use crate::support::variants;

/// A copy is any set of edges of this shape, whatever other edges join its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum Subgraph {
    Edge,
    Wedge,
    Star,
    Path,
    Triangle,
    Square,
    FourClique,
}

impl Subgraph {
    pub const ALL: [Self; 7] = variants::all();

    pub fn label(self) -> &'static str {
        match self {
            Self::Edge => "Links",
            Self::Wedge => "Wedges",
            Self::Star => "3-stars",
            Self::Path => "Paths",
            Self::Triangle => "Triangles",
            Self::Square => "Squares",
            Self::FourClique => "4-cliques",
        }
    }

    pub fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Edge => &[[0, 1]],
            Self::Wedge => &[[0, 1], [0, 2]],
            Self::Star => &[[0, 1], [0, 2], [0, 3]],
            Self::Path => &[[0, 1], [1, 2], [2, 3]],
            Self::Triangle => &[[0, 1], [1, 2], [0, 2]],
            Self::Square => &[[0, 1], [1, 2], [2, 3], [0, 3]],
            Self::FourClique => &[[0, 1], [1, 2], [2, 3], [0, 3], [0, 2], [1, 3]],
        }
    }

    pub fn nodes(self) -> usize {
        match self {
            Self::Edge => 2,
            Self::Wedge | Self::Triangle => 3,
            Self::Star | Self::Path | Self::Square | Self::FourClique => 4,
        }
    }

    /// The number of its automorphisms.
    pub fn symmetries(self) -> f64 {
        match self {
            Self::Edge | Self::Wedge | Self::Path => 2.0,
            Self::Star | Self::Triangle => 6.0,
            Self::Square => 8.0,
            Self::FourClique => 24.0,
        }
    }
}

/// Counts the copies of each [`Subgraph`], in the order of its variants.
///
/// Stars and paths follow from the degrees and triangles. Each square and 4-clique is found once, from its node of
/// highest degree.
///
/// Time O(E^1.5) for squares and O(E²) at worst for cliques. Chiba and Nishizeki, "Arboricity and subgraph listing
/// algorithms", 1985.
pub(crate) fn count(graph: &Graph, progress: &Progress) -> Result<[f64; 7], Cancelled> {
    let [edges, wedges, stars, paths, triangles] = from_degrees(&Statistics::measured(graph, progress)?);
    Ok([edges, wedges, stars, paths, triangles, squares(graph, progress)?, four_cliques(graph, progress)?])
}

/// The counts of the first five subgraphs.
pub(crate) fn from_degrees(statistics: &Statistics) -> [f64; 5] {
    let value = |quantity| statistics.value(quantity).unwrap_or(0.0);
    let (edges, wedges, triangles) = (value(Quantity::Edges), value(Quantity::Wedges), value(Quantity::Triangles));
    // Σ (dᵤ − 1)(dᵥ − 1) over the edges, less the walks that close.
    let paths = statistics.totals().end_products / 2.0 - 2.0 * wedges - edges - 3.0 * triangles;
    [edges, wedges, value(Quantity::ThreeStars), paths, triangles]
}

pub(super) fn squares(graph: &Graph, progress: &Progress) -> Result<f64, Cancelled> {
    let neighbours = ranked_neighbours(graph);
    let below = |node: usize, limit: usize| &neighbours[node][..neighbours[node].partition_point(|w| *w < limit)];
    let (mut squares, mut walks) = (0u64, vec![0u64; neighbours.len()]);
    for u in 0..neighbours.len() {
        progress.check()?;
        let far_ends = || below(u, u).iter().flat_map(|&v| below(v, u));
        for &w in far_ends() {
            squares += walks[w];
            walks[w] += 1;
        }
        far_ends().for_each(|&w| walks[w] = 0);
    }
    Ok(squares as f64)
}

pub(super) fn four_cliques(graph: &Graph, progress: &Progress) -> Result<f64, Cancelled> {
    let mut above = ranked_neighbours(graph);
    above.iter_mut().enumerate().for_each(|(node, list)| list.retain(|other| *other > node));
    let (mut cliques, mut marks) = (0, vec![0u8; above.len()]);
    for first in &above {
        progress.check()?;
        first.iter().for_each(|&v| marks[v] = 1);
        for &v in first {
            let common: Vec<usize> = above[v].iter().copied().filter(|&w| marks[w] == 1).collect();
            common.iter().for_each(|&w| marks[w] = 2);
            cliques += common.iter().flat_map(|&w| &above[w]).filter(|&&x| marks[x] == 2).count() as u64;
            common.iter().for_each(|&w| marks[w] = 1);
        }
        first.iter().for_each(|&v| marks[v] = 0);
    }
    Ok(cliques as f64)
}

/// Sorted lists of neighbours, with the nodes renumbered by rising degree.
fn ranked_neighbours(graph: &Graph) -> Vec<Vec<usize>> {
    let degrees = graph.degrees();
    let mut order: Vec<usize> = (0..degrees.len()).collect();
    order.sort_by_key(|&node| degrees[node]);
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    let mut neighbours: Vec<Vec<usize>> =
        order.iter().map(|&node| Vec::with_capacity(degrees[node] as usize)).collect();
    for [u, v] in graph.pairs().map(|pair| pair.map(|node| ranks[node])) {
        neighbours[u].push(v);
        neighbours[v].push(u);
    }
    neighbours.iter_mut().for_each(|list| list.sort_unstable());
    neighbours
}

#[cfg(test)]
mod tests {
    use rand::RngExt as _;

    use super::*;
    use crate::model::tests::generator;

    #[test]
    fn counts_match_trying_every_tuple_of_nodes() {
        const NODES: usize = 11;
        for seed in 1..=8 {
            let mut generator = generator(seed);
            let pairs = (0..12 * seed).map(|_| [0; 2].map(|_| generator.random_range(0..NODES as u32)));
            let (graph, _) = Graph::from_pairs(NODES as u32, pairs.collect());
            let is_linked = |u: usize, v: usize| graph.pairs().any(|pair| pair == [u.min(v), u.max(v)]);
            let brute_force = Subgraph::ALL.map(|shape| {
                let tuples = (0..NODES.pow(shape.nodes() as u32))
                    .map(|code| (0..shape.nodes()).map(|place| code / NODES.pow(place as u32) % NODES).collect());
                let is_copy = |nodes: &Vec<usize>| {
                    (1..nodes.len()).all(|place| !nodes[..place].contains(&nodes[place]))
                        && shape.edges().iter().all(|&[u, v]| is_linked(nodes[u], nodes[v]))
                };
                tuples.filter(is_copy).count() as f64 / shape.symmetries()
            });
            assert_eq!(count(&graph, &Progress::default()), Ok(brute_force));
        }
    }
}

//! Components, distances and cores. The model has no formulas for them, so they are measured on samples.

use serde::{Deserialize, Serialize};

use super::Graph;
use crate::support::progress::{Cancelled, Progress};

/// The budget of edge visits for the mean distance. It sets the number of BFS sources, within [`SOURCES`].
const EDGE_VISITS: usize = 3_000_000;
const SOURCES: [usize; 2] = [4, 200];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Structure {
    /// The share of the linked nodes that are in the largest connected component.
    pub largest_component: f64,
    /// Between two nodes of that component.
    pub mean_distance: f64,
    /// The largest k for which some nodes all have k links among themselves.
    pub deepest_core: f64,
}

impl Structure {
    /// Measures components and distances by breadth-first search, the distances from evenly spaced sources.
    ///
    /// Time and memory O(N + E).
    pub fn of(graph: &Graph, progress: &Progress) -> Result<Self, Cancelled> {
        let neighbours = Neighbours::of(graph);
        let mut search = Search { is_reached: vec![false; neighbours.nodes()], order: Vec::new() };
        let (mut largest, mut linked) = (Vec::new(), 0);
        for node in 0..neighbours.nodes() {
            if !search.is_reached[node] && !neighbours.at(node).is_empty() {
                search.visit_from(node, &neighbours);
                linked += search.order.len();
                if search.order.len() > largest.len() {
                    largest.clone_from(&search.order);
                }
            }
        }
        if largest.is_empty() {
            return Ok(Self::default());
        }
        let sources = (EDGE_VISITS / graph.edges().len()).clamp(SOURCES[0], SOURCES[1]).min(largest.len());
        let mut distances = 0;
        for index in 0..sources {
            progress.check()?;
            search.is_reached.fill(false);
            // The nodes are in BFS order, so evenly spaced sources cover both the centre and the periphery.
            let source = largest[(2 * index + 1) * largest.len() / (2 * sources)];
            distances += search.visit_from(source as usize, &neighbours);
        }
        Ok(Self {
            largest_component: largest.len() as f64 / linked as f64,
            mean_distance: distances as f64 / sources as f64 / (largest.len() - 1) as f64,
            deepest_core: deepest_core(&neighbours) as f64,
        })
    }

    pub fn mean(all: &[Self]) -> Self {
        let mean = |part: fn(&Self) -> f64| all.iter().map(part).sum::<f64>() / all.len() as f64;
        Self {
            largest_component: mean(|one| one.largest_component),
            mean_distance: mean(|one| one.mean_distance),
            deepest_core: mean(|one| one.deepest_core),
        }
    }
}

/// Adjacency lists, end to end in one array.
struct Neighbours {
    starts: Vec<usize>,
    ends: Vec<u32>,
}

impl Neighbours {
    fn of(graph: &Graph) -> Self {
        // Each entry begins at the end of its list, and has moved to the start once the list is filled.
        let mut total = 0;
        let list_end = |degree: u32| {
            total += degree as usize;
            total
        };
        let mut starts: Vec<usize> = graph.degrees().into_iter().chain([0]).map(list_end).collect();
        let mut ends = vec![0; total];
        for [from, to] in graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]) {
            starts[from] -= 1;
            ends[starts[from]] = to as u32;
        }
        Self { starts, ends }
    }

    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    fn at(&self, node: usize) -> &[u32] {
        &self.ends[self.starts[node]..self.starts[node + 1]]
    }
}

struct Search {
    is_reached: Vec<bool>,
    /// The nodes that the last search reached, nearest first.
    order: Vec<u32>,
}

impl Search {
    /// Returns the sum of the distances to all nodes reached.
    fn visit_from(&mut self, source: usize, neighbours: &Neighbours) -> u64 {
        self.order.clear();
        self.order.push(source as u32);
        self.is_reached[source] = true;
        let (mut frontier, mut distance, mut sum) = (0..1, 0, 0);
        while !frontier.is_empty() {
            sum += distance * frontier.len() as u64;
            for index in frontier.clone() {
                for &next in neighbours.at(self.order[index] as usize) {
                    if !std::mem::replace(&mut self.is_reached[next as usize], true) {
                        self.order.push(next);
                    }
                }
            }
            (frontier, distance) = (frontier.end..self.order.len(), distance + 1);
        }
        sum
    }
}

/// Removes the nodes with at most k links left, for k = 0, 1, 2, …, until none remain.
fn deepest_core(neighbours: &Neighbours) -> usize {
    let mut links_left: Vec<usize> = (0..neighbours.nodes()).map(|node| neighbours.at(node).len()).collect();
    let mut remaining: Vec<usize> = (0..neighbours.nodes()).collect();
    let mut core = 0;
    while let Some(least) = remaining.iter().map(|&node| links_left[node]).min() {
        core = least;
        let mut leaving: Vec<usize> = remaining.iter().copied().filter(|&node| links_left[node] == core).collect();
        while let Some(node) = leaving.pop() {
            for next in neighbours.at(node).iter().map(|&next| next as usize) {
                if links_left[next] > core {
                    links_left[next] -= 1;
                    leaving.extend((links_left[next] == core).then_some(next));
                }
            }
        }
        remaining.retain(|&node| links_left[node] > core);
    }
    core
}

#[cfg(test)]
mod tests {
    use rand::RngExt as _;

    use super::*;
    use crate::model::tests::{assert_close, generator};

    #[test]
    fn structure_matches_all_pairs_distances_and_trying_every_subset() {
        const NODES: usize = 12;
        for seed in 1..=30 {
            let mut generator = generator(seed);
            let pairs = (0..6 + seed).map(|_| [0; 2].map(|_| generator.random_range(0..NODES as u32)));
            let (graph, _) = Graph::from_pairs(NODES as u32, pairs.collect());
            let mut distance = [[f64::INFINITY; NODES]; NODES];
            graph.pairs().for_each(|[u, v]| (distance[u][v], distance[v][u]) = (1.0, 1.0));
            let links_within =
                |set: usize, u: usize| (0..NODES).filter(|&v| set >> v & 1 == 1 && distance[u][v] == 1.0).count();
            let least_degree =
                |set: usize| (0..NODES).filter(|u| set >> u & 1 == 1).map(|u| links_within(set, u)).min();
            let core = (1..1 << NODES).filter_map(least_degree).max().unwrap();
            for code in 0..NODES.pow(3) {
                let (via, u, v) = (code / NODES / NODES, code / NODES % NODES, code % NODES);
                distance[u][v] = distance[u][v].min(distance[u][via] + distance[via][v]);
            }
            let component = |u: usize| (0..NODES).filter(|&v| distance[u][v].is_finite()).collect::<Vec<_>>();
            let largest = (0..NODES).rev().map(component).max_by_key(Vec::len).unwrap();
            let linked = graph.degrees().iter().filter(|degree| **degree > 0).count();
            let all_pairs =
                largest.iter().flat_map(|&u| largest.iter().filter(move |&&v| v != u).map(move |&v| distance[u][v]));

            let structure = Structure::of(&graph, &Progress::default()).unwrap();
            assert_eq!(structure.deepest_core, core as f64);
            assert_close(structure.largest_component, largest.len() as f64 / linked as f64, 1e-12);
            assert_close(
                structure.mean_distance,
                all_pairs.sum::<f64>() / (largest.len() * (largest.len() - 1)) as f64,
                1e-12,
            );
        }
    }
}

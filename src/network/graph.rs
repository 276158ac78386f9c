//! A graph held in memory.

use rayon::prelude::*;

use crate::support::budget::{Budget, OverBudget};
use crate::support::numbers::{count, counted};

/// A simple undirected graph on the nodes `0..nodes`. See [`Graph::from_edges`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct Graph {
    nodes: u32,
    edges: Vec<[u32; 2]>,
}

/// What was left out to make a graph simple.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dropped {
    pub loops: u64,
    pub repeats: u64,
}

impl Dropped {
    pub fn notices(self) -> impl Iterator<Item = String> {
        let merged = format!("Merged {}, in either direction.", counted(self.repeats, "repeated edge"));
        let dropped = format!("Dropped {}.", counted(self.loops, "loop"));
        (self.repeats > 0).then_some(merged).into_iter().chain((self.loops > 0).then_some(dropped))
    }
}

impl Graph {
    /// Refuses a graph that, with the work space to measure it, would not fit.
    pub(crate) fn check_size(nodes: f64, edges: f64, other_bytes: f64, budget: Budget) -> Result<(), OverBudget> {
        // Ids are 32 bits wide, so a budget counts only as far as they go.
        let ceiling = Budget::megabytes((Self::bytes(4e9, 0.0) / 1e6) as u64);
        let budget = if nodes > 4e9 && budget.bytes() > ceiling.bytes() { ceiling } else { budget };
        let edges_too = if edges > 0.0 { format!(" and {} edges", count(edges as u64)) } else { String::new() };
        budget.allow(
            &format!("a graph of {} nodes{edges_too}", count(nodes as u64)),
            Self::bytes(nodes, edges) + other_bytes,
        )
    }

    pub(crate) fn bytes(nodes: f64, edges: f64) -> f64 {
        48.0 * nodes + 20.0 * edges
    }

    /// From edges that are known to be distinct, each with its smaller end first.
    pub(crate) fn from_simple(nodes: u32, edges: Vec<[u32; 2]>) -> Self {
        debug_assert!(edges.iter().all(|&[u, v]| u < v && v < nodes));
        Self { nodes, edges }
    }

    /// From any pairs of nodes below `nodes`, dropping directions, loops and repeats.
    pub(crate) fn from_pairs(nodes: u32, mut pairs: Vec<[u32; 2]>) -> (Self, Dropped) {
        debug_assert!(pairs.as_flattened().iter().all(|&node| node < nodes));
        let given = pairs.len();
        pairs.retain_mut(|pair| {
            *pair = [pair[0].min(pair[1]), pair[0].max(pair[1])];
            pair[0] != pair[1]
        });
        let proper = pairs.len();
        pairs = sorted(pairs, nodes);
        pairs.dedup();
        let dropped = Dropped { loops: (given - proper) as u64, repeats: (proper - pairs.len()) as u64 };
        (Self { nodes, edges: pairs }, dropped)
    }

    /// The number of nodes, isolated ones included.
    pub fn nodes(&self) -> u64 {
        u64::from(self.nodes)
    }

    /// Each edge once, with its smaller end first.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (u64, u64)> {
        self.edges.iter().map(|&[u, v]| (u64::from(u), u64::from(v)))
    }

    #[cfg(feature = "python")]
    pub(crate) fn into_edges(self) -> Vec<[u32; 2]> {
        self.edges
    }

    pub(crate) fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.nodes as usize];
        self.pairs().flatten().for_each(|node| degrees[node] += 1);
        degrees
    }

    /// The graph on `nodes`, which are numbered anew in their order.
    pub(crate) fn induced(&self, nodes: &[usize]) -> Self {
        let mut numbers = vec![None; self.nodes as usize];
        nodes.iter().zip(0..).for_each(|(node, number)| numbers[*node] = Some(number));
        let pairs = self.pairs().filter_map(|[u, v]| Some([numbers[u]?, numbers[v]?]));
        Self::from_pairs(nodes.len() as u32, pairs.collect()).0
    }

    /// The edges in two parts, for two threads.
    pub(super) fn halves(&self) -> [&[[u32; 2]]; 2] {
        self.edges.split_at(self.edges.len() / 2).into()
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.edges.iter().map(|edge| edge.map(|node| node as usize))
    }
}

/// Sorts pairs of nodes below `nodes`.
///
/// The pairs are first dealt into buckets by their first end, so that each bucket is sorted within the cache,
/// and several at once. Time O(E log E), memory O(E).
fn sorted(pairs: Vec<[u32; 2]>, nodes: u32) -> Vec<[u32; 2]> {
    // 8 kB, which is sorted within the L1 cache.
    const PAIRS_PER_BUCKET: usize = 1024;
    // Dealing writes to a cache line for each bucket, and these should stay in the L2 cache.
    const MOST_BUCKETS: usize = 4096;
    let buckets = (pairs.len() / PAIRS_PER_BUCKET).clamp(1, MOST_BUCKETS);
    let shift = u64::from(nodes).div_ceil(buckets as u64).next_power_of_two().ilog2();
    let bucket_of = |pair: &[u32; 2]| (u64::from(pair[0]) >> shift) as usize;
    let mut sizes = vec![0; buckets];
    pairs.iter().for_each(|pair| sizes[bucket_of(pair)] += 1);
    let mut sorted = vec![[0; 2]; pairs.len()];
    let mut rest = &mut sorted[..];
    let mut parts: Vec<_> = sizes.iter().filter_map(|size| rest.split_off_mut(..*size)).collect();
    for pair in pairs {
        let bucket = bucket_of(&pair);
        sizes[bucket] -= 1;
        parts[bucket][sizes[bucket]] = pair;
    }
    parts.into_par_iter().for_each(|part| part.sort_unstable_by_key(|&[u, v]| u64::from(u) << 32 | u64::from(v)));
    sorted
}

//! The triangles at each node.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Graph;
use crate::support::progress::{Cancelled, Progress};

/// Nodes in one piece of parallel work, and in one group whose reads are made together.
const PIECE: usize = 8192;
const GROUP: usize = 32;

/// Each edge, kept only at its end of lower degree. Every triangle is then met once, and the cost is
/// O(E^1.5) at worst (Chiba and Nishizeki, 1985).
pub(super) struct OrientedGraph {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl OrientedGraph {
    pub fn new(graph: &Graph, degrees: &[u32]) -> Self {
        // Degrees to within a factor of two order the nodes well enough, and a byte each stays in the cache.
        let ranks: Vec<u8> = degrees.iter().map(|degree| (degree + 1).ilog2() as u8).collect();
        let upward = |[u, v]: [usize; 2]| std::hint::select_unpredictable(ranks[u] <= ranks[v], (u, v), (v, u));
        let mut starts = vec![0usize; degrees.len() + 1];
        graph.pairs().map(upward).for_each(|(low, _)| starts[low] += 1);
        for node in 0..degrees.len() {
            starts[node + 1] += starts[node];
        }
        let mut neighbours = vec![0u32; graph.edges().len()];
        for (low, high) in graph.pairs().map(upward) {
            starts[low] -= 1;
            neighbours[starts[low]] = high as u32;
        }
        Self { starts, neighbours }
    }

    fn above(&self, node: usize) -> &[u32] {
        &self.neighbours[self.starts[node]..self.starts[node + 1]]
    }

    pub fn triangles(&self, progress: &Progress) -> Result<Vec<u64>, Cancelled> {
        let nodes = self.starts.len() - 1;
        let triangles: Vec<AtomicU64> = (0..nodes).map(|_| AtomicU64::new(0)).collect();
        let scratch =
            || TriangleCounter { marks: vec![0; nodes.div_ceil(64)], closed: vec![0; nodes], gathered: Vec::new() };
        (0..nodes.div_ceil(PIECE)).into_par_iter().try_for_each_init(scratch, |scratch, piece| {
            let end = nodes.min((piece + 1) * PIECE);
            (piece * PIECE..end).step_by(GROUP).try_for_each(|first| {
                let last = end.min(first + GROUP);
                let lists: Vec<&[u32]> = self.neighbours[self.starts[first]..self.starts[last]]
                    .iter()
                    .map(|&v| self.above(v as usize))
                    .collect();
                // A loop this short has many reads in flight, and brings in what the counting needs.
                std::hint::black_box(
                    lists.iter().fold(0, |all, list| all ^ list.first().unwrap_or(&0) ^ list.last().unwrap_or(&0)),
                );
                (first..last).try_for_each(|u| {
                    let own = &lists[self.starts[u] - self.starts[first]..][..self.above(u).len()];
                    scratch.count(u, self.above(u), own, &triangles);
                    progress.check()
                })
            })
        })?;
        Ok(triangles.into_iter().map(AtomicU64::into_inner).collect())
    }
}

struct TriangleCounter {
    /// A bit for each node above the one in hand.
    marks: Vec<u64>,
    /// For each of those, the triangles that it has closed.
    closed: Vec<u32>,
    gathered: Vec<u32>,
}

impl TriangleCounter {
    /// Counts the triangles whose lowest node is `u`. `lists` are those above each node in `above`.
    fn count(&mut self, u: usize, above: &[u32], lists: &[&[u32]], triangles: &[AtomicU64]) {
        above.iter().for_each(|&v| self.marks[v as usize / 64] |= 1 << (v % 64));
        self.gathered.resize(above.len() + 1, 0);
        let mut own = 0;
        for (&v, list) in above.iter().zip(lists) {
            // No branch depends on a mark, since in a dense graph none could be foreseen.
            let mut shared = 0;
            for &w in *list {
                self.gathered[shared] = w;
                shared += (self.marks[w as usize / 64] >> (w % 64) & 1) as usize;
            }
            if shared > 0 {
                self.gathered[..shared].iter().for_each(|&w| self.closed[w as usize] += 1);
                self.closed[v as usize] += shared as u32;
                own += shared as u64;
            }
        }
        above.iter().for_each(|&v| self.marks[v as usize / 64] = 0);
        if own > 0 {
            triangles[u].fetch_add(own, Relaxed);
            for &v in above {
                triangles[v as usize].fetch_add(std::mem::take(&mut self.closed[v as usize]).into(), Relaxed);
            }
        }
    }
}

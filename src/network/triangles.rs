//! Counts the triangles at each node.
//!
//! Each edge points to its end of higher degree. A triangle is then found once, from its lowest node u, as a common
//! out-neighbour of u and one of its out-neighbours. No out-list is longer than O(√E). In a sparse graph most nodes have
//! no triangle, and a small filter rules them out first.
//!
//! Time O(E^1.5) at worst, memory O(N + E). Chiba and Nishizeki, "Arboricity and subgraph listing algorithms", 1985.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Graph;
use crate::support::progress::{Cancelled, Progress};

/// Nodes in one piece of parallel work.
const PIECE: usize = 8192;
/// Edges that are put into their lists together.
const EDGES_AT_ONCE: usize = 512;
/// Nodes whose neighbours' lists are fetched together, so that the cache misses overlap.
const GROUP: usize = 32;
/// Lists are copied in blocks of this many nodes: one cache line, which holds most lists of a sparse graph.
const BLOCK: usize = 16;
/// Entries in the filter: few enough for the L1 cache.
const FILTER_SIZE: usize = 1 << 14;
/// A group whose lists are longer than this in all is too dense for the filter to rule much out.
const MOST_FILTERED: usize = 1 << 14;

/// Out-lists, end to end in one array.
pub(super) struct OrientedGraph {
    starts: Vec<usize>,
    /// Followed by padding, so that a whole block can be read from anywhere.
    neighbours: Vec<u32>,
}

impl OrientedGraph {
    pub fn new(graph: &Graph, degrees: &[u32]) -> Self {
        // Degrees to within a factor of two order the nodes well enough, and a byte each stays in the cache.
        let ranks: Vec<u8> = degrees.iter().map(|degree| (degree + 1).ilog2() as u8).collect();
        let orient = |&[u, v]: &[u32; 2]| {
            std::hint::select_unpredictable(ranks[u as usize] <= ranks[v as usize], (u as usize, v), (v as usize, u))
        };
        let [first_half, second_half] = graph.halves();
        let out_degrees = |edges: &[[u32; 2]]| {
            let mut counts = vec![0u32; degrees.len()];
            edges.iter().map(orient).for_each(|(low, _)| counts[low] += 1);
            counts
        };
        let (first_counts, second_counts) = rayon::join(|| out_degrees(first_half), || out_degrees(second_half));
        // Each half fills its own part of every list, from the part's end downward.
        let (mut first_ends, mut second_ends) =
            (Vec::with_capacity(degrees.len() + 1), Vec::with_capacity(degrees.len()));
        let mut total = 0;
        for (first, second) in first_counts.into_iter().zip(second_counts) {
            first_ends.push(total + first as usize);
            total += first as usize + second as usize;
            second_ends.push(total);
        }
        let neighbours: Vec<AtomicU32> = vec![0; total + BLOCK].into_iter().map(AtomicU32::new).collect();
        let fill = |edges: &[[u32; 2]], ends: &mut [usize]| {
            // Three short loops, so that the cache misses of each overlap.
            let mut places = [0; EDGES_AT_ONCE];
            for edges in edges.chunks(EDGES_AT_ONCE) {
                for (place, (low, _)) in places.iter_mut().zip(edges.iter().map(orient)) {
                    ends[low] -= 1;
                    *place = ends[low];
                }
                let places = &places[..edges.len()];
                std::hint::black_box(places.iter().fold(0, |all, &place| all ^ neighbours[place].load(Relaxed)));
                places
                    .iter()
                    .zip(edges.iter().map(orient))
                    .for_each(|(&place, (_, high))| neighbours[place].store(high, Relaxed));
            }
        };
        rayon::join(|| fill(first_half, &mut first_ends), || fill(second_half, &mut second_ends));
        let mut starts = first_ends;
        starts.push(total);
        Self { starts, neighbours: neighbours.into_iter().map(AtomicU32::into_inner).collect() }
    }

    /// Where the out-lists of `nodes` are in `neighbours`.
    fn span(&self, nodes: Range<usize>) -> Range<usize> {
        self.starts[nodes.start]..self.starts[nodes.end]
    }

    fn out_list(&self, node: usize) -> &[u32] {
        &self.neighbours[self.span(node..node + 1)]
    }

    pub fn triangles(&self, progress: &Progress) -> Result<Vec<u64>, Cancelled> {
        let nodes = self.starts.len() - 1;
        let triangles: Vec<AtomicU64> = vec![0; nodes].into_iter().map(AtomicU64::new).collect();
        let new_counter = || Counter::new(self, &triangles);
        (0..nodes.div_ceil(PIECE)).into_par_iter().try_for_each_init(new_counter, |counter, piece| {
            let end = nodes.min((piece + 1) * PIECE);
            (piece * PIECE..end)
                .step_by(GROUP)
                .try_for_each(|first| counter.count_group(first..end.min(first + GROUP), progress))
        })?;
        Ok(triangles.into_iter().map(AtomicU64::into_inner).collect())
    }
}

/// One thread's buffers.
struct Counter<'a> {
    graph: &'a OrientedGraph,
    triangles: &'a [AtomicU64],
    /// For each out-edge of the group, where its head's out-list is.
    spans: Vec<Range<usize>>,
    /// Those lists, copied end to end.
    copied: Vec<u32>,
    /// A one-hash Bloom filter of the current node's out-list.
    filter: Box<[bool; FILTER_SIZE]>,
    /// Whether most nodes of the last group had triangles. Filtering the next would then be wasted.
    is_rich: bool,
    /// A bit for each node in the current node's out-list.
    marks: Vec<u64>,
    /// For each of those, the triangles that it has closed.
    closed: Vec<u32>,
    common: Vec<u32>,
}

impl<'a> Counter<'a> {
    fn new(graph: &'a OrientedGraph, triangles: &'a [AtomicU64]) -> Self {
        let (marks, closed) = (vec![0; triangles.len().div_ceil(64)], vec![0; triangles.len()]);
        let (copied, filter) = (vec![0; MOST_FILTERED + BLOCK], Box::new([false; FILTER_SIZE]));
        Self { graph, triangles, spans: Vec::new(), copied, filter, is_rich: false, marks, closed, common: Vec::new() }
    }

    fn count_group(&mut self, group: Range<usize>, progress: &Progress) -> Result<(), Cancelled> {
        let (graph, edges) = (self.graph, self.graph.span(group.clone()));
        self.spans.clear();
        self.spans.extend(graph.neighbours[edges.clone()].iter().map(|&v| graph.span(v as usize..v as usize + 1)));
        // Prefetch: touch both ends of each list in a tight loop, so that the cache misses overlap.
        let touch = |span: &Range<usize>| graph.neighbours[span.start] ^ graph.neighbours[span.start + BLOCK - 1];
        std::hint::black_box(self.spans.iter().fold(0, |all, span| all ^ touch(span)));
        let is_filtered = !self.is_rich && self.copy_lists();
        let (mut position, mut with_triangles) = (0, 0);
        for u in group {
            let own = graph.starts[u] - edges.start..graph.starts[u + 1] - edges.start;
            let start = position;
            position += self.spans[own.clone()].iter().map(Range::len).sum::<usize>();
            if !is_filtered || self.may_close_a_triangle(u, start..position) {
                with_triangles += usize::from(self.count_from(u, own));
                progress.check()?;
            }
        }
        self.is_rich = with_triangles > GROUP / 3;
        Ok(())
    }

    /// Copies the group's lists, unless they are too long. Whole blocks avoid a mispredicted branch for each list.
    fn copy_lists(&mut self) -> bool {
        let mut end = 0;
        for span in &self.spans {
            if end + span.len() > MOST_FILTERED {
                return false;
            }
            let (from, to) = (&self.graph.neighbours[span.start..], &mut self.copied[end..]);
            to[..BLOCK].copy_from_slice(&from[..BLOCK]);
            for block in (BLOCK..span.len()).step_by(BLOCK) {
                to[block..][..BLOCK].copy_from_slice(&from[block..][..BLOCK]);
            }
            end += span.len();
        }
        true
    }

    /// Whether any node two steps from `u`, in this range of the copies, may also be one step from it.
    fn may_close_a_triangle(&mut self, u: usize, copies: Range<usize>) -> bool {
        let (own, slot) = (self.graph.out_list(u), |node: &u32| *node as usize % FILTER_SIZE);
        own.iter().for_each(|v| self.filter[slot(v)] = true);
        let is_hit = self.copied[copies].iter().fold(false, |is_hit, w| is_hit | self.filter[slot(w)]);
        own.iter().for_each(|v| self.filter[slot(v)] = false);
        is_hit
    }

    /// Counts the triangles whose lowest node is `u`, and returns whether there are any. Its edges are `spans[edges]`.
    #[inline(never)]
    fn count_from(&mut self, u: usize, edges: Range<usize>) -> bool {
        let own = self.graph.out_list(u);
        self.common.resize(own.len() + 1, 0);
        // As slices, these stay in registers through the inner loop.
        let (marks, closed, common) = (&mut self.marks[..], &mut self.closed[..], &mut self.common[..]);
        let neighbours = &self.graph.neighbours[..];
        own.iter().for_each(|&v| marks[v as usize / 64] |= 1 << (v % 64));
        let mut found = 0;
        for (&v, span) in own.iter().zip(&self.spans[edges]) {
            // Branch-free, since in a dense graph no branch on a mark could be predicted.
            let mut shared = 0;
            for &w in &neighbours[span.clone()] {
                common[shared] = w;
                shared += (marks[w as usize / 64] >> (w % 64) & 1) as usize;
            }
            if shared > 0 {
                common[..shared].iter().for_each(|&w| closed[w as usize] += 1);
                closed[v as usize] += shared as u32;
                found += shared as u64;
            }
        }
        own.iter().for_each(|&v| marks[v as usize / 64] = 0);
        if found > 0 {
            self.triangles[u].fetch_add(found, Relaxed);
            for &v in own {
                self.triangles[v as usize].fetch_add(std::mem::take(&mut closed[v as usize]).into(), Relaxed);
            }
        }
        found > 0
    }
}

//! The work of one graph, cut into pieces with a random stream each, and dealt out to parts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::Sampler;
use super::placement::{LOOKAHEAD, Placement, Run};
use super::plan::Plan;
use super::tables::Tables;

/// Candidate edges in one piece. It decides where each random stream begins, so changing it changes every graph.
const PIECE_WORK: f64 = 65_536.0;
/// Past this many, pieces grow instead, so that their list stays small.
const MAX_PIECES: f64 = 4e6;

/// The sources whose edges are drawn from one random stream.
pub(super) struct Piece {
    pass: usize,
    nodes: Range<u64>,
}

impl Piece {
    pub fn runs<'a>(&self, plan: &'a Plan, placement: &'a Placement) -> impl Iterator<Item = Run> + use<'a> {
        placement.runs(plan, self.nodes.clone(), [self.pass, plan.passes()])
    }
}

/// One of several shares of a graph's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// Cuts each pass over the nodes into pieces that have about the same number of candidate edges.
pub(super) fn cut(plan: &Plan, placement: &Placement, tables: &Tables) -> Vec<Piece> {
    // The tables count each candidate from both of its ends.
    let piece_work = 2.0 * PIECE_WORK.max(plan.candidates / MAX_PIECES);
    let cut_pass = |pass: usize| {
        let mut starts = vec![0];
        let mut room = piece_work;
        for run in placement.runs(plan, 0..plan.nodes, [pass, plan.passes()]) {
            prefetch_index(tables.candidates_per_node(), run.cell + LOOKAHEAD * plan.passes());
            let per_node = run.weight * tables.candidates_per_node()[run.cell];
            let mut next = run.nodes.start;
            room -= 2.0;
            while (run.nodes.end - next) as f64 * per_node > room && next < run.nodes.end {
                next = next.saturating_add(((room / per_node).ceil() as u64).max(1)).min(run.nodes.end);
                starts.push(next);
                room = piece_work;
            }
            room -= (run.nodes.end - next) as f64 * per_node;
        }
        starts.push(plan.nodes);
        starts.dedup();
        starts.windows(2).map(|ends| Piece { pass, nodes: ends[0]..ends[1] }).collect::<Vec<_>>()
    };
    (0..plan.passes()).into_par_iter().flat_map_iter(cut_pass).collect()
}

impl Sampler {
    /// The pieces of a part, in order. The largest go first, each to the part that has least so far.
    /// Every process works this out alike, so they need not talk.
    pub(super) fn pieces_of(&self, part: Part) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.pieces.len()).collect();
        if part == Part::WHOLE {
            return order;
        }
        let size = |piece: &Piece| {
            piece.runs(&self.plan, &self.placement).map(|run| self.onward_candidates(&run)).sum::<f64>() as u64
        };
        let sizes: Vec<u64> = self.pieces.par_iter().map(size).collect();
        order.sort_by_key(|&piece| Reverse(sizes[piece]));
        let mut loads: BinaryHeap<_> = (0..part.count.min(order.len())).map(|index| Reverse((0, index))).collect();
        order.retain(|&piece| {
            let Some(mut least) = loads.peek_mut() else { return false };
            least.0.0 += sizes[piece];
            least.0.1 == part.index
        });
        order.sort_unstable();
        order
    }

    /// The expected candidates from a run to the nodes after it.
    fn onward_candidates(&self, run: &Run) -> f64 {
        let (mut probability, mut onward) = (run.weight, 0.0);
        for (depth, level) in self.plan.cell_levels.iter().enumerate() {
            let symbol = self.plan.symbol(run.cell, depth);
            let (row, weights) = (level.row(symbol), self.tables.on_own_path(&self.plan, depth, run.cell));
            onward += probability * row.iter().zip(weights).skip(symbol + 1).map(|(p, weight)| p * weight).sum::<f64>();
            probability *= row[symbol];
        }
        let (cell, sources) = (self.placement.starts.nodes_in(run.cell), (run.nodes.end - run.nodes.start) as f64);
        let later = ((cell.end - run.nodes.start) as f64 - sources / 2.0) / (cell.end - cell.start) as f64;
        sources * (onward + probability * later * self.placement.weight_of(run.cell))
    }
}

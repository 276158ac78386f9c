//! Exact random graphs of a model, and ensembles of them.
//!
//! Every pair of nodes is linked independently with exactly its probability, at a cost that follows
//! the edges. `plan` chooses how deep to tabulate the digit tree, `placement` drops the nodes on it,
//! `tables` sums them as each row sees them, and `linker` draws the edges of one piece of the nodes.

pub(crate) mod ensemble;
mod estimate;
mod level;
mod linker;
pub(crate) mod living;
mod nodes;
mod placement;
mod plan;
pub(crate) mod subgraphs;
mod tables;

use std::ops::Range;

use rayon::prelude::*;

pub(crate) use self::estimate::Estimate;
use self::linker::Linker;
pub(crate) use self::nodes::LinkedNodes;
use self::placement::Placement;
use self::plan::Plan;
use self::tables::Tables;
use crate::model::Model;
use crate::network::Graph;
use crate::support::budget::{Budget, OverBudget};
use crate::support::numbers;
use crate::support::progress::{Cancelled, Progress, to_completion};
use crate::support::random::{self, Purpose};

const MAX_SAMPLED_NODES: u64 = 100_000_000_000;
const MAX_CANDIDATES: f64 = 1e13;
/// Candidate edges in one piece of work. It shapes the random streams, so it never changes.
const PIECE_WORK: f64 = 65_536.0;
const MAX_PIECES: f64 = 4e6;

/// Why a model cannot be sampled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    /// More than 10¹¹ nodes.
    #[error("sampling is limited to 10¹¹ nodes, and this model has {}; lower N", numbers::count(*.0))]
    TooManyNodes(u64),
    /// More than 10¹³ candidate edges would have to be drawn.
    #[error("sampling is limited to 10¹³ candidate edges, and this model needs {}; lower N", numbers::short(*.0))]
    TooManyEdges(f64),
    /// It does not fit in memory.
    #[error(transparent)]
    OverBudget(#[from] OverBudget),
}

/// One random graph, fixed by a model and a seed, whose edges are drawn on demand.
///
/// Nodes are numbered from 0 in coordinate order. The number of threads does not change the graph.
pub struct Sampler {
    plan: Plan,
    placement: Placement,
    tables: Tables,
    seed: u64,
    /// The first node of each piece, and then N.
    piece_starts: Vec<u64>,
    budget: Budget,
}

impl Sampler {
    /// Places the nodes.
    ///
    /// # Errors
    /// If the model is too large to sample within the budget. Nothing is allocated before that is known.
    pub fn new(model: &Model, seed: u64, budget: Budget) -> Result<Self, SampleError> {
        to_completion(|progress| Self::cancellable(model, seed, budget, progress))
    }

    pub(crate) fn cancellable(
        model: &Model,
        seed: u64,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Result<Self, SampleError>, Cancelled> {
        match Plan::checked(model, budget) {
            Ok(plan) => Self::with_plan(plan, seed, budget, progress).map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    fn with_plan(plan: Plan, seed: u64, budget: Budget, progress: &Progress) -> Result<Self, Cancelled> {
        let placement = Placement::new(&plan, &mut random::stream(seed, Purpose::Placement, 0), progress)?;
        let tables = Tables::new(&plan, &placement, progress)?;
        let piece_starts = cut_into_pieces(&plan, &placement, &tables);
        Ok(Self { plan, placement, tables, seed, piece_starts, budget })
    }

    /// N, isolated nodes included.
    pub fn nodes(&self) -> u64 {
        self.plan.nodes
    }

    /// Hands over all edges in batches, each edge once with its smaller end first, until `take` fails.
    /// The batches are drawn on all threads, and arrive in a fixed order.
    ///
    /// # Errors
    /// The first error of `take`.
    pub fn for_each_batch<E>(&self, mut take: impl FnMut(&[(u64, u64)]) -> Result<(), E>) -> Result<(), E> {
        self.stream(|edges| edges, |edges, _| take(&edges))
    }

    /// The whole graph in memory.
    ///
    /// # Errors
    /// If it would not fit the budget.
    pub fn graph(&self) -> Result<Graph, SampleError> {
        Graph::check_size(self.nodes() as f64, self.plan.expected_edges, 0.0, self.budget)?;
        Ok(to_completion(|progress| self.collect(progress)))
    }

    fn collect(&self, progress: &Progress) -> Result<Graph, Cancelled> {
        let mut all = Vec::with_capacity((self.plan.expected_edges * 1.02) as usize);
        self.for_each_batch(|edges| {
            all.extend(edges.iter().map(|&(u, v)| [u as u32, v as u32]));
            progress.check()
        })?;
        Ok(Graph::from_simple(self.nodes() as u32, all))
    }

    /// Draws and `convert`s pieces in parallel, and gives them to `take` in order, with the share done.
    pub(crate) fn stream<T: Send, E>(
        &self,
        convert: impl Fn(Vec<(u64, u64)>) -> T + Sync,
        mut take: impl FnMut(T, f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let pieces = self.piece_starts.len() - 1;
        let at_once = 4 * rayon::current_num_threads();
        for first in (0..pieces).step_by(at_once) {
            let batch = first..pieces.min(first + at_once);
            let converted: Vec<T> =
                batch.clone().into_par_iter().map(|piece| convert(self.draw_piece(piece))).collect();
            for (piece, item) in batch.zip(converted) {
                take(item, (piece + 1) as f64 / pieces as f64)?;
            }
        }
        Ok(())
    }

    fn draw_piece(&self, piece: usize) -> Vec<(u64, u64)> {
        let generator = random::stream(self.seed, Purpose::Links, piece as u64);
        let mut linker = Linker::new(&self.plan, &self.placement, &self.tables, generator);
        for run in self.placement.runs(&self.plan, self.piece_starts[piece]..self.piece_starts[piece + 1]) {
            linker.link(&run);
        }
        linker.into_edges()
    }

    /// Calls `visit` with the digits and the nodes of every row that has nodes, in order.
    pub(crate) fn for_each_row<E>(&self, mut visit: impl FnMut(&[u8], Range<u64>) -> Result<(), E>) -> Result<(), E> {
        let mut digits = Vec::new();
        self.placement.runs(&self.plan, 0..self.nodes()).try_for_each(|run| {
            self.plan.spell(run.cell, run.tail, &mut digits);
            visit(&digits, run.nodes)
        })
    }
}

/// Cuts the nodes into runs that each have about the same number of candidate edges.
fn cut_into_pieces(plan: &Plan, placement: &Placement, tables: &Tables) -> Vec<u64> {
    // The tables count each candidate from both of its ends.
    let piece_work = 2.0 * PIECE_WORK.max(plan.candidates / MAX_PIECES);
    let mut starts = vec![0];
    let mut room = piece_work;
    for run in placement.runs(plan, 0..plan.nodes) {
        let per_node = run.weight * tables.candidates_per_node(run.cell);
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
    starts
}

#[cfg(test)]
mod tests;

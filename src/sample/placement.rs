//! Drops the nodes on the rows.
//!
//! The N nodes are split among each level's children by multinomial draws, which takes time O(cells) whatever N is.
//! Tails take O(N log N) more. Nodes are numbered in coordinate order, so a cell is a range of ids.

use std::ops::Range;

use fearless_simd::dispatch;
use rand::RngExt as _;
use rand_distr::{Binomial, Distribution as _};

use super::level::Level;
use super::plan::Plan;
use super::starts::Starts;
use crate::support::progress::{Cancelled, Progress};
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// How many cells of a pass ahead their entries are prefetched. They lie too far apart for the processor to do it.
pub(super) const LOOKAHEAD: usize = 12;

pub(super) struct Placement {
    pub starts: Starts,
    /// Each node's tail, sorted within its cell. Empty if the plan has no tails.
    tails: Vec<u128>,
    /// For each node, the sum of the tail weights in its cell, up to and including its own.
    cumulative_weights: Vec<f64>,
}

/// Neighbouring nodes in one row.
#[derive(Clone)]
pub(super) struct Run {
    pub nodes: Range<u64>,
    pub cell: usize,
    pub tail: u128,
    /// The envelope of the tail.
    pub weight: f64,
}

impl Placement {
    pub fn new(plan: &Plan, generator: &mut Generator, progress: &Progress) -> Result<Self, Cancelled> {
        let mut counts = vec![plan.nodes];
        for level in &plan.cell_levels {
            let mut finer = vec![0; counts.len() * level.radix];
            for (&count, children) in counts.iter().zip(finer.chunks_exact_mut(level.radix)) {
                progress.check()?;
                split(count, level, children, generator);
            }
            counts = finer;
        }
        let starts = Starts::of_counts(counts);
        let mut placement = Self { starts, tails: Vec::new(), cumulative_weights: Vec::new() };
        if plan.has_tails() {
            placement.draw_tails(plan, generator, progress)?;
        }
        Ok(placement)
    }

    fn draw_tails(&mut self, plan: &Plan, generator: &mut Generator, progress: &Progress) -> Result<(), Cancelled> {
        self.tails.reserve_exact(plan.nodes as usize);
        self.cumulative_weights.reserve_exact(plan.nodes as usize);
        for cell in 0..plan.cells() {
            let nodes = self.starts.nodes_in(cell);
            for _ in nodes.clone() {
                progress.check()?;
                self.tails.push(
                    plan.tail_levels
                        .iter()
                        .fold(0, |tail, level| tail << level.bits() | draw_symbol(level, generator) as u128),
                );
            }
            let tails = &mut self.tails[nodes.start as usize..];
            tails.sort_unstable();
            let mut sum = 0.0;
            self.cumulative_weights.extend(tails.iter().map(|&tail| {
                sum += plan.tail_weight(tail);
                sum
            }));
        }
        Ok(())
    }

    pub fn tail(&self, node: u64) -> u128 {
        self.tails.get(node as usize).copied().unwrap_or(0)
    }

    /// The summed weights of a cell's nodes; without tails, their number.
    #[inline]
    pub fn weight_of(&self, cell: usize) -> f64 {
        let nodes = self.starts.nodes_in(cell);
        if nodes.is_empty() || self.tails.is_empty() {
            return (nodes.end - nodes.start) as f64;
        }
        self.cumulative_weights[nodes.end as usize - 1]
    }

    /// The node of a cell at which a `fraction` of the cell's weight is reached.
    pub fn pick_by_tail(&self, nodes: Range<u64>, fraction: f64) -> u64 {
        let sums = &self.cumulative_weights[nodes.start as usize..nodes.end as usize];
        let mark = fraction * sums[sums.len() - 1];
        nodes.start + sums[..sums.len() - 1].partition_point(|sum| *sum <= mark) as u64
    }

    /// Splits a range of nodes by row, leaving out all cells but those that are `pass` modulo `passes`.
    pub fn runs(&self, plan: &Plan, nodes: Range<u64>, [pass, passes]: [usize; 2]) -> impl Iterator<Item = Run> {
        let holding = self.starts.cell_of(nodes.start);
        let mut cell = holding + (pass + passes - holding % passes) % passes;
        let mut next = nodes.start;
        std::iter::from_fn(move || {
            let end = loop {
                let Range { start, end } = (cell < self.starts.cells()).then(|| self.starts.nodes_in(cell))?;
                next = next.max(start);
                if next >= nodes.end {
                    return None;
                }
                if next < end {
                    break end;
                }
                cell += passes;
                self.starts.prefetch(cell + LOOKAHEAD * passes);
            };
            let (first, tail) = (next, self.tail(next));
            next = end.min(nodes.end);
            if !self.tails.is_empty() {
                next = (first..next).find(|&node| self.tail(node) != tail).unwrap_or(next);
            }
            Some(Run { nodes: first..next, cell, tail, weight: plan.tail_weight(tail) })
        })
    }
}

/// Shares `count` nodes among the children of a box.
fn split(count: u64, level: &Level, children: &mut [u64], generator: &mut Generator) {
    if count <= 2 * level.radix as u64 {
        dispatch!(instructions(), _ => for _ in 0..count {
            children[draw_symbol(level, generator)] += 1;
        });
        return;
    }
    let mut left = count;
    for (symbol, child) in children.iter_mut().enumerate() {
        let share = level.lengths[symbol] / level.lengths[symbol..].iter().sum::<f64>();
        *child = Binomial::new(left, share).map_or(left, |binomial| binomial.sample(generator));
        left -= *child;
    }
}

#[inline(always)]
fn draw_symbol(level: &Level, generator: &mut Generator) -> usize {
    let mark: f64 = generator.random();
    level.boundaries.iter().map(|boundary| usize::from(*boundary <= mark)).sum()
}

//! Draws the edges from a run of source nodes to all later nodes.
//!
//! It visits the tree of targets from the root. A subtree with many expected edges, or with likely ones, is *opened*:
//! its children are visited in turn. Under a subtree that stays closed, candidate edges arrive as a Poisson process,
//! and `walkers` takes each down to a target. In an opened cell, geometric skipping finds the linked pairs.
//!
//! Time O(radix) for each opened subtree, and O(1) for each edge found by skipping. Batagelj and Brandes, "Efficient
//! generation of large random networks", 2005.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4, mask64x4};
use rand::RngExt as _;
use rand_distr::Exp1;

use super::lanes::{LANES, RunningSums};
use super::level::MAX_RADIX;
use super::placement::{Placement, Run};
use super::plan::Plan;
use super::tables::Tables;
use super::walkers::{SourceLevel, Subtree, Walkers};
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// A subtree whose pairs may have a larger p is opened. Up to this bound B, the Poisson rate (1 + B) p is at least
/// −ln(1 − p), so a pair is hit with probability at least p.
const LIKELY: f64 = 0.5;
/// With more expected candidates than this, opening a subtree is cheaper than walking down it.
const MANY: f64 = 12.0;
/// The same threshold for the subtree that holds the source. It is lower, since half of the candidates there point to
/// earlier nodes and are discarded.
const MANY_AT_HOME: f64 = 3.0;
/// The same threshold for a cell, above which geometric skipping is cheaper than candidates.
const MANY_IN_A_CELL: f64 = 3.0;
/// The smallest p for geometric skipping. Below it, skips are so long that rounding would make some pairs unreachable.
const SMALLEST_JUMPED: f64 = 1.0 / (1u64 << 36) as f64;

/// The sources whose table entries are prefetched together.
const SOURCES_AT_ONCE: usize = 64;

/// The test for which children of a subtree to open.
struct OpeningRule {
    /// The product of the probabilities along the subtree's prefix.
    probability: f64,
    weight: f64,
    sources: f64,
    bound_below: f64,
    /// A child with more expected candidates is opened, if its bound is above `least_bound`.
    many: f64,
    least_bound: f64,
}

/// The rates of the children that stay closed.
struct Rates<S: Simd> {
    sums: RunningSums<S, { MAX_RADIX / LANES }>,
    /// The factor 1 + B by which each child's rate exceeds its probability.
    boosts: [f64; MAX_RADIX],
    /// A bit for each child that has to be opened.
    too_many: u32,
}

impl OpeningRule {
    /// Computes the children's rates in vector lanes. Only children with a bit in `wanted` get a rate.
    #[inline(always)]
    fn rates<S: Simd>(&self, simd: S, row: &[f64; MAX_RADIX], weights: &[f64], wanted: u32) -> Rates<S> {
        let zero = f64x4::splat(simd, 0.0);
        let (mut rates, mut boosts, mut too_many) = ([zero; MAX_RADIX / LANES], [0.0; MAX_RADIX], 0);
        for (vector, rate) in rates.iter_mut().enumerate() {
            let at = vector * LANES..(vector + 1) * LANES;
            let probability = f64x4::from_slice(simd, &row[at.clone()]) * self.probability;
            let per_source = probability * self.weight * f64x4::from_slice(simd, &weights[at.clone()]);
            // No single pair can be likelier than all of them together.
            let bound = (probability * self.bound_below).min(per_source);
            let (expected, boost) = (per_source * self.sources, bound + 1.0);
            let is_opened = bound.simd_gt(LIKELY) | (expected.simd_gt(self.many) & bound.simd_gt(self.least_bound));
            too_many |= (is_opened.to_bitmask() as u32) << at.start;
            let is_closed = mask64x4::from_bitmask(simd, (wanted >> at.start).into()) & !is_opened;
            *rate = is_closed.select(expected * boost, zero);
            boost.store_slice(&mut boosts[at]);
        }
        let sums = RunningSums::of(simd, rates);
        Rates { sums, boosts, too_many }
    }
}

pub(super) struct Linker<'a> {
    plan: &'a Plan,
    placement: &'a Placement,
    tables: &'a Tables,
    generator: Generator,
    /// The rate that is left until the next candidate: an exponential variable. It is memoryless, so one serves all
    /// subtrees.
    clock: f64,
    /// Where the candidates of the subtree in hand arrive, and the children that they fall in.
    arrivals: Vec<f64>,
    children: Vec<usize>,
    source_levels: Vec<SourceLevel>,
    walkers: Walkers,
    edges: Vec<(u64, u64)>,
}

impl<'a> Linker<'a> {
    /// The edges will be appended to `edges`.
    pub fn new(
        plan: &'a Plan,
        placement: &'a Placement,
        tables: &'a Tables,
        mut generator: Generator,
        edges: Vec<(u64, u64)>,
    ) -> Self {
        let source_levels = vec![SourceLevel::default(); plan.cell_levels.len()];
        let clock = generator.sample(Exp1);
        let (arrivals, children) = (Vec::new(), Vec::new());
        Self {
            plan,
            placement,
            tables,
            generator,
            clock,
            arrivals,
            children,
            source_levels,
            walkers: Walkers::default(),
            edges,
        }
    }

    pub fn into_edges(mut self) -> Vec<(u64, u64)> {
        self.finish_walks();
        self.edges
    }

    fn finish_walks(&mut self) {
        self.walkers.finish(self.plan, self.placement, self.tables, &mut self.generator, &mut self.edges);
    }

    pub fn link_all(&mut self, mut runs: impl Iterator<Item = Run>) {
        let mut sources = Vec::new();
        loop {
            sources.extend(runs.by_ref().take(SOURCES_AT_ONCE));
            if sources.is_empty() {
                return;
            }
            if self.plan.outgrows_cache() {
                // Prefetch: touch each source's table entries in a tight loop, so that the cache misses overlap.
                let touch = |source: &Run, level: usize| {
                    let weights = self.tables.on_own_path(self.plan, level, source.cell);
                    weights.iter().step_by(2 * LANES).fold(0, |all, weight| all ^ weight.to_bits())
                };
                std::hint::black_box(sources.iter().fold(0, |all, source| all ^ touch(source, 0) ^ touch(source, 1)));
            }
            sources.drain(..).for_each(|source| self.link(&source));
        }
    }

    fn link(&mut self, source: &Run) {
        let mut bound_below: f64 =
            self.plan.tail_symbols(source.tail).map(|(level, symbol)| level.row_maxima[symbol]).product();
        for (index, level) in self.plan.cell_levels.iter().enumerate().rev() {
            let symbol = self.plan.symbol(source.cell, index);
            self.source_levels[index] = SourceLevel { symbol, place: self.plan.place(source.cell, index), bound_below };
            bound_below *= level.row_maxima[symbol];
        }
        self.walkers.start(source, &self.source_levels);
        self.open(source, Subtree { depth: 0, prefix: 0, probability: 1.0 }, true);
    }

    /// Visits the children of `tree`. If it holds the source, those before the source are left out.
    fn open(&mut self, source: &Run, tree: Subtree, holds_source: bool) {
        let SourceLevel { symbol, place, bound_below } = self.source_levels[tree.depth];
        let level = &self.plan.cell_levels[tree.depth];
        let (row, weights) =
            (level.row(symbol), &self.tables.below(tree.depth)[place + tree.prefix * level.radix..][..MAX_RADIX]);
        let is_last = tree.depth + 1 == self.source_levels.len();
        let sources = (source.nodes.end - source.nodes.start) as f64;
        let first = if holds_source { symbol } else { 0 };
        let child = |b: usize| Subtree {
            depth: tree.depth + 1,
            prefix: tree.prefix * level.radix + b,
            probability: tree.probability * row[b],
        };
        let (many, least_bound) = match is_last {
            false => (MANY, -1.0),
            true if self.plan.has_tails() => (f64::INFINITY, 0.0),
            true => (MANY_IN_A_CELL, SMALLEST_JUMPED),
        };
        let rule = OpeningRule {
            probability: tree.probability,
            weight: source.weight,
            sources,
            bound_below,
            many,
            least_bound,
        };
        let is_home_open = holds_source
            && !is_last
            && child(symbol).probability * source.weight * weights[symbol] * sources > MANY_AT_HOME;
        let closed =
            (u32::MAX >> (MAX_RADIX - level.radix)) & (u32::MAX << first) & !(u32::from(is_home_open) << symbol);
        let mut opened = u32::from(is_home_open) << symbol;
        dispatch!(instructions(), simd => {
            let rates = rule.rates(simd, &level.padded_rows()[symbol], weights, closed);
            opened |= closed & rates.too_many;
            // The arrivals first, so that the choices of their children do not wait for each other.
            self.arrivals.clear();
            let (mut clock, mut generator) = (self.clock, self.generator.clone());
            while clock < rates.sums.total {
                self.arrivals.push(clock);
                clock += generator.sample::<f64, _>(Exp1);
            }
            (self.clock, self.generator) = (clock - rates.sums.total, generator);
            self.children.clear();
            for &arrival in &self.arrivals {
                self.children.push(rates.sums.index_at(arrival));
            }
            self.walkers.add(tree.depth + 1, self.children.iter().map(|&b| (child(b), rates.boosts[b])));
        });
        // A batch may end only here, so that all candidates for one pair are in the same batch and repeats are
        // detected.
        if self.walkers.is_full() {
            self.finish_walks();
        }
        while opened != 0 {
            let b = opened.trailing_zeros() as usize;
            opened &= opened - 1;
            if is_last {
                self.jump(source, child(b), child(b).probability * bound_below);
            } else {
                self.open(source, child(b), holds_source && b == symbol);
            }
        }
    }

    /// Geometric skipping over the pairs of the source and one cell, each taken with probability `bound`. With tails,
    /// that is only an upper bound, and the pairs are thinned.
    fn jump(&mut self, source: &Run, cell: Subtree, bound: f64) {
        let Range { start, end } = self.placement.nodes_in(cell.prefix);
        let first_target = start.max(source.nodes.start + 1);
        let width = end.saturating_sub(first_target);
        let pairs = (source.nodes.end - source.nodes.start) * width;
        let mean_gap = -1.0 / libm::log1p(-bound);
        let mut generator = self.generator.clone();
        let mut position = 0u64;
        loop {
            position += (generator.sample::<f64, _>(Exp1) * mean_gap) as i64 as u64;
            if position >= pairs {
                break;
            }
            let (u, v) = (source.nodes.start + position / width, first_target + position % width);
            position += 1;
            let is_kept = u < v
                && (!self.plan.has_tails()
                    || generator.random::<f64>() * bound
                        < cell.probability * self.plan.tail_probability(source.tail, self.placement.tail(v)));
            if is_kept {
                self.edges.push((u, v));
            }
        }
        self.generator = generator;
    }
}

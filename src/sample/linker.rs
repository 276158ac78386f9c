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
use prefetch_index::prefetch_index;
use rand::RngExt as _;
use rand_distr::{Distribution as _, Exp1};

use super::lanes::{LANES, MOST_VECTORS, RunningSums};
use super::level::MAX_RADIX;
use super::placement::Run;
use super::tree::{SourceLevel, Subtree, Tree};
use super::walkers::Walkers;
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
    sums: RunningSums<S>,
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
        let (mut rates, mut boosts, mut too_many) = ([zero; MOST_VECTORS], [0.0; MAX_RADIX], 0);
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
        let sums = RunningSums::of(rates);
        Rates { sums, boosts, too_many }
    }
}

pub(super) struct Linker<'a> {
    tree: Tree<'a>,
    generator: Generator,
    /// The rate that is left until the next candidate: an exponential variable. It is memoryless, so one serves all
    /// subtrees.
    clock: f64,
    /// Where the candidates of the subtree in hand arrive, and the children that they fall in.
    arrivals: Vec<f64>,
    children: Vec<usize>,
    source_levels: Vec<SourceLevel>,
    walkers: Walkers,
    edges: &'a mut Vec<(u64, u64)>,
}

impl<'a> Linker<'a> {
    /// The edges will be appended to `edges`.
    pub fn new(tree: Tree<'a>, mut generator: Generator, edges: &'a mut Vec<(u64, u64)>) -> Self {
        let source_levels = vec![SourceLevel::default(); tree.plan.cell_levels.len()];
        let clock = exponential(&mut generator);
        Self {
            tree,
            generator,
            clock,
            arrivals: Vec::new(),
            children: Vec::new(),
            source_levels,
            walkers: Walkers::default(),
            edges,
        }
    }

    pub fn link_all(mut self, runs: impl Iterator<Item = Run>) {
        let mut runs = runs.peekable();
        while let Some(source) = runs.next() {
            if let Some(next) = runs.peek().filter(|_| self.tree.plan.outgrows_cache()) {
                // Every source reads its weights at the first level, and most read their own at the second.
                for level in [0, 1] {
                    let weights = self.tree.tables.on_own_path(self.tree.plan, level, next.cell);
                    (0..MAX_RADIX).step_by(2 * LANES).for_each(|line| prefetch_index(weights, line));
                }
            }
            self.link(&source);
        }
        self.finish_walks();
    }

    fn finish_walks(&mut self) {
        self.walkers.finish(self.tree, &mut self.generator, self.edges);
    }

    fn link(&mut self, source: &Run) {
        self.tree.locate(source, &mut self.source_levels);
        self.walkers.start(source, &self.source_levels);
        self.open(source, Subtree { depth: 0, prefix: 0, probability: 1.0 }, true);
    }

    /// Visits the children of `subtree`. If it holds the source, those before the source are left out.
    fn open(&mut self, source: &Run, subtree: Subtree, holds_source: bool) {
        let SourceLevel { symbol, first_group, bound_below } = self.source_levels[subtree.depth];
        let level = &self.tree.plan.cell_levels[subtree.depth];
        let (row, weights) = (
            level.padded_row(symbol),
            &self.tree.tables.below(subtree.depth)[(first_group + subtree.prefix) * level.radix..][..MAX_RADIX],
        );
        let is_last = subtree.depth + 1 == self.source_levels.len();
        let sources = (source.nodes.end - source.nodes.start) as f64;
        let first = if holds_source { symbol } else { 0 };
        let first_child = subtree.prefix * level.radix;
        let child = move |b: usize| Subtree {
            depth: subtree.depth + 1,
            prefix: first_child + b,
            probability: subtree.probability * row[b],
        };
        let (many, least_bound) = match is_last {
            false => (MANY, -1.0),
            true if self.tree.plan.has_tails() => (f64::INFINITY, 0.0),
            true => (MANY_IN_A_CELL, SMALLEST_JUMPED),
        };
        let rule = OpeningRule {
            probability: subtree.probability,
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
            let rates = rule.rates(simd, row, weights, closed);
            opened |= closed & rates.too_many;
            let offsets = rates.sums.offsets();
            // The arrivals first, so that the choices of their children do not wait for each other.
            self.clock = draw_arrivals(self.clock, offsets.total, &mut self.generator, &mut self.arrivals);
            self.children.resize(self.arrivals.len(), 0);
            for (child, &arrival) in self.children.iter_mut().zip(&self.arrivals) {
                *child = rates.sums.index_at(simd, &offsets, arrival);
            }
            let boosts = &rates.boosts;
            let candidate = move |b: &usize| (first_child + b, boosts[b % MAX_RADIX]);
            self.walkers.add(subtree.depth + 1, self.children.iter().map(candidate));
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
        let Tree { plan, placement, .. } = self.tree;
        let Range { start, end } = placement.starts.nodes_in(cell.prefix);
        let block = [source.nodes.clone(), start.max(source.nodes.start + 1)..end];
        let (generator, edges) = (&mut self.generator, &mut *self.edges);
        // Each case gets a loop of its own, so that the commonest has no tests in it.
        if plan.has_tails() {
            skip_through(block, bound, generator, edges, |u, v, generator| {
                let probability = || cell.probability * plan.tail_probability(source.tail, placement.tail(v));
                u < v && generator.random::<f64>() * bound < probability()
            });
        } else if start < source.nodes.end {
            skip_through(block, bound, generator, edges, |u, v, _| u < v);
        } else {
            skip_through(block, bound, generator, edges, |_, _, _| true);
        }
    }
}

/// Runs the Poisson process from `clock` through a stretch of length `rate`, and returns the clock for the next.
#[inline(never)]
fn draw_arrivals(mut clock: f64, rate: f64, generator: &mut Generator, arrivals: &mut Vec<f64>) -> f64 {
    let mut own_generator = generator.clone();
    arrivals.clear();
    while clock < rate {
        arrivals.push(clock);
        clock += exponential(&mut own_generator);
    }
    *generator = own_generator;
    clock - rate
}

/// Picks each pair of a source and a target with `probability`, and appends those that are kept to `edges`.
#[inline(never)]
fn skip_through(
    [sources, targets]: [Range<u64>; 2],
    probability: f64,
    generator: &mut Generator,
    edges: &mut Vec<(u64, u64)>,
    is_kept: impl Fn(u64, u64, &mut Generator) -> bool,
) {
    let width = targets.end.saturating_sub(targets.start);
    let pairs = (sources.end - sources.start) * width;
    let mean_gap = -1.0 / libm::log1p(-probability);
    let mut own_generator = generator.clone();
    let mut position = 0u64;
    loop {
        position += (exponential(&mut own_generator) * mean_gap) as i64 as u64;
        if position >= pairs {
            break;
        }
        let (u, v) = (sources.start + position / width, targets.start + position % width);
        position += 1;
        if is_kept(u, v, &mut own_generator) {
            edges.push((u, v));
        }
    }
    *generator = own_generator;
}

/// `Rng::sample` would not be inlined, which would keep the generator out of the registers.
#[inline(always)]
fn exponential(generator: &mut Generator) -> f64 {
    Exp1.sample(generator)
}

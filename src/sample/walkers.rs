//! Takes Poisson candidates down the tree to their target nodes, and thins them to edges.
//!
//! At each level a candidate, or *walker*, chooses a child in proportion to the expected candidates under it. That
//! reads a table that may be far larger than the cache, so a batch of walkers goes down together, one level at a time,
//! and their cache misses overlap.
//!
//! Time O(levels × radix) for each candidate. The thinning is that of Lewis and Shedler, "Simulation of nonhomogeneous
//! Poisson processes by thinning", 1979.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4};
use rand::RngExt as _;

use super::compact::CompactStarts;
use super::lanes::{LANES, RunningSums};
use super::level::MAX_RADIX;
use super::placement::{Placement, Run};
use super::plan::Plan;
use super::tables::Tables;
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// Walkers per batch: few enough that a batch fits in the L2 cache. It sets the order of random numbers, so changing
/// it changes every graph.
const BATCH: usize = 1024;
/// Walkers whose cumulative sums are held at once: 9 kB, which stays in the L1 cache.
const INTERLEAVED: usize = 32;
/// The hash set is kept sparse, since each collision is a mispredicted branch.
const SLOTS_PER_WALKER: usize = 6;

/// The targets under a prefix of `depth` symbols.
#[derive(Clone, Copy)]
pub(super) struct Subtree {
    pub depth: usize,
    pub prefix: usize,
    /// The product of the prefix's probabilities with the source.
    pub probability: f64,
}

/// What a source needs to know at one level of the tree.
#[derive(Clone, Copy, Default)]
pub(super) struct SourceLevel {
    pub symbol: usize,
    /// Where its part of the level's table starts.
    pub place: usize,
    /// The largest product that the levels below this one, and the tail, can give.
    pub bound_below: f64,
}

#[derive(Clone, Copy)]
struct Walker {
    prefix: usize,
    probability: f64,
    /// The factor by which its Poisson rate exceeds its probability.
    boost: f64,
    /// Its index in `Walkers::sources`.
    source: usize,
}

#[derive(Default)]
pub(super) struct Walkers {
    sources: Vec<Run>,
    /// One entry per level for each source, source after source.
    source_levels: Vec<SourceLevel>,
    /// The walkers, by the depth at which they start.
    waiting: Vec<Vec<Walker>>,
    count: usize,
    walking: Vec<Walker>,
    targets: Vec<Range<u64>>,
    /// The distinct pairs that were hit in this batch.
    hit: Vec<(u64, u64)>,
    /// An open-addressing hash set of those: 1 + an index into `hit`, or 0 for an empty slot.
    slots: Vec<u32>,
}

impl Walkers {
    /// Candidates that are added from now on are from `source`.
    pub fn start(&mut self, source: &Run, source_levels: &[SourceLevel]) {
        self.waiting.resize(source_levels.len() + 1, Vec::new());
        self.sources.push(source.clone());
        self.source_levels.extend_from_slice(source_levels);
    }

    /// Adds a candidate under each of the subtrees at `depth`, with its boost.
    #[inline(always)]
    pub fn add(&mut self, depth: usize, candidates: impl ExactSizeIterator<Item = (Subtree, f64)>) {
        let source = self.sources.len() - 1;
        self.count += candidates.len();
        let walker = |(Subtree { prefix, probability, .. }, boost)| Walker { prefix, probability, boost, source };
        self.waiting[depth].extend(candidates.map(walker));
    }

    pub fn is_full(&self) -> bool {
        self.count.max(self.sources.len()) >= BATCH
    }

    /// Takes every candidate to a pair of nodes, and appends the pairs that are kept.
    /// The latest source stays, since more of its candidates may follow.
    pub fn finish(
        &mut self,
        plan: &Plan,
        placement: &Placement,
        tables: &Tables,
        generator: &mut Generator,
        edges: &mut Vec<(u64, u64)>,
    ) {
        if self.sources.is_empty() {
            return;
        }
        let levels = plan.cell_levels.len();
        for depth in 0..levels {
            self.walking.append(&mut self.waiting[depth]);
            let compact = placement.compact.as_ref().filter(|_| depth + 1 == levels);
            dispatch!(instructions(), simd => match plan.cell_levels[depth].radix.div_ceil(LANES) {
                ..=2 => self.descend::<_, 2>(simd, plan, tables, compact, depth, generator),
                3..=4 => self.descend::<_, 4>(simd, plan, tables, compact, depth, generator),
                5..=7 => self.descend::<_, 7>(simd, plan, tables, compact, depth, generator),
                _ => self.descend::<_, 8>(simd, plan, tables, compact, depth, generator),
            });
        }
        self.walking.append(&mut self.waiting[levels]);
        self.thin(plan, placement, generator, edges);
        self.walking.clear();
        self.sources.drain(..self.sources.len() - 1);
        self.source_levels.drain(..self.source_levels.len() - levels);
        self.count = 0;
    }

    /// Goes down one level, with odds in proportion to the candidates under each child.
    #[inline(always)]
    fn descend<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        plan: &Plan,
        tables: &Tables,
        compact: Option<&CompactStarts>,
        depth: usize,
        generator: &mut Generator,
    ) {
        let (level, levels) = (&plan.cell_levels[depth], plan.cell_levels.len());
        let (table, radix, rows, source_levels) =
            (tables.below(depth), level.radix, level.padded_rows(), &self.source_levels[depth..]);
        let place = |walker: &Walker| source_levels[walker.source * levels].place + walker.prefix * radix;
        // Prefetch: touch each walker's table entry in a tight loop, so that the cache misses overlap.
        if let Some(compact) = compact {
            let touch = |first: usize| compact.low(first) ^ compact.low(first + radix);
            std::hint::black_box(self.walking.iter().fold(0, |all, walker| all ^ touch(walker.prefix * radix)));
        } else if plan.outgrows_cache() && depth > 0 {
            let touch = |start: usize| {
                (0..VECTORS.div_ceil(2)).fold(0, |all, line| all ^ table[start + 2 * LANES * line].to_bits())
            };
            std::hint::black_box(self.walking.iter().map(place).fold(0, |all, start| all ^ touch(start)));
        }
        // A local copy of the generator can stay in registers.
        let mut own_generator = generator.clone();
        let mut sums = [RunningSums::<S, VECTORS>::of(simd, [f64x4::splat(simd, 0.0); VECTORS]); INTERLEAVED];
        let mut counts = [0.0; MAX_RADIX];
        let row_of = |walker: &Walker| &rows[source_levels[walker.source * levels].symbol];
        // Summing and choosing are each a long chain of dependent instructions. In loops of their own, the processor
        // overlaps the chains of several walkers.
        for walkers in self.walking.chunks_mut(INTERLEAVED) {
            for (walker, sums) in walkers.iter().zip(&mut sums) {
                let weights = if let Some(compact) = compact {
                    compact.count(walker.prefix * radix, &mut counts[..VECTORS * LANES]);
                    &counts[..VECTORS * LANES]
                } else {
                    &table[place(walker)..][..VECTORS * LANES]
                };
                *sums = sum_products(simd, row_of(walker), weights);
            }
            let mut children = [0; INTERLEAVED];
            for (child, sums) in children.iter_mut().zip(&sums[..walkers.len()]) {
                *child = sums.index_at(own_generator.random::<f64>() * sums.total).min(radix - 1);
            }
            for (walker, child) in walkers.iter_mut().zip(children) {
                walker.prefix = walker.prefix * radix + child;
                walker.probability *= row_of(walker)[child % MAX_RADIX];
            }
        }
        *generator = own_generator;
    }

    /// Picks each walker's two nodes, and keeps a pair that was hit with probability p / (1 − exp(−rate)). A pair is
    /// hit at least once with probability 1 − exp(−rate), so it becomes an edge with probability exactly p.
    fn thin(&mut self, plan: &Plan, placement: &Placement, generator: &mut Generator, edges: &mut Vec<(u64, u64)>) {
        self.targets.clear();
        self.targets.extend(self.walking.iter().map(|walker| placement.nodes_in(walker.prefix)));
        self.hit.clear();
        self.slots.clear();
        self.slots.resize((SLOTS_PER_WALKER * self.count).next_power_of_two().max(2), 0);
        let (mask, shift) = (self.slots.len() - 1, 64 - self.slots.len().ilog2());
        let mut own_generator = generator.clone();
        for (walker, targets) in self.walking.iter().zip(&self.targets).filter(|(_, targets)| !targets.is_empty()) {
            let source = &self.sources[walker.source];
            let (u, v) =
                (own_generator.random_range(source.nodes.clone()), placement.pick(targets, &mut own_generator));
            if u >= v {
                continue;
            }
            let mut slot = ((u.rotate_left(32) ^ v).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
            while self.slots[slot] != 0 && self.hit[self.slots[slot] as usize - 1] != (u, v) {
                slot = (slot + 1) & mask;
            }
            if self.slots[slot] != 0 {
                continue;
            }
            self.hit.push((u, v));
            self.slots[slot] = self.hit.len() as u32;
            let (mut probability, mut rate) = (walker.probability, walker.boost * walker.probability);
            if plan.has_tails() {
                let tail = placement.tail(v);
                probability *= plan.tail_probability(source.tail, tail);
                rate *= source.weight * plan.tail_weight(tail);
            }
            debug_assert!(probability <= -libm::expm1(-rate) * (1.0 + 1e-9), "thinning cannot raise a probability");
            let mark: f64 = own_generator.random();
            // 1 − exp(−rate) ≤ rate, so the first test accepts most pairs without an exponential.
            if mark * rate < probability || mark * -libm::expm1(-rate) < probability {
                edges.push((u, v));
            }
        }
        *generator = own_generator;
    }
}

/// The cumulative sums of the products of `row` and `weights`.
#[inline(always)]
fn sum_products<S: Simd, const VECTORS: usize>(
    simd: S,
    row: &[f64; MAX_RADIX],
    weights: &[f64],
) -> RunningSums<S, VECTORS> {
    let mut products = [f64x4::splat(simd, 0.0); VECTORS];
    for (vector, product) in products.iter_mut().enumerate() {
        let at = vector * LANES..(vector + 1) * LANES;
        *product = f64x4::from_slice(simd, &row[at.clone()]) * f64x4::from_slice(simd, &weights[at]);
    }
    RunningSums::of(simd, products)
}

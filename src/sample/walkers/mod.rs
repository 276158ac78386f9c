//! Takes Poisson candidates down the tree to their target nodes, and thins them to edges.
//!
//! At each level a candidate, or *walker*, chooses a child in proportion to the expected candidates under it. That
//! reads a table that may be far larger than the cache, so a batch of walkers goes down together, one level at a time,
//! and what each will read is prefetched.
//!
//! Time O(levels × radix) for each candidate. The thinning is that of Lewis and Shedler, "Simulation of nonhomogeneous
//! Poisson processes by thinning", 1979.

mod descent;

use std::ops::Range;

use fearless_simd::dispatch;
use rand::RngExt as _;
use rand::distr::uniform::{UniformInt, UniformSampler as _};

use self::descent::Lookup;
use super::pair_set::PairSet;
use super::placement::Run;
use super::tree::{SourceLevel, Subtree, Tree};
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// Walkers per batch: few enough that a batch fits in the L2 cache. It sets the order of random numbers, so changing
/// it changes every graph.
const BATCH: usize = 1024;
/// How many walkers ahead the nodes of a cell are prefetched.
const LOOKAHEAD: usize = 16;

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
    /// By depth, and then by source.
    source_levels: Vec<Vec<SourceLevel>>,
    /// The walkers, by the depth at which they start.
    waiting: Vec<Vec<Walker>>,
    count: usize,
    walking: Vec<Walker>,
    lookups: Vec<Lookup>,
    hit: PairSet,
}

impl Walkers {
    /// Candidates that are added from now on are from `source`.
    pub fn start(&mut self, source: &Run, source_levels: &[SourceLevel]) {
        self.waiting.resize(source_levels.len() + 1, Vec::new());
        self.sources.push(source.clone());
        self.source_levels.resize(source_levels.len(), Vec::new());
        self.source_levels.iter_mut().zip(source_levels).for_each(|(all, own)| all.push(*own));
    }

    /// Adds a candidate under each of the subtrees at `depth`, with its boost.
    #[inline(always)]
    pub fn add(&mut self, depth: usize, candidates: impl ExactSizeIterator<Item = (Subtree, f64)>) {
        let source = self.sources.len() - 1;
        self.count += candidates.len();
        let walker = move |(Subtree { prefix, probability, .. }, boost)| Walker { prefix, probability, boost, source };
        self.waiting[depth].extend(candidates.map(walker));
    }

    pub fn is_full(&self) -> bool {
        self.count.max(self.sources.len()) >= BATCH
    }

    /// Takes every candidate to a pair of nodes, and appends the pairs that are kept.
    /// The latest source stays, since more of its candidates may follow.
    pub fn finish(&mut self, tree: Tree, generator: &mut Generator, edges: &mut Vec<(u64, u64)>) {
        if self.sources.is_empty() {
            return;
        }
        let levels = tree.plan.cell_levels.len();
        for depth in 0..levels {
            self.walking.append(&mut self.waiting[depth]);
            self.descend(tree, depth, generator);
        }
        self.walking.append(&mut self.waiting[levels]);
        dispatch!(instructions(), _ => match tree.plan.has_tails() {
            true => self.thin::<true>(tree, generator, edges),
            false => self.thin::<false>(tree, generator, edges),
        });
        self.walking.clear();
        self.sources.drain(..self.sources.len() - 1);
        self.source_levels.iter_mut().for_each(|all| _ = all.drain(..all.len() - 1));
        self.count = 0;
    }

    /// Picks each walker's two nodes, and keeps a pair that was hit with probability p / (1 − exp(−rate)). A pair is
    /// hit at least once with probability 1 − exp(−rate), so it becomes an edge with probability exactly p.
    #[inline(always)]
    fn thin<const HAS_TAILS: bool>(&mut self, tree: Tree, generator: &mut Generator, edges: &mut Vec<(u64, u64)>) {
        let (Tree { plan, placement, .. }, sources) = (tree, &self.sources[..]);
        let mut hit = std::mem::take(&mut self.hit);
        hit.clear_for(self.count);
        let mut own_generator = generator.clone();
        let mut ahead = self.walking.iter();
        ahead.by_ref().take(LOOKAHEAD).for_each(|walker| placement.prefetch(walker.prefix));
        for walker in &self.walking {
            ahead.next().into_iter().for_each(|walker| placement.prefetch(walker.prefix));
            let (source, targets) = (&sources[walker.source], placement.nodes_in(walker.prefix));
            if targets.is_empty() {
                continue;
            }
            let u = one_of(source.nodes.clone(), &mut own_generator);
            let v = match HAS_TAILS {
                true => placement.pick_by_tail(targets, own_generator.random::<f64>()),
                false => one_of(targets, &mut own_generator),
            };
            // The candidates for one pair come from one subtree, so no other source's walkers are between them.
            if u >= v || !hit.insert(walker.source, (u, v)) {
                continue;
            }
            let (mut probability, mut rate) = (walker.probability, walker.boost * walker.probability);
            if HAS_TAILS {
                let tail = placement.tail(v);
                probability *= plan.tail_probability(source.tail, tail);
                rate *= source.weight * plan.tail_weight(tail);
            }
            debug_assert!(probability <= -libm::expm1(-rate) * (1.0 + 1e-9), "thinning cannot raise a probability");
            let mark = own_generator.random::<f64>();
            // 1 − exp(−rate) ≤ rate, so the first test accepts most pairs without an exponential.
            if mark * rate < probability || mark * -libm::expm1(-rate) < probability {
                edges.push((u, v));
            }
        }
        (*generator, self.hit) = (own_generator, hit);
    }
}

/// What `random_range` gives, in a form that is inlined.
#[inline(always)]
fn one_of(nodes: Range<u64>, generator: &mut Generator) -> u64 {
    UniformInt::<u64>::sample_single_inclusive(nodes.start, nodes.end - 1, generator).unwrap_or(nodes.start)
}

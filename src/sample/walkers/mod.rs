//! Takes Poisson candidates down the tree to their target nodes, and thins them to edges.
//!
//! At each level a candidate, or *walker*, chooses a child in proportion to the expected candidates under it. That
//! reads a table that may be far larger than the cache, so a batch of walkers goes down together, one level at a time,
//! and what each will read is prefetched.
//!
//! Time O(levels × radix) for each candidate.

mod descent;
mod thinning;

use self::descent::Lookup;
use super::pair_set::PairStorage;
use super::placement::Run;
use super::tree::{SourceLevel, Tree};
use crate::support::random::Generator;

/// Walkers per batch: few enough that a batch fits in the L2 cache. It sets the order of random numbers, so changing
/// it changes every graph.
const BATCH: usize = 1024;

#[derive(Clone, Copy)]
struct Walker {
    /// The symbols that it has chosen so far. After the last level, that is its target's cell.
    prefix: u32,
    /// The factor by which its Poisson rate exceeds its probability.
    boost: f64,
    /// Its index in `Walkers::sources`.
    source: u32,
}

#[derive(Default)]
pub(super) struct Walkers {
    sources: Vec<Run>,
    /// Where each source's part of a table starts: by depth, and then by source.
    first_lookups: Vec<Vec<Lookup>>,
    /// The walkers, by the depth at which they start.
    waiting: Vec<Vec<Walker>>,
    count: usize,
    walking: Vec<Walker>,
    lookups: Vec<Lookup>,
    hit: PairStorage,
}

impl Walkers {
    /// Candidates that are added from now on are from `source`.
    pub fn start(&mut self, source: &Run, source_levels: &[SourceLevel]) {
        self.waiting.resize(source_levels.len() + 1, Vec::new());
        self.sources.push(source.clone());
        self.first_lookups.resize(source_levels.len(), Vec::new());
        self.first_lookups.iter_mut().zip(source_levels).for_each(|(all, own)| all.push(Lookup::first_of(own)));
    }

    /// Adds a candidate under each of some prefixes of `depth` symbols, with its boost.
    #[inline(always)]
    pub fn add(&mut self, depth: usize, candidates: impl ExactSizeIterator<Item = (usize, f64)>) {
        debug_assert!(depth > 0, "the root is always opened");
        let source = self.sources.len() as u32 - 1;
        self.count += candidates.len();
        let walker = move |(prefix, boost)| Walker { prefix: prefix as u32, boost, source };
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
        for depth in 1..levels {
            self.walking.append(&mut self.waiting[depth]);
            self.descend(tree, depth, generator);
        }
        self.walking.append(&mut self.waiting[levels]);
        self.thin(tree, generator, edges);
        self.walking.clear();
        self.sources.drain(..self.sources.len() - 1);
        self.first_lookups.iter_mut().for_each(|all| _ = all.drain(..all.len() - 1));
        self.count = 0;
    }
}

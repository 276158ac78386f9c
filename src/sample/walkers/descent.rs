//! Takes a batch of walkers down one level. This is the sampler's innermost loop.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4};
use prefetch_index::prefetch_index;
use rand::RngExt as _;

use super::Walkers;
use crate::sample::lanes::{LANES, LaneOffsets, MOST_VECTORS, RunningSums};
use crate::sample::level::MAX_RADIX;
use crate::sample::tree::{SourceLevel, Tree};
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// Walkers that go through a stage together, and how far ahead the prefetching runs. Their cumulative sums take 8 kB,
/// which stays in the L1 cache.
const INTERLEAVED: usize = 32;

/// What a walker reads at one level: the row of its source's symbol, and a table from `start` on.
pub(super) struct Lookup {
    symbol: usize,
    start: usize,
}

impl Walkers {
    /// Each walker chooses a child, with odds in proportion to the candidates under it.
    pub(super) fn descend(&mut self, tree: Tree, depth: usize, generator: &mut Generator) {
        dispatch!(instructions(), simd => match tree.plan.cell_levels[depth].radix.div_ceil(LANES) {
            ..=2 => self.descend_with::<_, 2>(simd, tree, depth, generator),
            3..=4 => self.descend_with::<_, 4>(simd, tree, depth, generator),
            5..=7 => self.descend_with::<_, 7>(simd, tree, depth, generator),
            _ => self.descend_with::<_, MOST_VECTORS>(simd, tree, depth, generator),
        });
    }

    /// `VECTORS` must hold the weights of all children.
    #[inline(always)]
    fn descend_with<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        tree: Tree,
        depth: usize,
        generator: &mut Generator,
    ) {
        let (level, table) = (&tree.plan.cell_levels[depth], tree.tables.below(depth));
        debug_assert!(level.radix <= VECTORS * LANES);
        let compact = tree.placement.compact.as_ref().filter(|_| depth + 1 == tree.plan.cell_levels.len());
        let radix = level.radix;
        let source_levels = &self.source_levels[depth][..];
        self.lookups.clear();
        self.lookups.extend(self.walking.iter().map(move |walker| {
            let SourceLevel { symbol, place, .. } = source_levels[walker.source];
            Lookup { symbol, start: place + walker.prefix * radix }
        }));
        let prefetch = |lookup: &Lookup| match compact {
            Some(compact) => compact.prefetch(lookup.start..lookup.start + radix),
            None => (0..VECTORS.div_ceil(2)).for_each(|line| prefetch_index(table, lookup.start + 2 * LANES * line)),
        };
        let mut ahead = self.lookups.iter();
        ahead.by_ref().take(INTERLEAVED).for_each(prefetch);
        // A local copy of the generator can stay in registers.
        let mut own_generator = generator.clone();
        let mut sums = [RunningSums::<S, VECTORS>::of([f64x4::splat(simd, 0.0); VECTORS]); INTERLEAVED];
        let mut marks = [(LaneOffsets::default(), 0.0); INTERLEAVED];
        let (mut children, mut counts) = ([0; INTERLEAVED], [[0; MAX_RADIX]; INTERLEAVED]);
        // Each stage is a long chain of dependent instructions. In loops of their own, the processor overlaps the
        // chains of several walkers.
        for (walkers, lookups) in self.walking.chunks_mut(INTERLEAVED).zip(self.lookups.chunks(INTERLEAVED)) {
            if let Some(compact) = compact {
                for (counts, lookup) in counts.iter_mut().zip(lookups) {
                    compact.count(lookup.start, &mut counts[..VECTORS * LANES]);
                }
                for ((lookup, sums), counts) in lookups.iter().zip(&mut sums).zip(&counts) {
                    let mut weights = [0.0; MAX_RADIX];
                    for (weight, &count) in weights.iter_mut().zip(counts) {
                        *weight = count.into();
                    }
                    *sums = RunningSums::of_products(simd, level.padded_row(lookup.symbol), &weights);
                }
            } else {
                for (lookup, sums) in lookups.iter().zip(&mut sums) {
                    *sums = RunningSums::of_products(simd, level.padded_row(lookup.symbol), &table[lookup.start..]);
                }
            }
            let sums = &sums[..walkers.len()];
            for (mark, sums) in marks.iter_mut().zip(sums) {
                let offsets = sums.offsets();
                *mark = (offsets, own_generator.random::<f64>() * offsets.total);
            }
            for ((child, sums), (offsets, mark)) in children.iter_mut().zip(sums).zip(&marks) {
                ahead.next().into_iter().for_each(prefetch);
                *child = sums.index_at(simd, offsets, *mark);
            }
            for ((walker, lookup), &child) in walkers.iter_mut().zip(lookups).zip(&children) {
                let child = child.min(radix - 1);
                walker.prefix = walker.prefix * radix + child;
                walker.probability *= level.padded_row(lookup.symbol)[child % MAX_RADIX];
            }
        }
        *generator = own_generator;
    }
}

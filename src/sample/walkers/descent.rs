//! Takes a batch of walkers down one level. This is the sampler's innermost loop.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};
use prefetch_index::prefetch_index;
use rand::Rng as _;

use super::Walkers;
use crate::sample::lanes::RunningSums;
use crate::sample::level::MAX_RADIX;
use crate::sample::rounded::{self, Comparisons, MOST_WIDE_VECTORS, RoundedSums};
use crate::sample::tree::{SourceLevel, Tree};
use crate::support::random::{Generator, fraction};
use crate::support::vectors::instructions;

/// Walkers that go through a stage together, and how far ahead the prefetching runs. Their sums take 4 kB, which stays
/// in the L1 cache.
const INTERLEAVED: usize = 32;

/// What is read at one level: the row of a source's symbol, and a group of weights.
#[derive(Clone, Copy, Default)]
pub(super) struct Lookup {
    symbol: u32,
    group: u32,
}

impl Lookup {
    /// What a source reads under the target prefix 0. There are at most 2³² cells, so the numbers fit.
    pub fn first_of(source: &SourceLevel) -> Self {
        Self { symbol: source.symbol as u32, group: source.first_group as u32 }
    }
}

impl Walkers {
    /// Each walker chooses a child, with odds in proportion to the candidates under it.
    pub(super) fn descend(&mut self, tree: Tree, depth: usize, generator: &mut Generator) {
        dispatch!(instructions(), simd => match rounded::vectors_for(tree.plan.cell_levels[depth].radix) {
            1 => self.descend_with::<_, 1>(simd, tree, depth, generator),
            2 => self.descend_with::<_, 2>(simd, tree, depth, generator),
            _ => self.descend_with::<_, MOST_WIDE_VECTORS>(simd, tree, depth, generator),
        });
    }

    #[inline(always)]
    fn descend_with<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        tree: Tree,
        depth: usize,
        generator: &mut Generator,
    ) {
        let (radix, rounded) = (tree.plan.cell_levels[depth].radix, tree.tables.rounded_below(depth));
        let (rows, groups) = (rounded.rows(), rounded.groups::<VECTORS>());
        let first_lookups = &self.first_lookups[depth][..];
        self.lookups.clear();
        self.lookups.extend(self.walking.iter().map(move |walker| {
            let first = first_lookups[walker.source as usize];
            Lookup { group: first.group + walker.prefix, ..first }
        }));
        // So that the last walkers also have something to prefetch.
        self.lookups.extend([Lookup::default(); INTERLEAVED]);
        let prefetch = |lookup: &Lookup| prefetch_index(groups, lookup.group as usize);
        self.lookups[..INTERLEAVED].iter().for_each(prefetch);

        let mut draws = [0; INTERLEAVED];
        let mut sums = [RoundedSums::<S, VECTORS>::zeros(simd); INTERLEAVED];
        let mut offsets = [f32x8::splat(simd, 0.0); INTERLEAVED];
        let mut comparisons = [Comparisons::all_above(simd); INTERLEAVED];
        // Each stage is a long chain of dependent instructions. In loops of their own, the processor overlaps the
        // chains of several walkers.
        for (walkers, first) in self.walking.chunks_mut(INTERLEAVED).zip((0..).step_by(INTERLEAVED)) {
            let [lookups, ahead] = [first, first + INTERLEAVED].map(|first| &self.lookups[first..][..walkers.len()]);
            // A local copy of the generator can stay in registers.
            let mut own_generator = generator.clone();
            for ((lookup, ahead), (draw, sums)) in lookups.iter().zip(ahead).zip(draws.iter_mut().zip(&mut sums)) {
                prefetch(ahead);
                *draw = own_generator.next_u64();
                let row = &rows[lookup.symbol as usize % MAX_RADIX];
                *sums = RoundedSums::of(simd, row, &groups[lookup.group as usize]);
            }
            *generator = own_generator;
            let sums = &sums[..walkers.len()];
            // A signed integer converts to `f32` in one instruction, so take the draw's first 31 bits.
            for ((offsets, sums), &draw) in offsets.iter_mut().zip(sums).zip(&draws) {
                *offsets = sums.offsets(simd, (draw >> 33) as i32 as f32 / (1u32 << 31) as f32);
            }
            for ((comparisons, sums), &offsets) in comparisons.iter_mut().zip(sums).zip(&offsets) {
                *comparisons = sums.compare(simd, offsets);
            }
            for ((walker, comparisons), (lookup, &draw)) in
                walkers.iter_mut().zip(&comparisons).zip(lookups.iter().zip(&draws))
            {
                // No closure, which might not be inlined and would then lose the vector instructions.
                let child = match comparisons.forecast() {
                    Some(child) => child,
                    None => exact_child(simd, tree, depth, *lookup, draw),
                };
                debug_assert_eq!(child, exact_child(simd, tree, depth, *lookup, draw));
                walker.prefix = walker.prefix * radix as u32 + child as u32;
            }
        }
    }
}

/// The child that a random `draw` chooses. This defines the graph.
#[inline(always)]
fn exact_child<S: Simd>(simd: S, tree: Tree, depth: usize, Lookup { symbol, group }: Lookup, draw: u64) -> usize {
    std::hint::cold_path();
    let level = &tree.plan.cell_levels[depth];
    let weights = &tree.tables.below(depth)[group as usize * level.radix..];
    let sums = RunningSums::of_products(simd, level.padded_row(symbol as usize), weights);
    let offsets = sums.offsets();
    sums.index_at(simd, &offsets, fraction(draw) * offsets.total).min(level.radix - 1)
}

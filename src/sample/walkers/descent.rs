//! Takes a batch of walkers down one level. This is the sampler's innermost loop.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4};
use prefetch_index::prefetch_index;
use rand::Rng as _;

use super::{Walker, Walkers};
use crate::sample::lanes::{LANES, LaneOffsets, MOST_VECTORS, RunningSums};
use crate::sample::level::MAX_RADIX;
use crate::sample::plan::Plan;
use crate::sample::thresholds::LevelThresholds;
use crate::sample::tree::{SourceLevel, Tree};
use crate::support::random::{Generator, fraction};
use crate::support::vectors::instructions;

/// Walkers that go through a stage together, and how far ahead the prefetching runs. Their cumulative sums take 8 kB,
/// which stays in the L1 cache.
const INTERLEAVED: usize = 32;

/// What a walker reads at one level: the row of its source's symbol, and a table from `start` on.
pub(super) struct Lookup {
    symbol: usize,
    start: usize,
}

impl Walker {
    #[inline(always)]
    fn step(&mut self, radix: usize, row: &[f64; MAX_RADIX], child: usize) {
        let child = child.min(radix - 1);
        self.prefix = self.prefix * radix + child;
        self.probability *= row[child % MAX_RADIX];
    }
}

impl Walkers {
    /// Each walker chooses a child, with odds in proportion to the candidates under it.
    pub(super) fn descend(&mut self, tree: Tree, depth: usize, generator: &mut Generator) {
        let thresholds = tree.thresholds.at(tree.plan, depth);
        dispatch!(instructions(), simd => match (thresholds, tree.plan.cell_levels[depth].radix.div_ceil(LANES)) {
            (Some(thresholds), _) => self.descend_by_thresholds(simd, tree, thresholds, depth, generator),
            (None, ..=2) => self.descend_by_sums::<_, 2>(simd, tree, depth, generator),
            (None, 3..=4) => self.descend_by_sums::<_, 4>(simd, tree, depth, generator),
            (None, 5..=7) => self.descend_by_sums::<_, 7>(simd, tree, depth, generator),
            (None, _) => self.descend_by_sums::<_, MOST_VECTORS>(simd, tree, depth, generator),
        });
    }

    /// Lists what each walker will read at `depth`, so that it can be prefetched.
    #[inline(always)]
    fn list_lookups(&mut self, plan: &Plan, depth: usize, start: impl Fn(&SourceLevel, usize) -> usize) {
        let (source_levels, levels) = (&self.source_levels[depth..], plan.cell_levels.len());
        self.lookups.clear();
        self.lookups.extend(self.walking.iter().map(move |walker| {
            let source = &source_levels[walker.source * levels];
            Lookup { symbol: source.symbol, start: start(source, walker.prefix) }
        }));
    }

    /// Sums the children's weights for each walker. `VECTORS` must hold them all.
    #[inline(always)]
    fn descend_by_sums<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        tree: Tree,
        depth: usize,
        generator: &mut Generator,
    ) {
        let (level, table) = (&tree.plan.cell_levels[depth], tree.tables.below(depth));
        debug_assert!(level.radix <= VECTORS * LANES);
        let compact = tree.placement.compact.as_ref().filter(|_| depth + 1 == tree.plan.cell_levels.len());
        let (radix, rows) = (level.radix, level.padded_rows());
        self.list_lookups(tree.plan, depth, move |source, prefix| source.place + prefix * radix);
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
        let (mut children, mut counts) = ([0; INTERLEAVED], [0.0; MAX_RADIX]);
        // Each stage is a long chain of dependent instructions. In loops of their own, the processor overlaps the
        // chains of several walkers.
        for (walkers, lookups) in self.walking.chunks_mut(INTERLEAVED).zip(self.lookups.chunks(INTERLEAVED)) {
            for (lookup, sums) in lookups.iter().zip(&mut sums) {
                let row = &rows[lookup.symbol % MAX_RADIX];
                *sums = if let Some(compact) = compact {
                    compact.count(lookup.start, &mut counts[..VECTORS * LANES]);
                    RunningSums::of_products(simd, row, &counts)
                } else {
                    RunningSums::of_products(simd, row, &table[lookup.start..])
                };
            }
            let sums = &sums[..walkers.len()];
            for (mark, sums) in marks.iter_mut().zip(sums) {
                let offsets = sums.offsets();
                *mark = (offsets, fraction(own_generator.next_u64()) * offsets.total);
            }
            for ((child, sums), (offsets, mark)) in children.iter_mut().zip(sums).zip(&marks) {
                ahead.next().into_iter().for_each(prefetch);
                *child = sums.index_at(simd, offsets, *mark);
            }
            for ((walker, lookup), &child) in walkers.iter_mut().zip(lookups).zip(&children) {
                walker.step(radix, &rows[lookup.symbol % MAX_RADIX], child);
            }
        }
        *generator = own_generator;
    }

    /// Makes the same choices as `descend_by_sums`, nearly all from a table.
    #[inline(always)]
    fn descend_by_thresholds<S: Simd>(
        &mut self,
        simd: S,
        tree: Tree,
        thresholds: LevelThresholds,
        depth: usize,
        generator: &mut Generator,
    ) {
        let (level, levels) = (&tree.plan.cell_levels[depth], tree.plan.cell_levels.len());
        let (radix, rows) = (level.radix, level.padded_rows());
        self.list_lookups(tree.plan, depth, |source, prefix| source.first_threshold + prefix);
        let mut ahead = self.lookups.iter();
        ahead.by_ref().take(INTERLEAVED).for_each(|lookup| thresholds.prefetch(lookup.start));
        let (mut draws, mut children) = ([0; INTERLEAVED], [None; INTERLEAVED]);
        for (walkers, lookups) in self.walking.chunks_mut(INTERLEAVED).zip(self.lookups.chunks(INTERLEAVED)) {
            let mut own_generator = generator.clone();
            for bits in &mut draws[..walkers.len()] {
                *bits = own_generator.next_u64();
                ahead.next().into_iter().for_each(|lookup| thresholds.prefetch(lookup.start));
            }
            *generator = own_generator;
            for ((child, lookup), &bits) in children.iter_mut().zip(lookups).zip(&draws) {
                *child = thresholds.child_at(simd, lookup.start, bits);
            }
            for ((walker, lookup), (child, &bits)) in walkers.iter_mut().zip(lookups).zip(children.iter().zip(&draws)) {
                let row = &rows[lookup.symbol % MAX_RADIX];
                // No closure, which might not be inlined and would then lose the vector instructions.
                let child = match *child {
                    Some(child) => child,
                    None => {
                        let start = self.source_levels[walker.source * levels + depth].place + walker.prefix * radix;
                        exact_child(simd, row, &tree.tables.below(depth)[start..], bits)
                    }
                };
                walker.step(radix, row, child);
                if depth + 1 == levels {
                    tree.placement.prefetch(walker.prefix);
                }
            }
        }
    }
}

/// The child that the fraction `bits` / 2⁶⁴ falls in, from the exact sums.
#[inline(always)]
fn exact_child<S: Simd>(simd: S, row: &[f64; MAX_RADIX], weights: &[f64], bits: u64) -> usize {
    let sums = RunningSums::<S, MOST_VECTORS>::of_products(simd, row, weights);
    let offsets = sums.offsets();
    sums.index_at(simd, &offsets, fraction(bits) * offsets.total)
}

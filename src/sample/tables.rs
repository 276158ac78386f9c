//! The expected number of candidates under each subtree, for each source.
//!
//! An entry of the table at depth t is indexed by a target's first t symbols and a source's remaining ones. It sums
//! the weights of the nodes under that target prefix, each times its probability with the source over the remaining
//! levels. So the deepest table holds the cells' own weights, and the first each source's expected candidates. Each
//! table follows from the next by multiplying one index with the level's matrix, as in Yates's algorithm for a
//! Kronecker product.
//!
//! Time O(levels × cells × radix), memory O(levels × cells). Yates, "The design and analysis of factorial
//! experiments", 1937.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4};
use rayon::prelude::*;

use super::aligned::{Aligned, CACHE_LINE};
use super::lanes::MOST_VECTORS;
use super::level::{Level, MAX_RADIX};
use super::placement::Placement;
use super::plan::Plan;
use super::rounded::RoundedLevel;
use crate::support::progress::{Cancelled, Progress};
use crate::support::vectors::instructions;

/// The groups of children in one piece of parallel work.
const PIECE: usize = 4096;
const PER_LINE: usize = CACHE_LINE / size_of::<f64>();

pub(super) struct Tables {
    /// From depth 0 to the number of cell levels. In each, the source's symbols are the more
    /// significant part of the index, so all that one source reads lies together.
    by_depth: Vec<Aligned<f64>>,
    /// For each level but the first, where no walker chooses.
    rounded: Vec<RoundedLevel>,
}

impl Tables {
    pub fn new(plan: &Plan, placement: &Placement, progress: &Progress) -> Result<Self, Cancelled> {
        let mut deeper = Aligned::zeros(plan.cells());
        deeper
            .entries()
            .par_iter_mut()
            .enumerate()
            .with_min_len(PIECE)
            .for_each(|(cell, weight)| *weight = placement.weight_of(cell));
        let mut by_depth = Vec::new();
        for level in plan.cell_levels.iter().rev() {
            let (mut table, groups) = (Aligned::zeros(plan.cells()), plan.cells() / level.radix);
            let mut pieces: Vec<Vec<&mut [f64]>> = (0..groups.div_ceil(PIECE)).map(|_| Vec::new()).collect();
            for of_symbol in table.entries().chunks_mut(groups) {
                pieces.iter_mut().zip(of_symbol.chunks_mut(PIECE)).for_each(|(piece, part)| piece.push(part));
            }
            let children = deeper.entries().par_chunks(PIECE * level.radix);
            children.zip(pieces).try_for_each(|(children, mut seen)| {
                dispatch!(instructions(), simd => apply(simd, level, children, &mut seen));
                progress.check()
            })?;
            by_depth.push(std::mem::replace(&mut deeper, table));
        }
        by_depth.push(deeper);
        by_depth.reverse();
        Ok(Self { by_depth, rounded: Vec::new() })
    }

    /// Makes the rounded tables, which walkers need. To make room, it drops [`Self::candidates_per_node`].
    pub fn round(&mut self, plan: &Plan) {
        self.by_depth[0] = Aligned::zeros(0);
        let round = |depth: usize| {
            let level = &plan.cell_levels[depth];
            RoundedLevel::new(level, self.below(depth), plan.cells() / level.radix)
        };
        self.rounded = (1..plan.cell_levels.len()).map(round).collect();
    }

    fn at(&self, depth: usize) -> &[f64] {
        self.by_depth[depth].padded()
    }

    /// By cell, for a source of weight 1, towards all nodes.
    pub fn candidates_per_node(&self) -> &[f64] {
        self.at(0)
    }

    /// The weights that are chosen among at `level`, in groups of its radix. Those under the children of a target
    /// prefix are group number `SourceLevel::first_group` plus the prefix.
    pub fn below(&self, level: usize) -> &[f64] {
        self.at(level + 1)
    }

    /// The same groups, rounded.
    pub fn rounded_below(&self, level: usize) -> &RoundedLevel {
        &self.rounded[level - 1]
    }

    /// The weights that a source in `cell` chooses among at `level`, under its own prefix.
    pub fn on_own_path(&self, plan: &Plan, level: usize, cell: usize) -> &[f64] {
        let (radix, stride) = (plan.cell_levels[level].radix, plan.strides[level]);
        &self.below(level)[(plan.first_group(cell % stride, level) + cell / (stride * radix)) * radix..][..radix]
    }
}

/// Sums each group of `children` as every source symbol sees it.
#[inline(always)]
fn apply<S: Simd>(simd: S, level: &Level, children: &[f64], seen: &mut [&mut [f64]]) {
    // A cache line of results at a time, since the symbols' parts of the table lie far apart.
    let mut sums = [[0.0; MAX_RADIX]; PER_LINE];
    for (line, groups) in children.chunks(PER_LINE * level.radix).enumerate() {
        for (sums, group) in sums.iter_mut().zip(groups.chunks(level.radix)) {
            let mut vectors = [f64x4::splat(simd, 0.0); MOST_VECTORS];
            for (b, child) in group.iter().enumerate() {
                // The matrix is symmetric, so this row is also the child's column.
                for (sum, column) in vectors.iter_mut().zip(level.padded_row(b).as_chunks().0) {
                    *sum += f64x4::load_array_ref(simd, column) * *child;
                }
            }
            for (vector, sums) in vectors.into_iter().zip(sums.as_chunks_mut().0) {
                vector.store_array(sums);
            }
        }
        for (symbol, of_symbol) in seen.iter_mut().enumerate() {
            let entries = of_symbol[line * PER_LINE..].iter_mut();
            entries.zip(&sums).for_each(|(entry, sums)| *entry = sums[symbol]);
        }
    }
}

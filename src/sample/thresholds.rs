//! A lookup table for the walkers' choices at the last levels, where most of them are made.
//!
//! A choice compares a random fraction with 32 cumulative sums, which depend on the source's remaining symbols and on
//! the target's prefix. The sources of one pass share their last symbol, so in a graph with many edges for each cell
//! the same sums are needed again and again. They are kept here as fractions of their total, rounded to 16 bits, which
//! takes one cache line. Under one choice in 600 is too close to call, and is made from the exact sums. So the table
//! changes no graph, and its use may depend on the number of threads.
//!
//! Time O(cells) for each level of each pass, on each thread.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i16x16};
use prefetch_index::prefetch_index;

use super::lanes::{MOST_VECTORS, RunningSums};
use super::level::MAX_RADIX;
use super::plan::Plan;
use super::tables::Tables;
use crate::support::budget::Budget;
use crate::support::vectors::instructions;

/// Further up, too few walkers pass to pay for a table.
const TABULATED_LEVELS: usize = 2;
/// With fewer children, the exact sums are about as quick.
const LEAST_RADIX: usize = 16;
/// The choices that each thread must expect from a table's entry, to pay for making it.
const LEAST_USES: f64 = 2.0;
/// Rounded fractions that differ by no more than this may be in the wrong order.
const MARGIN: i16 = 1;

/// The rounded cumulative sums of one choice.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Entry([i16; MAX_RADIX]);

/// The entries of one level, by the source's symbols from that level on, but for its last, and then by prefix.
#[derive(Clone, Copy)]
pub(super) struct LevelThresholds<'a>(&'a [Entry]);

/// One thread's tables, for the pass that it last worked on.
#[derive(Default)]
pub(super) struct Thresholds {
    pass: Option<usize>,
    /// From the last level upward. Empty if they would not pay.
    levels: Vec<Vec<Entry>>,
}

impl Thresholds {
    pub fn prepare(&mut self, plan: &Plan, tables: &Tables, pass: usize, budget: Budget) {
        if !pay_off(plan, budget) || self.pass.replace(pass) == Some(pass) {
            return;
        }
        self.levels.resize(TABULATED_LEVELS, Vec::new());
        for (depth, entries) in (0..plan.cell_levels.len()).rev().zip(&mut self.levels) {
            entries.resize(plan.cells() / plan.passes(), Entry([0; MAX_RADIX]));
            dispatch!(instructions(), simd => fill(simd, entries, plan, tables, depth, pass));
        }
    }

    pub fn at(&self, plan: &Plan, depth: usize) -> Option<LevelThresholds<'_>> {
        self.levels.get(plan.cell_levels.len() - 1 - depth).map(|entries| LevelThresholds(entries))
    }
}

/// Whether tables for all threads would save time, and fit in the memory that is left.
pub(super) fn pay_off(plan: &Plan, budget: Budget) -> bool {
    let copies = plan.cells() as f64 * rayon::current_num_threads() as f64;
    let bytes = copies * (TABULATED_LEVELS * size_of::<Entry>()) as f64 / plan.passes() as f64;
    plan.passes() >= LEAST_RADIX && plan.candidates >= LEAST_USES * copies && plan.bytes() + bytes <= budget.bytes()
}

#[inline(always)]
fn fill<S: Simd>(simd: S, entries: &mut [Entry], plan: &Plan, tables: &Tables, depth: usize, pass: usize) {
    let level = &plan.cell_levels[depth];
    for (index, entries) in entries.chunks_mut(plan.prefixes[depth] / level.radix).enumerate() {
        let cell = index * plan.passes() + pass;
        let (row, weights) =
            (level.padded_row(plan.symbol(cell, depth)), &tables.below(depth)[plan.place(cell, depth)..]);
        for (prefix, entry) in entries.iter_mut().enumerate() {
            let sums = RunningSums::<S, MOST_VECTORS>::of_products(simd, row, &weights[prefix * level.radix..]);
            entry.0 = sums.rounded_fractions(simd);
        }
    }
}

impl LevelThresholds<'_> {
    #[inline(always)]
    pub fn prefetch(self, entry: usize) {
        prefetch_index(self.0, entry);
    }

    /// The child that the fraction `bits` / 2⁶⁴ falls in, unless that is too close to call.
    #[inline(always)]
    pub fn child_at<S: Simd>(self, simd: S, entry: usize, bits: u64) -> Option<usize> {
        let (Entry(ends), mark) = (&self.0[entry], (bits >> 48) as i16 ^ i16::MIN);
        let is_passed = |ends| i16x16::from_slice(simd, ends).simd_lt(mark.saturating_sub(MARGIN));
        let passed = is_passed(&ends[..16]).narrow(is_passed(&ends[16..])).to_bitmask().count_ones();
        let child = RunningSums::<S, MOST_VECTORS>::index_after(passed as usize) % MAX_RADIX;
        (ends[child] > mark.saturating_add(MARGIN)).then_some(child)
    }
}

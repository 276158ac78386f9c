//! The tree of targets, as one source sees it.

use super::placement::{Placement, Run};
use super::plan::Plan;
use super::tables::Tables;
use super::thresholds::Thresholds;

/// The tree of targets, with all that is tabulated about it.
#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub plan: &'a Plan,
    pub placement: &'a Placement,
    pub tables: &'a Tables,
    pub thresholds: &'a Thresholds,
}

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
    /// Where its entries in the level's thresholds start.
    pub first_threshold: usize,
    /// The largest product that the levels below this one, and the tail, can give.
    pub bound_below: f64,
}

impl Tree<'_> {
    /// Fills in `levels` for a source, with one division for each.
    pub fn locate(&self, source: &Run, levels: &mut [SourceLevel]) {
        let plan = self.plan;
        let mut bound_below: f64 =
            plan.tail_symbols(source.tail).map(|(level, symbol)| level.row_maxima[symbol]).product();
        // The numbers that the cell's symbols spell above and below the level in hand.
        let (mut above, mut below) = (source.cell, 0);
        // The same from that level on, without the last symbol, which therefore has a stride of 0.
        let (mut within_pass, mut stride_within_pass) = (0, 0);
        for (depth, level) in plan.cell_levels.iter().enumerate().rev() {
            let symbol = above % level.radix;
            above /= level.radix;
            within_pass += symbol * stride_within_pass;
            stride_within_pass = (stride_within_pass * level.radix).max(1);
            let parents = if depth == 0 { 1 } else { plan.prefixes[depth - 1] };
            let (place, first_threshold) = (below * plan.prefixes[depth], within_pass * parents);
            debug_assert_eq!((symbol, place), (plan.symbol(source.cell, depth), plan.place(source.cell, depth)));
            levels[depth] = SourceLevel { symbol, place, first_threshold, bound_below };
            below += symbol * plan.strides[depth];
            bound_below *= level.row_maxima[symbol];
        }
    }
}

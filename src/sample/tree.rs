//! The tree of targets, as one source sees it.

use super::placement::{Placement, Run};
use super::plan::Plan;
use super::tables::Tables;

/// The tree of targets, with all that is tabulated about it.
#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub plan: &'a Plan,
    pub placement: &'a Placement,
    pub tables: &'a Tables,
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
    /// The group of children at which its part of the level's table starts.
    pub first_group: usize,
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
        for (depth, level) in plan.cell_levels.iter().enumerate().rev() {
            let symbol = above % level.radix;
            above /= level.radix;
            levels[depth] = SourceLevel { symbol, first_group: plan.first_group(below, depth), bound_below };
            below += symbol * plan.strides[depth];
            bound_below *= level.row_maxima[symbol];
        }
    }
}

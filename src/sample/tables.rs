//! The weight of all nodes, as each row sees it.
//!
//! The table at depth t is indexed like a cell whose first t symbols are the target's and whose
//! others are the source's. It holds the weight of the nodes under that target prefix, each times
//! its probability with the source over the remaining levels. So the deepest table is the cells'
//! own weights, and the first is each source's expected number of candidates.

use super::placement::Placement;
use super::plan::Plan;
use crate::support::progress::{Cancelled, Progress};

pub(super) struct Tables {
    /// From depth 0 to the number of cell levels. Past the first, each is stored so that the
    /// entries that differ only in their last target symbol lie side by side.
    by_depth: Vec<Vec<f64>>,
}

impl Tables {
    pub fn new(plan: &Plan, placement: &Placement, progress: &Progress) -> Result<Self, Cancelled> {
        let mut weights: Vec<f64> = (0..plan.cells()).map(|cell| placement.weight_of(cell)).collect();
        let mut by_depth = Vec::new();
        for (level, &stride) in plan.cell_levels.iter().zip(&plan.strides).rev() {
            let radix = level.radix;
            let mut table = vec![0.0; weights.len()];
            for (block, table) in weights.chunks_exact_mut(radix * stride).zip(table.chunks_exact_mut(radix * stride)) {
                for (rest, children) in table.chunks_exact_mut(radix).enumerate() {
                    progress.check()?;
                    for (b, child) in children.iter_mut().enumerate() {
                        *child = block[b * stride + rest];
                    }
                    let mut seen = [0.0; super::level::MAX_RADIX];
                    for (b, &child) in children.iter().enumerate().filter(|(_, child)| **child > 0.0) {
                        seen.iter_mut().zip(level.row(b)).for_each(|(sum, p)| *sum += p * child);
                    }
                    for a in 0..radix {
                        block[a * stride + rest] = seen[a];
                    }
                }
            }
            by_depth.push(table);
        }
        by_depth.push(weights);
        by_depth.reverse();
        Ok(Self { by_depth })
    }

    /// For a source of weight 1 in `cell`, towards all nodes.
    pub fn candidates_per_node(&self, cell: usize) -> f64 {
        self.by_depth[0][cell]
    }

    /// The weights under each child of target `prefix` at `level`, for a source whose cell number
    /// below that level is `rest`.
    pub fn children(&self, plan: &Plan, level: usize, prefix: usize, rest: usize) -> &[f64] {
        let radix = plan.cell_levels[level].radix;
        &self.by_depth[level + 1][(prefix * plan.strides[level] + rest) * radix..][..radix]
    }
}

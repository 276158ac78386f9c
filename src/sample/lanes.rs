//! A weighted random choice among a few dozen weights, with vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, i64x4};

use super::level::MAX_RADIX;

/// Fixed for all instruction sets, since the order of additions decides the graph.
pub(super) const LANES: usize = 4;
pub(super) const MOST_VECTORS: usize = MAX_RADIX / LANES;

/// Cumulative sums of weights. Each of the four lanes is summed separately, and then offset by the totals of the lanes
/// before it. So the order is lane by lane, and needs no shuffles.
pub(super) struct RunningSums<S: Simd> {
    within_lanes: [f64x4<S>; MOST_VECTORS],
}

/// Where each lane starts, and where the last ends.
pub(super) struct LaneOffsets {
    starts: [f64; LANES],
    pub total: f64,
}

impl<S: Simd> RunningSums<S> {
    #[inline(always)]
    pub fn of(mut weights: [f64x4<S>; MOST_VECTORS]) -> Self {
        for vector in 1..MOST_VECTORS {
            weights[vector] += weights[vector - 1];
        }
        Self { within_lanes: weights }
    }

    /// The sums of `row` times the first of `weights`.
    #[inline(always)]
    pub fn of_products(simd: S, row: &[f64; MAX_RADIX], weights: &[f64]) -> Self {
        let (mut products, weights) = ([f64x4::splat(simd, 0.0); MOST_VECTORS], &weights[..MOST_VECTORS * LANES]);
        for (vector, product) in products.iter_mut().enumerate() {
            let at = vector * LANES..(vector + 1) * LANES;
            *product = f64x4::from_slice(simd, &row[at.clone()]) * f64x4::from_slice(simd, &weights[at]);
        }
        Self::of(products)
    }

    #[inline(always)]
    pub fn offsets(&self) -> LaneOffsets {
        let lanes = self.within_lanes[MOST_VECTORS - 1].to_array();
        let starts = [0.0, lanes[0], lanes[0] + lanes[1], lanes[0] + lanes[1] + lanes[2]];
        LaneOffsets { starts, total: starts[3] + lanes[3] }
    }

    /// The weight in which a `mark` below the total falls. That is never a weight of zero.
    #[inline(always)]
    pub fn index_at(&self, simd: S, offsets: &LaneOffsets, mark: f64) -> usize {
        debug_assert!(mark <= offsets.total);
        let starts = f64x4::load_array(simd, offsets.starts);
        let mut passed = i64x4::splat(simd, 0);
        for sums in self.within_lanes {
            // A comparison that holds gives −1.
            passed -= (sums + starts).simd_le(mark).to_vector();
        }
        index_after(passed.reduce_sum() as usize, MOST_VECTORS)
    }
}

/// The weight that comes after so many others, in the order of summing.
#[inline(always)]
pub(super) fn index_after(passed: usize, vectors: usize) -> usize {
    passed % vectors * LANES + passed / vectors
}

//! A weighted random choice among a few dozen weights, with vector instructions.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

/// Fixed for all instruction sets, since the order of additions decides the graph.
pub(super) const LANES: usize = 4;

/// Cumulative sums of weights. Each of the four lanes is summed separately, and then offset by the totals of the lanes
/// before it. So the order is lane by lane, and needs no shuffles.
#[derive(Clone, Copy)]
pub(super) struct RunningSums<S: Simd, const VECTORS: usize> {
    ends: [f64x4<S>; VECTORS],
    pub total: f64,
}

impl<S: Simd, const VECTORS: usize> RunningSums<S, VECTORS> {
    #[inline(always)]
    pub fn of(simd: S, mut ends: [f64x4<S>; VECTORS]) -> Self {
        for vector in 1..VECTORS {
            ends[vector] += ends[vector - 1];
        }
        let lanes = ends[VECTORS - 1].to_array();
        let starts = [0.0, lanes[0], lanes[0] + lanes[1], lanes[0] + lanes[1] + lanes[2]];
        for end in &mut ends {
            *end += f64x4::load_array(simd, starts);
        }
        Self { ends, total: starts[3] + lanes[3] }
    }

    /// The weight in which a `mark` below the total falls. That is never a weight of zero.
    #[inline(always)]
    pub fn index_at(&self, mark: f64) -> usize {
        debug_assert!(mark <= self.total);
        let mut passed = 0;
        for (vector, end) in self.ends.iter().enumerate() {
            passed |= end.simd_le(mark).to_bitmask() << (vector * LANES);
        }
        let passed = passed.count_ones() as usize;
        passed % VECTORS * LANES + passed / VECTORS
    }
}

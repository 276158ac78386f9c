//! The degrees of a graph that is too large to keep, counted as its edges stream by.

use std::collections::HashMap;

use super::{Part, Sampler};
use crate::network::Statistics;
use crate::support::progress::{Cancelled, Progress};

/// A degree's low 16 bits. The few that overflow are kept apart.
pub(super) const BYTES_PER_NODE: f64 = 2.0;

impl Sampler {
    /// Counts the degrees. Only statistics that follow from degrees are valid in the result. `observe` is told the
    /// share done.
    pub(super) fn degrees(&self, mut observe: impl FnMut(f64), progress: &Progress) -> Result<Statistics, Cancelled> {
        let mut low_bits = vec![0u16; self.nodes() as usize];
        let mut carries: HashMap<u64, u64> = HashMap::new();
        self.stream(Part::WHOLE, <[_]>::to_vec, |edges, fraction| {
            for node in edges.into_iter().flat_map(<[u64; 2]>::from) {
                let count = &mut low_bits[node as usize];
                *count = count.wrapping_add(1);
                if *count == 0 {
                    *carries.entry(node).or_default() += 1 << u16::BITS;
                }
            }
            observe(fraction);
            progress.check()
        })?;
        let mut small = vec![0u64; 1 << u16::BITS];
        low_bits.iter().for_each(|&degree| small[usize::from(degree)] += 1);
        let mut large = std::collections::BTreeMap::new();
        for (node, carry) in carries {
            let low = low_bits[node as usize];
            small[usize::from(low)] -= 1;
            *large.entry(carry + u64::from(low)).or_default() += 1;
        }
        Ok(Statistics::from_degrees((0..).zip(small).chain(large)))
    }
}

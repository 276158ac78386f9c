//! Finds repeated pairs in a sequence that comes in groups, where only repeats within a group matter.
//!
//! It is a hash set with linear probing, in which the slots of earlier groups count as empty. Groups are mostly small,
//! so there are hardly any collisions, each of which would be a mispredicted branch.

use crate::support::random::GOLDEN;

/// Memory that serves one set after another.
#[derive(Default)]
pub(super) struct PairStorage {
    pairs: Vec<(u64, u64)>,
    slots: Vec<u32>,
}

pub(super) struct PairSet<'a> {
    /// The first `count` are in use.
    pairs: &'a mut [(u64, u64)],
    count: u32,
    /// A power of two of them. Each holds 1 + an index into `pairs`, or 0.
    slots: &'a mut [u32],
    group: u32,
    /// How many of the pairs belong to earlier groups.
    outdated: u32,
}

impl PairStorage {
    /// An empty set with room for `most` pairs. At most a third of its slots will be used.
    #[inline(always)]
    pub fn set_for(&mut self, most: usize) -> PairSet<'_> {
        self.pairs.resize(most, (0, 0));
        self.slots.clear();
        self.slots.resize((3 * most + 2).next_power_of_two(), 0);
        PairSet { pairs: &mut self.pairs, count: 0, slots: &mut self.slots, group: 0, outdated: 0 }
    }
}

impl PairSet<'_> {
    /// Whether the pair is new since `group` last changed.
    #[inline(always)]
    pub fn insert(&mut self, group: u32, (u, v): (u64, u64)) -> bool {
        let is_new_group = std::mem::replace(&mut self.group, group) != group;
        self.outdated = std::hint::select_unpredictable(is_new_group, self.count, self.outdated);
        // Fibonacci hashing: the high bits of the product choose the slot.
        let (hash, mask) = ((u.rotate_left(32) ^ v).wrapping_mul(GOLDEN), self.slots.len() - 1);
        let mut slot = (hash >> (mask as u64).leading_zeros()) as usize & mask;
        while self.slots[slot] > self.outdated {
            if self.pairs[self.slots[slot] as usize - 1] == (u, v) {
                return false;
            }
            slot = (slot + 1) & mask;
        }
        self.pairs[self.count as usize] = (u, v);
        self.count += 1;
        self.slots[slot] = self.count;
        true
    }
}

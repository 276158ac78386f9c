//! Finds repeated pairs in a sequence that comes in groups, where only repeats within a group matter.
//!
//! It is a hash set with linear probing, in which the slots of earlier groups count as empty. Groups are mostly small,
//! so there are hardly any collisions, each of which would be a mispredicted branch.

use crate::support::random::GOLDEN;

#[derive(Default)]
pub(super) struct PairSet {
    pairs: Vec<(u64, u64)>,
    /// A power of two of them. Each holds 1 + an index into `pairs`, or 0.
    slots: Vec<u32>,
    group: usize,
    /// How many of the pairs belong to earlier groups.
    outdated: u32,
}

impl PairSet {
    /// Forgets everything, and makes room for `most` pairs.
    pub fn clear_for(&mut self, most: usize) {
        self.pairs.clear();
        self.slots.clear();
        self.slots.resize((most + most / 2 + 2).next_power_of_two(), 0);
        self.outdated = 0;
    }

    /// Whether the pair is new since `group` last changed.
    #[inline(always)]
    pub fn insert(&mut self, group: usize, (u, v): (u64, u64)) -> bool {
        debug_assert!(self.pairs.len() < self.slots.len(), "the probing needs an empty slot");
        let is_new_group = std::mem::replace(&mut self.group, group) != group;
        self.outdated = std::hint::select_unpredictable(is_new_group, self.pairs.len() as u32, self.outdated);
        // Fibonacci hashing: the high bits of the product choose the slot.
        let (hash, mask) = ((u.rotate_left(32) ^ v).wrapping_mul(GOLDEN), self.slots.len() - 1);
        let mut slot = (hash >> (mask as u64).leading_zeros()) as usize & mask;
        while self.slots[slot] > self.outdated {
            if self.pairs[self.slots[slot] as usize - 1] == (u, v) {
                return false;
            }
            slot = (slot + 1) & mask;
        }
        self.pairs.push((u, v));
        self.slots[slot] = self.pairs.len() as u32;
        true
    }
}

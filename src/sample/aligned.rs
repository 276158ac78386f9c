//! Tables that start on a cache line, so that a group of children lies on as few lines as it can.

use std::ops::Range;

use super::level::MAX_RADIX;

pub(super) const CACHE_LINE: usize = 64;

pub(super) struct Aligned<T> {
    values: Vec<T>,
    entries: Range<usize>,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn zeros(length: usize) -> Self {
        let values = vec![T::default(); length + CACHE_LINE / size_of::<T>() + MAX_RADIX];
        let start = values.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>();
        Self { values, entries: start..start + length }
    }

    pub fn entries(&mut self) -> &mut [T] {
        &mut self.values[self.entries.clone()]
    }

    /// The entries and then zeros, so that the widest group can be read from anywhere.
    #[inline(always)]
    pub fn padded(&self) -> &[T] {
        &self.values[self.entries.start..]
    }
}

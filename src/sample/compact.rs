//! Where the cells start, at two bytes a cell.
//!
//! The last step of every candidate reads a cell at random. Where there are millions of cells with
//! a few nodes each, this copy stays in the cache and the full tables do not.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::level::MAX_RADIX;

/// Cells between two full starts: the marks then add only a sixteenth to the size.
const CELLS_PER_MARK: usize = 64;

pub(super) struct CompactStarts {
    /// The low bits of each start. Padding follows, so that a whole vector can be read from anywhere.
    low: Vec<u16>,
    /// Some of the starts in full.
    marks: Vec<u64>,
}

impl CompactStarts {
    /// `None` if too many nodes lie between two marks for the low bits to tell them apart.
    pub fn of(starts: &[u64]) -> Option<Self> {
        let marks: Vec<u64> = starts.iter().step_by(CELLS_PER_MARK).chain(starts.last()).copied().collect();
        let is_sparse = marks.windows(2).all(|pair| pair[1] - pair[0] <= u16::MAX.into());
        is_sparse.then(|| Self { low: starts.iter().map(|start| *start as u16).chain([0; MAX_RADIX]).collect(), marks })
    }

    #[inline(always)]
    pub fn prefetch(&self, cells: Range<usize>) {
        prefetch_index(&self.low, cells.start);
        prefetch_index(&self.low, cells.end);
        prefetch_index(&self.marks, cells.start / CELLS_PER_MARK);
    }

    /// Writes the number of nodes in each cell from `first` on.
    #[inline(always)]
    pub fn count(&self, first: usize, counts: &mut [u16]) {
        let low = &self.low[first..=first + counts.len()];
        for (cell, count) in counts.iter_mut().enumerate() {
            *count = low[cell + 1].wrapping_sub(low[cell]);
        }
    }

    #[inline(always)]
    pub fn nodes_in(&self, cell: usize) -> Range<u64> {
        let mark = self.marks[cell / CELLS_PER_MARK];
        let start_of = |cell: usize| mark + u64::from(self.low[cell].wrapping_sub(mark as u16));
        start_of(cell)..start_of(cell + 1)
    }
}

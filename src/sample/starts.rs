//! The first node of each cell.
//!
//! Every candidate ends by reading a cell at random. Where there are millions of cells with a few nodes each, two bytes
//! a cell are enough, and they stay in the cache where eight would not.

use std::ops::Range;

use prefetch_index::prefetch_index;

/// Cells between two full starts: the marks then add only a sixteenth to the size.
const CELLS_PER_MARK: usize = 64;

/// Both forms have one more entry, for N.
pub(super) enum Starts {
    Full(Vec<u64>),
    /// The low bits of each start, and some of the starts in full.
    Compact {
        low: Vec<u16>,
        marks: Vec<u64>,
    },
}

impl Starts {
    /// From the number of nodes in each cell. It is compact if the low bits tell apart all nodes between two marks.
    pub fn of_counts(counts: Vec<u64>) -> Self {
        let mut starts = counts;
        starts.push(0);
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let marks: Vec<u64> = starts.iter().step_by(CELLS_PER_MARK).chain(starts.last()).copied().collect();
        if marks.windows(2).any(|pair| pair[1] - pair[0] > u16::MAX.into()) {
            return Self::Full(starts);
        }
        Self::Compact { low: starts.iter().map(|start| *start as u16).collect(), marks }
    }

    pub fn cells(&self) -> usize {
        match self {
            Self::Full(starts) => starts.len() - 1,
            Self::Compact { low, .. } => low.len() - 1,
        }
    }

    #[inline(always)]
    pub fn nodes_in(&self, cell: usize) -> Range<u64> {
        match self {
            Self::Full(starts) => starts[cell]..starts[cell + 1],
            Self::Compact { low, marks } => {
                let (mark, end, start) = (marks[cell / CELLS_PER_MARK], low[cell + 1], low[cell]);
                let first = mark + u64::from(start.wrapping_sub(mark as u16));
                first..first + u64::from(end.wrapping_sub(start))
            }
        }
    }

    /// Starts to fetch what `nodes_in` will read.
    #[inline(always)]
    pub fn prefetch(&self, cell: usize) {
        match self {
            Self::Full(starts) => prefetch_index(starts, cell),
            Self::Compact { low, marks } => {
                prefetch_index(low, cell);
                prefetch_index(marks, cell / CELLS_PER_MARK);
            }
        }
    }

    /// The cell that holds `node`, by binary search. Past the last node, it is the number of cells.
    pub fn cell_of(&self, node: u64) -> usize {
        let (mut first, mut last) = (0, self.cells());
        while first < last {
            let middle = first.midpoint(last);
            if self.nodes_in(middle).end <= node { first = middle + 1 } else { last = middle }
        }
        first
    }
}

//! Runs of degrees that are counted together.

use std::ops::Range;

use super::Statistics;

/// Consecutive bins with integer edges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Bins {
    edges: Vec<u64>,
}

impl Bins {
    /// One bin for each degree from `first` to `last`.
    pub fn each(first: u64, last: u64) -> Self {
        Self { edges: (first..=last + 1).collect() }
    }

    /// At most `most` bins of one width that cover `first` to `last`.
    pub fn even(first: u64, last: u64, most: u64) -> Self {
        let width = (last - first + 1).div_ceil(most);
        Self { edges: (0..=(last - first) / width + 1).map(|bin| first + bin * width).collect() }
    }

    /// Bins from `first` that widen by a constant ratio, until one holds `last`.
    pub fn logarithmic(first: u64, last: u64, per_decade: f64) -> Self {
        let ratio = 10f64.powf(1.0 / per_decade);
        let next = |&edge: &u64| (edge <= last).then(|| ((edge as f64 * ratio).round() as u64).max(edge + 1));
        Self { edges: std::iter::successors(Some(first), next).collect() }
    }

    /// A bin for each of the rising `degrees`, and one for each gap between them.
    pub fn isolating(degrees: &[u64]) -> Self {
        debug_assert!(degrees.is_sorted());
        let mut edges: Vec<u64> = degrees.iter().flat_map(|&degree| [degree, degree + 1]).collect();
        edges.dedup();
        Self { edges }
    }

    /// From their edges, which must rise.
    pub fn with_edges(edges: Vec<u64>) -> Self {
        debug_assert!(edges.len() >= 2 && edges.is_sorted_by(|a, b| a < b));
        Self { edges }
    }

    /// Bins from degree 1 whose edges are the rounded powers of ten to a multiple of 1 / `per_decade`.
    pub fn by_decade(last: u64, per_decade: u32) -> Self {
        let mut edges = vec![1];
        for edge in (1..).map(|step| 10f64.powf(f64::from(step) / f64::from(per_decade)).round() as u64) {
            edges.push(edge);
            if edge > last.max(1) {
                break;
            }
        }
        edges.dedup();
        Self { edges }
    }

    /// The same bins, with the last made wide enough to hold `last`.
    pub fn with_last_bin_through(mut self, last: u64) -> Self {
        self.edges.last_mut().into_iter().for_each(|edge| *edge = (*edge).max(last + 1));
        self
    }

    /// Bins that start at degree 1, with one for degree 0 before them.
    pub fn with_degree_zero(mut self) -> Self {
        self.edges.insert(0, 0);
        self
    }

    /// Adds up the values of (degree, value) pairs bin by bin.
    pub fn sums(&self, pairs: &[(u64, f64)]) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        pairs
            .iter()
            .filter_map(|&(degree, value)| Some((self.find(degree)?, value)))
            .for_each(|(bin, value)| sums[bin] += value);
        sums
    }

    /// These bins, from the first that holds one of the (degree, count) pairs, merged until each holds
    /// `enough` nodes. Degree 0 stays by itself.
    pub fn merged(&self, counts: &[(u64, f64)], enough: f64) -> Self {
        let nodes = self.sums(counts);
        let first = nodes.iter().position(|nodes| *nodes > 0.0).unwrap_or(0);
        let (mut edges, mut held, mut left) = (vec![self.edges[first]], 0.0, nodes.iter().sum::<f64>());
        for (range, nodes) in self.ranges().zip(nodes).skip(first) {
            (held, left) = (held + nodes, left - nodes);
            if range.start == 0 || range.end == self.span().end || f64::min(held, left) >= enough {
                edges.push(range.end);
                held = 0.0;
            }
        }
        Self { edges }
    }

    /// The same bins, with the first made wide enough to start at `first`.
    pub fn starting_at(mut self, first: u64) -> Self {
        self.edges[0] = self.edges[0].min(first);
        self
    }

    /// The same bins, cut short after `last`.
    pub fn ending_at(mut self, last: u64) -> Self {
        self.edges.retain(|&edge| edge <= last);
        self.edges.push(last + 1);
        self
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn range(&self, bin: usize) -> Range<u64> {
        self.edges[bin]..self.edges[bin + 1]
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        self.edges.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// All the degrees covered.
    pub fn span(&self) -> Range<u64> {
        self.edges[0]..self.edges[self.len()]
    }

    pub fn width(&self, bin: usize) -> f64 {
        (self.edges[bin + 1] - self.edges[bin]) as f64
    }

    /// The degree at which a bin is drawn.
    pub fn centre(&self, bin: usize) -> f64 {
        self.edges[bin] as f64 + (self.width(bin) - 1.0) / 2.0
    }

    pub fn find(&self, degree: u64) -> Option<usize> {
        self.span().contains(&degree).then(|| self.edges.partition_point(|&edge| edge <= degree) - 1)
    }

    /// Adds up a graph's nodes bin by bin.
    pub fn totals(&self, statistics: &Statistics) -> Vec<BinTotals> {
        let mut totals = vec![BinTotals::default(); self.len()];
        for group in statistics.groups() {
            if let Some(bin) = self.find(group.degree) {
                let sums = [group.clustering_sum(), group.annd_sum()].map(|sum| sum.unwrap_or(0.0));
                totals[bin].add(group.degree, group.nodes as f64, sums);
            }
        }
        totals
    }
}

/// A sum and what it is to be divided by.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Mean {
    pub sum: f64,
    pub weight: f64,
}

impl Mean {
    pub fn add(&mut self, sum: f64, weight: f64) {
        self.sum += sum;
        self.weight += weight;
    }

    pub fn value(self) -> Option<f64> {
        (self.weight > 0.0).then(|| self.sum / self.weight)
    }
}

/// What the nodes of one bin add up to, in a graph or in expectation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct BinTotals {
    /// A count of nodes, or a share of them.
    pub mass: f64,
    pub clustering: Mean,
    pub annd: Mean,
}

impl BinTotals {
    pub fn sum(bins: &[Self]) -> Self {
        let mut all = Self::default();
        for bin in bins {
            all.mass += bin.mass;
            all.clustering.add(bin.clustering.sum, bin.clustering.weight);
            all.annd.add(bin.annd.sum, bin.annd.weight);
        }
        all
    }

    /// Adds nodes of one degree, given their summed clustering and neighbours' mean degree.
    pub fn add(&mut self, degree: u64, mass: f64, [clustering, annd]: [f64; 2]) {
        self.mass += mass;
        if degree >= 1 {
            self.annd.add(annd, mass);
        }
        if degree >= 2 {
            self.clustering.add(clustering, mass);
        }
    }
}

//! The three curves by degree, summed over bins. This is the annealer's inner loop.
//!
//! Small degrees are taken one by one, by a recurrence. Large ones are integrated over the few
//! standard deviations in which a class has any mass, so the cost does not grow with the degree.

use std::ops::Range;

use super::classes::Class;
use super::law::{DegreeLaw, LawAtDegree};
use crate::network::bins::{BinTotals, Bins};

/// Degrees below this are taken one by one.
const DENSE_LIMIT: u64 = 16_384;
/// The recurrence restarts from logarithms this often, before it can underflow.
const BLOCK: usize = 64;
const LANES: usize = 8;
/// A class is left out where it holds less than e to this power of all nodes.
const LN_FLOOR: f64 = -70.0;

/// What all classes share over one block of degrees.
struct Block {
    degrees: Range<u64>,
    ends: [LawAtDegree; 2],
    first_growth: f64,
    /// ρ(first + j) is ρ(first) · (odds · `first_growth`)ʲ · `corrections[j]`.
    corrections: [f64; BLOCK],
}

impl Block {
    fn new(law: DegreeLaw, degrees: Range<u64>) -> Self {
        let first_growth = law.growth(degrees.start);
        let mut corrections = [1.0; BLOCK];
        for j in 1..BLOCK {
            let growth = law.growth(degrees.start + j as u64 - 1);
            corrections[j] = if growth > 0.0 { corrections[j - 1] * growth / first_growth } else { 0.0 };
        }
        Self { ends: [law.at(degrees.start), law.at(degrees.end - 1)], degrees, first_growth, corrections }
    }
}

/// A class in the terms that the recurrence needs.
struct Term<const SUMS: usize> {
    ln_weight: f64,
    ln_reach: f64,
    ln_miss: f64,
    odds: f64,
    mean: f64,
    factors: [f64; SUMS],
}

/// Bins and a law, prepared so that many measures can be evaluated on them.
pub(crate) struct BinnedDegrees {
    law: DegreeLaw,
    bins: Bins,
    blocks: Vec<Block>,
}

impl BinnedDegrees {
    pub fn new(law: DegreeLaw, bins: Bins) -> Self {
        let Range { start, end } = bins.span();
        let end = end.min(DENSE_LIMIT);
        let blocks = (start..end).step_by(BLOCK).map(|first| Block::new(law, first..end.min(first + BLOCK as u64)));
        Self { law, blocks: blocks.collect(), bins }
    }

    pub fn law(&self) -> DegreeLaw {
        self.law
    }

    /// The share of nodes in each bin.
    pub fn masses(&self, classes: &[Class]) -> Vec<f64> {
        let mut masses = vec![0.0; self.bins.len()];
        self.sum(classes, |_| [1.0], |bin, _, [mass]| masses[bin] += mass);
        masses
    }

    pub fn totals(&self, classes: &[Class]) -> Vec<BinTotals> {
        let mut totals = vec![BinTotals::default(); self.bins.len()];
        let factors = |class: &Class| {
            let annd = self.law.annd(class);
            [1.0, class.clustering, annd.intercept, annd.slope]
        };
        self.sum(classes, factors, |bin, degree, [mass, clustering, intercept, slope]| {
            totals[bin].add(degree, mass, [clustering, intercept + slope * degree as f64]);
        });
        totals
    }

    /// Calls `add` with a bin, a degree in it, and sums of mass times each of a class's `factors`.
    fn sum<const SUMS: usize>(
        &self,
        classes: &[Class],
        factors: impl Fn(&Class) -> [f64; SUMS],
        mut add: impl FnMut(usize, u64, [f64; SUMS]),
    ) {
        let span = self.bins.span();
        let mut terms = Vec::with_capacity(classes.len());
        for class in classes.iter().filter(|class| class.ln_weight > LN_FLOOR) {
            let factors = factors(class);
            // The recurrence divides by 1 − w.
            let by_recurrence = class.reach <= 0.5;
            let from = if by_recurrence { span.start.max(DENSE_LIMIT) } else { span.start };
            if from < span.end {
                self.integrate(class, from, |bin, degree, mass| add(bin, degree, factors.map(|factor| factor * mass)));
            }
            if by_recurrence {
                let Class { ln_weight, ln_reach, .. } = *class;
                let law = self.law;
                terms.push(Term {
                    ln_weight,
                    ln_reach,
                    ln_miss: law.ln_miss(class),
                    odds: law.odds(class),
                    mean: law.mean(class),
                    factors,
                });
            }
        }
        let mut bin = 0;
        for block in &self.blocks {
            let sums = sum_block(block, &terms);
            for (j, degree) in block.degrees.clone().enumerate() {
                bin += usize::from(degree == self.bins.range(bin).end);
                add(bin, degree, std::array::from_fn(|sum| sums[sum][j] * block.corrections[j]));
            }
        }
    }

    /// Sums one class from degree `from` on: exactly while it is narrow, else by Gauss's rule.
    fn integrate(&self, class: &Class, from: u64, mut add: impl FnMut(usize, u64, f64)) {
        let [first, last] = self.law.bulk(class, class.ln_weight - LN_FLOOR);
        let (mut degree, end) = (first.max(from), (last + 1).min(self.bins.span().end));
        let Some(mut bin) = self.bins.find(degree) else { return };
        let panel = (self.law.variance(class).sqrt() as u64 / 4).max(1);
        let mass_at = |degree: u64| (class.ln_weight + self.law.at(degree).ln_probability(class)).exp();
        while degree < end {
            bin += usize::from(degree == self.bins.range(bin).end);
            let width = panel.min(end - degree).min(self.bins.range(bin).end - degree);
            if width < 5 {
                add(bin, degree, mass_at(degree));
                degree += 1;
                continue;
            }
            // Three integer points of an odd panel, weighted to sum any cubic exactly.
            let half = (width - 1) / 2;
            let (middle, width) = (degree + half, (2 * half + 1) as f64);
            let offset = ((0.15f64.sqrt() * width).round() as u64).min(half);
            let outer = width * (width * width - 1.0) / (24.0 * (offset as f64).powi(2));
            for (point, weight) in [(middle - offset, outer), (middle, width - 2.0 * outer), (middle + offset, outer)] {
                add(bin, point, weight * mass_at(point));
            }
            degree += 2 * half + 1;
        }
    }
}

/// The sums over all classes at each degree of a block, before its corrections.
fn sum_block<const SUMS: usize>(block: &Block, terms: &[Term<SUMS>]) -> [[f64; BLOCK]; SUMS] {
    let mut sums = [[0.0; BLOCK]; SUMS];
    for term in terms {
        let [at_first, at_last] = block.ends.map(|end| term.ln_weight + end.plain(term.ln_reach, term.ln_miss));
        let peaks_inside = (block.degrees.start as f64..block.degrees.end as f64).contains(&term.mean);
        if at_first < LN_FLOOR && at_last < LN_FLOOR && !peaks_inside {
            continue;
        }
        let ratio = term.odds * block.first_growth;
        let mut lanes = [at_first.exp(); LANES];
        for lane in 1..LANES {
            lanes[lane] = lanes[lane - 1] * ratio;
        }
        let stride = ratio.powi(LANES as i32);
        for start in (0..BLOCK).step_by(LANES) {
            for (sum, factor) in sums.iter_mut().zip(term.factors) {
                for (sum, lane) in sum[start..start + LANES].iter_mut().zip(lanes) {
                    *sum += factor * lane;
                }
            }
            lanes = lanes.map(|lane| lane * stride);
        }
    }
    sums
}

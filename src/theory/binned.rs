//! The degree distribution, clustering and ANND, summed over bins of degrees. This is the annealer's inner loop.
//!
//! Each class adds a binomial. Up to `DENSE_LIMIT` its terms come from the recurrence for ρ(d + 1) / ρ(d), which needs
//! no exponentials. Above that it is integrated by Gaussian quadrature over the few standard deviations in which it
//! has any mass.
//!
//! Time O(classes × degrees) below the limit, and independent of the degree above it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4, f64x8};

use super::classes::Class;
use super::law::{DegreeLaw, LawAtDegree};
use crate::network::bins::{BinTotals, Bins};
use crate::support::vectors::instructions;

/// Degrees below this are taken one by one.
const DENSE_LIMIT: u64 = 16_384;
/// The degrees in one block of the recurrence: few enough that it cannot underflow within a block.
const BLOCK: usize = 64;
/// The recurrence is restarted from logarithms after this many blocks, to bound rounding errors, and wherever it nears
/// underflow.
const CARRIED_BLOCKS: u64 = 8;
const LEAST_CARRIED: f64 = 1e-100;
const LANES: usize = 8;
/// A class is skipped at degrees where the logarithm of its share of all nodes is below this.
const LN_FLOOR: f64 = -70.0;
const FLOOR: f64 = 4e-31;

/// What all classes share over one block of degrees.
struct Block {
    degrees: Range<u64>,
    ends: [LawAtDegree; 2],
    first_growth: f64,
    /// ρ(first + j) is ρ(first) · (odds · `first_growth`)ʲ · `corrections[j]`.
    corrections: [f64; BLOCK + 1],
    may_carry: bool,
}

impl Block {
    fn new(law: DegreeLaw, degrees: Range<u64>) -> Self {
        let first_growth = law.growth(degrees.start);
        let mut corrections = [1.0; BLOCK + 1];
        for j in 1..=BLOCK {
            let growth = law.growth(degrees.start + j as u64 - 1);
            corrections[j] = if growth > 0.0 { corrections[j - 1] * growth / first_growth } else { 0.0 };
        }
        let may_carry = !(degrees.start / BLOCK as u64).is_multiple_of(CARRIED_BLOCKS);
        Self { may_carry, ends: [law.at(degrees.start), law.at(degrees.end - 1)], degrees, first_growth, corrections }
    }

    /// A class's mass at the first degree, or 0 if it has next to none in the whole block.
    #[inline(always)]
    fn first_mass<const SUMS: usize>(&self, term: &Term<SUMS>) -> f64 {
        let Range { start, end } = self.degrees;
        if self.may_carry && term.first > LEAST_CARRIED {
            return if term.first < FLOOR && term.mean < start as f64 { 0.0 } else { term.first };
        }
        let at = |end: usize| term.ln_weight + self.ends[end].plain(term.ln_reach, term.ln_miss);
        let matters = at(0) >= LN_FLOOR || (term.mean >= start as f64 && (term.mean < end as f64 || at(1) >= LN_FLOOR));
        if matters { at(0).exp() } else { 0.0 }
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
    /// Its mass at the start of a block, or 0 if that is not known or does not matter.
    first: f64,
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
                integrate(self.law, &self.bins, class, from, |bin, degree, mass| {
                    add(bin, degree, factors.map(|factor| factor * mass))
                });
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
                    first: 0.0,
                });
            }
        }
        let mut bin = 0;
        for block in &self.blocks {
            let sums = dispatch!(instructions(), simd => sum_block(simd, block, &mut terms));
            if self.bins.len() as u64 == span.end - span.start {
                let first = (block.degrees.start - span.start) as usize;
                for (j, degree) in block.degrees.clone().enumerate() {
                    add(first + j, degree, std::array::from_fn(|sum| sums[sum][j]));
                }
                continue;
            }
            for (j, degree) in block.degrees.clone().enumerate() {
                bin += usize::from(degree == self.bins.range(bin).end);
                add(bin, degree, std::array::from_fn(|sum| sums[sum][j]));
            }
        }
    }
}

/// Sums one class from degree `from` on: exactly while it is narrow, else by Gauss's rule.
pub(super) fn integrate(law: DegreeLaw, bins: &Bins, class: &Class, from: u64, mut add: impl FnMut(usize, u64, f64)) {
    let [first, last] = law.bulk(class, class.ln_weight - LN_FLOOR);
    let (mut degree, end) = (first.max(from), (last + 1).min(bins.span().end));
    let Some(mut bin) = bins.find(degree) else { return };
    let panel = (law.variance(class).sqrt() as u64 / 4).max(1);
    let mass_at = |degree: u64| (class.ln_weight + law.at(degree).ln_probability(class)).exp();
    while degree < end {
        bin += usize::from(degree == bins.range(bin).end);
        let width = panel.min(end - degree).min(bins.range(bin).end - degree);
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

/// The sums over all classes at each degree of a block. Blocks must come in order.
/// The first factor of every class must be 1.
#[inline(always)]
fn sum_block<S: Simd, const SUMS: usize>(simd: S, block: &Block, terms: &mut [Term<SUMS>]) -> [[f64; BLOCK]; SUMS] {
    debug_assert!(terms.iter().all(|term| term.factors[0] == 1.0));
    let mut sums = [[f64x8::splat(simd, 0.0); BLOCK / LANES]; SUMS];
    terms.iter_mut().for_each(|term| term.first = block.first_mass(term));
    for term in terms.iter_mut().filter(|term| term.first > 0.0) {
        let ratio = term.odds * block.first_growth;
        let (square, fourth) = (ratio * ratio, ratio * ratio * (ratio * ratio));
        let low = f64x4::load_array(simd, [1.0, ratio, square, square * ratio]) * term.first;
        let (mut masses, stride) = (low.combine(low * fourth), fourth * fourth);
        for vector in 0..BLOCK / LANES {
            for (sum, factor) in sums.iter_mut().zip(term.factors) {
                sum[vector] += if SUMS == 1 { masses } else { masses * factor };
            }
            masses *= stride;
        }
        term.first = masses.to_array()[0] * block.corrections[BLOCK];
    }
    let mut plain = [[0.0; BLOCK]; SUMS];
    for (plain, sum) in plain.iter_mut().zip(sums) {
        for (vector, sum) in sum.into_iter().enumerate() {
            let at = vector * LANES..(vector + 1) * LANES;
            (sum * f64x8::from_slice(simd, &block.corrections[at.clone()])).store_slice(&mut plain[at]);
        }
    }
    plain
}

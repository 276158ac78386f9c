//! The degree of a node in one class: binomial, or Poisson as in the paper.

use std::f64::consts::TAU;

use super::Variant;
use super::classes::Class;

/// Above this degree the plain formula loses digits, and Loader's saddle-point form (2000) is used.
const PLAIN_FORMULA_LIMIT: u64 = 20_000;

/// How the degrees of a class are distributed among N nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DegreeLaw {
    nodes: u64,
    variant: Variant,
}

/// The neighbours' mean degree in a class is a straight line in the node's own degree.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub intercept: f64,
    pub slope: f64,
}

impl Line {
    pub fn at(self, degree: f64) -> f64 {
        self.intercept + self.slope * degree
    }
}

impl DegreeLaw {
    pub fn new(nodes: u64, variant: Variant) -> Self {
        Self { nodes, variant }
    }

    fn is_binomial(self) -> bool {
        self.variant == Variant::Exact
    }

    /// How many nodes one node could link to.
    pub(super) fn partners(self) -> f64 {
        (self.nodes - u64::from(self.is_binomial())) as f64
    }

    pub(super) fn mean(self, class: &Class) -> f64 {
        self.partners() * class.reach
    }

    pub(super) fn variance(self, class: &Class) -> f64 {
        self.mean(class) * if self.is_binomial() { class.miss() } else { 1.0 }
    }

    /// The degrees outside which each tail holds less than exp(−`ln_odds`), by Bernstein's inequality.
    pub(super) fn bulk(self, class: &Class, ln_odds: f64) -> [u64; 2] {
        let (mean, variance) = (self.mean(class), self.variance(class));
        let spread = (2.0 * ln_odds * variance).sqrt();
        let skew = if variance > 0.0 { ln_odds * 2.0 / 3.0 } else { 0.0 };
        let skew_below = if class.reach > 0.5 { skew } else { 0.0 };
        let largest = if self.is_binomial() { self.nodes - 1 } else { u64::MAX / 2 };
        [(mean - spread - skew_below).floor(), (mean + spread + skew).ceil()].map(|degree| (degree as u64).min(largest))
    }

    pub(super) fn annd(self, class: &Class) -> Line {
        if !self.is_binomial() {
            return Line { intercept: self.partners() * class.neighbour_reach, slope: 0.0 };
        }
        // The chance that a neighbour links to a node that is not itself a neighbour.
        let beyond = match class.miss() {
            0.0 => 0.0,
            miss => ((class.neighbour_reach - class.reach * class.clustering) / miss).clamp(0.0, 1.0),
        };
        Line { intercept: 1.0 - class.clustering + self.partners() * beyond, slope: class.clustering - beyond }
    }

    /// ρ(d + 1) / ρ(d) is `odds(class) · growth(d)`.
    pub(super) fn odds(self, class: &Class) -> f64 {
        if self.is_binomial() { class.reach / class.miss() } else { class.reach }
    }

    pub(super) fn growth(self, degree: u64) -> f64 {
        let left = if self.is_binomial() { (self.nodes - 1).saturating_sub(degree) } else { self.nodes };
        left as f64 / (degree + 1) as f64
    }

    /// The logarithm of the chance to miss one given node.
    pub(super) fn ln_miss(self, class: &Class) -> f64 {
        if self.is_binomial() { class.ln_miss() } else { -class.reach }
    }

    /// The share of nodes that have a link. It is above 0, so that it can be divided by.
    pub(crate) fn linked_share(self, classes: &[Class]) -> f64 {
        classes.iter().map(|class| class.ln_weight.exp() * self.chance_of_a_link(class)).sum::<f64>().clamp(1e-300, 1.0)
    }

    fn chance_of_a_link(self, class: &Class) -> f64 {
        -(self.partners() * self.ln_miss(class)).exp_m1()
    }

    /// The chance that a node has a clustering coefficient, which takes two links.
    pub(crate) fn chance_of_two_links(self, class: &Class) -> f64 {
        let mean = self.mean(class);
        if mean < 1e-4 {
            return mean * class.reach * self.growth(1);
        }
        let others = self.partners() - f64::from(u8::from(self.is_binomial()));
        let exactly_one = if others > 0.0 { mean * (others * self.ln_miss(class)).exp() } else { mean };
        (self.chance_of_a_link(class) - exactly_one).max(0.0)
    }

    /// The part of the law at one degree that all classes share.
    pub(super) fn at(self, degree: u64) -> LawAtDegree {
        let (n, d) = (self.partners(), degree as f64);
        let misses = if self.is_binomial() { (self.nodes - 1).saturating_sub(degree) as f64 } else { n };
        let is_plain = degree <= PLAIN_FORMULA_LIMIT || misses == 0.0;
        // ln d! = d ln d − d + remainder(d)
        let remainder = |x: f64| 0.5 * (TAU * x).ln() + stirling_error(x);
        let shared = if self.is_binomial() && degree >= self.nodes {
            f64::NEG_INFINITY
        } else if degree == 0 || misses == 0.0 {
            0.0
        } else {
            let (remainders, from_misses) = if self.is_binomial() {
                let ln_missed = if d < misses { (-d / n).ln_1p() } else { (misses / n).ln() };
                (remainder(n) - remainder(d) - remainder(misses), -misses * ln_missed)
            } else {
                (-remainder(d), d)
            };
            remainders + if is_plain { d * (n / d).ln() + from_misses } else { 0.0 }
        };
        LawAtDegree { law: self, degree: d, misses, shared, is_plain }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LawAtDegree {
    law: DegreeLaw,
    degree: f64,
    misses: f64,
    shared: f64,
    is_plain: bool,
}

impl LawAtDegree {
    pub fn ln_probability(&self, class: &Class) -> f64 {
        if self.is_plain {
            return self.plain(class.ln_reach, self.law.ln_miss(class));
        }
        let of_misses =
            if self.law.is_binomial() { deviance(self.misses, self.law.partners() * class.miss()) } else { 0.0 };
        self.shared - deviance(self.degree, self.law.mean(class)) - of_misses
    }

    /// The same, for a caller that has the logarithms and a degree within the plain formula's limit.
    pub fn plain(&self, ln_reach: f64, ln_miss: f64) -> f64 {
        let times = |count: f64, ln_chance: f64| if count == 0.0 { 0.0 } else { count * ln_chance };
        self.shared + times(self.degree, ln_reach) + times(self.misses, ln_miss)
    }
}

/// ln x! less Stirling's approximation.
fn stirling_error(x: f64) -> f64 {
    if x < 30.0 {
        return libm::lgamma(x + 1.0) - (x * x.ln() - x + 0.5 * (TAU * x).ln());
    }
    let inverse_square = 1.0 / (x * x);
    (1.0 / 12.0 - inverse_square * (1.0 / 360.0 - inverse_square * (1.0 / 1260.0 - inverse_square / 1680.0))) / x
}

/// x ln(x / mean) + mean − x, without cancellation near the mean.
fn deviance(x: f64, mean: f64) -> f64 {
    let gap = (x - mean) / (x + mean);
    if gap.abs() > 0.05 {
        return x * (x / mean).ln() + mean - x;
    }
    let series = (1..=7).rev().fold(0.0, |sum, term| (sum + 1.0 / f64::from(2 * term + 1)) * gap * gap);
    (x - mean) * gap + 2.0 * x * gap * series
}

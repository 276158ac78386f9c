//! Classes of rows: the rows that have the same digits in any order.
//!
//! A row's length, link probability and clustering are products with one factor per digit, so all rows of a class
//! share them. There are C(k + m − 1, m − 1) classes, against mᵏ rows, and listing them takes time in proportion.

use std::sync::LazyLock;

use crate::model::{MAX_ITERATIONS, Measure};

static LN_FACTORIALS: LazyLock<Vec<f64>> =
    LazyLock::new(|| (0..=MAX_ITERATIONS).map(|count| (1..=count).map(f64::from).product::<f64>().ln()).collect());

/// A set of rows whose nodes all have the same statistics.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    /// The logarithm of the share of nodes in the class.
    pub ln_weight: f64,
    /// w: the chance to link to a random node.
    pub reach: f64,
    pub ln_reach: f64,
    /// C: the chance that two neighbours are linked.
    pub clustering: f64,
    /// u: the mean w of a neighbour.
    pub neighbour_reach: f64,
}

impl Class {
    /// The one row with no digits.
    pub const WHOLE: Self = Self { ln_weight: 0.0, reach: 1.0, ln_reach: 0.0, clustering: 1.0, neighbour_reach: 1.0 };

    /// The class of a row of `self` followed by a row of `other`.
    pub fn followed_by(&self, other: &Self) -> Self {
        Self {
            ln_weight: self.ln_weight + other.ln_weight,
            reach: self.reach * other.reach,
            ln_reach: self.ln_reach + other.ln_reach,
            clustering: self.clustering * other.clustering,
            neighbour_reach: self.neighbour_reach * other.neighbour_reach,
        }
    }

    pub fn can_link(&self) -> bool {
        self.ln_reach > f64::NEG_INFINITY
    }

    /// 1 − w, which stays exact as w nears 1.
    pub fn miss(&self) -> f64 {
        if self.reach < 0.5 { 1.0 - self.reach } else { -self.ln_reach.exp_m1() }
    }

    pub fn ln_miss(&self) -> f64 {
        match self.reach {
            // For small w the Taylor series is exact to rounding and quicker than `ln_1p`. Sparse models nearly always
            // take this branch.
            w @ ..2e-3 => {
                -w * (1.0 + w * (1.0 / 2.0 + w * (1.0 / 3.0 + w * (1.0 / 4.0 + w * (1.0 / 5.0 + w * (1.0 / 6.0))))))
            }
            w @ ..0.5 => (-w).ln_1p(),
            _ => self.miss().ln(),
        }
    }
}

/// The m classes at k = 1, from which all others are products.
#[derive(Clone, Debug)]
pub(crate) struct Digits(pub Vec<Class>);

impl Digits {
    pub fn of(measure: &Measure) -> Self {
        let lengths = measure.lengths();
        let reaches: Vec<f64> = (0..measure.boxes()).map(|a| measure.reach(a)).collect();
        let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
        let mut neighbour_law = vec![0.0; lengths.len()];
        let digit = |(a, row): (usize, &[f64])| {
            let mut reach = reaches[a];
            let mut ln_reach = reach.ln();
            if reach > 0.5 {
                // Computed from 1 − p, so that a row of ones links with certainty however the lengths round.
                let miss: f64 = row.iter().zip(lengths).map(|(p, length)| (1.0 - p) * length).sum();
                (reach, ln_reach) = (1.0 - miss, (-miss).ln_1p());
            }
            for (b, chance) in neighbour_law.iter_mut().enumerate() {
                *chance = if reach > 0.0 { lengths[b] * row[b] / reach } else { 0.0 };
            }
            let clustering =
                measure.rows().zip(&neighbour_law).map(|(row, chance)| chance * dot(row, &neighbour_law)).sum::<f64>();
            let neighbour_reach = dot(&neighbour_law, &reaches);
            Class { ln_weight: lengths[a].ln(), reach, ln_reach, clustering: clustering.min(1.0), neighbour_reach }
        };
        Self(measure.rows().enumerate().map(digit).collect())
    }

    /// All classes of rows with `iterations` digits.
    pub fn classes(&self, iterations: u32) -> Vec<Class> {
        let iterations = iterations as usize;
        let mut classes = Vec::with_capacity(crate::model::class_count(self.0.len(), iterations as u32) as usize);
        let start = Class { ln_weight: LN_FACTORIALS[iterations], ..Class::WHOLE };
        // For each digit and count c, the digit repeated c times, with its weight divided by c! for the multinomial
        // coefficient.
        let mut runs = Vec::with_capacity(self.0.len() * (iterations + 1));
        for digit in &self.0 {
            let repeats = std::iter::successors(Some(Class::WHOLE), |class| Some(class.followed_by(digit)));
            runs.extend(
                repeats
                    .zip(&LN_FACTORIALS[..=iterations])
                    .map(|(run, orders)| Class { ln_weight: run.ln_weight - orders, ..run }),
            );
        }
        share_out(&runs, iterations + 1, iterations, &start, &mut classes);
        classes
    }

    /// Every row with so many digits, in coordinate order.
    pub fn rows(&self, digits: u32) -> Vec<Class> {
        let lengthen = |rows: Vec<Class>, _| {
            rows.iter().flat_map(|row| self.0.iter().map(|digit| row.followed_by(digit))).collect()
        };
        (0..digits).fold(vec![Class::WHOLE], lengthen)
    }
}

/// Extends `class` by every way to fill `left` more places with the remaining digits. `runs` has `each` entries per
/// digit.
fn share_out(runs: &[Class], each: usize, left: usize, class: &Class, classes: &mut Vec<Class>) {
    let (own, others) = runs.split_at(each);
    if others.is_empty() || left == 0 {
        return classes.push(class.followed_by(&own[left]));
    }
    if others.len() == each {
        return classes
            .extend((0..=left).map(|count| class.followed_by(&own[count]).followed_by(&others[left - count])));
    }
    for (count, run) in own[..=left].iter().enumerate() {
        share_out(others, each, left - count, &class.followed_by(run), classes);
    }
}

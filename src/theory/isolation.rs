//! The share of isolated nodes, and its derivatives with respect to the measure.

use super::classes::{Class, Digits};
use super::gradient::Gradient;
use crate::model::Model;

/// The logarithm of the isolated share at one model, with its derivatives.
///
/// The share is Σ (share of a class) (1 − w)^(N − 1) over the classes of rows. A class depends on the measure only
/// through the lengths lₐ and the reaches wₐ, so 2m derivatives give the answer to any small change.
///
/// Time O(m × classes).
pub(crate) struct Isolation {
    pub ln_share: f64,
    /// Of `ln_share`.
    pub gradient: Gradient,
}

/// Sums over the classes, relative to the largest term so far, so that a share of 10⁻⁴⁰⁰ still has a slope.
struct Sums {
    partners: f64,
    ln_largest: f64,
    share: f64,
    /// For each digit, the derivatives of `share` by ln lₐ and by ln wₐ.
    slopes: Vec<[f64; 2]>,
    /// How often each digit occurs in the class at hand.
    counts: Vec<f64>,
}

impl Sums {
    /// Adds every class that extends `class` by `left` more places, filled with the digits from `digit` on.
    fn add_classes(&mut self, digits: &[Class], digit: usize, left: u32, mut class: Class) {
        if left == 0 {
            return self.add(&class);
        }
        for count in 0..=left {
            self.counts[digit] = count.into();
            if count == left || digit + 1 < digits.len() {
                self.add_classes(digits, digit + 1, left - count, class);
            }
            class = class.followed_by(&digits[digit]);
            // The multinomial coefficient, one factor at a time.
            class.ln_weight += (f64::from(left - count) / f64::from(count + 1)).ln();
        }
        self.counts[digit] = 0.0;
    }

    fn add(&mut self, class: &Class) {
        let ln_term = class.ln_weight + self.partners * class.ln_miss();
        if ln_term == f64::NEG_INFINITY {
            return;
        }
        if ln_term > self.ln_largest {
            let shrink = (std::mem::replace(&mut self.ln_largest, ln_term) - ln_term).exp();
            self.slopes.iter_mut().flatten().chain([&mut self.share]).for_each(|sum| *sum *= shrink);
        }
        let (term, by_reach) = ((ln_term - self.ln_largest).exp(), -self.partners * class.reach / class.miss());
        self.share += term;
        for (slope, count) in self.slopes.iter_mut().zip(&self.counts) {
            *slope = [slope[0] + term * count, slope[1] + term * count * by_reach];
        }
    }
}

impl Isolation {
    pub fn of(model: &Model, digits: &Digits) -> Self {
        let boxes = model.measure().boxes();
        let mut sums = Sums {
            partners: (model.nodes() - 1) as f64,
            ln_largest: f64::NEG_INFINITY,
            share: 0.0,
            slopes: vec![[0.0; 2]; boxes],
            counts: vec![0.0; boxes],
        };
        sums.add_classes(&digits.0, 0, model.iterations(), Class::WHOLE);
        let slopes: Vec<_> = sums.slopes.iter().map(|slope| slope.map(|sum| sum / sums.share)).collect();
        let gradient = Gradient::through_reaches(model.measure(), digits, &slopes);
        Self { ln_share: (sums.ln_largest + sums.share.ln()).min(0.0), gradient }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::{assert_close, free_model};
    use crate::theory::{Theory, Variant};

    #[test]
    fn the_share_and_its_slopes_are_those_of_the_full_theory() {
        let model = free_model(&[0.2, 0.3, 0.5], &[&[0.9, 0.0, 0.2], &[0.0, 0.6, 0.3], &[0.2, 0.3, 0.1]], 5, 3000);
        let exact = |model: &Model| Theory::new(model, Variant::Exact).at_degree(0).probability.ln();
        let Isolation { ln_share, gradient } = Isolation::of(&model, &Digits::of(model.measure()));
        assert_close(ln_share, exact(&model), 1e-10);
        let mut measure = model.measure().clone();
        measure.scale_cell(1, 2, 1.0 + 1e-5);
        measure.move_boundary(1, 0.2 + 3e-6, 0.0);
        let change = 1e-5 * gradient.cell((1, 2)) + 3e-6 * (gradient.lengths[0] / 0.2 - gradient.lengths[1] / 0.3);
        assert_close(change / (exact(&model.with_measure(measure)) - exact(&model)), 1.0, 1e-3);
    }
}

//! The degree distribution taken apart: each class of rows adds one binomial.

use super::binned::BinnedDegrees;
use super::classes::{Class, Digits};
use super::{DegreeLaw, Theory, Variant};
use crate::model::Model;
use crate::network::bins::Bins;

/// With more classes than this, neighbours in mean degree share a component.
const MOST_COMPONENTS: usize = 21;
/// So many classes can be compared within a frame.
const MOST_HUMPS: u64 = 5000;

impl Theory {
    /// Each component's share of nodes in each bin, by rising mean degree.
    pub(crate) fn components(&self, bins: &Bins) -> Vec<Vec<f64>> {
        let binned = BinnedDegrees::new(self.law, bins.clone());
        let groups = self.classes.chunks(self.classes.len().div_ceil(MOST_COMPONENTS));
        groups.map(|classes| binned.masses(classes)).collect()
    }
}

/// The share of nodes in each bin that comes from the rows that start with `digits`, or, if those are
/// a whole row, from all rows with the same digits in any order.
pub(crate) fn component_of(model: &Model, variant: Variant, digits: &[u8], bins: &Bins) -> Vec<f64> {
    let of_digit = Digits::of(model.measure());
    let mut prefix =
        digits.iter().fold(Class::WHOLE, |class, &digit| class.followed_by(&of_digit.0[usize::from(digit)]));
    let left = model.iterations() - digits.len() as u32;
    if left == 0 {
        let repeats = |place: usize| digits[..=place].iter().filter(|digit| **digit == digits[place]).count();
        prefix.ln_weight +=
            (0..digits.len()).map(|place| ((place + 1) as f64 / repeats(place) as f64).ln()).sum::<f64>();
    }
    let classes: Vec<Class> = of_digit.classes(left).iter().map(|ending| prefix.followed_by(ending)).collect();
    BinnedDegrees::new(DegreeLaw::new(model.nodes(), variant), bins.clone()).masses(&classes)
}

/// The sorted digits of the class of rows that holds most of the nodes of this degree. `None` if there are so many
/// classes that their humps cannot be told apart, or if no row has such nodes.
pub(crate) fn likeliest_class(model: &Model, degree: u64) -> Option<Vec<u8>> {
    let (measure, partners) = (model.measure(), (model.nodes() - 1) as f64);
    let mut digits = (model.classes() <= MOST_HUMPS).then(|| vec![0u8; model.iterations() as usize])?;
    let (mut best, degree) = ((f64::NEG_INFINITY, None), (degree as f64).min(partners));
    let logs: Vec<[f64; 2]> =
        (0..measure.boxes()).map(|a| [measure.lengths()[a].ln(), measure.reach(a).ln()]).collect();
    loop {
        // The share of the class and the binomial chance of the degree, without the factors that all classes share.
        let (mut ln_share, mut ln_chance) = (0.0, 0.0);
        for (repeat, &digit) in digits.chunk_by(|a, b| a == b).flat_map(|equal| (1..).zip(equal)) {
            ln_share += logs[usize::from(digit)][0] - f64::ln(f64::from(repeat));
            ln_chance += logs[usize::from(digit)][1];
        }
        let times = |count: f64, ln: f64| if count == 0.0 { 0.0 } else { count * ln };
        let score = ln_share + times(degree, ln_chance) + times(partners - degree, (-f64::exp(ln_chance)).ln_1p());
        if score > best.0 {
            best = (score, Some(digits.clone()));
        }
        let Some(place) = digits.iter().rposition(|digit| usize::from(*digit) + 1 < measure.boxes()) else {
            return best.1;
        };
        let next = digits[place] + 1;
        digits[place..].fill(next);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::{assert_close, free_model};

    #[test]
    fn the_likeliest_class_is_the_one_whose_component_is_highest() {
        let model = free_model(&[0.1, 0.3, 0.6], &[&[0.9, 0.6, 0.5], &[0.6, 0.3, 0.1], &[0.5, 0.1, 0.05]], 3, 2000);
        let rows: Vec<[u8; 3]> = (0..27).map(|row| [row / 9, row / 3 % 3, row % 3]).collect();
        for degree in [0, 3, 9, 20, 45, 110, 400] {
            let height = |row: &[u8]| component_of(&model, Variant::Exact, row, &Bins::each(degree, degree))[0];
            let highest = rows.iter().map(|row| height(row)).fold(0.0, f64::max);
            assert_close(height(&likeliest_class(&model, degree).unwrap()), highest, 1e-9);
        }
    }

    #[test]
    fn components_add_up_to_the_distribution_and_a_rows_own_is_a_poisson() {
        let model = free_model(&[0.25, 0.75], &[&[0.8, 0.2], &[0.2, 0.1]], 3, 1000);
        let (theory, bins) = (Theory::new(&model, Variant::Paper), Bins::each(0, 12));
        let of = |digits: &[u8]| component_of(&model, Variant::Paper, digits, &bins);
        let mean: f64 = 1000.0 * 0.35 * 0.125 * 0.125;
        for degree in 0..=12 {
            let whole = theory.at_degree(degree as u64).probability;
            assert_close(theory.components(&bins).iter().map(|masses| masses[degree]).sum(), whole, 1e-9);
            assert_close(of(&[0])[degree] + of(&[1])[degree], whole, 1e-9);
            let poisson = (1..=degree).fold((-mean).exp(), |chance, d| chance * mean / d as f64);
            assert_close(of(&[1, 0, 1])[degree], 3.0 * 0.25 * 0.75 * 0.75 * poisson, 1e-9);
        }
    }
}

//! Everything that is known about a model in closed form.
//!
//! Every quantity of a row is a product over its digits, so it depends only on how often each digit
//! occurs. The work is done on those classes of rows, and the mᵏ × mᵏ matrix is never built.

pub(crate) mod bin_table;
pub(crate) mod binned;
pub(crate) mod classes;
pub(crate) mod clustering;
pub(crate) mod components;
pub(crate) mod connectivity;
pub(crate) mod counts;
pub(crate) mod gradient;
pub(crate) mod growth;
pub(crate) mod isolation;
mod law;
pub(crate) mod spectrum;

use serde::{Deserialize, Serialize};

use self::binned::BinnedDegrees;
use self::classes::{Class, Digits};
pub(crate) use self::law::DegreeLaw;
use crate::model::Model;
use crate::network::Quantity;
use crate::network::bins::{BinTotals, Bins};

/// Which formulas give the degrees. See [`Theory`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Variant {
    /// Binomial degrees, and neighbours' degrees that count the link back. Samples agree with it.
    #[default]
    Exact,
    /// The paper's large-N formulas: Poisson degrees, and neighbours' degrees without the link back.
    Paper,
}

/// What the theory says of the nodes of one degree. See [`Theory`] for an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AtDegree {
    /// The chance that a node has this degree.
    pub probability: f64,
    /// Their expected clustering coefficient. `None` below degree 2, or if the degree cannot occur.
    pub clustering: Option<f64>,
    /// The expected mean degree of their neighbours. `None` at degree 0, or if it cannot occur.
    pub annd: Option<f64>,
}

/// The analytic statistics of a [`Model`].
///
/// ```
/// # use mfng::{Form, Measure, Model};
/// # let model = Model::new(Measure::new(&[1.0], &[[0.5]], Form::Free)?, 2, 101)?;
/// use mfng::{Quantity, Theory, Variant};
///
/// // Each of 101 nodes links to each other with probability 1/4.
/// let theory = Theory::new(&model, Variant::Exact);
/// assert_eq!(theory.value(Quantity::MeanDegree), Some(25.0));
/// assert!((theory.at_degree(25).clustering.unwrap() - 0.25).abs() < 1e-12);
/// assert_eq!(theory.clustering_by_row().map(|rows| rows.len()), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theory {
    model: Model,
    law: DegreeLaw,
    digits: Digits,
    /// By rising chance to link.
    classes: Vec<Class>,
}

impl Theory {
    /// Takes time and memory in proportion to the C(k + m − 1, m − 1) classes of rows, whatever N is.
    pub fn new(model: &Model, variant: Variant) -> Self {
        let digits = Digits::of(model.measure());
        let mut classes = digits.classes(model.iterations());
        classes.sort_unstable_by(|a, b| a.ln_reach.total_cmp(&b.ln_reach));
        Self { model: model.clone(), law: DegreeLaw::new(model.nodes(), variant), digits, classes }
    }

    /// The expected value of a single number; of a ratio, the ratio of expectations.
    /// `None` where it is undefined, such as the assortativity of a complete graph.
    pub fn value(&self, quantity: Quantity) -> Option<f64> {
        match quantity {
            Quantity::MeanDegree => Some(self.law.partners() * self.model.density()),
            Quantity::IsolatedFraction => Some(self.at_degree(0).probability),
            _ => counts::expected(&self.model, &self.digits, quantity),
        }
    }

    /// As [`Self::value`], without building the classes unless the quantity needs them.
    pub(crate) fn single_value(model: &Model, variant: Variant, quantity: Quantity) -> Option<f64> {
        if quantity == Quantity::IsolatedFraction {
            return Self::new(model, variant).value(quantity);
        }
        let (law, digits) = (DegreeLaw::new(model.nodes(), variant), Digits::of(model.measure()));
        Self { model: model.clone(), law, digits, classes: Vec::new() }.value(quantity)
    }

    /// The degree distribution, clustering and neighbours' degree at one degree, exact far into the tails.
    pub fn at_degree(&self, degree: u64) -> AtDegree {
        // Terms this far below the largest cannot change a float.
        const NEGLIGIBLE: f64 = 55.0;
        let law = self.law.at(degree);
        let nearest = self.classes.partition_point(|class| self.law.mean(class) < degree as f64);
        let mut largest = f64::NEG_INFINITY;
        let mut sums = [0.0; 3];
        let (below, above) = self.classes.split_at(nearest);
        // Go outward from the class whose mean is nearest. The probability of this degree only falls, so each side can
        // stop early.
        let outward: [&mut dyn Iterator<Item = &Class>; 2] = [&mut above.iter(), &mut below.iter().rev()];
        for classes in outward {
            for class in classes {
                let ln_chance = law.ln_probability(class);
                if ln_chance <= largest - NEGLIGIBLE {
                    break;
                }
                let ln_term = ln_chance + class.ln_weight;
                if ln_term > largest {
                    sums = sums.map(|sum| sum * (largest - ln_term).exp());
                    largest = ln_term;
                }
                let term = (ln_term - largest).exp();
                sums[0] += term;
                sums[1] += term * class.clustering;
                sums[2] += term * self.law.annd(class).at(degree as f64);
            }
        }
        let mean = |sum: f64, from: u64| (degree >= from && sums[0] > 0.0).then(|| sum / sums[0]);
        AtDegree {
            probability: (sums[0] * largest.exp()).min(1.0),
            clustering: mean(sums[1], 2),
            annd: mean(sums[2], 1),
        }
    }

    /// The expected clustering in each of the mᵏ rows, in coordinate order; `None` for a row that
    /// cannot link. The whole is `None` past 65,536 rows.
    pub fn clustering_by_row(&self) -> Option<Vec<Option<f64>>> {
        self.model.rows_up_to(1 << 16)?;
        let rows = self.digits.rows(self.model.iterations());
        Some(rows.iter().map(|row| row.can_link().then_some(row.clustering)).collect())
    }

    /// The expected share of nodes in each bin, with their clustering and neighbours' degree.
    pub(crate) fn binned(&self, bins: &Bins) -> Vec<BinTotals> {
        BinnedDegrees::new(self.law, bins.clone()).totals(&self.classes)
    }

    /// The share of nodes that have a link.
    pub(crate) fn linked_share(&self) -> f64 {
        self.law.linked_share(&self.classes)
    }

    /// The least and the greatest degree, leaving out about `tail` of the nodes at each end.
    pub(crate) fn degree_range(&self, tail: f64) -> [u64; 2] {
        let bounds = |classes: &mut dyn Iterator<Item = &Class>| {
            let mut beyond = 0.0;
            let each = classes.filter_map(|class| {
                beyond += class.ln_weight.exp();
                (beyond > tail).then(|| self.law.bulk(class, (beyond / tail).ln()))
            });
            each.fold([u64::MAX, 0], |[low, high], [first, last]| [low.min(first), high.max(last)])
        };
        let last = bounds(&mut self.classes.iter().rev())[1];
        [bounds(&mut self.classes.iter())[0].min(last), last]
    }

    pub(crate) fn set_variant(&mut self, variant: Variant) {
        self.law = DegreeLaw::new(self.model.nodes(), variant);
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn classes(&self) -> &[Class] {
        &self.classes
    }
}

#[cfg(test)]
mod tests;

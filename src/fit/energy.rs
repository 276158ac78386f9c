//! How far a model is from an objective.

use std::sync::Arc;

use fearless_simd::dispatch;

use super::objective::{Comparison, Objective, Term};
use super::target::Property;
use crate::model::Model;
use crate::network::Quantity;
use crate::support::vectors::instructions;
use crate::theory::binned::BinnedDegrees;
use crate::theory::classes::{Class, Digits};
use crate::theory::clustering::{shared_histogram, weighted_clustering};
use crate::theory::{DegreeLaw, Variant, counts};

/// Stands in for zero under a logarithm.
const FLOOR: f64 = 1e-30;
/// The error of a number that the model leaves undefined.
const UNDEFINED_ERROR: f64 = 2.0;

/// How a miss is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Distance {
    /// |x − x*| / max(x, x*), as in the paper. It stops at 1 where the model has no mass.
    Relative,
    /// |ln(x / x*)|, which goes on pulling a missing tail outward.
    Logarithmic,
}

/// How near a model comes in one respect.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Score {
    /// The index of the target that asked for it.
    pub target: usize,
    pub label: String,
    pub error: f64,
    /// The error beyond what chance explains, on the scale that all scores share.
    pub severity: f64,
    /// Of a single number: what was wanted, and what the model has.
    pub values: Option<(f64, Option<f64>)>,
}

/// The lesser of two values over the greater.
#[inline(always)]
fn likeness(actual: f64, wanted: f64) -> f64 {
    let (less, more) = if actual < wanted { (actual, wanted) } else { (wanted, actual) };
    (less + FLOOR) / (more + FLOOR)
}

/// [`mean_miss`] by the relative distance, in lanes that make vectors.
#[inline(always)]
fn relative_miss(actual: &[f64], wanted: &[f64]) -> f64 {
    let ((actual_chunks, actual_rest), (wanted_chunks, wanted_rest)) =
        (actual.as_chunks::<4>(), wanted.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (actual, wanted) in actual_chunks.iter().zip(wanted_chunks) {
        for lane in 0..4 {
            lanes[lane] += likeness(actual[lane], wanted[lane]);
        }
    }
    let rest = actual_rest.iter().zip(wanted_rest).map(|(actual, wanted)| likeness(*actual, *wanted));
    1.0 - rest.chain(lanes).sum::<f64>() / wanted.len() as f64
}

/// The mean miss over pairs of (actual, wanted).
fn mean_miss(pairs: impl ExactSizeIterator<Item = (f64, f64)>, distance: Distance) -> f64 {
    let count = pairs.len() as f64;
    let ratios = pairs.map(|(actual, wanted)| likeness(actual, wanted));
    if distance == Distance::Relative {
        return 1.0 - ratios.sum::<f64>() / count;
    }
    // One logarithm serves as many ratios as a float can hold the product of.
    let fold = |(sum, product): (f64, f64), ratio: f64| {
        if product < 1e-200 { (sum + product.ln(), ratio) } else { (sum, product * ratio) }
    };
    let (sum, product) = ratios.fold((0.0, 1.0), fold);
    -(sum + product.ln()) / count
}

/// Evaluates an objective on one model after another, keeping what they share.
pub(crate) struct Evaluator {
    objective: Arc<Objective>,
    binned: Vec<BinnedDegrees>,
}

/// One model, with what several terms need of it.
struct Evaluation<'a> {
    model: &'a Model,
    law: DegreeLaw,
    digits: Digits,
    classes: std::cell::OnceCell<Vec<Class>>,
    /// The binning last asked for, with the share of nodes in each bin and the share that is compared.
    observed: Option<(usize, Vec<f64>, f64)>,
}

impl Evaluation<'_> {
    fn classes(&self) -> &[Class] {
        self.classes.get_or_init(|| self.digits.classes(self.model.iterations()))
    }

    fn linked_share(&self) -> f64 {
        self.classes().iter().map(|class| class.ln_weight.exp() * self.law.chance_of_a_link(class)).sum()
    }
}

impl Evaluator {
    pub fn new(objective: Arc<Objective>) -> Self {
        Self { objective, binned: Vec::new() }
    }

    /// The weighted cubic mean of the terms' errors, so that no term is given up for the others.
    /// With one curve as the target and the relative distance, it is that curve's error.
    pub fn energy(&mut self, model: &Model, distance: Distance) -> f64 {
        let (mut sum, mut weights) = (0.0, 0.0);
        self.each_error(model, distance, |term, error, _| {
            sum += term.weight * (term.scale * error).powi(3);
            weights += term.weight;
        });
        let energy = (sum / weights).cbrt();
        if energy.is_nan() { f64::INFINITY } else { energy }
    }

    pub fn scores(&mut self, model: &Model) -> Vec<Score> {
        let mut scores = Vec::new();
        self.each_error(model, Distance::Relative, |term, error, values| {
            let noise = if let Comparison::CumulativeDegrees { noise, .. } = term.comparison { noise } else { 0.0 };
            scores.push(Score {
                target: term.target,
                label: term.label.clone(),
                error,
                severity: term.scale * (error - noise).max(0.0),
                values,
            });
        });
        scores
    }

    fn each_error(
        &mut self,
        model: &Model,
        distance: Distance,
        mut take: impl FnMut(&Term, f64, Option<(f64, Option<f64>)>),
    ) {
        let law = DegreeLaw::new(model.nodes(), Variant::Exact);
        if self.binned.first().is_none_or(|binned| binned.law() != law) {
            self.binned = self.objective.binnings.iter().map(|bins| BinnedDegrees::new(law, bins.clone())).collect();
        }
        let mut evaluation =
            Evaluation { model, law, digits: Digits::of(model.measure()), classes: Default::default(), observed: None };
        for term in &self.objective.terms {
            let (error, values) = self.compare(term, &mut evaluation, distance);
            take(term, error, values);
        }
    }

    fn compare(
        &self,
        term: &Term,
        evaluation: &mut Evaluation,
        distance: Distance,
    ) -> (f64, Option<(f64, Option<f64>)>) {
        let binning = term.binning.unwrap_or(0);
        let error = match &term.comparison {
            Comparison::ByDegree { property, places, values } => {
                let actual = if *property == Property::Degrees {
                    self.binned[binning].masses(evaluation.classes())
                } else {
                    let totals = self.binned[binning].totals(evaluation.classes());
                    totals
                        .iter()
                        .map(|bin| {
                            if *property == Property::Annd { bin.annd } else { bin.clustering }.value().unwrap_or(0.0)
                        })
                        .collect()
                };
                if actual.len() == values.len() && distance == Distance::Relative {
                    return (dispatch!(instructions(), _ => relative_miss(&actual, values)), None);
                }
                mean_miss(places.iter().zip(values).map(|(place, value)| (actual[*place], *value)), distance)
            }
            Comparison::ClusteringDistribution { centres, shares } => {
                clustering_miss(centres, shares, evaluation.classes(), distance)
            }
            Comparison::BinnedDegrees { ends, shares } => {
                let (masses, total) = self.observed(binning, evaluation);
                let run = |index: usize| {
                    masses[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]].iter().sum::<f64>()
                        / total
                };
                mean_miss(shares.iter().enumerate().map(|(index, share)| (run(index), *share)), distance)
            }
            Comparison::CumulativeDegrees { cumulative, .. } => {
                let (masses, total) = self.observed(binning, evaluation);
                let gaps = masses.iter().zip(cumulative).scan(0.0, |sum, (mass, wanted)| {
                    *sum += mass / total;
                    Some(f64::abs(*sum - wanted))
                });
                gaps.fold(0.0, f64::max)
            }
            Comparison::LinkedNodes(wanted) => {
                let actual = evaluation.model.nodes() as f64 * self.observed(binning, evaluation).1;
                return (mean_miss([(actual, *wanted)].into_iter(), distance), Some((*wanted, Some(actual))));
            }
            Comparison::Value(quantity, wanted) => {
                let actual = match quantity {
                    Quantity::IsolatedFraction => Some((1.0 - evaluation.linked_share()).max(0.0)),
                    _ => counts::expected(evaluation.model, &evaluation.digits, *quantity),
                };
                let error = actual.map_or(UNDEFINED_ERROR, |actual| match quantity {
                    Quantity::Assortativity => (actual - wanted).abs(),
                    // Nothing is relatively near to zero.
                    _ if *wanted == 0.0 && distance == Distance::Relative => actual / (1.0 + actual),
                    _ if *wanted == 0.0 => actual.ln_1p(),
                    _ => mean_miss([(actual, *wanted)].into_iter(), distance),
                });
                return (error, Some((*wanted, actual)));
            }
        };
        (error, None)
    }

    /// The model's share of nodes in each observed bin, and the share of nodes that could be observed.
    fn observed<'a>(&self, binning: usize, evaluation: &'a mut Evaluation) -> (&'a [f64], f64) {
        let known = evaluation.observed.take().filter(|known| known.0 == binning).unwrap_or_else(|| {
            let counts_isolated = self.objective.binnings[binning].span().start == 0;
            let total = if counts_isolated { 1.0 } else { evaluation.linked_share().max(FLOOR) };
            (binning, self.binned[binning].masses(evaluation.classes()), total)
        });
        let (_, masses, total) = evaluation.observed.insert(known);
        (masses, *total)
    }
}

fn clustering_miss(centres: &[f64], shares: &[f64], classes: &[Class], distance: Distance) -> f64 {
    let actual = shared_histogram(centres, weighted_clustering(classes));
    if distance == Distance::Relative {
        return mean_miss(actual.into_iter().zip(shares.iter().copied()), distance);
    }
    // A histogram has no tails to pull on, so the mean is drawn towards the target's as well.
    let wanted_mean: f64 =
        centres.iter().zip(shares).map(|(centre, share)| centre * share).sum::<f64>() / shares.iter().sum::<f64>();
    let mean: f64 = weighted_clustering(classes).map(|(value, weight)| value * weight).sum();
    let floor = 0.01 / shares.len() as f64;
    mean_miss(actual.iter().zip(shares).map(|(actual, share)| (actual + floor, share + floor)), distance)
        + mean_miss([(mean, wanted_mean)].into_iter(), distance)
}

//! Targets turned into an energy.

use std::sync::Arc;

use super::FitError;
use super::target::{Goal, Property, Target};
use crate::model::Model;
use crate::network::bins::Bins;
use crate::network::{Quantity, Statistics};
use crate::theory::binned::BinnedDegrees;
use crate::theory::classes::{Class, Digits};
use crate::theory::clustering::{shared_histogram, weighted_clustering};
use crate::theory::{DegreeLaw, Variant, counts};

/// Stands in for zero under a logarithm.
const FLOOR: f64 = 1e-30;
const OBSERVED_BINS_PER_DECADE: f64 = 4.0;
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

/// What is compared. One target gives one or several terms.
#[derive(Clone, Debug)]
enum Comparison {
    /// A curve by degree, at the bins listed in `places`.
    ByDegree {
        property: Property,
        places: Vec<usize>,
        values: Vec<f64>,
    },
    ClusteringDistribution {
        centres: Vec<f64>,
        shares: Vec<f64>,
    },
    /// Observed degrees, in runs that end at each of `ends`.
    BinnedDegrees {
        ends: Vec<usize>,
        shares: Vec<f64>,
    },
    /// The greatest gap between the cumulative distributions (Kolmogorov–Smirnov).
    CumulativeDegrees {
        cumulative: Vec<f64>,
    },
    LinkedNodes(f64),
    Value(Quantity, f64),
}

#[derive(Clone, Debug)]
struct Term {
    target: usize,
    label: String,
    weight: f64,
    /// What one unit of its error counts for, beside the relative error of a curve.
    scale: f64,
    comparison: Comparison,
    /// Its index in `Objective::binnings`.
    binning: Option<usize>,
}

/// How near a model comes in one respect.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Score {
    /// The index of the target that asked for it.
    pub target: usize,
    pub label: String,
    pub error: f64,
    /// The error on the scale that all scores share.
    pub severity: f64,
    /// Of a single number: what was wanted, and what the model has.
    pub values: Option<(f64, Option<f64>)>,
}

/// All targets, checked and tabulated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    terms: Vec<Term>,
    binnings: Vec<Bins>,
}

impl Objective {
    pub fn new(targets: &[Target]) -> Result<Self, FitError> {
        let mut objective = Self::default();
        for (index, target) in targets.iter().enumerate() {
            objective.add(index, target).map_err(|error| FitError(format!("{}: {error}", target.goal.label())))?;
        }
        if objective.terms.iter().all(|term| term.weight == 0.0) {
            return Err(FitError("there is no target with a weight above 0".to_owned()));
        }
        Ok(objective)
    }

    fn add(&mut self, index: usize, target: &Target) -> Result<(), FitError> {
        if !(0.0..=1e6).contains(&target.weight) {
            return Err(FitError(format!("the weight is {}, but must be from 0 to 1,000,000", target.weight)));
        }
        let mut comparisons = Vec::new();
        let mut bins = None;
        match &target.goal {
            Goal::Curve(curve) => {
                let (places, values): (Vec<f64>, Vec<f64>) = curve.points()?.into_iter().map(|[x, y]| (x, y)).unzip();
                let comparison = if curve.property == Property::Clustering {
                    Comparison::ClusteringDistribution { centres: places, shares: values }
                } else {
                    let degrees: Vec<u64> = places.iter().map(|degree| *degree as u64).collect();
                    let bins = bins.insert(Bins::isolating(&degrees));
                    Comparison::ByDegree {
                        property: curve.property,
                        places: degrees.iter().filter_map(|degree| bins.find(*degree)).collect(),
                        values,
                    }
                };
                comparisons.push((curve.property.label(), 1.0, comparison));
            }
            Goal::Value { quantity, value } => {
                comparisons.push((quantity.label(), 1.0, checked_value(*quantity, *value)?))
            }
            Goal::DegreeCounts { .. } | Goal::Network { .. } => {
                let counts = target.goal.observed_degrees().unwrap_or_default();
                let (binned, cumulative) = observed(&counts, &mut bins)?;
                comparisons.extend([("Degrees, log-binned", 0.3, binned), ("Degrees, KS distance", 2.5, cumulative)]);
            }
        }
        if let Goal::Network { statistics, .. } = &target.goal {
            comparisons.extend(network_numbers(statistics));
        }
        let binning = bins.map(|bins| {
            self.binnings.push(bins);
            self.binnings.len() - 1
        });
        let weight = target.weight / comparisons.len() as f64;
        let term = |(label, scale, comparison): (&str, _, _)| Term {
            target: index,
            label: label.to_owned(),
            weight,
            scale,
            comparison,
            binning,
        };
        self.terms.extend(comparisons.into_iter().map(term));
        Ok(())
    }
}

fn checked_value(quantity: Quantity, value: f64) -> Result<Comparison, FitError> {
    let (allowed, words) = match quantity {
        Quantity::Assortativity => (-1.0..=1.0, "from −1 to 1"),
        Quantity::IsolatedFraction | Quantity::Transitivity => (0.0..=1.0, "from 0 to 1"),
        _ => (0.0..=1e100, "from 0 to 1e100"),
    };
    if !allowed.contains(&value) {
        return Err(FitError(format!("{value} is not {words}")));
    }
    Ok(Comparison::Value(quantity, value))
}

fn network_numbers(statistics: &Statistics) -> impl Iterator<Item = (&'static str, f64, Comparison)> {
    let linked = (statistics.nodes() - statistics.nodes_of_degree(0)) as f64;
    let quantities =
        [(Quantity::Edges, 1.5), (Quantity::Wedges, 0.7), (Quantity::Triangles, 1.0), (Quantity::Assortativity, 2.0)];
    let numbers = quantities.into_iter().filter_map(|(quantity, scale)| {
        Some((quantity.label(), scale, Comparison::Value(quantity, statistics.value(quantity)?)))
    });
    std::iter::once(("Linked nodes", 1.5, Comparison::LinkedNodes(linked))).chain(numbers)
}

/// The two comparisons of observed degrees, which share `bins`.
fn observed(counts: &[(u64, f64)], bins: &mut Option<Bins>) -> Result<(Comparison, Comparison), FitError> {
    let total: f64 = counts.iter().map(|pair| pair.1).sum();
    let last = counts.last().map_or(0, |pair| pair.0);
    if last == 0 || !(total > 0.0 && total.is_finite()) {
        return Err(FitError("it has no links".to_owned()));
    }
    if last as f64 > Property::Degrees.domain()[1]
        || !counts.is_sorted_by(|a, b| a.0 < b.0)
        || counts.iter().any(|pair| pair.1 < 0.0)
    {
        return Err(FitError("degrees must rise and be at most 1,000,000, and counts cannot be negative".to_owned()));
    }
    // Single degrees where most nodes are, so that the cumulative distribution is exact there.
    let bins = bins.insert(Bins::logarithmic(counts[0].0.min(1), last, 100.0).ending_at(last));
    let mut shares = vec![0.0; bins.len()];
    for &(degree, count) in counts {
        shares[bins.find(degree).unwrap_or(0)] += count / total;
    }
    let cumulative: Vec<f64> =
        shares.iter().scan(0.0, |sum, share| Some(*sum + share).inspect(|next| *sum = *next)).collect();
    // Runs are merged until each holds enough nodes for its count to mean something.
    let enough = (0.1 * total).min(5.0) / total;
    let (mut ends, mut run_shares, mut before) = (Vec::new(), Vec::new(), 0.0);
    for range in Bins::logarithmic(bins.span().start, last, OBSERVED_BINS_PER_DECADE).ranges() {
        let end = bins.find(range.end).unwrap_or(bins.len());
        let reached = cumulative[end - 1];
        if end == bins.len() || (reached - before >= enough && 1.0 - reached >= enough) {
            ends.push(end);
            run_shares.push(reached - std::mem::replace(&mut before, reached));
        }
        if end == bins.len() {
            break;
        }
    }
    Ok((Comparison::BinnedDegrees { ends, shares: run_shares }, Comparison::CumulativeDegrees { cumulative }))
}

/// The mean miss over pairs of (actual, wanted).
fn mean_miss(pairs: impl ExactSizeIterator<Item = (f64, f64)>, distance: Distance) -> f64 {
    let count = pairs.len() as f64;
    let ratios = pairs.map(|(actual, wanted)| (actual.min(wanted) + FLOOR) / (actual.max(wanted) + FLOOR));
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
            scores.push(Score {
                target: term.target,
                label: term.label.clone(),
                error,
                severity: term.scale * error,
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
            Comparison::CumulativeDegrees { cumulative } => {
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

//! The paper's energy: the mean relative error on a target's own points.

use fearless_simd::dispatch;

use super::likeness::{NETWORK_COUNTS, network_curves};
use super::observable::Observable;
use super::{Distance, Objective};
use crate::fit::FitError;
use crate::fit::card::pooled_bins;
use crate::fit::target::{Goal, Property};
use crate::network::Quantity;
use crate::network::bins::Bins;
use crate::support::vectors::instructions;

/// Stands in for zero in a ratio.
const FLOOR: f64 = 1e-30;
/// The error of a number that the model leaves undefined.
const UNDEFINED_ERROR: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Ratios,
    /// A histogram of clustering, with the target's mean. The model's mean is the last number of its observable.
    Histogram {
        mean: f64,
    },
    Difference,
    /// A target of 0, for which a relative error is undefined.
    Zero,
}

/// One curve or number, whose observed values start at `first` in the flat list.
#[derive(Clone, Debug)]
pub(in crate::fit) struct PaperPart {
    pub weight: f64,
    first: usize,
    wanted: Vec<f64>,
    kind: Kind,
}

pub(super) fn add(objective: &mut Objective, goal: &Goal, weight: f64) -> Result<(), FitError> {
    let observables = &mut objective.observables;
    let mut parts: Vec<(usize, Vec<f64>, Kind)> = Vec::new();
    let mut numbers = Vec::new();
    match goal {
        Goal::Curve(curve) => {
            let (places, wanted): (Vec<f64>, Vec<f64>) = curve.points()?.into_iter().map(|[x, y]| (x, y)).unzip();
            let (observable, kind) = if curve.property == Property::Clustering {
                let mean = places.iter().zip(&wanted).map(|(x, y)| x * y).sum::<f64>() / wanted.iter().sum::<f64>();
                (Observable::ClusteringDistribution { centres: places }, Kind::Histogram { mean })
            } else {
                let degrees: Vec<u64> = places.iter().map(|degree| *degree as u64).collect();
                let bins = Bins::isolating(&degrees);
                let places = degrees.iter().filter_map(|degree| bins.find(*degree)).collect();
                match curve.property {
                    Property::Degrees => (Observable::Degrees { bins, places, is_linked_only: false }, Kind::Ratios),
                    property => (Observable::ByDegree { property, bins, places }, Kind::Ratios),
                }
            };
            parts.push((observables.add(observable), wanted, kind));
        }
        Goal::Value { quantity, value } => numbers.push((*quantity, *value)),
        Goal::DegreeCounts { counts, .. } => {
            let (bins, total) = (pooled_bins(counts), counts.iter().map(|pair| pair.1).sum::<f64>());
            let wanted = bins.sums(counts).into_iter().map(|count| count / total).collect();
            let (places, is_linked_only) = ((0..bins.len()).collect(), goal.is_of_linked_nodes());
            parts.push((observables.add(Observable::Degrees { bins, places, is_linked_only }), wanted, Kind::Ratios));
        }
        Goal::Network { statistics, scale, .. } => {
            let bins = pooled_bins(&goal.observed_degrees().unwrap_or_default());
            let (observable, totals) = network_curves(statistics, *scale, &bins);
            let first = observables.add(observable);
            parts.push((first, totals.iter().map(|bin| scale * bin.mass).collect(), Kind::Ratios));
            for (curve, property) in [(1, Property::ClusteringByDegree), (2, Property::Annd)] {
                let wanted: Vec<f64> = totals.iter().filter_map(|bin| property.mean_in(bin)).collect();
                // Only the first bins can lack a value: clustering takes two links.
                let first = first + (curve + 1) * bins.len() - wanted.len();
                parts.extend((!wanted.is_empty()).then_some((first, wanted, Kind::Ratios)));
            }
            numbers.extend(
                NETWORK_COUNTS.iter().filter_map(|&(quantity, _)| Some((quantity, goal.scaled_value(quantity)?))),
            );
        }
    }
    for (quantity, value) in numbers {
        let kind = match quantity {
            Quantity::Assortativity => Kind::Difference,
            _ if value == 0.0 => Kind::Zero,
            _ => Kind::Ratios,
        };
        parts.push((observables.add(Observable::Value(quantity)), vec![value], kind));
    }
    let weight = weight / parts.len() as f64;
    objective.paper_parts.extend(parts.into_iter().map(|(first, wanted, kind)| PaperPart {
        weight,
        first,
        wanted,
        kind,
    }));
    Ok(())
}

impl PaperPart {
    pub fn error(&self, values: &[f64], distance: Distance) -> f64 {
        let (actual, wanted) = (&values[self.first..][..self.wanted.len()], &self.wanted[..]);
        let pairs = actual.iter().copied().zip(wanted.iter().copied());
        match (self.kind, distance == Distance::Logarithmic) {
            _ if actual[0].is_nan() => UNDEFINED_ERROR,
            (Kind::Difference, _) => (actual[0] - wanted[0]).abs(),
            (Kind::Zero, false) => actual[0] / (1.0 + actual[0]),
            (Kind::Zero, true) => actual[0].ln_1p(),
            (_, false) => dispatch!(instructions(), _ => relative_miss(actual, wanted)),
            (Kind::Ratios, true) => logarithmic_miss(pairs),
            // Where the histograms do not overlap there is no gradient, so the means are compared as well.
            (Kind::Histogram { mean }, true) => {
                let floor = 0.01 / wanted.len() as f64;
                logarithmic_miss(pairs.map(|(actual, wanted)| (actual + floor, wanted + floor)))
                    + logarithmic_miss([(values[self.first + wanted.len() + 1], mean)].into_iter())
            }
        }
    }
}

/// The lesser of two values over the greater.
#[inline(always)]
fn nearness(actual: f64, wanted: f64) -> f64 {
    let (less, more) = if actual < wanted { (actual, wanted) } else { (wanted, actual) };
    (less + FLOOR) / (more + FLOOR)
}

/// The mean of |x − x*| / max(x, x*), summed in lanes so that it vectorises.
#[inline(always)]
fn relative_miss(actual: &[f64], wanted: &[f64]) -> f64 {
    let ((actual_chunks, actual_rest), (wanted_chunks, wanted_rest)) =
        (actual.as_chunks::<4>(), wanted.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (actual, wanted) in actual_chunks.iter().zip(wanted_chunks) {
        for lane in 0..4 {
            lanes[lane] += nearness(actual[lane], wanted[lane]);
        }
    }
    let rest = actual_rest.iter().zip(wanted_rest).map(|(actual, wanted)| nearness(*actual, *wanted));
    1.0 - rest.chain(lanes).sum::<f64>() / wanted.len() as f64
}

/// The mean of |ln(x / x*)| over pairs of (x, x*).
fn logarithmic_miss(pairs: impl ExactSizeIterator<Item = (f64, f64)>) -> f64 {
    let count = pairs.len() as f64;
    // Ratios are multiplied up until the product nears underflow, so that one logarithm serves many.
    let fold = |(sum, product): (f64, f64), ratio: f64| {
        if product < 1e-200 { (sum + product.ln(), ratio) } else { (sum, product * ratio) }
    };
    let (sum, product) = pairs.map(|(actual, wanted)| nearness(actual, wanted)).fold((0.0, 1.0), fold);
    -(sum + product.ln()) / count
}

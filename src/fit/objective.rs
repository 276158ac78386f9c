//! Targets checked, and tabulated as the terms of an energy.

use super::FitError;
use super::target::{Goal, Property, Target};
use crate::network::bins::Bins;
use crate::network::{Quantity, Statistics};

const OBSERVED_BINS_PER_DECADE: f64 = 4.0;

/// What is compared. One target gives one or several terms.
#[derive(Clone, Debug)]
pub(super) enum Comparison {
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
        /// So few nodes would mostly miss even their true distribution by this much.
        noise: f64,
    },
    LinkedNodes(f64),
    Value(Quantity, f64),
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub target: usize,
    pub label: String,
    pub weight: f64,
    /// What one unit of its error counts for, beside the relative error of a curve.
    pub scale: f64,
    pub comparison: Comparison,
    /// Its index in `Objective::binnings`.
    pub binning: Option<usize>,
}

/// All targets, checked and tabulated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub(super) terms: Vec<Term>,
    pub(super) binnings: Vec<Bins>,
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
                // The longer the tail, the more of its shape the cumulative distribution is blind to.
                let decades = counts.last().map_or(0.0, |pair| (pair.0 as f64).log10());
                comparisons.extend([
                    ("Degrees, log-binned", (0.2 * decades - 0.15).clamp(0.3, 0.5), binned),
                    ("Degrees, KS distance", 2.5, cumulative),
                ]);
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
        [(Quantity::Edges, 1.5), (Quantity::Wedges, 0.7), (Quantity::Triangles, 1.0), (Quantity::Assortativity, 3.0)];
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
    Ok((
        Comparison::BinnedDegrees { ends, shares: run_shares },
        Comparison::CumulativeDegrees { cumulative, noise: 0.5 / total.sqrt() },
    ))
}

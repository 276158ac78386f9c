//! Residuals for a curve that is given exactly: a formula, a table or a drawing.

use super::{Miss, Observable, Observables, Residual};
use crate::fit::target::{Curve, moment};
use crate::network::bins::Bins;

/// A share of nodes below this value divided by the degree is too rare for a sample to show.
const RAREST_SHARE: f64 = 1e-5;
/// A distribution that sums to at least this is taken to cover all nodes.
const COMPLETE: f64 = 0.9999;
/// Clustering and ANND below this share of their greatest value count as 0.
const FAINTEST: f64 = 1e-3;
/// A curve by degree is visible only at degrees that have at least this many nodes, divided by the degree.
const NODES_TO_BE_SEEN: f64 = 3.0;
/// A node's clustering is measured well only if it has this many triangles.
const TRIANGLES_TO_BE_SEEN: f64 = 100.0;
const UNSEEN_TOLERANCE: f64 = 20.0;
/// Past this log ratio a point counts as an outlier, which may be out of reach; see `Residual::outlier`.
const OUTLYING_RATIO: f64 = 0.2;
/// How much the body of a distribution weighs beside its tail.
const BODY_WEIGHT: f64 = 1.8;
/// A bin's variance is its share of the nodes plus this part of an even share, so that it is never 0.
const LEAST_VARIANCE: f64 = 0.05;
/// Nodes outside the target's range have a tight tolerance. Beyond a few they count only linearly, since no model can
/// end a distribution sharply.
const OUTSIDE_TOLERANCE: f64 = 0.1;
const FEW_OUTSIDE: f64 = 0.002;
const LINK_END_TOLERANCE: f64 = 4.0;

/// Neighbouring points of a curve, pooled. A Poisson peak at d is √d wide, so the model has no finer detail.
struct PooledCurve {
    bins: Bins,
    /// The bins that hold points. The others are gaps in the target.
    places: Vec<usize>,
    /// Of the values in each of those bins.
    sums: Vec<f64>,
}

impl PooledCurve {
    fn new(curve: &Curve, points: &[[f64; 2]]) -> Self {
        let (mut edges, mut places, mut sums) = (Vec::<u64>::new(), Vec::new(), Vec::new());
        for (span, [_, mass]) in curve.spans(points).into_iter().zip(curve.masses(points)) {
            let has_room = |first: u64| span.end - first <= ((first as f64).sqrt() / 2.5) as u64;
            match (&mut edges[..], sums.last_mut()) {
                ([.., first, end], Some(sum)) if *end == span.start && has_room(*first) => {
                    (*end, *sum) = (span.end, *sum + mass);
                }
                _ => {
                    edges.pop_if(|edge| *edge == span.start);
                    places.push(edges.len());
                    edges.extend([span.start, span.end]);
                    sums.push(mass);
                }
            }
        }
        Self { bins: Bins::with_edges(edges), places, sums }
    }

    fn degrees(&self) -> f64 {
        self.each().map(|bin| bin.1).sum()
    }

    /// The middle degree, the number of degrees and their sum, for each bin that holds points.
    fn each(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        self.places
            .iter()
            .zip(&self.sums)
            .map(|(&bin, &sum)| (self.bins.centre(bin).max(1.0), self.bins.width(bin), sum))
    }
}

/// Two residuals for a bin of a distribution: a log ratio, which fits the tail, and a χ²-like difference, which fits
/// the body. `part` is the bin's share of the target's points.
fn share_of_nodes(index: usize, wanted: f64, floor: f64, part: f64) -> [Residual; 2] {
    let ratio = Residual::new(index, wanted, Miss::Ratio { floor }, 1.0 / part.sqrt());
    let spread = (wanted + LEAST_VARIANCE * part).sqrt();
    [
        Residual { outlier: OUTLYING_RATIO, ..ratio },
        Residual::new(index, wanted, Miss::Difference, spread / BODY_WEIGHT),
    ]
}

/// The share of nodes on none of the target's points.
fn elsewhere(index: usize, total: f64) -> Residual {
    Residual {
        outlier: FEW_OUTSIDE,
        ..Residual::new(index, (1.0 - total).max(0.0), Miss::Difference, OUTSIDE_TOLERANCE)
    }
}

pub(super) fn degrees(
    observables: &mut Observables,
    curve: &Curve,
    points: &[[f64; 2]],
    is_linked_only: bool,
) -> Vec<Residual> {
    let pooled = PooledCurve::new(curve, points);
    let degrees = pooled.degrees();
    let first = observables.add(Observable::Degrees {
        bins: pooled.bins.clone(),
        places: pooled.places.clone(),
        is_linked_only,
    });
    let bin = |(index, (degree, width, wanted)): (usize, (f64, f64, f64))| {
        share_of_nodes(first + index, wanted, RAREST_SHARE * width / degree, width / degrees)
    };
    let mut residuals: Vec<Residual> = pooled.each().enumerate().flat_map(bin).collect();
    let total = pooled.sums.iter().sum();
    residuals.push(elsewhere(first + pooled.places.len(), total));
    if total >= COMPLETE {
        residuals.push(degree_at_link_end(observables, &curve.masses(points), LINK_END_TOLERANCE));
    }
    residuals
}

/// A few hubs are a negligible share of the nodes, but may hold most links. This moment sees them.
pub(super) fn degree_at_link_end(observables: &mut Observables, shares: &[[f64; 2]], tolerance: f64) -> Residual {
    let wanted = moment(shares, 2) / moment(shares, 1).max(1e-300);
    Residual::new(observables.add(Observable::DegreeAtLinkEnd), wanted, Miss::Ratio { floor: 1.0 }, tolerance)
}

/// Unless another target `has_degrees`, nodes are also asked to have triangles enough for samples to show the curve.
pub(super) fn clustering_distribution(
    observables: &mut Observables,
    points: &[[f64; 2]],
    has_degrees: bool,
) -> Vec<Residual> {
    let first =
        observables.add(Observable::ClusteringDistribution { centres: points.iter().map(|point| point[0]).collect() });
    let (part, total) = (1.0 / points.len() as f64, points.iter().map(|point| point[1]).sum());
    let bin = |(index, point): (usize, &[f64; 2])| share_of_nodes(first + index, point[1], 0.03 * part, part);
    let mut residuals: Vec<Residual> = points.iter().enumerate().flat_map(bin).collect();
    residuals.push(elsewhere(first + points.len(), total));
    // Where the histograms do not overlap there is no gradient, so the means are compared as well.
    let mean = points.iter().map(|[centre, share]| centre * share).sum::<f64>() / total;
    residuals.push(Residual::new(first + points.len() + 1, mean, Miss::Ratio { floor: 1e-12 }, 2.0 / total.powi(4)));
    if !has_degrees {
        let (index, degree) =
            (observables.add(Observable::TypicalDegree), (2.0 * TRIANGLES_TO_BE_SEEN / mean.max(1e-3)).sqrt());
        residuals.push(Residual::new(index, degree, Miss::Shortfall { floor: 1e-30 }, UNSEEN_TOLERANCE));
    }
    residuals
}

/// Unless another target `has_degrees`, the model is also asked to have nodes all along the curve.
pub(super) fn by_degree(
    observables: &mut Observables,
    curve: &Curve,
    points: &[[f64; 2]],
    has_degrees: bool,
) -> Vec<Residual> {
    let (pooled, property) = (PooledCurve::new(curve, points), curve.property);
    let first =
        observables.add(Observable::ByDegree { property, bins: pooled.bins.clone(), places: pooled.places.clone() });
    let floor = FAINTEST * points.iter().map(|point| point[1]).fold(0.0, f64::max);
    let mut residuals = Vec::new();
    for (index, (degree, width, sum)) in pooled.each().enumerate() {
        let tolerance = (points.len() as f64 / width).sqrt();
        residuals.push(Residual::new(first + index, sum / width, Miss::Ratio { floor }, tolerance));
        if !has_degrees {
            let (index, wanted) = (first + pooled.places.len() + index, NODES_TO_BE_SEEN * width / degree);
            residuals.push(Residual::new(
                index,
                wanted,
                Miss::Shortfall { floor: 1e-30 },
                UNSEEN_TOLERANCE * tolerance,
            ));
        }
    }
    residuals
}

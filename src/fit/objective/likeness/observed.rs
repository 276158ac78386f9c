//! Residuals for data: observed degrees, and a real network.
//!
//! A bin's tolerance has a fixed part, for differences too small to see, and a part for the sampling noise of its
//! nodes.

use super::curves::degree_at_link_end;
use super::{Miss, Observable, Observables, Residual, single_number};
use crate::fit::target::Goal;
use crate::network::bins::{BinTotals, Bins};
use crate::network::structure::LARGEST_COMPONENT;
use crate::network::{Quantity, Statistics};
use crate::theory::bin_table::BinTable;

/// Empty bins continue to this multiple of the largest degree, so that hubs beyond the data are penalised.
const BEYOND_LARGEST: u64 = 3;
const BINS_PER_DECADE: u32 = 9;
/// A network's single numbers, each with its tolerance.
pub(in crate::fit::objective) const NETWORK_COUNTS: [(Quantity, f64); 4] =
    [(Quantity::Edges, 0.007), (Quantity::Wedges, 0.12), (Quantity::Triangles, 0.07), (Quantity::Assortativity, 0.012)];
/// Tight, since N can always be adjusted to match the linked nodes.
const LINKED_NODES_TOLERANCE: f64 = 0.006;
const LINK_END_TOLERANCE: f64 = 0.2;
/// The relative error that a typical residual of 1 stands for.
const TYPICAL_TOLERANCE: f64 = 0.1;

/// How one curve is compared in a bin.
struct BinRule {
    /// Added to both sides of the ratio.
    floor: f64,
    fixed_tolerance: f64,
    /// The variance of the sampling noise is this value divided by the bin's nodes.
    noise: f64,
}

const COUNT: BinRule = BinRule { floor: 0.25, fixed_tolerance: 0.048, noise: 0.3 };
const CLUSTERING: BinRule = BinRule { floor: 0.002, fixed_tolerance: 0.105, noise: 0.15 };
const ANND: BinRule = BinRule { floor: 0.1, fixed_tolerance: 0.05, noise: 0.08 };
/// A bin's weight rises by this factor times its share of the nodes, since errors in the fullest bins are the most
/// visible.
const WEIGHT_OF_SHARE: f64 = 3.0;

/// The easiest way to high clustering is a diagonal measure, whose graphs fall into many small components. So the
/// random walk's second eigenvalue λ₂ is kept below this limit, which is raised for data that is itself fragmented.
const EIGENVALUE_LIMIT: f64 = 0.92;
const EIGENVALUE_PER_SHARE_APART: f64 = 0.25;
const EIGENVALUE_TOLERANCE: f64 = 0.005;
/// The share of nodes in small components may exceed the data's by this much without a penalty.
const STRANDED_ALLOWANCE: f64 = 0.02;
const STRANDED_TOLERANCE: f64 = 0.01;

fn fine_bins(largest_degree: u64) -> Bins {
    Bins::by_decade(BEYOND_LARGEST * largest_degree, BINS_PER_DECADE)
}

/// The count of a bin that holds `nodes` of the data's `total`, observed in units of `unit` nodes.
fn count_in_bin(index: usize, nodes: f64, total: f64, unit: f64) -> Residual {
    let fixed = COUNT.fixed_tolerance.powi(2) / (1.0 + WEIGHT_OF_SHARE * nodes / total);
    let tolerance = (fixed + COUNT.noise / (nodes + COUNT.floor)).sqrt();
    Residual::new(index, nodes / unit, Miss::Ratio { floor: COUNT.floor / unit }, tolerance)
}

impl BinRule {
    /// For the mean over a bin's `nodes`.
    fn residual(&self, index: usize, wanted: f64, nodes: f64, more_variance: f64) -> Residual {
        let tolerance = (self.fixed_tolerance.powi(2) + self.noise / nodes + more_variance).sqrt();
        Residual::new(index, wanted, Miss::Ratio { floor: self.floor }, tolerance)
    }
}

fn on_common_scale(mut residuals: Vec<Residual>) -> Vec<Residual> {
    let scale = (residuals.len() as f64).sqrt() / TYPICAL_TOLERANCE;
    residuals.iter_mut().for_each(|residual| residual.tolerance *= scale);
    residuals
}

pub(super) fn degrees(observables: &mut Observables, counts: &[(u64, f64)]) -> Vec<Residual> {
    let is_linked_only = counts[0].0 > 0;
    let bins = fine_bins(counts[counts.len() - 1].0);
    let bins = if is_linked_only { bins } else { bins.with_degree_zero() };
    let nodes = bins.sums(counts);
    let total = nodes.iter().sum();
    let first = observables.add(Observable::Degrees { places: (0..bins.len()).collect(), bins, is_linked_only });
    let with_the_rest = nodes.into_iter().chain([0.0]).enumerate();
    let pairs: Vec<[f64; 2]> = counts.iter().map(|&(degree, count)| [degree as f64, count]).collect();
    let hubs = degree_at_link_end(observables, &pairs, LINK_END_TOLERANCE);
    on_common_scale(
        with_the_rest.map(|(bin, nodes)| count_in_bin(first + bin, nodes, total, total)).chain([hubs]).collect(),
    )
}

/// What to observe of a model, and the network's own totals, over `bins`.
pub(in crate::fit::objective) fn network_curves(
    statistics: &Statistics,
    scale: f64,
    bins: &Bins,
) -> (Observable, Vec<BinTotals>) {
    let totals = bins.totals(statistics);
    let data = totals.iter().map(|bin| [bin.clustering, bin.annd].map(|mean| mean.value().unwrap_or(0.0))).collect();
    let linked = (statistics.linked_nodes() as f64 * scale) as u64;
    (Observable::Network { table: BinTable::new(bins, linked.max(statistics.max_degree() + 1)), data }, totals)
}

/// Counts follow the scale. Tolerances do not, since a larger look-alike does not make the data any surer.
pub(super) fn network(observables: &mut Observables, goal: &Goal) -> Vec<Residual> {
    let Goal::Network { statistics, structure, scale, .. } = goal else { return Vec::new() };
    let bins = fine_bins(statistics.max_degree());
    let (curves, totals) = network_curves(statistics, *scale, &bins);
    let first = observables.add(curves);
    let corners =
        bins.sums(&statistics.groups().iter().map(|group| (group.degree, group.triangles as f64)).collect::<Vec<_>>());
    let linked: f64 = totals.iter().map(|bin| bin.mass).sum();
    let mut residuals = Vec::new();
    for (bin, totals) in totals.iter().enumerate() {
        let (index, nodes) = (|curve: usize| first + curve * bins.len() + bin, totals.mass);
        residuals.push(count_in_bin(index(0), nodes, linked, 1.0 / scale));
        // Clustering that rests on a few triangles is known no better than their count.
        let few_triangles = 1.2 / (corners[bin] + 1.0);
        residuals.extend(
            totals.clustering.value().map(|wanted| CLUSTERING.residual(index(1), wanted, nodes, few_triangles)),
        );
        residuals.extend(totals.annd.value().map(|wanted| ANND.residual(index(2), wanted, nodes, 0.0)));
    }
    let linked = linked * scale;
    residuals.push(Residual::new(first + 3 * bins.len(), linked, Miss::Ratio { floor: 1e-9 }, LINKED_NODES_TOLERANCE));
    for (quantity, tolerance) in NETWORK_COUNTS {
        let Some(value) = goal.scaled_value(quantity) else { continue };
        let noise = if quantity == Quantity::Triangles { 1.0 / (value / scale + 1.0).sqrt() } else { 0.0 };
        residuals.push(single_number(observables, quantity, value, tolerance.hypot(noise)));
    }
    let largest = structure.as_ref().and_then(|structure| structure.value(LARGEST_COMPONENT));
    let apart = largest.map_or(0.0, |share| 1.0 - share.clamp(0.0, 1.0));
    let (eigenvalue, stranded) = (EIGENVALUE_LIMIT + EIGENVALUE_PER_SHARE_APART * apart, apart + STRANDED_ALLOWANCE);
    residuals.extend([
        Residual::new(observables.add(Observable::SecondEigenvalue), eigenvalue, Miss::Excess, EIGENVALUE_TOLERANCE),
        Residual::new(
            observables.add(Observable::StrandedNodes),
            stranded * linked,
            Miss::Excess,
            STRANDED_TOLERANCE * linked,
        ),
    ]);
    on_common_scale(residuals)
}

//! The curves of observed degrees and of a real network, as points to draw.

use super::analysis::LOG_BINS_PER_DECADE;
use super::series::Datum;
use crate::fit::target::{Goal, Property};
use crate::network::bins::Bins;

/// Logarithmic bins are merged until each holds this many nodes. Skipping the empty ones instead would
/// draw a sparse tail too high.
const NODES_IN_A_BIN: f64 = 4.0;

/// `None` if the goal has no such curve.
pub(super) fn observed(goal: &Goal, property: Property, log_bins: bool) -> Option<Vec<Datum>> {
    let counts = goal.observed_degrees().filter(|_| goal.check().is_ok())?;
    let bins = if log_bins {
        Bins::logarithmic(0, counts.last()?.0, LOG_BINS_PER_DECADE).merged(&counts, NODES_IN_A_BIN)
    } else {
        Bins::isolating(&counts.iter().map(|pair| pair.0).collect::<Vec<_>>())
    };
    let values: Vec<Option<f64>> = match (goal, property) {
        (_, Property::Degrees) => {
            let total: f64 = counts.iter().map(|pair| pair.1).sum();
            let share = |(bin, nodes): (usize, f64)| (nodes > 0.0).then(|| nodes / total / bins.width(bin));
            bins.sums(&counts).into_iter().enumerate().map(share).collect()
        }
        (Goal::Network { statistics, .. }, Property::ClusteringByDegree | Property::Annd) => {
            bins.totals(statistics).iter().map(|totals| property.mean_in(totals)).collect()
        }
        _ => return None,
    };
    let middle = |range: std::ops::Range<u64>| (range.start as f64 * (range.end - 1) as f64).sqrt();
    Some(bins.ranges().zip(values).filter_map(|(range, value)| Some(Datum::new(middle(range), value?))).collect())
}

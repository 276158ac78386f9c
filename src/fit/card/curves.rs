//! The rows for a curve that is given exactly: a formula, a table or a drawing.

use std::ops::Range;

use super::{Comparison, Limits, Miss, Point, Row};
use crate::fit::target::{Curve, Goal, Property};
use crate::network::Quantity;
use crate::network::bins::Bins;
use crate::support::numbers::percent;
use crate::theory::Theory;
use crate::theory::clustering::{shared_histogram, weighted_clustering};

pub(super) const MISPLACED: &str = "Misplaced mass";
/// An exact curve has no sampling noise, so its limits are tighter than those for data.
const TYPICAL_FACTOR: Limits = Limits(1.12, 1.4);
const WORST_FACTOR: Limits = Limits(2.0, 5.0);
const MISPLACED_MASS: Limits = Limits(0.05, 0.15);
/// On a linear axis, values below this share of the greatest are lost in the line's width.
const FAINTEST: f64 = 0.01;
/// On a logarithmic axis, a share of nodes below this value divided by the degree is too rare for samples to show.
const RAREST_SHARE: f64 = 1e-5;
/// If a degree has fewer expected nodes than this value divided by the degree, even 100 graphs give no dot near it.
const NODES_TO_BE_SEEN: f64 = 0.01;

pub(super) fn rows(goal: &Goal, curve: &Curve, points: &[[f64; 2]], theory: &Theory) -> Vec<Row> {
    let (property, spans) = (curve.property, curve.spans(points));
    let places: Vec<f64> = points.iter().map(|point| point[0]).collect();
    let isolated = if goal.is_of_linked_nodes() { theory.value(Quantity::IsolatedFraction) } else { None };
    let values: Vec<Option<f64>> = if property == Property::Clustering {
        shared_histogram(&places, weighted_clustering(theory.classes())).into_iter().map(Some).collect()
    } else {
        let degrees: Vec<u64> = places.iter().map(|degree| *degree as u64).collect();
        let mut edges: Vec<u64> = spans.iter().flat_map(|span| [span.start, span.end]).collect();
        edges.dedup();
        let bins = Bins::with_edges(edges);
        let (totals, nodes) = (theory.binned(&bins), theory.model().nodes() as f64);
        let counted = if isolated.is_some() { theory.linked_share() } else { 1.0 };
        let value = |(&degree, span): (&u64, &Range<u64>)| match &totals[bins.find(degree)?] {
            totals if property == Property::Degrees => Some(totals.mass / counted / (span.end - span.start) as f64),
            totals => property.mean_in(totals).filter(|_| nodes * totals.mass * degree as f64 >= NODES_TO_BE_SEEN),
        };
        degrees.iter().zip(&spans).map(value).collect()
    };
    let (greatest, has_heavy_tail) = (points.iter().map(|point| point[1]).fold(0.0, f64::max), goal.has_heavy_tail());
    let point = |(&[place, data], model): (&[f64; 2], Option<f64>)| {
        let floor = if has_heavy_tail { RAREST_SHARE / place.max(1.0) } else { FAINTEST * greatest };
        Point { span: [place; 2], data, model, floor }
    };
    let comparison = Comparison { property, points: points.iter().zip(values).map(point).collect() };
    let mut rows =
        if property.is_distribution() { mass_rows(&comparison, &spans, curve.is_drawn()).into() } else { Vec::new() };
    rows.insert(0, comparison.row(TYPICAL_FACTOR, WORST_FACTOR));
    rows.extend(isolated.map(super::observed::isolated_row));
    rows
}

/// Two rows: the total variation distance ½ Σ |ρ − ρ*|, with all degrees outside the target as one more point; and the
/// share of nodes at those degrees. A drawing shows all that is wanted, so it wants none there.
fn mass_rows(comparison: &Comparison, spans: &[Range<u64>], is_drawn: bool) -> [Row; 2] {
    let mass = |(point, span): (&Point, &Range<u64>)| {
        let width = (span.end - span.start) as f64;
        Point { data: point.data * width, model: point.model.map(|model| model * width), ..*point }
    };
    let comparison = Comparison { points: comparison.points.iter().zip(spans).map(mass).collect(), ..*comparison };
    let excess = |point: &Point| point.model.unwrap_or(0.0) - point.data;
    let sum = |points: &[Point], of: &dyn Fn(&Point) -> f64| points.iter().map(of).sum::<f64>();
    let rest =
        |of: &dyn Fn(&Point) -> f64| Some(1.0 - sum(&comparison.points, of)).filter(|rest| *rest > 1e-6).unwrap_or(0.0);
    let (wanted_rest, rest) =
        (if is_drawn { 0.0 } else { rest(&|point| point.data) }, rest(&|point| point.model.unwrap_or(0.0)));
    let misplaced = (sum(&comparison.points, &|point| excess(point).abs()) + (rest - wanted_rest).abs()) / 2.0;
    let run = comparison.worst_run(excess);
    let place = match sum(run, &excess) {
        _ if rest - wanted_rest > misplaced / 2.0 => {
            format!("{} lie outside {}", percent(rest), comparison.name_of(&comparison.points))
        }
        excess => format!("there are too {} at {}", if excess > 0.0 { "many" } else { "few" }, comparison.name_of(run)),
    };
    [
        Row {
            label: MISPLACED.into(),
            meaning: "The share of the nodes that would have to move for the two distributions to agree.".into(),
            miss: Some(Miss::Share(misplaced)),
            error: Some(misplaced),
            severity: Some(MISPLACED_MASS.severity(misplaced)),
            complaint: format!("{} of the nodes are misplaced: {place}.", percent(misplaced)),
            ..Row::default()
        },
        Row {
            label: "Outside the range".into(),
            meaning: "The share of the nodes that are on none of the target’s points.".into(),
            data: Some(wanted_rest),
            model: Some(rest),
            is_share: true,
            ..Row::default()
        },
    ]
}

//! The rows for data: observed degrees, and a real network.

use super::{Comparison, Limits, Miss, Point, Row};
use crate::fit::target::{Goal, Property};
use crate::network::bins::{BinTotals, Bins};
use crate::network::{Quantity, Statistics};
use crate::support::numbers::{count, percent};
use crate::theory::Theory;

/// As coarse as the logarithmic bins that a reader would compare by eye.
const BINS_PER_DECADE: u32 = 6;
/// Bins are merged until each holds this many nodes, so that its values mean something.
const NODES_IN_A_BIN: f64 = 10.0;
/// Added to both sides of a ratio: one node, a clustering that no plot shows, and a tenth of a neighbour.
const FLOORS: [f64; 3] = [1.0, 0.005, 0.1];

// The limits leave a margin below a factor of 1.5 in a curve and 4 in a bin, so that a close fit stays within those in
// other samples too.
const TYPICAL_FACTOR: Limits = Limits(1.4, 2.0);
const WORST_FACTOR: Limits = Limits(3.3, 8.0);
const KS_DISTANCE: Limits = Limits(0.06, 0.13);
/// More lenient for a heavy tail: its lowest degrees dominate the KS distance, but are only two or three points on its
/// logarithmic plot.
const KS_DISTANCE_OF_HEAVY_TAIL: Limits = Limits(0.11, 0.2);
/// A factor. One node decides it, so it varies widely.
const LARGEST_DEGREE: Limits = Limits(3.0, 8.0);
const NODES_AND_LINKS: Limits = Limits(0.05, 0.15);
/// Wedge and triangle counts depend on a few hubs, so they vary widely from sample to sample.
const SUBGRAPHS: Limits = Limits(0.25, 0.5);

const BINNED_DEGREES: &str = "Degrees, log-binned";
const LARGEST_DEGREE_LABEL: &str = "Largest degree";
const LINKED_NODES: &str = "Linked nodes";
const COUNTS: [Quantity; 4] = [Quantity::Edges, Quantity::Wedges, Quantity::Triangles, Quantity::Assortativity];

/// The bins on which observed (degree, count) pairs are judged. Degree 0, if it is given, has its own.
pub(in crate::fit) fn pooled_bins(counts: &[(u64, f64)]) -> Bins {
    let bins =
        Bins::by_decade(counts[counts.len() - 1].0, BINS_PER_DECADE).merged(counts, NODES_IN_A_BIN).starting_at(1);
    if counts[0].0 == 0 { bins.with_degree_zero() } else { bins }
}

/// The model's totals over `bins`, whose last takes all higher degrees too.
fn open_ended_totals(bins: &Bins, theory: &Theory) -> Vec<BinTotals> {
    theory.binned(&bins.clone().with_last_bin_through(theory.degree_range(1e-12)[1]))
}

/// `pairs` has the data's value and the model's for each bin.
fn curve_row(
    property: Property,
    floor: f64,
    bins: &Bins,
    pairs: impl Iterator<Item = [Option<f64>; 2]>,
) -> Option<Row> {
    let point = |(range, [data, model]): (std::ops::Range<u64>, [Option<f64>; 2])| {
        let last = if range.end == bins.span().end { f64::INFINITY } else { (range.end - 1) as f64 };
        Some(Point { span: [range.start as f64, last], data: data?, model, floor })
    };
    let points: Vec<Point> = bins.ranges().zip(pairs).filter_map(point).collect();
    (!points.is_empty()).then(|| Comparison { property, points }.row(TYPICAL_FACTOR, WORST_FACTOR))
}

/// The degrees by bins, with the model's share of nodes scaled by `nodes`; their KS distance; and the largest.
fn binned_degree_rows(goal: &Goal, counts: &[(u64, f64)], theory: &Theory, nodes: f64) -> [Row; 3] {
    let (bins, total) = (pooled_bins(counts), counts.iter().map(|pair| pair.1).sum::<f64>());
    let counted = if counts[0].0 == 0 { 1.0 } else { theory.linked_share() };
    let pairs = bins.sums(counts).into_iter().zip(open_ended_totals(&bins, theory));
    let pairs = pairs.map(|(data, model)| [Some(data), Some(nodes * model.mass)]);
    let binned = Row {
        label: BINNED_DEGREES.into(),
        meaning: "The mean degree, and the factor by which the number of nodes in a bin of degrees is typically off."
            .into(),
        data: Some(counts.iter().map(|&(degree, count)| degree as f64 * count).sum::<f64>() / total),
        model: Some(theory.model().mean_degree() / counted),
        ..curve_row(Property::Degrees, FLOORS[0], &bins, pairs).unwrap_or_default()
    };
    // Single degrees where most nodes are, so that the cumulative distribution is exact there.
    let fine = Bins::logarithmic(bins.span().start, counts[counts.len() - 1].0, 100.0);
    let (mut gap, mut widest) = (0.0, (0.0f64, 0));
    for ((range, data), model) in fine.ranges().zip(fine.sums(counts)).zip(theory.binned(&fine)) {
        gap += model.mass / counted - data / total;
        if gap.abs() > widest.0.abs() {
            widest = (gap, range.end - 1);
        }
    }
    // Sampling noise: n nodes differ from their own true distribution by a KS distance of about 0.5 / √n or more.
    let (distance, noise) = (widest.0.abs(), 0.5 / total.sqrt());
    let amount = if widest.0 > 0.0 { "many" } else { "few" };
    let cumulative = Row {
        label: "Degrees, KS distance".into(),
        meaning: "The greatest gap between the two cumulative distributions of degree.".into(),
        miss: Some(Miss::Share(distance)),
        error: Some(distance),
        severity: Some(
            if goal.has_heavy_tail() { KS_DISTANCE_OF_HEAVY_TAIL } else { KS_DISTANCE }
                .severity((distance - noise).max(0.0)),
        ),
        complaint: format!(
            "Too {amount} nodes have degree {} or less, by {} of all.",
            count(widest.1),
            percent(distance)
        ),
        ..Row::default()
    };
    [binned, cumulative, largest_degree_row(counts, theory, nodes * goal.scale())]
}

/// The last bin is open-ended and holds ten nodes, so it hides a few hubs, or their absence.
fn largest_degree_row(counts: &[(u64, f64)], theory: &Theory, nodes: f64) -> Row {
    let data = counts.iter().rfind(|pair| pair.1 > 0.0).map_or(1.0, |pair| pair.0 as f64);
    // The median of the largest degree is where ln 2 nodes are expected beyond it.
    let bins = Bins::logarithmic(1, theory.degree_range(0.01 / nodes.max(1.0))[1].max(1), 30.0);
    let (totals, mut beyond) = (theory.binned(&bins), 0.0);
    let reaches = |bin: &usize| {
        beyond += nodes * totals[*bin].mass;
        beyond >= std::f64::consts::LN_2
    };
    let model = (0..bins.len()).rev().find(reaches).map_or(1.0, |bin| bins.centre(bin).round());
    let severity = LARGEST_DEGREE.severity((model / data).max(data / model));
    Row {
        meaning: "The model’s is the median over its graphs.".into(),
        error: None,
        ..Row::of_number(
            LARGEST_DEGREE_LABEL,
            data,
            Some(model),
            Some(Miss::Relative(model / data - 1.0)),
            0.0,
            severity,
        )
    }
}

/// Only the shape is compared: the model may have any number of nodes.
pub(super) fn degree_rows(goal: &Goal, counts: &[(u64, f64)], theory: &Theory) -> Vec<Row> {
    let (total, is_linked_only) = (counts.iter().map(|pair| pair.1).sum::<f64>(), counts[0].0 > 0);
    let nodes = if is_linked_only { total / theory.linked_share() } else { total };
    let isolated = theory.value(Quantity::IsolatedFraction).filter(|_| is_linked_only).map(isolated_row);
    binned_degree_rows(goal, counts, theory, nodes).into_iter().chain(isolated).collect()
}

pub(super) fn isolated_row(share: f64) -> Row {
    Row {
        label: Quantity::IsolatedFraction.label().into(),
        meaning:
            "The model needs these to have so many nodes of low degree. The curves are of the others, the linked nodes."
                .into(),
        model: Some(share),
        is_share: true,
        ..Row::default()
    }
}

pub(super) fn network_rows(goal: &Goal, statistics: &Statistics, theory: &Theory) -> Vec<Row> {
    let counts = &goal.observed_degrees().unwrap_or_default();
    let (bins, nodes) = (pooled_bins(counts), theory.model().nodes() as f64);
    let (scale, linked) = (goal.scale(), goal.linked_nodes().unwrap_or(0.0).round());
    let [binned, cumulative, largest] = binned_degree_rows(goal, counts, theory, nodes / scale);
    let largest = Row { is_unfitted: true, ..largest };
    let mut rows = vec![binned, cumulative, if scale == 1.0 { largest } else { largest.growing() }];
    let row = Row::of_count(LINKED_NODES, linked, Some(nodes * theory.linked_share()), NODES_AND_LINKS, 0.0);
    rows.push(Row { meaning: "How many nodes have a link.".into(), ..row });
    for quantity in COUNTS {
        let Some(data) = goal.scaled_value(quantity) else { continue };
        let (limits, noise) = if quantity == Quantity::Edges {
            (NODES_AND_LINKS, 0.0)
        } else {
            (SUBGRAPHS, 2.0 * scale * (data / scale + 1.0).sqrt())
        };
        rows.push(Row::of_quantity(quantity, data, theory, limits, noise));
    }
    let (data, model) = (bins.totals(statistics), open_ended_totals(&bins, theory));
    for (property, floor, meaning) in [
        (
            Property::ClusteringByDegree,
            FLOORS[1],
            "The mean clustering from degree 2 up, and the factor by which a bin of degrees is typically off.",
        ),
        (Property::Annd, FLOORS[2], "The mean ANND, and the factor by which a bin of degrees is typically off."),
    ] {
        let pairs = data.iter().zip(&model).map(|(data, model)| [data, model].map(|totals| property.mean_in(totals)));
        let [data, model] = [&data, &model].map(|totals| property.mean_in(&BinTotals::sum(totals)));
        rows.extend(curve_row(property, floor, &bins, pairs).map(|row| Row {
            meaning: meaning.into(),
            data,
            model,
            ..row
        }));
    }
    rows
}

/// A sampled graph's value for the row of [`network_rows`] with this label.
pub(super) fn sampled_value(label: &str, sample: &Statistics) -> Option<f64> {
    let mean = |property: Property| {
        let totals = Bins::by_decade(sample.max_degree().max(1), BINS_PER_DECADE).starting_at(1).totals(sample);
        property.mean_in(&BinTotals::sum(&totals))
    };
    match label {
        BINNED_DEGREES => Some(2.0 * sample.edges() as f64 / sample.linked_nodes().max(1) as f64),
        LARGEST_DEGREE_LABEL => Some(sample.max_degree() as f64),
        LINKED_NODES => Some(sample.linked_nodes() as f64),
        _ => match COUNTS.into_iter().find(|quantity| quantity.label() == label) {
            Some(quantity) => sample.value(quantity),
            None => Property::ALL.into_iter().find(|property| property.label() == label).and_then(mean),
        },
    }
}

//! The three plots: theory as a line, samples as dots, targets as dashes.

use super::analysis::{Analysis, Clustering, Sampled};
use super::axis::Axis;
use super::observed::observed;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use super::value_axis::ValueAxis;
use crate::files::view::{PlotView, Slot, Theories, View};
use crate::fit::target::{Goal, Property, Target};
use crate::network::bins::{BinTotals, Bins};
use crate::sample::Estimate;
use crate::sample::ensemble::BinEstimates;
use crate::support::numbers::counted;
use crate::theory::Variant;
use crate::theory::clustering::{Band, plotted_digits};

/// The share of linked nodes that a linear axis of degrees may leave out at each end.
const LINEAR_TAIL: f64 = 3e-4;

/// Everything that the plots show.
#[derive(Clone, Copy)]
pub(crate) struct Curves<'a> {
    pub analysis: &'a Analysis,
    /// With [`Role::Stale`] if they are of an earlier model.
    pub sampled: Option<(&'a Sampled, Role)>,
    /// Of the model. It is shown beside pinned ones.
    pub name: Option<&'a str>,
    /// As they are compared.
    pub targets: &'a [Target],
    pub view: &'a View,
}

fn dot(x: f64, estimate: Option<Estimate>) -> Datum {
    Datum { x, y: estimate.map(|estimate| estimate.value), error: estimate.and_then(|estimate| estimate.error) }
}

impl Curves<'_> {
    pub fn plot(&self, slot: Slot) -> Plot {
        let view = self.view.plot(slot);
        let mut plot = match (slot, &self.analysis.clustering) {
            (Slot::Degree, _) => self.by_degree(Property::Degrees, view),
            (Slot::Annd, _) => self.by_degree(Property::Annd, view),
            (Slot::Clustering, Clustering::ByDegree) => self.by_degree(Property::ClusteringByDegree, view),
            (Slot::Clustering, Clustering::ByRow(bands)) => self.by_row(bands, view),
            (Slot::Clustering, Clustering::Distribution { centres, shares }) => {
                self.distribution(centres, shares, view)
            }
        };
        if slot == Slot::Clustering && self.analysis.value(crate::Quantity::Transitivity) == Some(0.0) {
            plot.note = Some("No triangle can form in this model.".to_owned());
        } else if plot.series[0].data.iter().all(|datum| datum.y.is_none()) {
            plot.note = Some("No node has links enough for this.".to_owned());
        }
        self.add_pins(&mut plot, slot);
        if slot == Slot::Degree {
            plot.series.splice(..0, self.stack(usize::from(view.log_bins)));
        }
        if let Some([x, y]) = view.zoom {
            (plot.x, plot.y) = (plot.x.with_range(x), plot.y.with_range(y));
        }
        plot
    }

    /// The main line of another analysis under this view.
    pub fn line_of(&self, other: &Analysis, slot: Slot, name: &str, role: Role) -> Series {
        Series::new(
            name,
            role,
            Curves { analysis: other, sampled: None, ..*self }.plot(slot).series.swap_remove(0).data,
        )
    }

    /// Each layer is the sum of the components up to it. The tallest comes first, to lie behind.
    fn stack(&self, binning: usize) -> Vec<Series> {
        let (bins, components) = (&self.analysis.binnings[binning], &self.analysis.components[binning]);
        let layer = |count: usize| {
            let sums = (0..bins.len()).map(|bin| components[..count].iter().map(|masses| masses[bin]).sum());
            let role = Role::Component((255 * (count - 1) / (components.len() - 1).max(1)) as u8);
            Series::new(&format!("components 1 to {count}"), role, self.shares(bins, sums))
        };
        (1..=components.len()).rev().map(layer).collect()
    }

    /// A target that leaves out isolated nodes is compared with a model that does too.
    fn is_linked_only(&self) -> bool {
        let degrees = || self.targets.iter().filter(|target| target.goal.property() == Some(Property::Degrees));
        degrees()
            .find(|target| target.weight > 0.0)
            .or(degrees().next())
            .is_some_and(|target| target.goal.is_of_linked_nodes())
    }

    /// The share of all nodes that the plotted degree distribution covers: the linked ones, or all.
    fn counted_share(&self) -> f64 {
        if self.is_linked_only() { (1.0 - self.analysis.isolated).max(1e-300) } else { 1.0 }
    }

    /// Shares of nodes in whole bins, as points of the degree distribution.
    pub fn shares(&self, bins: &Bins, masses: impl IntoIterator<Item = f64>) -> Vec<Datum> {
        let (share, skipped) = (self.counted_share(), usize::from(self.is_linked_only() && bins.span().start == 0));
        let datum = |(bin, mass): (usize, f64)| Datum::new(bins.centre(bin), mass / bins.width(bin) / share);
        masses.into_iter().enumerate().skip(skipped).map(datum).collect()
    }

    /// The curve that a plot shows, if a target can be set for it.
    pub fn property(&self, slot: Slot) -> Option<Property> {
        match (slot, &self.analysis.clustering) {
            (Slot::Degree, _) => Some(Property::Degrees),
            (Slot::Annd, _) => Some(Property::Annd),
            (Slot::Clustering, Clustering::ByDegree) => Some(Property::ClusteringByDegree),
            (Slot::Clustering, Clustering::Distribution { .. }) => Some(Property::Clustering),
            (Slot::Clustering, Clustering::ByRow(_)) => None,
        }
    }

    fn sampled_series(&self, data: impl FnOnce(&Sampled) -> Vec<Datum>) -> Option<Series> {
        let (sampled, role) = self.sampled?;
        let name =
            if role == Role::Stale { "earlier samples".to_owned() } else { counted(sampled.samples.into(), "sample") };
        Some(Series::new(&name, role, data(sampled)))
    }

    fn target_series(&self, property: Property, view: PlotView) -> Vec<Series> {
        let series = |target: &Target| match &target.goal {
            Goal::Curve(curve) if curve.property == property => {
                Some(Series::new("target", Role::Target, curve.points().ok()?.iter().map(|&[x, y]| Datum::new(x, y))))
            }
            goal => {
                let data = observed(goal, property, view.log_bins)?;
                let can_show_zeros = property == Property::Degrees && !view.log_bins && !view.log_y;
                Some(Series::new("data", Role::Target, if can_show_zeros { with_empty_degrees(data) } else { data }))
            }
        };
        self.targets.iter().filter_map(series).collect()
    }

    fn by_degree(&self, property: Property, view: PlotView) -> Plot {
        let (is_linked_only, share) = (self.is_linked_only(), self.counted_share());
        let first_bin = |bins: &Bins| usize::from(is_linked_only && bins.span().start == 0);
        let binning = usize::from(view.log_bins);
        let bins = &self.analysis.binnings[binning];
        let faintest = self.faintest();
        let value = |bin: usize, totals: &BinTotals| match property {
            Property::Degrees => Some(totals.mass / bins.width(bin) / share),
            _ => property.mean_in(totals).filter(|_| totals.mass > 1e-3 * faintest),
        };
        let theory = |(index, (variant, totals)): (usize, &(Variant, [Vec<BinTotals>; 2]))| {
            let data = totals[binning]
                .iter()
                .enumerate()
                .skip(first_bin(bins))
                .map(|(bin, totals)| Datum::new(bins.centre(bin), value(bin, totals)));
            let name = if *variant == Variant::Paper { "paper’s theory" } else { "theory" };
            Series::new(name, if index == 0 { Role::Theory } else { Role::PaperTheory }, data)
        };
        let mut series: Vec<Series> = self.analysis.by_degree.iter().enumerate().map(theory).collect();
        series.extend(self.sampled_series(|sampled| {
            let bins = &sampled.binnings[binning];
            let estimate = |bin: usize, estimates: &BinEstimates| match property {
                Property::Degrees => {
                    estimates.mass.filter(|mass| mass.value > 0.0).map(|mass| mass.times(1.0 / bins.width(bin) / share))
                }
                Property::Annd => estimates.annd,
                _ => estimates.clustering,
            };
            sampled.by_degree[binning]
                .iter()
                .enumerate()
                .skip(first_bin(bins))
                .map(|(bin, estimates)| dot(bins.centre(bin), estimate(bin, estimates)))
                .collect()
        }));
        series.extend(self.target_series(property, view));
        let (title, y_label) = match property {
            Property::Degrees => {
                ("Degree distribution", if is_linked_only { "share of linked nodes" } else { "share of nodes" })
            }
            Property::Annd => ("Neighbours’ mean degree", "ANND"),
            _ => ("Clustering by degree", "clustering C"),
        };
        let dots = self.settled_dots(&series);
        let degrees = self.degree_range(view).into_iter().chain(dots.iter().map(|dot| dot[0]).filter(|_| view.log_x));
        let x = Axis { is_whole: true, ..Axis::around("degree d", view.log_x, degrees) };
        // A bin gets a dot only if the samples hold a node there, and one for clustering only if they hold a triangle.
        let gets_a_dot = |&(bin, totals): &(usize, &BinTotals)| {
            let triangles = totals.clustering.sum * bins.centre(bin) * (bins.centre(bin) - 1.0) / 2.0;
            let rarest =
                if property == Property::ClusteringByDegree { triangles.min(totals.mass) } else { totals.mass };
            rarest >= faintest / 3.0 && (0.0..=1.0).contains(&x.fraction(bins.centre(bin)))
        };
        let seen = self
            .analysis
            .by_degree
            .iter()
            .flat_map(|(_, totals)| totals[binning].iter().enumerate())
            .filter(gets_a_dot);
        let lowest_seen = seen.filter_map(|(bin, totals)| value(bin, totals)).reduce(f64::min);
        let mut y = ValueAxis {
            label: y_label,
            is_log: view.log_y,
            is_distribution: property == Property::Degrees,
            lowest_seen,
        }
        .around(&x, &series, &dots);
        if property == Property::Annd && self.view.theory == Theories::Paper {
            // The samples count the link back, and lie 1 above the line.
            y.range[1] += 1.0;
        }
        Plot { title: title.to_owned(), x, y, series, note: None }
    }

    /// The sampled points that the axes must cover. There are none until sampling is complete, so that the axes stay
    /// still.
    fn settled_dots(&self, series: &[Series]) -> Vec<[f64; 2]> {
        let is_settled = self.sampled.is_some_and(|(sampled, _)| sampled.samples >= self.view.samples);
        let dots =
            series.iter().filter(|series| is_settled && series.role == Role::Sampled).flat_map(|series| &series.data);
        dots.filter_map(|dot| Some([dot.x, dot.y?])).collect()
    }

    /// An axis that reaches down to the lowest sampled point, for plots where the theory cannot predict it.
    fn axis_down_to_dots(
        &self,
        label: &str,
        view: PlotView,
        is_distribution: bool,
        x: &Axis,
        series: &[Series],
    ) -> Axis {
        let dots = self.settled_dots(series);
        let lowest_seen = dots.iter().map(|dot| dot[1]).filter(|value| *value > 0.0).reduce(f64::min);
        ValueAxis { label, is_log: view.log_y, is_distribution, lowest_seen }.around(x, series, &dots)
    }

    /// The least share of nodes that the samples asked for could show.
    fn faintest(&self) -> f64 {
        (3.0 / self.analysis.question.model.nodes() as f64 / f64::from(self.view.samples.max(10))).clamp(1e-10, 1e-4)
    }

    /// The degrees worth showing: where the model has nodes, and where a target asks for some.
    fn degree_range(&self, view: PlotView) -> [f64; 2] {
        let (bins, totals) = (&self.analysis.binnings[0], &self.analysis.by_degree[0].1[0]);
        let tail =
            if view.log_x || view.log_y { self.faintest() } else { LINEAR_TAIL * (1.0 - self.analysis.isolated) };
        let quantile = |order: &mut dyn Iterator<Item = usize>, share: f64| {
            let mut passed = 0.0;
            let mut beyond = order.skip_while(|&bin| {
                passed += totals[bin].mass;
                passed <= share
            });
            beyond.next().map_or(0.0, |bin| bins.centre(bin))
        };
        let (mut first, mut last) =
            (quantile(&mut (0..bins.len()), tail), quantile(&mut (0..bins.len()).rev(), tail).max(4.0));
        let median = quantile(&mut (0..bins.len()).rev(), 0.5 * (1.0 - self.analysis.isolated));
        let by_degree = [Property::Degrees, Property::ClusteringByDegree, Property::Annd];
        let wanted: Vec<f64> = by_degree
            .iter()
            .flat_map(|property| self.target_series(*property, PlotView::default()))
            .flat_map(|series| series.data)
            .map(|datum| datum.x)
            .collect();
        if let Some(wanted_last) = wanted.iter().copied().reduce(f64::max) {
            // A fit may leave a few nodes far beyond its target's range. They must not stretch the axis.
            last = last.min((wanted_last * if view.log_x { 3.0 } else { 1.2 }).max(1.5 * median)).max(wanted_last);
            first = wanted.into_iter().fold(first, f64::min);
        }
        let first = if first < last / 10.0 && !view.log_x { 0.0 } else { first };
        [if view.log_x { first.max(1.0) } else { first }, last]
    }

    fn by_row(&self, bands: &[Band], view: PlotView) -> Plot {
        let steps = bands
            .iter()
            .flat_map(|band| [band.start, band.start + band.length].map(|x| Datum::new(x, band.clustering)));
        let mut series = vec![Series::new("theory", Role::Theory, steps)];
        series.extend(self.sampled_series(|sampled| {
            bands
                .iter()
                .zip(&sampled.bands)
                .map(|(band, estimate)| dot(band.start + band.length / 2.0, *estimate))
                .collect()
        }));
        let model = &self.analysis.question.model;
        let label = match plotted_digits(model) {
            digits if digits < model.iterations() => {
                format!("coordinate, by the row’s first {}", counted(digits.into(), "digit"))
            }
            _ => "coordinate of the row".to_owned(),
        };
        let x = Axis::new(&label, false, [0.0, 1.0]);
        Plot {
            title: "Clustering by row".to_owned(),
            y: self.axis_down_to_dots("clustering C", view, false, &x, &series),
            x,
            series,
            note: None,
        }
    }

    fn distribution(&self, centres: &[f64], shares: &[f64], view: PlotView) -> Plot {
        let mut series = vec![Series::new(
            "theory",
            Role::Theory,
            centres.iter().zip(shares).map(|(x, share)| Datum::new(*x, *share)),
        )];
        series.extend(self.sampled_series(|sampled| {
            centres
                .iter()
                .zip(sampled.classes.histogram(centres))
                .map(|(x, estimate)| dot(*x, Some(estimate)))
                .collect()
        }));
        series.extend(self.target_series(Property::Clustering, view));
        let x = Axis::around("mean clustering C of a node’s row", view.log_x, centres.iter().copied());
        Plot {
            title: "Clustering distribution".to_owned(),
            y: self.axis_down_to_dots("share of nodes", view, true, &x, &series),
            x,
            series,
            note: None,
        }
    }
}

/// Inserts zeros at degrees that no node has, so that the line does not suggest nodes there.
fn with_empty_degrees(shares: Vec<Datum>) -> Vec<Datum> {
    let gaps = shares.windows(2).filter(|pair| pair[1].x - pair[0].x > 1.5);
    let mut data: Vec<Datum> =
        gaps.flat_map(|pair| [pair[0].x + 1.0, pair[1].x - 1.0]).map(|degree| Datum::new(degree, 0.0)).collect();
    data.extend(shares);
    data.sort_by(|a, b| a.x.total_cmp(&b.x));
    data.dedup();
    data
}

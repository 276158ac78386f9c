//! The plots of growth at a fixed mean degree, and of the multifractal spectrum.

use super::axis::Axis;
use super::pins::looks;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use crate::files::document::Document;
use crate::files::view::{GrowthPlot, GrowthView, Pin};
use crate::model::{MAX_ITERATIONS, Model, class_count};
use crate::network::bins::Bins;
use crate::support::numbers::{count, grouped, short};
use crate::theory::Variant;
use crate::theory::growth::{Generation, Growth, IsolationRemedies, RANDOM_MEASURES, typical_reach};
use crate::theory::spectrum::singularity;

/// Work limits: a curve stops at the k where the classes of all smaller k add up to these numbers.
const MOST_CLASSES: u64 = 400_000;
const MOST_CLASSES_OF_A_RANDOM_MEASURE: u64 = 14_000;
/// Degree distributions are drawn down to this share of nodes. The number of curves is limited too.
const FAINTEST: f64 = 1e-10;
const MOST_DISTRIBUTIONS: u32 = 4;

/// The inputs of a growth plot.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct GrowthInputs {
    model: Model,
    pinned: Vec<Pin>,
    view: GrowthView,
    variant: Variant,
}

impl GrowthInputs {
    pub fn new(Document { work, view }: &Document) -> Self {
        Self { model: work.model.clone(), pinned: view.pinned.clone(), view: view.growth, variant: view.theory.main() }
    }

    pub fn plot(&self) -> Plot {
        if self.model.measure().max_probability() == 0.0 {
            let note = Some("All cells are 0, so no N holds a mean degree.".to_owned());
            return Plot { note, ..self.around([("iterations k", false), ("", false)], Vec::new()) };
        }
        match self.view.plot {
            GrowthPlot::Nodes => self.by_iteration("nodes N", |generation| generation.ln_nodes.exp()),
            GrowthPlot::Typical => self.typical_degree(),
            GrowthPlot::Isolated => self.isolated(),
            GrowthPlot::Degrees => self.degrees(),
            GrowthPlot::Dimensions | GrowthPlot::Spectrum => self.spectrum(),
        }
    }

    /// One line that says what is plotted.
    pub fn caption(&self) -> String {
        let measure = self.model.measure();
        let degree = format!("N holds ⟨d⟩ = {}", short(self.growth(&self.model).mean_degree));
        let range = match self.last(&self.model, MOST_CLASSES) {
            last if last < self.view.last => format!("up to k = {last}, the limit with {} boxes", measure.boxes()),
            last => format!("from k = 1 to {last}"),
        };
        match self.view.plot {
            GrowthPlot::Typical => {
                format!(
                    "A step multiplies a typical row’s chance by g = {}, and the mean by ω = {}. {degree}.",
                    short(typical_reach(measure)),
                    short(measure.density())
                )
            }
            GrowthPlot::Dimensions | GrowthPlot::Spectrum => {
                format!("Of the ends of links along the axis. D₁ = {:.3}.", singularity(measure, 1.0).dimension)
            }
            _ => format!("{degree} {range}."),
        }
    }

    fn growth<'a>(&self, model: &'a Model) -> Growth<'a> {
        let partners = model.nodes() - u64::from(self.variant == Variant::Exact);
        let mean_degree = (partners as f64 * model.density()).max(f64::MIN_POSITIVE);
        Growth { measure: model.measure(), mean_degree, cures: self.view.cures.within_limits(), variant: self.variant }
    }

    fn last(&self, model: &Model, most_classes: u64) -> u32 {
        let is_affordable = |k: &u32| class_count(model.measure().boxes() + 1, *k) <= most_classes;
        (1..=self.view.last.min(MAX_ITERATIONS)).rfind(is_affordable).unwrap_or(1)
    }

    /// The pinned models, this one without its cures, and this one.
    fn series(&self, datum: impl Fn(u32, &Generation) -> Datum) -> Vec<Series> {
        let series = |name: &str, role: Role, model: &Model, cures: IsolationRemedies| {
            let growth = Growth { cures, ..self.growth(model) };
            Series::new(name, role, (1..=self.last(model, MOST_CLASSES)).map(|k| datum(k, &growth.at(k))))
        };
        let cures = self.view.cures.within_limits();
        let pinned = self
            .pinned
            .iter()
            .zip(looks(&self.pinned))
            .map(|(pin, (name, role))| series(&name, role, &pin.model, cures));
        let uncured = (cures != IsolationRemedies::default())
            .then(|| series("no cure", Role::Down, &self.model, IsolationRemedies::default()));
        pinned.chain(uncured).chain([series("this measure", Role::Theory, &self.model, cures)]).collect()
    }

    fn around(&self, [x, y]: [(&str, bool); 2], series: Vec<Series>) -> Plot {
        let data = || series.iter().flat_map(|series| &series.data);
        Plot {
            title: self.view.plot.words()[1].to_owned(),
            x: Axis::around(x.0, x.1, data().map(|datum| datum.x)),
            y: Axis::around(y.0, y.1, data().filter_map(|datum| datum.y)),
            series,
            note: None,
        }
    }

    fn by_iteration(&self, label: &str, value: impl Fn(&Generation) -> f64) -> Plot {
        let datum =
            |k: u32, generation: &Generation| Datum::new(k.into(), Some(value(generation)).filter(|y| y.is_finite()));
        let mut plot = self.around([("iterations k", false), (label, true)], self.series(datum));
        plot.x.is_whole = true;
        plot
    }

    fn typical_degree(&self) -> Plot {
        let mut plot = self.by_iteration("typical degree ⟨d⟩ (g/ω)ᵏ", Generation::typical_degree);
        let degree = self.growth(&self.model).mean_degree;
        plot.series.push(Series::new("mean degree", Role::Target, plot.x.range.map(|k| Datum::new(k, degree))));
        plot.y = Axis::around(&plot.y.label, true, [plot.y.range[0].min(degree / 2.0), degree * 1.2].into_iter());
        plot.note =
            (typical_reach(self.model.measure()) == 0.0).then(|| "g = 0: one interval has no links.".to_owned());
        plot
    }

    fn isolated(&self) -> Plot {
        let datum = |[ln_nodes, isolated]: [f64; 2]| Datum::new(ln_nodes.exp().min(1e300), isolated);
        let random =
            self.growth(&self.model).of_random_measures(self.last(&self.model, MOST_CLASSES_OF_A_RANDOM_MEASURE));
        let mut series = self.series(|_, generation| datum([generation.ln_nodes, generation.isolated()]));
        let name = format!("mean of {} random measures", grouped(RANDOM_MEASURES));
        series.insert(0, Series::new(&name, Role::Sampled, random.into_iter().map(datum)));
        let mut plot = self.around([("nodes N", true), ("share of isolated nodes", true)], series);
        let most = plot.series.iter().flat_map(|series| &series.data).filter_map(|datum| datum.y).fold(0.0, f64::max);
        plot.y = plot.y.clone().with_range([plot.y.range[0].max(1e-6 * most), (2.0 * most).min(1.2)]);
        let own = plot.series.last().map_or(&[][..], |own| &own.data);
        if self.model.measure().boxes() == 1 {
            plot.note = Some("With one box all rows are alike, so k changes nothing. Raise m.".to_owned());
        } else if !own.iter().any(|datum| datum.y > Some(plot.y.range[0])) || most == 0.0 {
            let degree = short(self.growth(&self.model).mean_degree);
            plot.note = Some(format!("At a mean degree of {degree}, hardly a node is isolated. Lower N, or raise k."));
        }
        plot
    }

    fn degrees(&self) -> Plot {
        let last = self.last(&self.model, MOST_CLASSES / 20);
        let steps = MOST_DISTRIBUTIONS.min(last) - 1;
        let shown = (0..=steps).map(|step| 1 + (step * (last - 1) + steps / 2) / steps.max(1));
        let mut series: Vec<Series> = Vec::new();
        for k in shown {
            let generation = self.growth(&self.model).at(k);
            let bins = Bins::logarithmic(1, generation.largest_degree(FAINTEST).max(10), 60.0);
            let datum = |(bin, mass): (usize, f64)| {
                Datum::new(bins.centre(bin), Some(mass / bins.width(bin)).filter(|share| *share > 1e-6 * FAINTEST))
            };
            let nodes = generation.ln_nodes.exp();
            let name = format!("k = {k}, N = {}", if nodes < 1e4 { count(nodes.round() as u64) } else { short(nodes) });
            let role = Role::Shade((255 * (k - 1) / (last - 1).max(1)) as u8);
            series.push(Series::new(&name, role, generation.masses(&bins).into_iter().enumerate().map(datum)));
        }
        let mut plot = self.around([("degree d", true), ("share of nodes", true)], series);
        let visible = plot.series.iter().flat_map(|series| &series.data).filter(|datum| datum.y > Some(FAINTEST));
        plot.x = Axis { is_whole: true, ..Axis::around("degree d", true, visible.map(|datum| datum.x).chain([1.0])) };
        plot.y = plot.y.with_range([FAINTEST, 1.0]);
        plot
    }

    fn spectrum(&self) -> Plot {
        let is_by_moment = self.view.plot == GrowthPlot::Dimensions;
        let series = |name: &str, role: Role, model: &Model| {
            let datum = |step: i32| {
                // f(α) reaches its ends only at very large moments.
                let q = if is_by_moment { f64::from(step) / 10.0 } else { -(f64::from(step) / 18.0).sinh() };
                let found = singularity(model.measure(), q);
                if is_by_moment { Datum::new(q, found.dimension) } else { Datum::new(found.exponent, found.support) }
            };
            Series::new(name, role, (-100..=100).map(datum))
        };
        let pinned =
            self.pinned.iter().zip(looks(&self.pinned)).map(|(pin, (name, role))| series(&name, role, &pin.model));
        let labels = if is_by_moment { ["moment q", "dimension D(q)"] } else { ["exponent α", "dimension f(α)"] };
        let all = pinned.chain([series("this measure", Role::Theory, &self.model)]).collect();
        let mut plot = self.around(labels.map(|label| (label, false)), all);
        let [least, most] = [-50.0, 50.0].map(|q| singularity(self.model.measure(), q).exponent);
        if (least - most).abs() < 1e-6 {
            plot.note = Some(format!("Links are spread evenly, with the one dimension {}.", short(most)));
        }
        plot
    }
}

//! The report card: data beside model for every curve and count, and a verdict as a person would give it.
//!
//! It is worked out from the exact theory and from samples, and knows nothing of the energy. So it judges
//! a model that was tuned by hand, or opened from a file, as it does a fresh fit.

mod comparison;
mod curves;
mod observed;
mod sampled;

use std::borrow::Cow;

pub(crate) use self::comparison::{Comparison, Point};
pub(super) use self::observed::pooled_bins;
use super::FitError;
use super::target::{Goal, Target, check_all, needed_substance};
use crate::model::Model;
use crate::network::Quantity;
use crate::network::structure::Structure;
use crate::sample::structure::MeasuredSample;
use crate::support::numbers::{grouped, percent, short};
use crate::theory::{Theory, Variant};

/// How well a model matches its targets. A fit is as good as its worst part. See [`Fit`](crate::Fit) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub enum Verdict {
    /// The plots of model and target look alike.
    Close,
    /// The shape is there, but something is visibly off.
    Rough,
    /// Something is far off.
    Poor,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Close => "close",
            Self::Rough => "rough",
            Self::Poor => "poor",
        }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(self.word())
    }
}

/// The greatest miss that is still close, and the greatest that is still rough.
#[derive(Clone, Copy, Debug)]
struct Limits(f64, f64);

impl Limits {
    /// Puts a miss on the scale that all rows share: close up to 1, and rough up to 2.
    fn severity(self, miss: f64) -> f64 {
        match miss {
            _ if miss.is_nan() => f64::INFINITY,
            _ if miss <= self.0 => miss / self.0,
            _ => 1.0 + (miss - self.0) / (self.1 - self.0),
        }
    }
}

/// The limits on the relative error of a single number that is a target.
const VALUE_LIMITS: Limits = Limits(0.1, 0.25);
const ASSORTATIVITY_LIMITS: Limits = Limits(0.05, 0.15);
/// The fewest edges, or for a ratio wedges, with which a graph can show a target.
const LEAST_SUBSTANCE: f64 = 10.0;
/// A smaller share of isolated nodes is not worth a sentence.
const FEW_ISOLATED: f64 = 0.02;

/// How far the model is from the data in one row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Miss {
    /// The typical ratio of the greater to the lesser, along a curve.
    Factor(f64),
    /// Model over data, less 1.
    Relative(f64),
    Difference(f64),
    /// A share of the nodes.
    Share(f64),
}

impl std::fmt::Display for Miss {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let text = match *self {
            Self::Factor(factor) if factor < 100.0 => format!("× {factor:.2}"),
            Self::Factor(factor) => format!("× {}", short(factor)),
            Self::Relative(excess) if excess.abs() < 5e-4 => "0.0 %".to_owned(),
            Self::Relative(excess) if excess < 9.0 => format!("{:+.1} %", 100.0 * excess),
            Self::Relative(excess) => format!("× {}", short(1.0 + excess)),
            Self::Difference(difference) if difference.abs() < 5e-4 => "0.000".to_owned(),
            Self::Difference(difference) => format!("{difference:+.3}"),
            Self::Share(share) => format!("{:.1} %", 100.0 * share),
        };
        formatter.write_str(&text.replace('-', "−"))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Row {
    /// The index of the target that it belongs to.
    pub target: usize,
    pub label: Cow<'static, str>,
    pub meaning: Cow<'static, str>,
    pub data: Option<f64>,
    pub model: Option<f64>,
    /// `data` and `model` are shares of the nodes.
    pub is_share: bool,
    pub miss: Option<Miss>,
    /// As in the paper: 0 is exact, and 1 is no likeness.
    pub error: Option<f64>,
    /// Close up to 1, and rough up to 2. `None` for what is shown and not judged.
    severity: Option<f64>,
    /// What is most wrong, as a sentence.
    pub complaint: String,
    pub curve: Option<Comparison>,
    /// The model's value is the mean over samples, and not from the theory.
    pub is_sampled: bool,
    /// The least and the greatest value among the samples.
    pub range: Option<[f64; 2]>,
    /// The fit does not aim at it.
    pub is_unfitted: bool,
    /// It changes with the size, so a look-alike of another size is not meant to match it.
    pub grows: bool,
}

impl Row {
    pub fn verdict(&self) -> Option<Verdict> {
        self.severity.map(|severity| match severity {
            ..=1.0 => Verdict::Close,
            ..=2.0 => Verdict::Rough,
            _ => Verdict::Poor,
        })
    }

    fn growing(self) -> Self {
        Self { grows: true, severity: None, ..self }
    }

    /// Whether it is not fitted, and the data lies outside all samples.
    pub fn is_outside_samples(&self) -> bool {
        let is_outside = |(data, [least, most]): (f64, [f64; 2])| !(least..=most).contains(&data);
        self.is_unfitted && !self.grows && self.data.zip(self.range).is_some_and(is_outside)
    }

    fn has_exact_count(&self) -> bool {
        self.data.is_some_and(|data| data.fract() == 0.0)
    }

    /// `data` or `model`, for people.
    pub fn text_of(&self, value: Option<f64>) -> String {
        match value {
            None => String::new(),
            Some(share) if self.is_share => percent(share),
            // Beside an exact count, the model's is rounded to a whole number and no further.
            Some(count @ 0.0..1e12) if count.fract() == 0.0 || (count >= 100.0 && self.has_exact_count()) => {
                grouped(count.round() as u64)
            }
            Some(value) => short(value),
        }
    }

    /// The row for a count, judged by its relative error. A difference of up to `noise` is forgiven.
    fn of_count(label: &'static str, data: f64, model: Option<f64>, limits: Limits, noise: f64) -> Self {
        // A relative error is undefined for a target of 0, so use x / (1 + x) there.
        let size = model.map(|model| if data == 0.0 { 1.0 + model } else { data.max(model) });
        let gap = model.map(|model| (model - data).abs());
        let error = |allowed: f64| gap.zip(size).map_or(f64::NAN, |(gap, size)| (gap - allowed).max(0.0) / size);
        let miss =
            model.map(|model| if data == 0.0 { Miss::Difference(model) } else { Miss::Relative(model / data - 1.0) });
        Self::of_number(label, data, model, miss, error(0.0), limits.severity(error(noise)))
    }

    fn of_number(
        label: &'static str,
        data: f64,
        model: Option<f64>,
        miss: Option<Miss>,
        error: f64,
        severity: f64,
    ) -> Self {
        Self {
            label: label.into(),
            data: Some(data),
            model,
            miss,
            error: Some(if error.is_nan() { 2.0 } else { error }),
            severity: Some(severity),
            complaint: format!("{label}: {} instead of {}.", model.map_or("undefined".to_owned(), short), short(data)),
            ..Self::default()
        }
    }

    /// A row that appears only if graphs have too little of `quantity` to show any target.
    fn of_empty_graphs(quantity: Quantity, theory: &Theory) -> Option<Self> {
        let least = LEAST_SUBSTANCE.min(theory.model().nodes() as f64 / 2.0);
        let (model, noun) = (theory.value(quantity).filter(|model| *model < least)?, quantity.label().to_lowercase());
        Some(Self {
            label: format!("Enough {noun}").into(),
            meaning: "An almost empty graph meets a count of 0, and in theory any ratio, but shows neither.".into(),
            model: Some(model),
            severity: Some(1.0 + (least / model).log10()),
            complaint: format!("A graph has only {} {noun} on average, too few to show the targets.", short(model)),
            ..Self::default()
        })
    }

    fn of_quantity(quantity: Quantity, data: f64, theory: &Theory, limits: Limits, noise: f64) -> Self {
        let (label, model) = (quantity.label(), theory.value(quantity));
        let row = if quantity == Quantity::Assortativity {
            let error = model.map_or(f64::NAN, |model| (model - data).abs());
            let miss = model.map(|model| Miss::Difference(model - data));
            Self::of_number(label, data, model, miss, error, ASSORTATIVITY_LIMITS.severity(error))
        } else {
            Self::of_count(label, data, model, limits, noise)
        };
        Self { meaning: quantity.meaning().into(), ..row }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Card {
    pub rows: Vec<Row>,
    /// The model's share of isolated nodes, if a target is of linked nodes only.
    pub isolated: Option<f64>,
    /// Each network's index among the targets, whether it counts, its structure if that is known, and its scale.
    networks: Vec<(usize, bool, Option<Structure>, f64)>,
    /// How many graphs the sampled rows are from.
    pub samples: u32,
}

impl Card {
    /// The part that the theory gives. For a network, [`Self::with_samples`] completes it.
    pub fn new(model: &Model, targets: &[Target]) -> Result<Self, FitError> {
        check_all(targets)?;
        let theory = Theory::new(model, Variant::Exact);
        let mut card = Self { rows: Vec::new(), isolated: None, networks: Vec::new(), samples: 0 };
        for (index, Target { goal, weight }) in targets.iter().enumerate() {
            let rows = match goal {
                Goal::Curve(curve) => curves::rows(goal, curve, &curve.points()?, &theory),
                Goal::Value { quantity, value } => {
                    vec![Row::of_quantity(*quantity, *value, &theory, VALUE_LIMITS, 0.0)]
                }
                Goal::DegreeCounts { counts, .. } => observed::degree_rows(goal, counts, &theory),
                Goal::Network { statistics, structure, scale, .. } => {
                    card.networks.push((index, *weight > 0.0, structure.clone(), *scale));
                    let mut rows = observed::network_rows(goal, statistics, &theory);
                    let waiting = sampled::rows(structure.as_ref(), *scale, &[]);
                    rows.extend(waiting.into_iter().map(|row| Row { severity: None, ..row }));
                    rows
                }
            };
            card.add(index, *weight > 0.0, rows);
            if *weight > 0.0 && goal.is_of_linked_nodes() {
                card.isolated = theory.value(Quantity::IsolatedFraction);
            }
        }
        let first = targets.iter().position(|target| target.weight > 0.0).unwrap_or(0);
        let empty = needed_substance(targets).and_then(|quantity| Row::of_empty_graphs(quantity, &theory));
        card.add(first, true, empty.into_iter().collect());
        Ok(card)
    }

    fn add(&mut self, target: usize, is_judged: bool, rows: Vec<Row>) {
        self.rows.extend(rows.into_iter().map(|row| Row {
            target,
            severity: row.severity.filter(|_| is_judged),
            ..row
        }));
    }

    /// Whether the verdict must wait for [`Self::with_samples`].
    pub fn needs_samples(&self) -> bool {
        !self.networks.is_empty()
    }

    /// There are no `samples` if the model's graphs are too large to draw.
    pub fn with_samples(mut self, samples: &[MeasuredSample]) -> Self {
        self.rows.retain(|row| !row.is_sampled);
        for (target, is_judged, structure, scale) in std::mem::take(&mut self.networks) {
            for row in self.rows.iter_mut().filter(|row| row.target == target) {
                let value = |sample: &MeasuredSample| observed::sampled_value(&row.label, &sample.statistics);
                row.range = sampled::range(&samples.iter().filter_map(value).collect::<Vec<_>>());
            }
            self.add(target, is_judged, sampled::rows(structure.as_ref(), scale, samples));
        }
        self.samples = samples.len() as u32;
        self
    }

    /// What the rows do not say by themselves: which differ from the samples, grow with the size, or were left out.
    pub fn remarks(&self) -> Vec<String> {
        let remark = |start: &str, applies: &dyn Fn(&Row) -> bool| {
            let labels: Vec<_> =
                self.rows.iter().filter(|row| applies(row)).map(|row| row.label.to_lowercase()).collect();
            (!labels.is_empty()).then(|| format!("{start}: {}.", labels.join(", ")))
        };
        let is_left_out = |row: &Row| row.is_sampled && row.model.is_none() && !self.needs_samples();
        let remarks = [
            remark("Not fitted, and the data lies outside all samples", &Row::is_outside_samples),
            remark("The curves are kept, and counts are scaled. These change with the size", &|row| row.grows),
            remark("Left out, since the samples are too large", &is_left_out),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// The judged row that is furthest off, of one target or of all.
    pub fn worst(&self, target: Option<usize>) -> Option<&Row> {
        let rows = self.rows.iter().filter(|row| target.is_none_or(|target| row.target == target));
        rows.filter_map(|row| Some((row, row.severity?))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|worst| worst.0)
    }

    pub fn verdict(&self) -> Verdict {
        self.worst(None).and_then(Row::verdict).unwrap_or(Verdict::Poor)
    }

    /// One figure for the whole fit: the mean factor of several curves, the misplaced mass of a lone distribution, or
    /// else the worst row's miss.
    pub fn headline(&self) -> Option<Miss> {
        let worst = self.worst(None)?;
        let is_lone = self.rows.iter().all(|row| row.target == worst.target);
        let mass = self.rows.iter().find(|row| is_lone && row.label == curves::MISPLACED);
        let factors: Vec<f64> = self.rows.iter().filter_map(|row| Some(row.curve.as_ref()?.factor())).collect();
        let mean = (factors.len() > 1).then(|| factors.iter().product::<f64>().powf(1.0 / factors.len() as f64));
        mean.map(Miss::Factor).or(mass.unwrap_or(worst).miss)
    }

    /// A sentence for each part that is not close, the worst first.
    pub fn complaints(&self) -> Vec<&str> {
        let mut rows: Vec<&Row> = self.rows.iter().filter(|row| row.verdict() > Some(Verdict::Close)).collect();
        rows.sort_by(|a, b| b.severity.unwrap_or(0.0).total_cmp(&a.severity.unwrap_or(0.0)));
        rows.into_iter().map(|row| row.complaint.as_str()).collect()
    }

    /// The share of isolated nodes, if the targets leave them out and there are enough to matter.
    pub fn notable_isolated(&self) -> Option<f64> {
        self.isolated.filter(|share| *share >= FEW_ISOLATED)
    }
}

//! A target curve: a table, a drawing or a formula, and its points.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::FitError;
use crate::network::bins::BinTotals;
use crate::support::formula::Formula;
use crate::support::numbers;
use crate::support::variants;

pub(super) const MAX_TARGET_DEGREE: f64 = 1e6;
/// A formula over more degrees than this is compared at degrees that thin out geometrically.
const MOST_POINTS: f64 = 4000.0;
const CLUSTERING_POINTS: u32 = 21;
/// The name of a curve that was drawn with the mouse.
pub(super) const DRAWN: &str = "drawn";

/// A curve that a [`Target`](crate::Target) can set. See [`Target::formula`](crate::Target::formula) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Property {
    /// The share of nodes with each degree d.
    Degrees,
    /// The distribution of expected clustering c over the nodes.
    Clustering,
    /// The mean clustering coefficient at each degree d.
    ClusteringByDegree,
    /// The average nearest-neighbour degree at each degree d.
    Annd,
}

impl Property {
    pub(crate) const ALL: [Self; 4] = variants::all();

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Degrees => "Degrees",
            Self::Clustering => "Clustering distribution",
            Self::ClusteringByDegree => "Clustering by degree",
            Self::Annd => "Neighbours’ degree",
        }
    }

    /// For the middle of a sentence.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Degrees => "degrees",
            Self::Clustering => "clustering",
            Self::ClusteringByDegree => "clustering by degree",
            Self::Annd => "ANND",
        }
    }

    /// The letter in a formula.
    pub(crate) fn variable(self) -> &'static str {
        if self == Self::Clustering { "c" } else { "d" }
    }

    pub(crate) fn is_distribution(self) -> bool {
        matches!(self, Self::Degrees | Self::Clustering)
    }

    /// The least and greatest place at which the curve can be set.
    pub(crate) fn domain(self) -> [f64; 2] {
        match self {
            Self::Degrees => [0.0, MAX_TARGET_DEGREE],
            Self::Clustering => [0.0, 1.0],
            Self::ClusteringByDegree => [2.0, MAX_TARGET_DEGREE],
            Self::Annd => [1.0, MAX_TARGET_DEGREE],
        }
    }

    /// A bin's ANND, or else its clustering.
    pub(crate) fn mean_in(self, totals: &BinTotals) -> Option<f64> {
        if self == Self::Annd { totals.annd } else { totals.clustering }.value()
    }

    pub(crate) fn max_value(self) -> f64 {
        if self == Self::Annd { 1e18 } else { 1.0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Curve {
    pub property: Property,
    #[serde(flatten)]
    pub shape: Shape,
    /// Whether degrees with no value at 0 describe the linked nodes, and not all nodes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub linked_only: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub(crate) enum Shape {
    /// A distribution is normalised on its `range`, both ends included.
    Function { range: [f64; 2], function: Function },
    /// A table, or a drawing. Taken as it is.
    Points { name: String, points: Vec<[f64; 2]> },
}

/// `height` scales a curve that is not a distribution: it is the value at 1, or at the peak.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Function {
    /// Falls as (x + `shift`) to the power −`exponent`.
    PowerLaw {
        exponent: f64,
        height: f64,
        #[serde(default)]
        shift: f64,
    },
    LogNormal {
        median: f64,
        sigma: f64,
        height: f64,
    },
    /// Two normal curves, the first with `share` of the nodes.
    Bimodal {
        means: [f64; 2],
        widths: [f64; 2],
        share: f64,
    },
    Formula(String),
}

impl Shape {
    pub fn label(&self) -> String {
        match self {
            Self::Points { name, .. } => name.clone(),
            Self::Function { function, .. } => function.label().to_owned(),
        }
    }
}

impl Function {
    pub fn label(&self) -> &str {
        match self {
            Self::PowerLaw { .. } => "power law",
            Self::LogNormal { .. } => "log-normal",
            Self::Bimodal { .. } => "bimodal",
            Self::Formula(text) => text,
        }
    }

    fn values(&self, property: Property, places: &[f64]) -> Result<Vec<f64>, FitError> {
        let bell = |deviations: f64| (-0.5 * deviations * deviations).exp();
        let places = places.iter().copied();
        Ok(match *self {
            Self::PowerLaw { exponent, height, shift } => {
                places.map(|x| height * (x + shift).powf(-exponent)).collect()
            }
            Self::LogNormal { median, sigma, height } => {
                let density = |x: f64| if property.is_distribution() && x > 0.0 { 1.0 / x } else { 1.0 };
                places.map(|x| height * density(x) * bell((x / median).ln() / sigma)).collect()
            }
            Self::Bimodal { means, widths, share } => {
                let peak = |x: f64, index: usize| bell((x - means[index]) / widths[index]) / widths[index];
                places.map(|x| share * peak(x, 0) + (1.0 - share) * peak(x, 1)).collect()
            }
            Self::Formula(ref text) => Formula::parse(text, &[property.variable()])
                .map_err(|error| FitError::Target(error.to_string()))?
                .values(places.map(|place| [place]))
                .collect(),
        })
    }
}

impl Curve {
    pub fn new(property: Property, shape: Shape) -> Self {
        Self { property, shape, linked_only: property == Property::Degrees }
    }

    /// The (place, value) pairs that the model is compared with, rising.
    pub fn points(&self) -> Result<Vec<[f64; 2]>, FitError> {
        let points = match &self.shape {
            Shape::Points { points, .. } => points.clone(),
            Shape::Function { range, function } => self.tabulate(*range, function)?,
        };
        let variable = self.property.variable();
        for &[place, value] in &points {
            self.check_place(place)?;
            if !(0.0..=self.property.max_value()).contains(&value) {
                let most = numbers::short(self.property.max_value());
                return Err(FitError::Target(format!(
                    "the target is {value} at {variable} = {place}, but must be from 0 to {most}"
                )));
            }
        }
        let needed = if self.property == Property::Clustering { 2 } else { 1 };
        if points.len() < needed || points.iter().all(|point| point[1] == 0.0) {
            return Err(FitError::Target(format!(
                "the target needs at least {}, not all zero",
                numbers::counted(needed as u64, "point")
            )));
        }
        if !points.is_sorted_by(|a, b| a[0] < b[0]) {
            return Err(FitError::Target(format!("the target's values of {variable} must rise, each given once")));
        }
        Ok(points)
    }

    pub(super) fn is_drawn(&self) -> bool {
        matches!(&self.shape, Shape::Points { name, .. } if name == DRAWN)
    }

    /// The degrees that each of `points` stands for. A formula or a drawing of a degree distribution is known between
    /// its points too, so each takes the degrees nearest to it. A table says nothing of its gaps.
    pub(super) fn spans(&self, points: &[[f64; 2]]) -> Vec<Range<u64>> {
        let has_gaps = matches!(self.shape, Shape::Points { .. }) && !self.is_drawn();
        let is_unbroken = self.property == Property::Degrees && !has_gaps;
        let degree = |index: usize| points[index][0] as u64;
        let border = |index: usize| (degree(index - 1) + degree(index)) / 2 + 1;
        let span = |index: usize| {
            let start = if is_unbroken && index > 0 { border(index) } else { degree(index) };
            start..if is_unbroken && index + 1 < points.len() { border(index + 1) } else { degree(index) + 1 }
        };
        (0..points.len()).map(span).collect()
    }

    /// `points` of a distribution, each with the share of nodes in all of its span.
    pub(super) fn masses(&self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mass = |(point, span): (&[f64; 2], Range<u64>)| [point[0], point[1] * (span.end - span.start) as f64];
        points.iter().zip(self.spans(points)).map(mass).collect()
    }

    /// `points`, scaled to hold all nodes if they are a distribution.
    pub(super) fn normalised(&self, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let total: f64 = self.masses(points).iter().map(|point| point[1]).sum();
        let scale = if self.property.is_distribution() && total > 0.0 { total } else { 1.0 };
        points.iter().map(|&[place, value]| [place, value / scale]).collect()
    }

    fn check_place(&self, place: f64) -> Result<(), FitError> {
        let [least, most] = self.property.domain();
        let is_degree = self.property != Property::Clustering;
        if (least..=most).contains(&place) && !(is_degree && place.fract() != 0.0) {
            return Ok(());
        }
        let kind = if is_degree { "a whole number" } else { "a number" };
        let (variable, most) = (self.property.variable(), numbers::grouped(most as u64));
        Err(FitError::Target(format!(
            "{variable} = {place} is out of range: for this target it must be {kind} from {least} to {most}"
        )))
    }

    fn tabulate(&self, [first, last]: [f64; 2], function: &Function) -> Result<Vec<[f64; 2]>, FitError> {
        self.check_place(first).and(self.check_place(last))?;
        if first >= last {
            return Err(FitError::Target(format!("the range {first}..{last} must end after it starts")));
        }
        let places: Vec<f64> = if self.property == Property::Clustering {
            (0..CLUSTERING_POINTS)
                .map(|step| (first + (last - first) * f64::from(step) / f64::from(CLUSTERING_POINTS - 1)).min(last))
                .collect()
        } else {
            let growth = if last - first < MOST_POINTS { 0.0 } else { 0.002 };
            let next = |&degree: &f64| (degree < last).then(|| (degree + 1.0 + (degree * growth).floor()).min(last));
            std::iter::successors(Some(first), next).collect()
        };
        let values = function.values(self.property, &places)?;
        if let Some((place, value)) =
            places.iter().zip(&values).find(|(_, value)| !(value.is_finite() && **value >= 0.0))
        {
            let variable = self.property.variable();
            return Err(FitError::Target(format!(
                "the target is {value} at {variable} = {place}; it must be finite and not negative on its range"
            )));
        }
        Ok(self.normalised(&places.into_iter().zip(values).map(Into::into).collect::<Vec<_>>()))
    }
}

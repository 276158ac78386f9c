//! A curve of the model beside the data's, point by point.

use super::{Limits, Miss, Row};
use crate::fit::target::Property;
use crate::support::numbers::{count, significant};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Point {
    /// The first and last degree of a bin. For a clustering value, both entries are that value.
    pub span: [f64; 2],
    pub data: f64,
    /// `None` where the model has no nodes to take a mean over.
    pub model: Option<f64>,
    /// Added to both sides of a ratio, so that values too small to see do not count.
    pub(super) floor: f64,
}

impl Point {
    fn ln_ratio(&self) -> f64 {
        ((self.model.unwrap_or(0.0) + self.floor) / (self.data + self.floor)).ln()
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Comparison {
    pub property: Property,
    /// Never empty.
    pub points: Vec<Point>,
}

impl Comparison {
    /// The geometric mean, over the points, of the greater value over the lesser.
    pub fn factor(&self) -> f64 {
        (self.points.iter().map(|point| point.ln_ratio().abs()).sum::<f64>() / self.points.len() as f64).exp()
    }

    pub fn worst_factor(&self) -> f64 {
        self.points.iter().map(|point| point.ln_ratio().abs()).fold(0.0, f64::max).exp()
    }

    /// The paper's error: the mean of |x − x*| / max(x, x*).
    fn error(&self) -> f64 {
        let error = |point: &Point| {
            let model = point.model.unwrap_or(0.0);
            (model - point.data).abs() / model.max(point.data).max(1e-300)
        };
        self.points.iter().map(error).sum::<f64>() / self.points.len() as f64
    }

    /// The run of points around the largest `miss` whose misses have the same sign and at least half its size.
    pub(super) fn worst_run(&self, miss: impl Fn(&Point) -> f64) -> &[Point] {
        let misses: Vec<f64> = self.points.iter().map(miss).collect();
        let worst = (0..misses.len()).max_by(|a, b| misses[*a].abs().total_cmp(&misses[*b].abs())).unwrap_or(0);
        let is_alike = |index: &usize| misses[*index] / misses[worst] >= 0.5;
        let first = (0..worst).rev().take_while(is_alike).last().unwrap_or(worst);
        &self.points[first..=(worst..misses.len()).take_while(is_alike).last().unwrap_or(worst)]
    }

    /// Names a run of points, such as `degrees 10 to 31`.
    pub(super) fn name_of(&self, run: &[Point]) -> String {
        let [first, last] = [run[0].span[0], run[run.len() - 1].span[1]];
        match self.property {
            Property::Clustering if first == last => format!("clustering {}", significant(first, 2)),
            Property::Clustering => format!("clustering {} to {}", significant(first, 2), significant(last, 2)),
            _ if first == last => format!("degree {}", count(first as u64)),
            _ if last.is_infinite() => format!("degrees from {}", count(first as u64)),
            _ => format!("degrees {} to {}", count(first as u64), count(last as u64)),
        }
    }

    fn complaint(&self) -> String {
        let run = self.worst_run(Point::ln_ratio);
        let (place, is_high) = (self.name_of(run), run[0].ln_ratio() > 0.0);
        // The floor decides what is worth a complaint. The figure is the one that the plot shows.
        let ratio = |point: &Point| (point.model.unwrap_or(0.0) / point.data).powi(if is_high { 1 } else { -1 });
        let times = match run.iter().map(ratio).fold(1.0, f64::max) {
            1e6.. => "far".to_owned(),
            factor => format!("{}{} times", if run.len() > 1 { "up to " } else { "" }, significant(factor, 2)),
        };
        let (amount, height) = if is_high { ("many", "high") } else { ("few", "low") };
        match self.property {
            _ if run.iter().all(|point| point.model.is_none()) => format!("The model has no nodes at {place}."),
            Property::Degrees | Property::Clustering => format!("There are {times} too {amount} nodes at {place}."),
            Property::ClusteringByDegree => format!("Clustering is {times} too {height} at {place}."),
            Property::Annd => format!("The neighbours’ degree is {times} too {height} at {place}."),
        }
    }

    /// The card's row. The typical factor and the worst factor are each judged against their own limits.
    pub(super) fn row(self, typical: Limits, worst: Limits) -> Row {
        let severity = |limits: Limits, factor: f64| Limits(limits.0.ln(), limits.1.ln()).severity(factor.ln());
        Row {
            label: self.property.label().into(),
            meaning: "The factor by which the model’s curve is typically off. 1 is exact.".into(),
            miss: Some(Miss::Factor(self.factor())),
            error: Some(self.error()),
            severity: Some(severity(typical, self.factor()).max(severity(worst, self.worst_factor()))),
            complaint: self.complaint(),
            curve: Some(self),
            ..Row::default()
        }
    }
}

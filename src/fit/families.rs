//! Starting values for a new target, which the user then adjusts.

use super::advice::Remedy;
use super::target::{Curve, Function, Goal, Property, Shape};
use crate::model::Model;
use crate::network::Quantity;
use crate::theory::classes::Digits;
use crate::theory::counts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    PowerLaw,
    LogNormal,
    Bimodal,
    Formula,
}

impl Family {
    /// The families that make sense for a curve.
    pub fn of(property: Property) -> impl Iterator<Item = Self> {
        [Self::PowerLaw, Self::LogNormal, Self::Bimodal, Self::Formula]
            .into_iter()
            .filter(move |family| *family != Self::Bimodal || property.is_distribution())
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::PowerLaw => "Power law",
            Self::LogNormal => "Log-normal",
            Self::Bimodal => "Bimodal",
            Self::Formula => "Formula",
        }
    }

    /// The sizes at which the paper's setting reaches the family's first values.
    pub fn paper_sizes(self, property: Property) -> Option<Remedy> {
        match (property, self) {
            (_, Self::Formula) | (Property::ClusteringByDegree | Property::Annd, _) => None,
            (Property::Degrees, Self::LogNormal) => Some(Remedy::paper(3, 3)),
            (Property::Degrees, _) | (_, Self::Bimodal) => Some(Remedy::paper(4, 3)),
            _ => Some(Remedy::paper(4, 4)),
        }
    }

    pub fn goal(self, property: Property, model: &Model) -> Goal {
        let power_law = |exponent: f64, height: f64| Function::PowerLaw { exponent, height, shift: 0.0 };
        let log_normal = |median: f64, sigma: f64, height: f64| Function::LogNormal { median, sigma, height };
        let formula = |text: &str| Function::Formula(text.to_owned());
        let degree = model.mean_degree().clamp(4.0, 1000.0).round();
        let (range, function) = match (property, self) {
            // These three are like those of the paper's Fig. 4a, and within reach of its sizes.
            (Property::Degrees, Self::PowerLaw) => {
                ([0.0, 50.0], Function::PowerLaw { exponent: 3.0, height: 1.0, shift: 4.0 })
            }
            (Property::Degrees, Self::LogNormal) => ([8.0, 90.0], log_normal(30.0, 0.35, 1.0)),
            (Property::Degrees, Self::Bimodal) => {
                ([1.0, 60.0], Function::Bimodal { means: [5.0, 32.0], widths: [2.8, 9.5], share: 0.3 })
            }
            (Property::Degrees, Self::Formula) => ([1.0, 100.0], formula("d^-1.5 * exp(-d/30)")),
            // And these are like those of its Fig. 4b.
            (Property::Clustering, Self::PowerLaw) => {
                ([0.0, 0.1], Function::PowerLaw { exponent: 3.5, height: 1.0, shift: 0.01 })
            }
            (Property::Clustering, Self::LogNormal) => ([0.005, 0.105], log_normal(0.025, 0.35, 1.0)),
            (Property::Clustering, Self::Bimodal) => {
                ([0.0, 0.1], Function::Bimodal { means: [0.002, 0.06], widths: [0.005, 0.008], share: 0.83 })
            }
            (Property::Clustering, Self::Formula) => ([0.0, 0.1], formula("exp(-c/0.008)")),
            (Property::ClusteringByDegree, Self::Formula) => ([2.0, 3.0 * degree], formula("0.2 / sqrt(d)")),
            (Property::ClusteringByDegree, Self::LogNormal) => ([2.0, 3.0 * degree], log_normal(degree, 1.5, 0.05)),
            (Property::ClusteringByDegree, _) => ([2.0, 3.0 * degree], power_law(0.5, 0.2)),
            (Property::Annd, Self::Formula) => ([1.0, 3.0 * degree], formula(&format!("{} + d/4", degree))),
            (Property::Annd, Self::LogNormal) => ([1.0, 3.0 * degree], log_normal(degree, 2.0, 2.0 * degree)),
            (Property::Annd, _) => ([1.0, 3.0 * degree], power_law(0.25, 3.0 * degree)),
        };
        Goal::Curve(Curve::new(property, Shape::Function { range, function }))
    }
}

/// A target for a number, at the value that the model has now.
pub(crate) fn present_value(quantity: Quantity, model: &Model) -> Goal {
    let value = counts::expected(model, &Digits::of(model.measure()), quantity).unwrap_or(0.1);
    Goal::Value { quantity, value: format!("{value:.2e}").parse().unwrap_or(value) }
}

//! Targets from a caller's own formulas, tables, numbers and graphs.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::files::{self, Loaded, target_table};
use crate::fit::FitError;
use crate::fit::target::{Curve, Function, Goal, Property, Shape, Target};
use crate::network::{Graph, Quantity};
use crate::support::formula::Formula;
use crate::support::progress::to_completion;

impl Target {
    /// A curve given by a formula in `d`, or in `c` for [`Property::Clustering`]. A distribution is normalised on
    /// its range. Degrees that start above 0 describe the linked nodes, and leave the isolated ones free.
    ///
    /// ```
    /// use mfng::{Property, Target};
    ///
    /// let power_law = Target::formula(Property::Degrees, "d^-2", 1.0..=200.0)?;
    /// assert!(Target::formula(Property::Degrees, "d^-2", 0.0..=200.0).is_err());
    /// # Ok::<(), mfng::FitError>(())
    /// ```
    ///
    /// # Errors
    /// If the formula is malformed, or has a value on the range that the curve cannot have.
    pub fn formula(property: Property, formula: &str, range: RangeInclusive<f64>) -> Result<Self, FitError> {
        let goal = formula_goal(property, formula, [*range.start(), *range.end()]);
        goal.check()?;
        Ok(goal.into())
    }

    /// A curve given by (place, value) pairs, in any order. Whole counts of degrees are an observed sample, and any
    /// other distribution that sums to more than 1 is scaled. The notices say so.
    ///
    /// ```
    /// use mfng::{Property, Target};
    ///
    /// let counts = Target::table(Property::Degrees, [(1.0, 60.0), (2.0, 30.0), (3.0, 10.0)])?;
    /// assert!(counts.notices[0].contains("observed degrees of 100 nodes"));
    /// # Ok::<(), mfng::FitError>(())
    /// ```
    ///
    /// # Errors
    /// If there are no points, a place is given twice, or a place or value is out of range.
    pub fn table(property: Property, points: impl IntoIterator<Item = (f64, f64)>) -> Result<Loaded<Self>, FitError> {
        let mut points: Vec<[f64; 2]> = points.into_iter().map(Into::into).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let is_place = |place: f64| property == Property::Clustering || place.fract() == 0.0;
        let is_valid = |point: &[f64; 2]| is_place(point[0]) && point.iter().all(|x| x.is_finite() && *x >= 0.0);
        if let Some([place, value]) = points.iter().find(|point| !is_valid(point)) {
            return Err(FitError::Target(format!(
                "the target is {value} at {} = {place}; both must be finite and not negative, and a degree whole",
                property.variable()
            )));
        }
        Ok(target_table::interpret(points, property, "table", Vec::new())?.map(Self::from))
    }

    /// A single number.
    ///
    /// ```
    /// let triangles = mfng::Target::value(mfng::Quantity::Triangles, 1.6e6);
    /// ```
    pub fn value(quantity: Quantity, value: f64) -> Self {
        Goal::Value { quantity, value }.into()
    }

    /// A network's three curves, counts, assortativity and connectedness, over its linked nodes. A fit to it uses
    /// the free form, and searches for N too unless that is given.
    ///
    /// ```
    /// use mfng::{Budget, Graph, Target};
    ///
    /// let ring = Graph::from_edges(100, (0..100).map(|node| (node, (node + 1) % 100)), Budget::default())?;
    /// let target = Target::network("ring", &ring.value);
    /// # Ok::<(), mfng::GraphError>(())
    /// ```
    pub fn network(name: &str, graph: &Graph) -> Self {
        to_completion(|progress| Goal::of_network(name.to_owned(), graph, progress)).into()
    }

    /// How much the target counts beside the others, from 0 to 10⁶. The default is 1.
    ///
    /// ```
    /// let above_all = mfng::Target::value(mfng::Quantity::MeanDegree, 8.0).weighted(10.0);
    /// ```
    #[must_use]
    pub fn weighted(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}

fn formula_goal(property: Property, formula: &str, range: [f64; 2]) -> Goal {
    Goal::Curve(Curve::new(property, Shape::Function { range, function: Function::Formula(formula.to_owned()) }))
}

/// A text that a user gave for a curve.
pub(crate) enum CurveSource<'a> {
    Table(&'a Path),
    /// `None` if it is in d, and its range was not given.
    Formula(Option<Goal>),
}

/// The ranges that all formulas of a fit share.
#[derive(Clone, Copy)]
pub(crate) struct FormulaRanges {
    pub degrees: Option<[f64; 2]>,
    pub clustering: Option<[f64; 2]>,
}

impl<'a> CurveSource<'a> {
    /// Tells a file's name from a formula.
    pub fn of(property: Property, text: &'a str, ranges: FormulaRanges) -> Result<Self, FitError> {
        let (path, formula) = (Path::new(text), Formula::parse(text, &[property.variable()]));
        let extension = files::extension_of(path);
        let looks_like_a_file =
            extension.starts_with(char::is_alphabetic) && extension.chars().all(char::is_alphanumeric);
        if path.is_file() || (formula.is_err() && (looks_like_a_file || path.exists())) {
            return Ok(Self::Table(path));
        }
        formula.map_err(|error| FitError::Target(format!("{error}\n  {text}\n  {:>1$}", "^", error.position)))?;
        let range = match property {
            Property::Clustering => {
                ranges.clustering.or(ranges.degrees.filter(|range| range[1] <= 1.0)).or(Some([0.0, 1.0]))
            }
            Property::Degrees => ranges.degrees,
            // One range serves all formulas, and clustering starts at degree 2.
            _ => ranges.degrees.map(|[first, last]| [first.max(property.domain()[0]), last]),
        };
        Ok(Self::Formula(range.map(|range| formula_goal(property, text, range))))
    }
}

//! A general kernel W(x, y), averaged over a grid.

use super::{Form, Measure};
use crate::support::formula::Formula;
use crate::support::numbers::short;

/// The approximate number of points along each axis at which the kernel is evaluated.
const POINTS: usize = 192;
const ROUNDING: f64 = 1e-9;

impl Measure {
    /// The free measure on equal boxes whose cells are the means of a formula in x and y.
    /// A refusal gives a point at which the kernel is asymmetric or leaves [0, 1].
    pub(crate) fn from_kernel(text: &str, boxes: usize) -> Result<Self, String> {
        let formula = Formula::parse(text, &["x", "y"]).map_err(|error| error.to_string())?;
        let panels = POINTS.div_ceil(2 * boxes) * boxes;
        let grid =
            |axis: &[f64]| -> Vec<[f64; 2]> { axis.iter().flat_map(|&y| axis.iter().map(move |&x| [x, y])).collect() };
        // Check round coordinates first, so that an error names a point that is easy to verify by hand.
        let round: Vec<f64> = (0..=20).map(|step| f64::from(step) / 20.0).collect();
        checked_values(&formula, &grid(&round), true)?;
        // Gauss's two points in each panel, which average any cubic exactly.
        let offsets = [-1.0, 1.0].map(|side| 0.5 + side / 12f64.sqrt());
        let axis: Vec<f64> =
            (0..panels).flat_map(|panel| offsets.map(|offset| (panel as f64 + offset) / panels as f64)).collect();
        let each = axis.len() / boxes;
        let mut sums = vec![vec![0.0; boxes]; boxes];
        for (index, value) in checked_values(&formula, &grid(&axis), false)?.into_iter().enumerate() {
            sums[index / axis.len() / each][index % axis.len() / each] += value;
        }
        let mean = |a: usize, b: usize| (sums[a.min(b)][a.max(b)] / (each * each) as f64).clamp(0.0, 1.0);
        let rows: Vec<Vec<f64>> = (0..boxes).map(|a| (0..boxes).map(|b| mean(a, b)).collect()).collect();
        // An empty graph is a valid model, but from a formula it is more likely a typing mistake.
        if rows.iter().flatten().all(|mean| *mean == 0.0) {
            return Err("the probabilities are all zero, so no two nodes could ever link".to_owned());
        }
        Self::new(&vec![1.0; boxes], &rows, Form::Free).map_err(|error| format!("the {error}"))
    }
}

/// A single point may be undefined, as 0 / 0 is at a corner, without changing any mean.
fn checked_values(formula: &Formula, points: &[[f64; 2]], may_be_undefined: bool) -> Result<Vec<f64>, String> {
    let mirrored = formula.values(points.iter().map(|&[x, y]| [y, x]));
    let check = |((&[x, y], value), mirror): ((&[f64; 2], f64), f64)| {
        let [x, y] = [x, y].map(|part| (part * 1e4).round() / 1e4);
        match value {
            _ if value.is_nan() && may_be_undefined => Ok(value),
            _ if value.is_nan() => Err(format!("W({x}, {y}) is undefined")),
            _ if !(-ROUNDING..=1.0 + ROUNDING).contains(&value) => {
                Err(format!("W({x}, {y}) = {}, but a probability must be from 0 to 1", short(value)))
            }
            _ if (value - mirror).abs() > ROUNDING => {
                Err(format!("W is not symmetric: W({x}, {y}) = {}, but W({y}, {x}) = {}", short(value), short(mirror)))
            }
            _ => Ok(value),
        }
    };
    points.iter().zip(formula.values(points.iter().copied())).zip(mirrored).map(check).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::assert_close;

    #[test]
    fn cells_are_the_integrals() {
        let measure = Measure::from_kernel("(x * y)^2", 5).unwrap();
        let mean_square = |a: usize| ((a + 1).pow(3) - a.pow(3)) as f64 / 75.0;
        for (a, b) in measure.cells() {
            assert_close(measure.probability(b, a), mean_square(a) * mean_square(b), 1e-12);
        }
        assert_close(Measure::from_kernel("min(x, y)", 7).unwrap().density(), 1.0 / 3.0, 1e-4);
    }

    #[test]
    fn a_refusal_names_a_point() {
        for (text, cause) in [
            ("x", "W(0.05, 0) = 0.0500, but W(0, 0.05) = 0"),
            ("x + y", "W(1, 0.05) = 1.05"),
            ("sqrt(x * y - 1)", "W(0.0022, 0.0022) is undefined"),
            ("0", "all zero"),
            ("x * z", "character 5"),
        ] {
            let error = Measure::from_kernel(text, 4).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}

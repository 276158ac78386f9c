//! The vertical axis of the three plots.

use super::axis::Axis;
use super::series::{Role, Series};

/// A logarithmic axis covers at most this ratio, whatever a target asks for.
const WIDEST_RATIO: f64 = 1e14;
/// The same, where nothing says how far down the samples reach.
const WIDEST_RATIO_OF_THEORY: f64 = 1e8;

pub(super) struct ValueAxis<'a> {
    pub label: &'a str,
    pub is_log: bool,
    pub is_distribution: bool,
    /// The least value of the theory that samples can show. A logarithmic axis leaves out the tail below it.
    pub lowest_seen: Option<f64>,
}

impl ValueAxis<'_> {
    /// An axis for the lines of `series` within `x` and, if it is logarithmic, for the `dots` too.
    pub fn around(&self, x: &Axis, series: &[Series], dots: &[[f64; 2]]) -> Axis {
        let values = |is_target: bool| {
            let lines = series
                .iter()
                .filter(move |series| !series.role.is_dots() && (series.role == Role::Target) == is_target);
            lines
                .flat_map(|line| &line.data)
                .filter(|datum| (0.0..=1.0).contains(&x.fraction(datum.x)))
                .filter_map(|datum| datum.y)
        };
        let dots =
            || dots.iter().filter(|dot| self.is_log && (0.0..=1.0).contains(&x.fraction(dot[0]))).map(|dot| dot[1]);
        let all = || values(false).chain(values(true)).chain(dots());
        let most = all().fold(0.0, f64::max);
        let least = if self.is_log {
            let theory = values(false)
                .filter(|value| *value > 0.0)
                .map(|value| value.max(self.lowest_seen.unwrap_or(most / WIDEST_RATIO_OF_THEORY)));
            let positive = theory.chain(values(true)).chain(dots()).filter(|value| *value > 0.0);
            positive.fold(f64::INFINITY, f64::min).max(most / WIDEST_RATIO)
        } else {
            all().fold(f64::INFINITY, f64::min)
        };
        // A flat curve still needs room for the dots that scatter around it.
        let middle = (least + most) / 2.0;
        let ends = match (self.is_distribution, self.is_log) {
            (true, false) => [0.0, most],
            (true, true) => [least, most],
            (false, _) => [(least / 1.06).min(0.85 * middle), (most * 1.06).max(1.15 * middle)],
        };
        Axis::around(self.label, self.is_log, ends.into_iter().filter(|end| end.is_finite()))
    }
}

//! One term of a sum of squares.

/// The miss of a number that the model leaves undefined.
const UNDEFINED_MISS: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(in crate::fit) enum Miss {
    /// ln((x + floor) / (x* + floor)). Values below the floor hardly count.
    Ratio { floor: f64 },
    /// x − x*
    Difference,
    /// x − x*, if that is positive.
    Excess,
    /// ln((x + floor) / (x* + floor)), if that is negative.
    Shortfall { floor: f64 },
}

#[derive(Clone, Copy, Debug)]
pub(in crate::fit) struct Residual {
    /// The index of the observed number in the flat list.
    pub index: usize,
    pub wanted: f64,
    pub miss: Miss,
    /// The miss that gives a residual of 1.
    pub tolerance: f64,
    /// Huber's threshold: a larger miss counts linearly and not squared, so that an unreachable point does not distort
    /// the rest.
    pub outlier: f64,
}

impl Residual {
    pub fn new(index: usize, wanted: f64, miss: Miss, tolerance: f64) -> Self {
        Self { index, wanted, miss, tolerance, outlier: f64::INFINITY }
    }

    #[inline]
    pub fn of(&self, values: &[f64]) -> f64 {
        let actual = values[self.index];
        let ln_ratio = |floor: f64| ((actual + floor) / (self.wanted + floor)).ln();
        let miss = match self.miss {
            _ if !actual.is_finite() => UNDEFINED_MISS,
            Miss::Ratio { floor } => ln_ratio(floor),
            Miss::Difference => actual - self.wanted,
            Miss::Excess => (actual - self.wanted).max(0.0),
            Miss::Shortfall { floor } => ln_ratio(floor).min(0.0),
        };
        // The square of this is Huber's loss.
        let softened = match miss.abs() {
            size if size > self.outlier => (self.outlier * (2.0 * size - self.outlier)).sqrt().copysign(miss),
            _ => miss,
        };
        softened / self.tolerance
    }
}

//! The statistics that can be steered, each transformed to a scale on which it is nearly linear.

use crate::model::Model;
use crate::network::Quantity;
use crate::theory::classes::Digits;
use crate::theory::counts;
use crate::theory::isolation::Isolation;

/// A number's place on its scale: the logarithm of a count, the log odds of a share, and assortativity as it is.
pub(crate) fn reading_of(quantity: Quantity, value: f64) -> f64 {
    match quantity {
        Quantity::Assortativity => value,
        Quantity::Transitivity | Quantity::IsolatedFraction => log_odds(value.ln()),
        _ => value.ln(),
    }
}

/// The inverse of [`reading_of`].
pub(crate) fn value_at(quantity: Quantity, reading: f64) -> f64 {
    match quantity {
        Quantity::Assortativity => reading,
        Quantity::Transitivity | Quantity::IsolatedFraction => 1.0 / (1.0 + (-reading).exp()),
        _ => reading.exp(),
    }
}

fn log_odds(ln_share: f64) -> f64 {
    ln_share - (-ln_share.exp_m1()).ln()
}

/// Evaluates some statistics at one model, and cheaply at nearby models, for finite differences.
pub(super) struct Gauge<'a> {
    quantities: &'a [Quantity],
    /// The isolated share needs every class of rows, so nearby models get it from its derivatives.
    isolation: Option<Isolation>,
}

impl<'a> Gauge<'a> {
    pub fn at(model: &Model, quantities: &'a [Quantity]) -> Self {
        let isolation = quantities.contains(&Quantity::IsolatedFraction).then(|| Isolation::of(model));
        Self { quantities, isolation }
    }

    /// NaN where a number is undefined.
    pub fn readings(&self, model: &Model) -> Vec<f64> {
        let digits = Digits::of(model.measure());
        let read = |&quantity: &Quantity| match &self.isolation {
            Some(isolation) if quantity == Quantity::IsolatedFraction => log_odds(isolation.ln_share_near(&digits)),
            _ => counts::expected(model, &digits, quantity).map_or(f64::NAN, |value| reading_of(quantity, value)),
        };
        self.quantities.iter().map(read).collect()
    }
}

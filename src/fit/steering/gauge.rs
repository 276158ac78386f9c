//! The statistics that can be steered, each transformed to a scale on which it is nearly linear.

use crate::model::Model;
use crate::network::Quantity;
use crate::theory::classes::Digits;
use crate::theory::counts;
use crate::theory::gradient::Gradient;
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

/// The numbers of a model, each on its scale. NaN where one is undefined.
pub(super) fn readings(model: &Model, quantities: &[Quantity]) -> Vec<f64> {
    let digits = Digits::of(model.measure());
    let read = |&quantity: &Quantity| match quantity {
        Quantity::IsolatedFraction => log_odds(Isolation::of(model, &digits).ln_share),
        _ => counts::expected(model, &digits, quantity).map_or(f64::NAN, |value| reading_of(quantity, value)),
    };
    quantities.iter().map(read).collect()
}

/// The derivatives of a number's reading. `None` if it is undefined, or not one that can be steered.
pub(super) fn gradient(model: &Model, digits: &Digits, quantity: Quantity) -> Option<Gradient> {
    let of_log_odds = |ln_share: f64, of_ln_share: Gradient| of_ln_share.times(-1.0 / ln_share.exp_m1());
    match quantity {
        Quantity::MeanDegree => Some(Gradient::of_ln_mean_degree(model, digits)),
        Quantity::Assortativity => Gradient::of_assortativity(model, digits),
        Quantity::Transitivity => counts::expected(model, digits, quantity)
            .map(|share| of_log_odds(share.ln(), Gradient::of_ln_transitivity(model, digits))),
        Quantity::IsolatedFraction => {
            let Isolation { ln_share, gradient } = Isolation::of(model, digits);
            Some(of_log_odds(ln_share, gradient))
        }
        _ => None,
    }
}

/// Drags multiply a share, so one near 0 starts from this value, or it would hardly seem to move.
const LEAST_SHARE: f64 = 1e-4;

/// The value that a statistic takes after a drag of `points` to the right or upward.
pub(crate) fn dragged(quantity: Quantity, from: f64, points: f64) -> super::Constraint {
    let is_share = matches!(quantity, Quantity::IsolatedFraction | Quantity::Transitivity);
    let from = match quantity {
        Quantity::IsolatedFraction if points > 0.0 => from.max(LEAST_SHARE),
        _ if is_share && points < 0.0 => from.min(1.0 - LEAST_SHARE),
        _ => from,
    };
    let per_point = match quantity {
        Quantity::Assortativity => 0.002,
        Quantity::IsolatedFraction => 0.03,
        _ => 0.01,
    };
    super::Constraint { quantity, value: value_at(quantity, reading_of(quantity, from) + per_point * points) }
}

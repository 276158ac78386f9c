//! The likeness energy: residuals for all that a person would compare.
//!
//! Each goal's residuals are scaled so that the root of their summed squares is about a relative error.
//! That lets goals of different kinds be weighed against each other.

mod curves;
mod observed;

pub(super) use self::observed::{NETWORK_COUNTS, network_curves};
use super::Objective;
use super::observable::{Observable, Observables};
use super::residual::{Miss, Residual};
use crate::fit::FitError;
use crate::fit::target::{Goal, Property, Target, needed_substance, sets_density, weighted};
use crate::network::Quantity;

/// Errors below which a fit stops improving: for a plotted curve, and for a single number.
const GOOD_ENOUGH_CURVE: f64 = 0.03;
const GOOD_ENOUGH_VALUE: f64 = 1e-5;
/// Beyond this share, isolated nodes are penalised in proportion to −ln(linked share): enough to keep them as few as
/// the target allows, and too little to distort the curve.
const FEW_ISOLATED: f64 = 0.01;
const ISOLATED_TOLERANCE: f64 = 0.75;
const ISOLATED_TOLERANCE_OF_DATA: f64 = 6.0;
/// Single numbers are to be met by graphs with this many edges or wedges, and not by empty ones.
const ENOUGH_SUBSTANCE: f64 = 12.0;
const SUBSTANCE_TOLERANCE: f64 = 10.0;

/// `weight` is the goal's share of all weights.
pub(super) fn add(objective: &mut Objective, goal: &Goal, weight: f64, all: &[Target]) -> Result<(), FitError> {
    let observables = &mut objective.observables;
    let has_degrees = sets_density(all);
    let mut residuals = match goal {
        Goal::Curve(curve) => match curve.property {
            Property::Degrees => curves::degrees(observables, curve, &curve.points()?, goal.is_of_linked_nodes()),
            Property::Clustering => curves::clustering_distribution(observables, &curve.points()?, has_degrees),
            _ => curves::by_degree(observables, curve, &curve.points()?, has_degrees),
        },
        Goal::Value { quantity, value } => vec![single_number(observables, *quantity, *value, 1.0)],
        Goal::DegreeCounts { counts, .. } => observed::degrees(observables, counts),
        Goal::Network { .. } => observed::network(observables, goal),
    };
    let sets_isolated = |goal: &Goal| matches!(goal, Goal::Value { quantity: Quantity::IsolatedFraction, .. });
    if goal.is_of_linked_nodes() && !weighted(all).any(sets_isolated) {
        let tolerance = if goal.observed_degrees().is_some() { ISOLATED_TOLERANCE_OF_DATA } else { ISOLATED_TOLERANCE };
        let linked =
            Residual::new(observables.add(Observable::LinkedShare), 1.0, Miss::Ratio { floor: 0.0 }, tolerance);
        residuals.push(Residual { outlier: FEW_ISOLATED, ..linked });
    }
    if let Some(quantity) = needed_substance(all).filter(|_| matches!(goal, Goal::Value { .. })) {
        let index = observables.add(Observable::Value(quantity));
        residuals.push(Residual::new(index, ENOUGH_SUBSTANCE, Miss::Shortfall { floor: 1e-30 }, SUBSTANCE_TOLERANCE));
    }
    let weighed = |residual: Residual| Residual { tolerance: residual.tolerance / weight.sqrt(), ..residual };
    objective.residuals.extend(residuals.into_iter().map(weighed));
    let good_enough = if matches!(goal, Goal::Value { .. }) { GOOD_ENOUGH_VALUE } else { GOOD_ENOUGH_CURVE };
    objective.good_enough = objective.good_enough.min(good_enough);
    Ok(())
}

fn single_number(observables: &mut Observables, quantity: Quantity, value: f64, tolerance: f64) -> Residual {
    let miss = match quantity {
        Quantity::Assortativity => Miss::Difference,
        // A relative error is undefined for a target of 0, so compare x + 1 there.
        _ => Miss::Ratio { floor: if value == 0.0 { 1.0 } else { 1e-30 * value } },
    };
    Residual::new(observables.add(Observable::Value(quantity)), value, miss, tolerance)
}

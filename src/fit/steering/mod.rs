//! Tuning by the result: the smallest change of a measure that gives a number a new value, or keeps it at its old one.

pub(crate) mod gauge;
pub(crate) mod slopes;
mod solver;

use serde::{Deserialize, Serialize};

use self::gauge::{reading_of, value_at};
use self::solver::Solver;
use super::settings::Locks;
use crate::model::{Form, Model};
use crate::network::Quantity;
use crate::support::numbers::{count, percent};

/// The isolated share takes a sum over the classes of rows. With more of them it cannot follow a drag.
const MOST_CLASSES: u64 = 50_000;

/// The numbers that can be dragged and held.
pub(crate) const STEERABLE: [Quantity; 4] =
    [Quantity::MeanDegree, Quantity::IsolatedFraction, Quantity::Transitivity, Quantity::Assortativity];

/// A number, and the value that it is to have.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Constraint {
    pub quantity: Quantity,
    pub value: f64,
}

impl Constraint {
    /// The number as it is in `model`, or why it cannot be steered there.
    pub fn present(model: &Model, quantity: Quantity) -> Result<Self, String> {
        Ok(Self { quantity, value: value_at(quantity, readings(model, &[quantity])?[0]) })
    }
}

pub(crate) struct Steered {
    /// It has the wanted value, or has gone as far towards it as it can.
    pub model: Model,
    /// Why it stopped short, if it did.
    pub obstacle: Option<String>,
}

/// The nearest model in which `wanted` has its value, and the `held` numbers are as they are in `model`.
pub(crate) fn steer(model: &Model, wanted: Constraint, held: &[Quantity], locks: &Locks) -> Steered {
    let others = held.iter().copied().filter(|quantity| *quantity != wanted.quantity);
    let quantities: Vec<Quantity> = [wanted.quantity].into_iter().chain(others).collect();
    let mut goal = match readings(model, &quantities) {
        Ok(readings) => readings,
        Err(cause) => return Steered { model: model.clone(), obstacle: Some(cause) },
    };
    // A share of 0 or 1 has infinite log odds. Clamp it to a finite goal that is still out of reach.
    goal[0] = reading_of(wanted.quantity, wanted.value).clamp(-45.0, 45.0);
    let mut solver = Solver::new(model, locks, &quantities);
    let solution = solver.solve(&goal);
    let obstacle = (solution.progress < 1.0).then(|| {
        let goes_further = |locks: &Locks, count: usize| {
            Solver::new(model, locks, &quantities[..count]).solve(&goal[..count]).progress > solution.progress + 0.02
        };
        let cause = match wanted.quantity {
            _ if let Some(cause) = law_against(&solution.model, wanted, held) => cause,
            _ if !locks.is_empty() && (solver.is_fixed() || goes_further(&Locks::default(), goal.len())) => {
                "the locked cells and boundaries allow no more".to_owned()
            }
            _ if goal.len() > 1 && goes_further(locks, 1) => {
                format!("it cannot go further while {} held", listed(&quantities[1..]))
            }
            _ if solver.is_spent() && model.measure().boxes() > 8 => {
                "a measure of this size moves only so far at once, so drag again".to_owned()
            }
            _ => limit_of_the_measure(&solution.model, wanted),
        };
        format!("{} stops here: {cause}.", name(wanted.quantity))
    });
    Steered { model: solution.model, obstacle }
}

/// The nearest model to an `edited` one in which the `held` numbers have their values again, or why there is none.
pub(crate) fn restore(edited: &Model, held: &[Constraint], locks: &Locks) -> Result<Model, String> {
    let quantities: Vec<Quantity> = held.iter().map(|hold| hold.quantity).collect();
    let mut goal = readings(edited, &quantities)?;
    for (reading, hold) in goal.iter_mut().zip(held) {
        // A share that has rounded to 0 can only be left where it is.
        *reading = Some(reading_of(hold.quantity, hold.value)).filter(|goal| goal.is_finite()).unwrap_or(*reading);
    }
    let solution = Solver::new(edited, locks, &quantities).solve(&goal);
    if solution.progress < 1.0 {
        return Err(format!("The other cells cannot make up for that while {} held.", listed(&quantities)));
    }
    Ok(solution.model)
}

fn readings(model: &Model, quantities: &[Quantity]) -> Result<Vec<f64>, String> {
    if quantities.contains(&Quantity::IsolatedFraction) && model.classes() > MOST_CLASSES {
        let [classes, most] = [model.classes(), MOST_CLASSES].map(count);
        return Err(format!(
            "The isolated share can be steered with up to {most} classes of rows, and there are {classes}. Lower k or m."
        ));
    }
    let readings = gauge::readings(model, quantities);
    match quantities.iter().zip(&readings).find(|pair| !pair.1.is_finite()) {
        Some((&quantity, reading)) if reading.is_nan() => {
            Err(format!("{} is undefined here, because {}.", name(quantity), quantity.why_undefined()))
        }
        Some((&quantity, _)) => Err(format!(
            "{} is at the very end of its range, which no small change leaves. Drag a cell first.",
            name(quantity)
        )),
        None => Ok(readings),
    }
}

fn name(quantity: Quantity) -> &'static str {
    if quantity == Quantity::IsolatedFraction { "The isolated share" } else { quantity.label() }
}

/// `transitivity is`, or `mean degree and transitivity are`.
fn listed(quantities: &[Quantity]) -> String {
    let names: Vec<String> = quantities.iter().map(|quantity| name(*quantity).to_lowercase()).collect();
    format!("{} {}", names.join(" and "), if names.len() == 1 { "is" } else { "are" })
}

/// The explanation, if `model` has reached a mathematical bound that holds for every measure.
fn law_against(model: &Model, wanted: Constraint, held: &[Quantity]) -> Option<String> {
    let reached = Constraint::present(model, wanted.quantity).ok()?.value;
    let evenly_linked = (1.0 - model.density()).powf((model.nodes() - 1) as f64);
    match wanted.quantity {
        Quantity::IsolatedFraction
            if held.contains(&Quantity::MeanDegree)
                && wanted.value < evenly_linked
                && reached < 1.1 * evenly_linked =>
        {
            Some(format!("at the mean degree that is held, even equal rows leave {} isolated", percent(evenly_linked)))
        }
        Quantity::MeanDegree if wanted.value > reached && model.density() > 0.9 => {
            Some(format!("a node has only {} others to link to", count(model.nodes() - 1)))
        }
        _ => None,
    }
}

fn limit_of_the_measure(model: &Model, wanted: Constraint) -> String {
    let measure = model.measure();
    let is_rising = Constraint::present(model, wanted.quantity).is_ok_and(|now| wanted.value > now.value);
    let wants_links =
        wanted.quantity != Quantity::Assortativity && is_rising != (wanted.quantity == Quantity::IsolatedFraction);
    match measure.form() {
        Form::Normalized if wants_links => {
            "the cells of a normalized measure sum to 1, so try the free form".to_owned()
        }
        Form::Free if wants_links && measure.max_probability() == 1.0 => "no probability can pass 1".to_owned(),
        _ if measure.probabilities().contains(&0.0) => "the cells that are 0 stay 0 until you drag them".to_owned(),
        _ => {
            format!("no measure near this one goes further with m = {} and k = {}", measure.boxes(), model.iterations())
        }
    }
}

#[cfg(test)]
mod tests;

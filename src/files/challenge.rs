//! Ranges that a student is to bring a model's numbers within.

use serde::{Deserialize, Serialize};

use super::Fault;
use crate::network::Quantity;

/// A saved solution carries this and no verdict, so whoever opens it sees the numbers checked afresh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Challenge {
    pub title: String,
    pub check: Vec<Check>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Check {
    pub quantity: Quantity,
    pub from: Option<f64>,
    pub to: Option<f64>,
}

impl Check {
    pub fn is_met_by(&self, value: Option<f64>) -> bool {
        value.is_some_and(|value| self.from.is_none_or(|from| value >= from) && self.to.is_none_or(|to| value <= to))
    }

    /// Only the numbers that the window always shows can be checked.
    pub(super) fn validate(checks: &[Self]) -> Result<(), Fault> {
        let Some(check) = checks.iter().find(|check| !Quantity::HEADLINE.contains(&check.quantity)) else {
            return Ok(());
        };
        let known = Quantity::HEADLINE.map(Quantity::key).join(", ");
        Err(Fault::new(format!("{} cannot be checked; use one of {known}", check.quantity.key())))
    }
}

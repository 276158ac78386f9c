//! How a fit is run.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::FitError;

pub(crate) const MAX_STEPS: u64 = 1_000_000_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// Many chains that compete, with moves of every size.
    #[default]
    Replicas,
    /// The paper's: one chain, and one small change at a time.
    Classic,
}

/// Which of a model's sizes the fit may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Search {
    pub boxes: bool,
    pub iterations: bool,
    pub nodes: bool,
}

impl Search {
    pub const EVERYTHING: Self = Self { boxes: true, iterations: true, nodes: true };
}

/// The parts of a measure that the fit must leave alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Locks {
    /// With the smaller index first.
    pub cells: BTreeSet<(usize, usize)>,
    /// By the interval that starts there.
    pub boundaries: BTreeSet<usize>,
}

impl Locks {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.boundaries.is_empty()
    }

    pub fn toggle_cell(&mut self, a: usize, b: usize) {
        self.cells = &self.cells ^ &BTreeSet::from([(a.min(b), a.max(b))]);
    }

    pub fn toggle_boundary(&mut self, after: usize) {
        self.boundaries = &self.boundaries ^ &BTreeSet::from([after]);
    }

    pub fn holds_cell(&self, a: usize, b: usize) -> bool {
        self.cells.contains(&(a.min(b), a.max(b)))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub method: Method,
    /// Of each chain. By default it follows from the method.
    pub steps: Option<u64>,
    /// At the start and the end, with geometric cooling between. By default they follow from the energy.
    pub temperatures: Option<[f64; 2]>,
    pub search: Search,
    pub locks: Locks,
}

impl Settings {
    pub fn steps(&self) -> u64 {
        self.steps.unwrap_or(match self.method {
            Method::Replicas => 40_000,
            Method::Classic => 200_000,
        })
    }

    pub fn check(&self) -> Result<(), FitError> {
        if !(1..=MAX_STEPS).contains(&self.steps()) {
            return Err(FitError(format!("steps is {}, but must be from 1 to 10^12", self.steps())));
        }
        match self.temperatures {
            Some(both) if !both.iter().all(|temperature| (1e-30..=1e30).contains(temperature)) => Err(FitError(
                format!("the temperatures are {} and {}, but must be from 1e-30 to 1e30", both[0], both[1]),
            )),
            _ => Ok(()),
        }
    }
}

//! How a fit is run.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::FitError;
use super::target::{Curve, Goal, Property, Target, has_network, weighted};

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

/// What a fit minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Energy {
    /// Least squares on all that the plots show: the body, the tail, and what lies outside the range.
    Likeness,
    /// The paper's mean relative error, over all nodes and on the target's points only.
    Paper,
}

/// Which of a model's sizes the fit may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Search {
    pub boxes: bool,
    pub iterations: bool,
    pub nodes: bool,
    /// A normalized measure may become a free one.
    pub form: bool,
}

impl Search {
    pub const EVERYTHING: Self = Self { boxes: true, iterations: true, nodes: true, form: true };
}

/// The parts of a measure that the fit must leave alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Locks {
    /// With the smaller index first.
    pub cells: BTreeSet<(usize, usize)>,
    /// Each as the index of the interval that starts at it.
    pub boundaries: BTreeSet<usize>,
}

impl Locks {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.boundaries.is_empty()
    }

    pub fn lock_cell(&mut self, a: usize, b: usize) {
        self.cells.insert((a.min(b), a.max(b)));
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
    /// By default it follows from the method and the targets.
    pub energy: Option<Energy>,
    /// The most that each chain takes. By default it follows from the method and the targets.
    pub steps: Option<u64>,
    /// At the start and the end, with geometric cooling between. By default they follow from the energy.
    pub temperatures: Option<[f64; 2]>,
    pub search: Search,
    pub locks: Locks,
}

impl Settings {
    /// The energy to minimise. A degree target over all nodes comes from a file of the first release, and keeps that
    /// release's energy.
    pub fn energy(&self, targets: &[Target]) -> Energy {
        let is_over_all_nodes =
            |goal: &Goal| matches!(goal, Goal::Curve(Curve { property: Property::Degrees, linked_only: false, .. }));
        let is_papers = self.method == Method::Classic || weighted(targets).any(is_over_all_nodes);
        self.energy.unwrap_or(if is_papers { Energy::Paper } else { Energy::Likeness })
    }

    /// The targets as they are compared and plotted: the paper's energy is over all nodes.
    pub fn as_compared(&self, targets: &[Target]) -> Vec<Target> {
        let (mut compared, energy) = (targets.to_vec(), self.energy(targets));
        for target in &mut compared {
            if let Goal::Curve(curve) = &mut target.goal {
                curve.linked_only &= energy == Energy::Likeness;
            }
        }
        compared
    }

    pub fn steps(&self, targets: &[Target]) -> u64 {
        self.steps.unwrap_or(match self.method {
            Method::Replicas if has_network(targets) => 60_000,
            Method::Replicas => 40_000,
            Method::Classic => 200_000,
        })
    }

    pub fn check(&self) -> Result<(), FitError> {
        if let Some(steps) = self.steps.filter(|steps| !(1..=MAX_STEPS).contains(steps)) {
            return Err(FitError::Setting(format!("steps is {steps}, but must be from 1 to 10^12")));
        }
        match self.temperatures {
            Some(both) if !both.iter().all(|temperature| (1e-30..=1e30).contains(temperature)) => {
                Err(FitError::Setting(format!(
                    "the temperatures are {} and {}, but must be from 1e-30 to 1e30",
                    both[0], both[1]
                )))
            }
            _ => Ok(()),
        }
    }
}

//! How a fit is run.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::FitError;
use super::target::{Goal, Target, has_network};

pub(crate) const MAX_STEPS: u64 = 1_000_000_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// One chain on show, and others that look for a better basin with moves of every size.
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

    /// Whether chains differ in m or k.
    pub fn has_sizes(self) -> bool {
        self.boxes || self.iterations
    }

    /// A network's sizes cannot be guessed. For other targets they stay as they are, as in the paper.
    fn usual(targets: &[Target]) -> Self {
        if has_network(targets) { Self::EVERYTHING } else { Self::default() }
    }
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
    /// By default it follows from the method.
    pub energy: Option<Energy>,
    /// The most that each chain takes. By default it follows from the method and the energy.
    pub steps: Option<u64>,
    /// At the start and the end, with geometric cooling between. By default they follow from the energy.
    pub temperatures: Option<[f64; 2]>,
    /// By default it follows from the targets.
    pub search: Option<Search>,
    pub locks: Locks,
}

impl Settings {
    pub fn energy(&self) -> Energy {
        self.energy.unwrap_or(if self.method == Method::Classic { Energy::Paper } else { Energy::Likeness })
    }

    pub fn search(&self, targets: &[Target]) -> Search {
        self.search.unwrap_or(Search::usual(targets))
    }

    /// A search that is the usual one for `targets` goes on to follow them.
    pub fn set_search(&mut self, search: Search, targets: &[Target]) {
        self.search = Some(search).filter(|search| *search != Search::usual(targets));
    }

    /// The targets as they are compared and plotted: the paper's energy is over all nodes.
    pub fn as_compared(&self, targets: &[Target]) -> Vec<Target> {
        let (mut compared, energy) = (targets.to_vec(), self.energy());
        for target in &mut compared {
            if let Goal::Curve(curve) = &mut target.goal {
                curve.linked_only &= energy == Energy::Likeness;
            }
        }
        compared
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

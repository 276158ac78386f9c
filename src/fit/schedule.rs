//! What a run does in each of its rounds.

use super::evaluator::Distance;
use super::settings::{Energy, Method, Settings};
use super::target::Target;

/// The rounds in a run. Temperatures change, and replicas compete, only between rounds.
pub(crate) const ROUNDS: u32 = 400;
/// With the paper's energy, replicas spend the rounds before this on the logarithmic distance, which finds a better basin.
const FIRST_RELATIVE_ROUND: u32 = 120;
/// With the likeness energy, replicas anneal until this round. A tenth of a run finds the rough shape.
const FIRST_DESCENT_ROUND: u32 = 40;
/// First and last temperatures, relative so that they suit any target: to the starting energy for the classic chain,
/// and to each chain's best energy for replicas.
const CLASSIC_TEMPERATURES: [f64; 2] = [0.02, 2e-5];
const PAPER_TEMPERATURES: [f64; 2] = [0.25, 2e-4];
const ANNEALING_TEMPERATURES: [f64; 2] = [0.1, 0.003];
const HOPPING_TEMPERATURES: [f64; 2] = [0.03, 0.003];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Stage {
    /// Each step is a Metropolis trial of one random move.
    Annealing,
    /// A trial is a large move and then a least-squares descent: basin hopping (Wales and Doye, 1997).
    Descending,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    method: Method,
    energy: Energy,
    temperatures: Option<[f64; 2]>,
}

impl Schedule {
    pub fn new(settings: &Settings, targets: &[Target]) -> Self {
        Self { method: settings.method, energy: settings.energy(targets), temperatures: settings.temperatures }
    }

    /// The first round of descents, if there are any.
    pub(super) fn first_descent(&self) -> Option<u32> {
        (self.method == Method::Replicas && self.energy == Energy::Likeness).then_some(FIRST_DESCENT_ROUND)
    }

    /// The round that Reheat goes back to: warm enough to leave a local minimum, and cool enough to keep the overall
    /// shape.
    pub fn reheat_round(&self) -> u32 {
        self.first_descent().unwrap_or(ROUNDS) / 4
    }

    /// The round at which a run starts when it follows a target that the user is moving.
    pub fn chasing_round(&self) -> u32 {
        self.first_descent().unwrap_or(self.reheat_round())
    }

    pub(super) fn stage(&self, round: u32) -> Stage {
        if self.first_descent().is_some_and(|first| round >= first) { Stage::Descending } else { Stage::Annealing }
    }

    /// The distance of the energy that is shown and reported.
    pub(super) fn final_distance(&self) -> Distance {
        if self.energy == Energy::Likeness { Distance::Squares } else { Distance::Relative }
    }

    pub(super) fn distance(&self, round: u32) -> Distance {
        let is_early = self.method == Method::Replicas && self.energy == Energy::Paper && round < FIRST_RELATIVE_ROUND;
        if is_early { Distance::Logarithmic } else { self.final_distance() }
    }

    /// For a chain that began at `first_energy`, and has come down to `best_energy`.
    pub(super) fn temperature(&self, round: u32, first_energy: f64, best_energy: f64) -> f64 {
        let cooling = |[first, last]: [f64; 2], from: u32, to: u32| {
            first * (last / first).powf(f64::from(round - from) / f64::from(to - from))
        };
        match (self.temperatures, self.first_descent()) {
            (Some(temperatures), _) => cooling(temperatures, 0, ROUNDS),
            _ if self.method == Method::Classic => {
                first_energy.clamp(1e-6, 1.0) * cooling(CLASSIC_TEMPERATURES, 0, ROUNDS)
            }
            (_, None) => best_energy * cooling(PAPER_TEMPERATURES, 0, ROUNDS),
            (_, Some(first)) if round < first => best_energy * cooling(ANNEALING_TEMPERATURES, 0, first),
            (_, Some(first)) => best_energy * cooling(HOPPING_TEMPERATURES, first, ROUNDS),
        }
    }
}

//! The loop around an annealer: how many steps make a round, and when to stop.

use std::time::{Duration, Instant};

use super::annealer::Annealer;
use super::chain::MetropolisStep;
use super::schedule::ROUNDS;
use crate::support::progress::Progress;

/// Spreads a fixed number of steps over the rounds. How they are batched does not change the result.
pub(crate) struct StepDriver {
    pub annealer: Annealer,
    steps: u64,
    taken_in_round: u64,
}

impl StepDriver {
    pub fn new(annealer: Annealer, steps: u64) -> Self {
        Self { annealer, steps, taken_in_round: 0 }
    }

    /// Spreads another number of steps over the schedule, from the present round on.
    pub fn set_steps(&mut self, steps: u64) {
        self.steps = steps;
    }

    /// The step at which the schedule ends.
    pub fn last_step(&self) -> u64 {
        let later_rounds = self.steps - self.steps_before((self.annealer.round() + 1).min(ROUNDS));
        self.annealer.step() + if self.annealer.is_finished() { 0 } else { self.left_in_round() + later_rounds }
    }

    fn steps_before(&self, round: u32) -> u64 {
        self.steps * u64::from(round) / u64::from(ROUNDS)
    }

    fn left_in_round(&self) -> u64 {
        let round = self.annealer.round();
        (self.steps_before(round + 1) - self.steps_before(round)).saturating_sub(self.taken_in_round)
    }

    /// Takes up to `most` steps, stopping at the end of a round. Returns how many, and the last.
    pub fn advance(&mut self, most: u64, progress: &Progress) -> (u64, Option<MetropolisStep>) {
        let steps = most.min(self.left_in_round());
        let last = self.annealer.take_steps(steps, progress);
        self.taken_in_round += steps;
        while self.left_in_round() == 0 && !self.annealer.is_finished() {
            self.annealer.end_round();
            self.taken_in_round = 0;
        }
        (steps, last)
    }
}

/// Runs `steps` in every chain, or until cancelled. `observe` is called between rounds.
pub(crate) fn run_steps(
    annealer: Annealer,
    steps: u64,
    progress: &Progress,
    mut observe: impl FnMut(&mut Annealer),
) -> Annealer {
    let mut driver = StepDriver::new(annealer, steps);
    while !driver.annealer.is_finished() && !progress.is_cancelled() {
        driver.advance(u64::MAX, progress);
        observe(&mut driver.annealer);
    }
    driver.annealer
}

/// Fits the whole schedule into `time`, or runs until cancelled. `observe` is called between rounds.
pub(crate) fn run_for(
    mut annealer: Annealer,
    time: Duration,
    progress: &Progress,
    mut observe: impl FnMut(&mut Annealer),
) -> Annealer {
    let start = Instant::now();
    let mut steps_per_second = 0.0;
    while !annealer.is_finished() && !progress.is_cancelled() && start.elapsed() < time {
        let began = start.elapsed();
        let deadline = time.mul_f64(f64::from(annealer.round() + 1) / f64::from(ROUNDS));
        // A round that is already late gets no steps, so that the schedule catches up.
        if let Some(left) = deadline.checked_sub(began) {
            let steps = (left.as_secs_f64() * steps_per_second).max(1.0).floor();
            annealer.take_steps(steps as u64, progress);
            steps_per_second = steps / (start.elapsed() - began).as_secs_f64().max(1e-6);
        }
        annealer.end_round();
        observe(&mut annealer);
    }
    annealer
}

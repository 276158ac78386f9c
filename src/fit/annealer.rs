//! Population annealing: runs one Metropolis chain, or many competing replicas, round by round.
//!
//! In each round every chain takes its steps independently. Between rounds, the worst replicas are from time to time
//! replaced by copies of the best. Each chain has its own random stream, so the result depends on the seed and the
//! steps per round, and not on the threads.
//!
//! Time: replicas × steps evaluations of the energy. Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated
//! annealing", 1983; Aldous and Vazirani, "'Go with the winners' algorithms", 1994.

use std::sync::Arc;

use rand::RngExt as _;
use rayon::prelude::*;

use super::FitError;
use super::chain::{Chain, MetropolisStep, ScoredModel};
use super::evaluator::Evaluator;
use super::objective::Objective;
use super::schedule::{ROUNDS, Schedule, Stage};
use super::settings::{Method, Settings};
use super::starts::Starts;
use super::target::{Target, check_all};
use super::tidy::{in_degree_order, without_idle_cells};
use crate::model::Model;
use crate::support::progress::Progress;
use crate::support::random::{self, Generator, Purpose};

/// Enough chains to start in many basins. It does not follow the cores, so that a seed gives one result everywhere.
const REPLICAS: u64 = 32;
/// A run stops early after `IDLE_ROUNDS` rounds of descents that lower the energy by less than `LEAST_PROGRESS` of it.
const IDLE_ROUNDS: u32 = 180;
const LEAST_PROGRESS: f64 = 0.005;
/// From round `FIRST_CONTEST` on, the `LOSERS` worst replicas are replaced every `CONTEST_INTERVAL` rounds.
const FIRST_CONTEST: u32 = 40;
const CONTEST_INTERVAL: u32 = 8;
const LOSERS: usize = 2;
/// Descents gain more from a varied population, so their contests are rarer.
const DESCENT_CONTEST_INTERVAL: u32 = 12;

/// The inputs of a fit.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Problem {
    pub start: Model,
    pub targets: Vec<Target>,
    pub settings: Settings,
    pub seed: u64,
}

impl Problem {
    /// Refuses a problem that cannot be run, with the cause. This is quick, unlike building an annealer.
    pub fn check(&self) -> Result<(), FitError> {
        self.settings.check()?;
        check_all(&self.targets)?;
        let starts = Starts::new(&self.start, &self.targets, &self.settings);
        let has_other_sizes = self.settings.method == Method::Replicas && starts.has_other_measures();
        if starts.space(&self.start).is_fixed() && !has_other_sizes {
            return Err(FitError::NothingCanChange);
        }
        Ok(())
    }

    pub fn steps(&self) -> u64 {
        self.settings.steps(&self.targets)
    }

    /// The energy that a run reports, as a function of any model.
    pub fn energy_function(&self) -> Result<impl FnMut(&Model) -> f64 + use<>, FitError> {
        check_all(&self.targets)?;
        let objective = Objective::new(&self.targets, self.settings.energy(&self.targets))?;
        let (mut evaluator, distance) = (Evaluator::new(Arc::new(objective)), self.schedule().final_distance());
        Ok(move |model: &Model| evaluator.energy(model, distance))
    }

    pub fn schedule(&self) -> Schedule {
        Schedule::new(&self.settings, &self.targets)
    }
}

/// A snapshot of a run at one step.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct RunSnapshot {
    pub step: u64,
    pub round: u32,
    pub stage: Stage,
    /// The leading replica's model.
    pub current: ScoredModel,
    pub best: ScoredModel,
    pub replica_energies: Vec<f32>,
    pub temperature: f64,
    /// Moves accepted by all replicas since the start.
    pub accepted: u64,
    pub tried: u64,
}

impl RunSnapshot {
    /// Replicas make most of their progress early, so their steps are drawn on a logarithmic axis.
    pub fn has_replicas(&self) -> bool {
        self.replica_energies.len() > 1
    }
}

pub(crate) struct Annealer {
    settings: Settings,
    schedule: Schedule,
    starts: Starts,
    evaluator: Evaluator,
    chains: Vec<Chain>,
    /// The index of the chain that the window shows. It changes only between rounds.
    leader: usize,
    /// The best model of all finished rounds, before tidying.
    record: ScoredModel,
    /// A cache of the tidied record: the record's energy, and the model with its idle cells set to 0.
    tidied: Option<(f64, ScoredModel)>,
    /// The round and the energy of the last improvement by at least `LEAST_PROGRESS`.
    last_progress: (u32, f64),
    first_energy: f64,
    round: u32,
    step: u64,
    generator: Generator,
}

impl Annealer {
    /// A run from the beginning: one chain starts at the problem's model, and any others at random.
    pub fn new(problem: &Problem) -> Result<Self, FitError> {
        Self::at_round(problem, 0)
    }

    /// A run that starts at `round`. The later the round, the more chains start at the problem's model and not at
    /// random.
    pub fn at_round(problem: &Problem, round: u32) -> Result<Self, FitError> {
        let Problem { start, targets, settings, seed } = problem;
        problem.check()?;
        let objective = Arc::new(Objective::new(targets, settings.energy(targets))?);
        let (schedule, starts) = (problem.schedule(), Starts::new(start, targets, settings));
        let replicas = if settings.method == Method::Classic { 1 } else { REPLICAS };
        let mut generator = random::stream(*seed, Purpose::Annealing, 0);
        let followers = replicas * u64::from(round) / u64::from(schedule.chasing_round());
        let chain = |index: u64| {
            let space = if index <= followers { starts.space(start) } else { starts.random(&mut generator) };
            let generator = random::stream(*seed, Purpose::Annealing, 1 + index);
            Chain::new(space, &objective, settings.method, schedule.final_distance(), generator)
        };
        let chains: Vec<Chain> = (0..replicas).map(chain).collect();
        let (record, round) = (chains[0].state.best.clone(), round.min(ROUNDS - 1));
        let mut annealer = Self {
            settings: settings.clone(),
            schedule,
            starts,
            evaluator: Evaluator::new(objective),
            chains,
            leader: 0,
            tidied: None,
            last_progress: (round, record.energy),
            first_energy: record.energy,
            record,
            round,
            step: 0,
            generator,
        };
        annealer.prepare_round();
        Ok(annealer)
    }

    /// Continues the step counts of an earlier run, and keeps its best model, re-evaluated with the current energy.
    pub fn continuing(mut self, moment: &RunSnapshot) -> Self {
        (self.step, self.chains[0].accepted, self.chains[0].tried) = (moment.step, moment.accepted, moment.tried);
        let energy = self.evaluator.energy(&moment.best.model, self.schedule.final_distance());
        if energy < self.record.energy {
            self.record = ScoredModel { model: moment.best.model.clone(), energy };
        }
        self
    }

    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    /// Whether the schedule is over, or descents have stopped finding anything better.
    pub fn is_finished(&self) -> bool {
        let idle_since = self.schedule.first_descent().map(|first| first.max(self.last_progress.0));
        self.round >= ROUNDS || idle_since.is_some_and(|since| self.round >= since + IDLE_ROUNDS)
    }

    /// Takes `steps` in every chain, or fewer if cancelled. Returns the leader's last, if it was a Metropolis step.
    pub fn take_steps(&mut self, steps: u64, progress: &Progress) -> Option<MetropolisStep> {
        let stage = self.schedule.stage(self.round);
        let run = |(index, chain): (usize, &mut Chain)| {
            let steps = (0..steps).rev().take_while(|_| !progress.is_cancelled());
            if stage == Stage::Descending {
                steps.for_each(|_| chain.descend(&self.starts, progress));
                return None;
            }
            steps.map(|left| chain.step(left == 0 && index == self.leader)).last().flatten()
        };
        let last = self.chains.par_iter_mut().with_max_len(1).enumerate().map(run).reduce(|| None, Option::or);
        self.step += steps;
        last
    }

    pub fn end_round(&mut self) {
        self.record = self.lowest();
        self.round += 1;
        if self.record.energy < (1.0 - LEAST_PROGRESS) * self.last_progress.1 {
            self.last_progress = (self.round, self.record.energy);
        }
        if self.settings.method == Method::Replicas {
            self.compete();
        }
        self.prepare_round();
    }

    /// Moves the schedule back to a warmer round.
    pub fn reheat(&mut self) {
        self.round = self.schedule.reheat_round().min(self.round);
        self.last_progress.0 = self.round;
        self.prepare_round();
    }

    fn lowest(&mut self) -> ScoredModel {
        let candidates = self.chains.iter_mut().map(|chain| chain.shown(|state| &state.best));
        candidates.fold(self.record.clone(), |best, other| if other.energy < best.energy { other } else { best })
    }

    /// The best model so far, as it is handed to the user.
    pub fn result(&mut self, progress: &Progress) -> ScoredModel {
        let ScoredModel { model, energy } = self.best(progress);
        ScoredModel { model: in_degree_order(&model, &self.settings.locks), energy }
    }

    /// The model of lowest energy so far, with 0 in the cells that do not matter.
    pub fn best(&mut self, progress: &Progress) -> ScoredModel {
        let lowest = self.lowest();
        let known = self.tidied.take().filter(|(energy, _)| *energy == lowest.energy).unwrap_or_else(|| {
            let (locks, distance) = (&self.settings.locks, self.schedule.final_distance());
            (lowest.energy, without_idle_cells(lowest, locks, distance, &mut self.evaluator, progress))
        });
        self.tidied.insert(known).1.clone()
    }

    pub fn moment(&mut self, progress: &Progress) -> RunSnapshot {
        let mut currents: Vec<ScoredModel> =
            self.chains.iter_mut().map(|chain| chain.shown(|state| &state.current)).collect();
        RunSnapshot {
            step: self.step,
            round: self.round,
            stage: self.schedule.stage(self.round),
            best: self.best(progress),
            replica_energies: currents.iter().map(|found| found.energy as f32).collect(),
            current: currents.swap_remove(self.leader),
            temperature: self.chains[self.leader].temperature,
            accepted: self.chains.iter().map(|chain| chain.accepted).sum(),
            tried: self.chains.iter().map(|chain| chain.tried).sum(),
        }
    }

    fn prepare_round(&mut self) {
        for chain in &mut self.chains {
            chain.set_distance(self.schedule.distance(self.round));
            chain.temperature = self.schedule.temperature(self.round, self.first_energy, chain.state.best.energy);
        }
    }

    /// Updates the leader, and in a contest round replaces the worst replicas by copies of the best.
    fn compete(&mut self) {
        let mut ranking: Vec<usize> = (0..self.chains.len()).collect();
        ranking.sort_by(|a, b| self.chains[*a].state.best.energy.total_cmp(&self.chains[*b].state.best.energy));
        // The leader changes only when another chain is clearly better, so that the picture does not flicker.
        let energy = |index: usize| self.chains[index].state.best.energy;
        if energy(ranking[0]) < 0.9 * energy(self.leader) || self.round.is_multiple_of(ROUNDS / 10) {
            self.leader = ranking[0];
        }
        // Before their first descents, the chains' energies say little about their basins.
        let first_contest = self.schedule.first_descent().map_or(FIRST_CONTEST, |first| first + FIRST_CONTEST / 2);
        let interval =
            if self.schedule.first_descent().is_some() { DESCENT_CONTEST_INTERVAL } else { CONTEST_INTERVAL };
        if self.round > first_contest && self.round.is_multiple_of(interval) {
            for &loser in &ranking[ranking.len() - LOSERS..] {
                let winner = ranking[self.generator.random_range(0..ranking.len() / 4)];
                self.chains[loser].state = self.chains[winner].state.clone();
            }
        }
    }
}

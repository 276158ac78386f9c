//! A run, round by round: one chain anneals on show, while others look for a better basin.
//!
//! The chain on show keeps its sizes and the order of its boxes, and changes little in a round, so that it can be
//! watched. It follows the `lead` of the others. If one has still done clearly better, it takes over at a checkpoint.
//! Each chain has its own random
//! stream, so a run that is never late depends on the seed alone, and not on the threads.
//!
//! Time: chains × steps evaluations of the energy. Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated
//! annealing", 1983; Aldous and Vazirani, "'Go with the winners' algorithms", 1994.

mod selection;

use rand::RngExt as _;
use rayon::prelude::*;

use super::FitError;
use super::candidates::{Candidate, Finds};
use super::chain::{Chain, MetropolisStep};
use super::descent::Stride;
use super::evaluator::{Evaluator, ScoredModel};
use super::history::Snapshot;
use super::request::Problem;
use super::schedule::{Activity, Schedule, between};
use super::settings::{Energy, Method};
use super::starts::Starts;
use super::tidy::without_noise;
use crate::support::random::{self, Generator, Purpose};

/// The chains of a run at fixed sizes, and of one that searches them. They do not follow the cores, so that a seed
/// gives one result everywhere. A model with many classes of rows gets fewer, so that each gets somewhere.
const CHAINS: [u64; 2] = [12, 24];
const CLASSES_OF_ALL_CHAINS: u64 = 30_000;
/// The steps that a chain takes before another gets its turn.
const BATCH: u64 = 64;
/// A round ends once the energy on show has changed by this share, so that no frame is a jump.
const MOST_CHANGE: f64 = 0.04;
/// A step on show is shortened if it would change the energy by more than this share of the first.
const MOST_IN_A_STEP: f64 = 0.03;
const BOLDNESS: f64 = 8.0;
/// The largest move on show at the start and at the end, times k, since each level multiplies its effect.
const MOVE_SIZES: [f64; 2] = [0.5, 0.25];
/// The run ends on the best model of its chain, and not its last, if that saves this share of the energy.
const WORTH_GOING_BACK: f64 = 0.02;
/// In a search, the worst chain is replaced by a copy of a good one at this interval of rounds.
const CONTEST_INTERVAL: u32 = 6;

/// Says whether to leave the work that remains.
pub(crate) type IsLate<'a> = &'a (dyn Fn() -> bool + Sync);

/// Why a run is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ending {
    /// The closing descent has reached a minimum.
    Converged,
    /// The schedule has no more rounds.
    Completed,
    /// The same, but there was no time for all of its steps.
    OutOfTime,
    Stopped,
}

pub(crate) struct Annealer {
    problem: Problem,
    schedule: Schedule,
    starts: Starts,
    evaluator: Evaluator,
    generator: Generator,
    chains: Vec<Chain>,
    /// Each chain's model as it was last judged.
    judged: Vec<Option<Candidate>>,
    finds: Finds,
    /// The chain on show, and the counts of the run.
    now: Snapshot,
    /// How many of the schedule's steps for the chain on show are used up.
    steps_used: u64,
    energy_before_round: f64,
    /// Whether the chain on show has taken its steps of this round.
    is_frame_done: bool,
    switches_left: usize,
    /// The latest step on show, if it was a Metropolis step of this round or the one just ended.
    pub last_step: Option<MetropolisStep>,
    ending: Option<Ending>,
}

impl Annealer {
    pub fn new(problem: &Problem) -> Result<Self, FitError> {
        Self::at_round(problem, 0, None)
    }

    /// A run that starts at `round`. It goes on with the counts and the temperature scale of `earlier`, which must have
    /// had the same energy.
    pub fn at_round(problem: &Problem, round: u32, earlier: Option<&Snapshot>) -> Result<Self, FitError> {
        problem.check()?;
        let (schedule, starts, mut evaluator) = (Schedule::new(problem), Starts::new(problem), problem.evaluator()?);
        let (round, current) = (round.min(schedule.rounds() - 1), evaluator.scored(problem.start.clone()));
        let count = match problem.settings.method {
            Method::Classic => 1,
            _ if problem.search().has_sizes() => CHAINS[1],
            // The paper's energy has more basins, and no descents to try them by.
            _ if problem.settings.energy() == Energy::Paper => {
                (CLASSES_OF_ALL_CHAINS / problem.start.classes()).clamp(2, 32)
            }
            _ => (CLASSES_OF_ALL_CHAINS / problem.start.classes()).clamp(2, CHAINS[0]),
        } as usize;
        let mut now = Snapshot { round, ..earlier.cloned().unwrap_or_else(|| Snapshot::first(current.clone())) };
        (now.chain, now.current) = (now.chain.min(count - 1), current);
        let mut generator = random::stream(problem.seed.wrapping_add(now.step), Purpose::Annealing, 0);
        let chain = |index: usize| {
            let is_flat = index + starts.flat_chains() >= count;
            let space =
                if index == now.chain { starts.space(&problem.start) } else { starts.random(is_flat, &mut generator) };
            let mut chain =
                Chain::new(space, evaluator.clone(), random::stream(generator.random(), Purpose::Annealing, 0));
            chain.steps = schedule.others.steps_before(round);
            chain
        };
        let mut annealer = Self {
            chains: (0..count).map(chain).collect(),
            judged: vec![None; count],
            finds: Finds::default(),
            steps_used: schedule.shown.steps_before(round),
            energy_before_round: now.current.energy,
            is_frame_done: false,
            switches_left: schedule.most_switches,
            problem: problem.clone(),
            schedule,
            starts,
            evaluator,
            generator,
            now,
            last_step: None,
            ending: None,
        };
        annealer.chains[annealer.now.chain].measure_by(annealer.evaluator.distance());
        annealer.set_temperatures();
        Ok(annealer)
    }

    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.now
    }

    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// The frame at which the schedule ends.
    pub fn last_frame(&self) -> u32 {
        self.now.frame + if self.ending.is_some() { 0 } else { self.schedule.rounds() - self.now.round }
    }

    /// The most steps that a chain has taken.
    pub fn steps(&self) -> u64 {
        self.chains.iter().map(|chain| chain.steps).fold(self.now.step, u64::max)
    }

    /// The best model that the chain on show has had.
    pub fn best_on_show(&self) -> &ScoredModel {
        &self.chains[self.now.chain].best
    }

    /// Takes the steps that are due in this round, or on show just one if it `is_stepping`. Returns whether it got
    /// through. Steps that it does not get to stay due in later rounds.
    pub fn work(&mut self, is_stepping: bool, is_late: IsLate) -> bool {
        if !self.is_frame_done {
            self.last_step = None;
            self.is_frame_done = self.work_on_show(is_stepping, is_late);
        }
        self.is_frame_done && self.work_behind(is_late)
    }

    fn work_on_show(&mut self, is_stepping: bool, is_late: IsLate) -> bool {
        let (now, phases) = (&mut self.now, &self.schedule.shown);
        let Some(phase) = phases.at(now.round).filter(|_| self.ending.is_none()) else { return true };
        let chain = &mut self.chains[now.chain];
        let size =
            between(MOVE_SIZES, phase.share_before(now.round)) / f64::from(chain.current.model.iterations().max(2));
        self.steps_used = self.steps_used.max(phases.steps_before(phase.rounds.start));
        let due = phases.steps_before(now.round + 1).saturating_sub(self.steps_used);
        // A descent has no steps to explain, so it keeps its pace.
        let steps = if phase.activity == Activity::Annealing && is_stepping { 1 } else { due };
        let mut is_frame_full = false;
        for _ in 0..steps {
            is_frame_full |= (chain.current.energy / self.energy_before_round).ln().abs() > MOST_CHANGE;
            if is_frame_full || chain.is_at_bottom {
                break;
            }
            if is_late() {
                return false;
            }
            if phase.activity == Activity::Descending {
                // A descent can change the map much for little gain, so at first it takes one short stride a frame.
                let share = phase.share_before(now.round);
                let gain = MOST_CHANGE * now.first_energy.max(chain.current.energy);
                let length = between([MOVE_SIZES[1], Stride::FULL.length], share);
                is_frame_full = chain.descend(&self.starts, Stride { gain, length }) && share < 0.7;
            } else {
                // Steps that are explained are all of the paper's kind, and large enough to see one by one.
                let boldness = if is_stepping { BOLDNESS } else { 1.0 };
                let (size, most_change) = (boldness * size, boldness * MOST_IN_A_STEP * now.first_energy);
                let pulled = if is_stepping { None } else { chain.yield_to_leash(most_change) };
                self.last_step = pulled.is_none().then(|| chain.nudge(size, most_change)).flatten();
                now.tried += 1;
                now.accepted += u64::from(pulled.unwrap_or(self.last_step.as_ref().is_some_and(|step| step.accepted)));
            }
            (self.steps_used, now.step, now.current) = (self.steps_used + 1, now.step + 1, chain.current.clone());
        }
        true
    }

    fn work_behind(&mut self, is_late: IsLate) -> bool {
        let (round, shown) = (self.now.round, self.now.chain);
        let Some(phase) = self.schedule.others.at(round) else { return true };
        let due = self.schedule.others.steps_before(round + 1);
        loop {
            let chains =
                self.chains.iter_mut().enumerate().filter(|(index, chain)| *index != shown && chain.steps < due);
            let mut behind: Vec<&mut Chain> = chains.map(|(_, chain)| chain).collect();
            if behind.is_empty() || is_late() {
                return behind.is_empty();
            }
            behind.sort_by_key(|chain| chain.steps);
            behind.into_iter().par_bridge().for_each(|chain| {
                for _ in (0..BATCH.min(due - chain.steps)).take_while(|_| !is_late()) {
                    match phase.activity {
                        Activity::Roaming(distance) => chain.roam(distance),
                        _ => chain.hop(&self.starts),
                    }
                    chain.steps += 1;
                }
            });
        }
    }

    /// Closes the frame, and prepares the next round or ends the run.
    pub fn end_round(&mut self, is_late: IsLate) {
        (self.now.round, self.now.frame) = (self.now.round + 1, self.now.frame + 1);
        self.is_frame_done = false;
        if self.chains[self.now.chain].is_at_bottom {
            return self.end(Ending::Converged, is_late);
        } else if self.now.round >= self.schedule.rounds() {
            return self.end(Ending::Completed, is_late);
        }
        if self.now.round.is_multiple_of(CONTEST_INTERVAL) {
            let comparable = self.chains.iter().filter(|chain| chain.is_measured_by(self.evaluator.distance()));
            comparable.for_each(|chain| self.finds.remember(&chain.best));
            self.compete();
        }
        self.set_temperatures();
        if self.switches_left > 0 && self.schedule.checkpoints.contains(&self.now.round) {
            self.switch_if_beaten(is_late);
        }
        self.choose_lead(is_late);
        self.energy_before_round = self.now.current.energy;
    }

    /// Ends the run on the last model of the chain on show, or its best if that is clearly better.
    fn end(&mut self, ending: Ending, is_late: IsLate) {
        let Chain { current, best, .. } = &self.chains[self.now.chain];
        let found = if best.energy < (1.0 - WORTH_GOING_BACK) * current.energy { best } else { current };
        self.now.current = without_noise(found.clone(), &self.problem.settings.locks, &mut self.evaluator, is_late);
        self.chains[self.now.chain].best = self.now.current.clone();
        (self.ending, self.last_step) = (Some(ending), None);
    }

    fn set_temperatures(&mut self) {
        let (round, schedule) = (self.now.round, &self.schedule);
        let annealing = schedule.shown.at(round).filter(|phase| phase.activity == Activity::Annealing);
        self.now.temperature = annealing.map(|phase| schedule.temperature(phase, round, self.now.first_energy));
        for chain in &mut self.chains {
            let energy = chain.best.energy.min(self.now.first_energy);
            chain.temperature =
                schedule.others.at(round).map_or(0.0, |phase| schedule.temperature(phase, round, energy));
        }
        self.chains[self.now.chain].temperature = self.now.temperature.unwrap_or(0.0);
    }
}

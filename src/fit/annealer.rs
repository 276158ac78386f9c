//! A run, round by round: one chain anneals on show, while others look for a better basin.
//!
//! The chain on show keeps its sizes and the order of its boxes, and changes little in a round, so that it can be
//! watched. It follows the `lead` of the others. If one has still done clearly better, it takes over at a checkpoint.
//! Each chain has its own random
//! stream, so a run that is never late depends on the seed alone, and not on the threads.
//!
//! Time: chains × steps evaluations of the energy. Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated
//! annealing", 1983; Aldous and Vazirani, "'Go with the winners' algorithms", 1994.

use std::collections::HashSet;

use rand::RngExt as _;
use rayon::prelude::*;

use super::FitError;
use super::candidates::{Candidate, Finds, with_alternatives};
use super::chain::{Chain, MetropolisStep};
use super::evaluator::{Evaluator, ScoredModel};
use super::history::Snapshot;
use super::lead::Lead;
use super::request::Problem;
use super::schedule::{Activity, Schedule, between};
use super::settings::{Energy, Method};
use super::starts::Starts;
use super::tidy::{arranged_by, distance, without_idle_cells};
use crate::model::{Form, Model};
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
/// The largest move on show at the start and at the end, times k, since each level multiplies its effect.
const MOVE_SIZES: [f64; 2] = [0.5, 0.25];
/// Another chain comes on show if it saves this share of the energy: more at fixed sizes, where the point is to watch.
const MARGINS: [f64; 2] = [0.04, 0.01];
/// The most steps spent on seeing where the chain on show would end, and on melting its successor.
const PROBE_STEPS: u64 = 3000;
const MELTING_STEPS: u64 = 300;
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
        self.last_step = None;
        self.work_on_show(is_stepping, is_late) && self.work_behind(is_late)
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
        for _ in 0..steps {
            if (chain.current.energy / self.energy_before_round).ln().abs() > MOST_CHANGE || chain.is_at_bottom {
                break;
            }
            if is_late() {
                return false;
            }
            if phase.activity == Activity::Descending {
                chain.descend(&self.starts, MOST_CHANGE * now.first_energy.max(chain.current.energy));
            } else {
                let most_change = MOST_IN_A_STEP * now.first_energy;
                // Steps that are explained are all of the paper's kind.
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

    /// Ends the run on the last model of the chain on show, or its best if that is clearly better, with 0 in the cells
    /// that do not matter.
    fn end(&mut self, ending: Ending, is_late: IsLate) {
        let Chain { current, best, .. } = &self.chains[self.now.chain];
        let found = if best.energy < (1.0 - WORTH_GOING_BACK) * current.energy { best } else { current };
        self.now.current =
            without_idle_cells(found.clone(), &self.problem.settings.locks, &mut self.evaluator, is_late);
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

    /// Whether the run is after the lowest energy, and not after variety.
    fn is_search(&self) -> bool {
        self.problem.search().has_sizes() || self.problem.settings.energy() == Energy::Paper
    }

    /// Replaces the worst multifractal by a copy of one of the best. Early energies say little of a basin.
    fn compete(&mut self) {
        let (round, end) = (self.now.round, self.schedule.others.end());
        let is_deep = |index: usize| self.starts.flat_chains() == 0 || self.chains[index].best.model.iterations() > 1;
        let mut ranking: Vec<usize> =
            (0..self.chains.len()).filter(|&index| index != self.now.chain && is_deep(index)).collect();
        if !self.is_search() || !(end / 5..end).contains(&round) || ranking.len() < 4 {
            return;
        }
        let priced = |index: &usize| self.starts.priced(&self.chains[*index].best);
        ranking.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
        // One chain of each size may win, so that the search stays varied.
        let (loser, winners, mut seen) = (ranking[ranking.len() - 1], ranking.len() / 4, HashSet::new());
        ranking
            .retain(|&index| seen.insert(sizes(&self.chains[index].best.model)) || !self.problem.search().has_sizes());
        let winner = &self.chains[ranking[self.generator.random_range(0..winners.min(ranking.len()))]];
        let space = self.starts.space(&winner.best.model);
        self.chains[loser].restart(space);
    }

    fn switch_if_beaten(&mut self, is_late: IsLate) {
        let shown = self.now.chain;
        // The chain on show is still warm, so it is judged by the minimum below it.
        let mut probe = self.chains[shown].clone();
        if self.problem.settings.energy() == Energy::Likeness {
            for _ in (0..PROBE_STEPS.min(self.problem.steps())).take_while(|_| !is_late()) {
                if !probe.is_at_bottom {
                    probe.descend(&self.starts, f64::INFINITY);
                }
            }
        }
        let (own, margin) = (self.judge(shown, &probe.best.model), MARGINS[usize::from(self.is_search())]);
        let others = self.others(is_late);
        if let Some(best) = others.into_iter().min_by(Candidate::rank).filter(|best| best.beats(&own, margin)) {
            self.switches_left -= 1;
            let (before, energy) = (self.now.chain, self.now.current.energy - MOST_CHANGE * self.now.first_energy);
            self.put_on_show(best.chain);
            // The winner's measure goes on in the place of the loser, and leads its melted copy back.
            self.chains[before].restart(self.starts.space(&self.now.current.model));
            self.chains[before].measure_by(self.evaluator.distance());
            self.melt_to(energy, is_late);
        }
    }

    /// Heats the chain on show until it has this energy, so that a switch is no jump.
    fn melt_to(&mut self, energy: f64, is_late: IsLate) {
        let chain = &mut self.chains[self.now.chain];
        let temperature = std::mem::replace(&mut chain.temperature, energy);
        for step in (0..MELTING_STEPS).take_while(|_| !is_late()) {
            if chain.current.energy < energy {
                chain.nudge(0.1 + 0.02 * step as f64, 3.0 * MOST_CHANGE * self.now.first_energy);
            }
        }
        (chain.temperature, self.now.current) = (temperature, chain.current.clone());
    }

    /// Leads the chain on show to the best measure of its sizes, while that is better than its own.
    fn choose_lead(&mut self, is_late: IsLate) {
        let (Snapshot { round, chain: shown, current: own, .. }, distance) = (&self.now, self.evaluator.distance());
        let Some(left) = self.schedule.shown.at(*round).map(|phase| 1.0 - phase.share_before(*round)) else { return };
        let others =
            self.chains.iter().enumerate().filter(|(index, chain)| index != shown && chain.is_measured_by(distance));
        let alike = others.map(|(_, chain)| &chain.best).filter(|best| sizes(&best.model) == sizes(&own.model));
        let known = self.chains[*shown].lead.as_ref().map_or(own.energy, |lead| lead.energy);
        let is_news = |best: &&ScoredModel| {
            best.energy < (1.0 - MARGINS[0]) * known && self.now.temperature.is_some() && !is_late()
        };
        let best = alike.min_by(|a, b| a.energy.total_cmp(&b.energy)).filter(is_news);
        let (space, locks) = (self.starts.space(&own.model), &self.problem.settings.locks);
        let energy = |model: Model| if is_late() { f64::INFINITY } else { self.evaluator.scored(model).energy };
        let lead = best.map(|best| Lead::new(&space, &own.model, best, left, locks, energy));
        self.chains[*shown].follow(lead, left);
    }

    /// Shows another chain from now on, as the user has chosen.
    pub fn choose(&mut self, chain: usize) {
        self.switches_left = 0;
        if chain != self.now.chain && chain < self.chains.len() && self.ending.is_none() {
            self.put_on_show(chain);
        }
    }

    /// The best model of any chain so far. It takes little time.
    pub fn best(&mut self) -> Candidate {
        let own = self.judge(self.now.chain, &self.best_on_show().model);
        let other = self.others(&|| true).into_iter().min_by(Candidate::rank).filter(|best| best.beats(&own, 0.0));
        other.map_or(own, |mut other| {
            other.found.model = self.arranged(&other.found.model);
            other
        })
    }

    /// Ends the run now, on the best model of any chain.
    pub fn stop_at_best(&mut self) {
        let best = self.best();
        (self.now.chain, self.now.current, self.now.frame) = (best.chain, best.found, self.now.frame + 1);
        self.ending = Some(Ending::Stopped);
    }

    fn put_on_show(&mut self, index: usize) {
        let before = std::mem::replace(&mut self.now.chain, index);
        self.chains[before].steps = self.chains[index].steps;
        let model = self.arranged(&self.chains[index].best.model);
        self.chains[index].restart(self.starts.space(&model));
        self.chains[index].measure_by(self.evaluator.distance());
        self.set_temperatures();
        (self.now.current, self.last_step) = (self.chains[index].current.clone(), None);
        self.energy_before_round = self.now.current.energy;
    }

    /// `model` with its boxes in the order that is nearest to the measure on show.
    fn arranged(&self, model: &Model) -> Model {
        let shown = &self.now.current.model;
        arranged_by(model, shown.measure(), &self.problem.settings.locks, |model| distance(model, shown))
    }

    fn judge(&self, chain: usize, model: &Model) -> Candidate {
        Candidate::judged(chain, self.evaluator.clone().scored(model.clone()), &self.problem, &self.starts)
    }

    /// The best model of each chain that is not on show. Once it is late, only the most promising is judged anew.
    fn others(&mut self, is_late: IsLate) -> Vec<Candidate> {
        let has_begun = |index: &usize| *index != self.now.chain && self.chains[*index].best.energy.is_finite();
        let priced = |index: &usize| self.starts.priced(&self.chains[*index].best);
        let mut order: Vec<usize> = (0..self.chains.len()).filter(has_begun).collect();
        order.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
        for (rank, index) in order.into_iter().enumerate() {
            let model = &self.chains[index].best.model;
            if self.judged[index].as_ref().is_none_or(|known| known.found.model != *model) && (rank == 0 || !is_late())
            {
                self.judged[index] = Some(self.judge(index, model));
            }
        }
        self.judged.iter().flatten().filter(|known| known.chain != self.now.chain).cloned().collect()
    }

    /// During the run, a model of every chain. At its end, the result and then the distinct fits that are about as good.
    pub fn candidates(&mut self, is_late: IsLate) -> Vec<Candidate> {
        let (own, mut all) = (self.judge(self.now.chain, &self.now.current.model), self.others(is_late));
        if self.ending.is_none() {
            all.insert(all.partition_point(|other| other.chain < own.chain), own);
            return all;
        }
        let earlier = self.finds.about_as_good_as(&own.found).take_while(|_| !is_late());
        all.extend((self.chains.len()..).zip(earlier).map(|(number, found)| self.judge(number, &found.model)));
        let mut all = with_alternatives(own, all);
        for Candidate { found, .. } in &mut all[1..] {
            let arranged = ScoredModel { model: self.arranged(&found.model), ..*found };
            *found = without_idle_cells(arranged, &self.problem.settings.locks, &mut self.evaluator, is_late);
        }
        all
    }
}

/// The m, the k, and whether the form is free.
fn sizes(model: &Model) -> (usize, u32, bool) {
    (model.measure().boxes(), model.iterations(), model.measure().form() == Form::Free)
}

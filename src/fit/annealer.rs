//! Cools one chain, or a population of competing ones, round by round.
//!
//! Chains meet only between rounds and each has its own random stream, so the result depends on the
//! seed and the steps per round, and not on the threads.

use std::sync::Arc;

use rand::RngExt as _;
use rayon::prelude::*;

use super::FitError;
use super::chain::{Chain, Found, Step};
use super::energy::{Distance, Evaluator};
use super::objective::Objective;
use super::settings::{Method, Settings};
use super::space::Space;
use super::target::{Goal, Target};
use crate::model::{Measure, Model};
use crate::network::Quantity;
use crate::support::progress::Progress;
use crate::support::random::{self, Generator, Purpose};

/// Temperatures change, and replicas compete, this many times in a run.
pub(crate) const ROUNDS: u32 = 400;
/// Warm enough to leave a rut, and cool enough to keep the overall shape.
pub(crate) const REHEAT_ROUND: u32 = 100;
const REPLICAS: u64 = 32;
/// A replica's first and last temperature, as shares of its best energy, so that no target needs tuning.
const RELATIVE_TEMPERATURES: [f64; 2] = [0.25, 2e-4];
/// The first part of a run is on the logarithmic distance, which finds a better basin.
const LOGARITHMIC_SHARE: f64 = 0.3;
/// From this round on, and this often, so many replicas are replaced.
const FIRST_CONTEST: u32 = 40;
const CONTEST_INTERVAL: u32 = 8;
const LOSERS: usize = 2;
/// Where the sizes are searched. Larger models fit a little better, and anneal far more slowly.
const SEARCHED_BOXES: std::ops::RangeInclusive<usize> = 2..=5;
/// A network sets so many targets at once that few boxes never win.
const BOXES_FOR_A_NETWORK: std::ops::RangeInclusive<usize> = 4..=6;
const MOST_SEARCHED_CLASSES: u64 = 130;
const MOST_NODES_PER_LINKED: f64 = 10.0;

/// A run as it stands at one step.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub step: u64,
    pub round: u32,
    /// Of the leading replica.
    pub current: Found,
    pub best: Found,
    pub replica_energies: Vec<f32>,
    pub temperature: f64,
    /// Over all replicas since the start.
    pub accepted: u64,
    pub tried: u64,
}

pub(crate) struct Annealer {
    objective: Arc<Objective>,
    settings: Settings,
    chains: Vec<Chain>,
    /// The chain on show. It changes only between rounds.
    leader: usize,
    best: Found,
    first_energy: f64,
    round: u32,
    step: u64,
    generator: Generator,
}

/// Makes starting points.
struct Seeder {
    start: Model,
    settings: Settings,
    nodes: Option<[f64; 2]>,
    mean_degree: Option<f64>,
    boxes: std::ops::RangeInclusive<usize>,
}

impl Annealer {
    /// A run from the beginning: one chain starts at `start`, and any others at random.
    pub fn new(start: &Model, targets: &[Target], settings: &Settings, seed: u64) -> Result<Self, FitError> {
        Self::build(start, targets, settings, seed, None)
    }

    /// A run that is already at `round`, with every chain at `start`.
    pub fn resume(
        start: &Model,
        targets: &[Target],
        settings: &Settings,
        seed: u64,
        round: u32,
    ) -> Result<Self, FitError> {
        Self::build(start, targets, settings, seed, Some(round.min(ROUNDS - 1)))
    }

    fn build(
        start: &Model,
        targets: &[Target],
        settings: &Settings,
        seed: u64,
        round: Option<u32>,
    ) -> Result<Self, FitError> {
        settings.check()?;
        let objective = Arc::new(Objective::new(targets)?);
        let seeder = Seeder::new(start, targets, settings);
        if seeder.space(start).is_fixed() {
            return Err(FitError("nothing can change: unlock a cell or a boundary, or add boxes".to_owned()));
        }
        let mut generator = random::stream(seed, Purpose::Annealing, 0);
        let replicas = if settings.method == Method::Classic { 1 } else { REPLICAS };
        let chain = |index: u64| {
            let space = if index == 0 || round.is_some() { seeder.space(start) } else { seeder.random(&mut generator) };
            Chain::new(
                space,
                &objective,
                settings.method,
                Distance::Relative,
                random::stream(seed, Purpose::Annealing, 1 + index),
            )
        };
        let chains: Vec<Chain> = (0..replicas).map(chain).collect();
        let best = chains[0].state.best.clone();
        let mut annealer = Self {
            objective,
            settings: settings.clone(),
            chains,
            leader: 0,
            first_energy: best.energy,
            best,
            round: round.unwrap_or(0),
            step: 0,
            generator,
        };
        annealer.prepare_round();
        Ok(annealer)
    }

    /// Carries on the counts and the best model of the run that `moment` is from.
    pub fn continuing(mut self, moment: &Moment) -> Self {
        (self.step, self.best, self.chains[0].accepted) = (moment.step, moment.best.clone(), moment.accepted);
        self
    }

    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn is_finished(&self) -> bool {
        self.round >= ROUNDS
    }

    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.objective.clone())
    }

    /// Takes `steps` in every chain, or fewer if cancelled. Returns the leader's last.
    pub fn take_steps(&mut self, steps: u64, progress: &Progress) -> Option<Step> {
        let run = |(index, chain): (usize, &mut Chain)| {
            let steps = (0..steps).rev().take_while(|_| !progress.is_cancelled());
            steps.map(|left| chain.step(left == 0 && index == self.leader)).last().flatten()
        };
        let last = self.chains.par_iter_mut().with_max_len(1).enumerate().map(run).reduce(|| None, Option::or);
        self.step += steps;
        last
    }

    pub fn end_round(&mut self) {
        self.best = self.best();
        self.round += 1;
        if self.settings.method == Method::Replicas {
            self.compete();
        }
        self.prepare_round();
    }

    /// Takes the schedule back to `round`.
    pub fn reheat(&mut self, round: u32) {
        self.round = round.min(self.round);
        self.prepare_round();
    }

    /// The lowest energy found so far.
    pub fn best(&mut self) -> Found {
        let candidates = self.chains.iter_mut().map(|chain| chain.shown(|state| &state.best));
        candidates.fold(self.best.clone(), |best, other| if other.energy < best.energy { other } else { best })
    }

    pub fn moment(&mut self) -> Moment {
        let mut currents: Vec<Found> =
            self.chains.iter_mut().map(|chain| chain.shown(|state| &state.current)).collect();
        Moment {
            step: self.step,
            round: self.round,
            best: self.best(),
            replica_energies: currents.iter().map(|found| found.energy as f32).collect(),
            current: currents.swap_remove(self.leader),
            temperature: self.chains[self.leader].temperature,
            accepted: self.chains.iter().map(|chain| chain.accepted).sum(),
            tried: self.step * self.chains.len() as u64,
        }
    }

    fn fraction(&self) -> f64 {
        f64::from(self.round) / f64::from(ROUNDS)
    }

    fn prepare_round(&mut self) {
        let fraction = self.fraction();
        let between = |[first, last]: [f64; 2]| first * (last / first).powf(fraction);
        let is_classic = self.settings.method == Method::Classic;
        let is_early = !is_classic && fraction < LOGARITHMIC_SHARE;
        for chain in &mut self.chains {
            chain.set_distance(if is_early { Distance::Logarithmic } else { Distance::Relative });
            chain.temperature = match self.settings.temperatures {
                Some(temperatures) => between(temperatures),
                None if is_classic => self.first_energy.clamp(1e-6, 1.0) * between([0.02, 2e-5]),
                None => chain.state.best.energy * between(RELATIVE_TEMPERATURES),
            };
        }
    }

    /// Now and then, the worst replicas become copies of the best.
    fn compete(&mut self) {
        let mut ranking: Vec<usize> = (0..self.chains.len()).collect();
        ranking.sort_by(|a, b| self.chains[*a].state.best.energy.total_cmp(&self.chains[*b].state.best.energy));
        // The chain on show keeps its place until another is clearly better, so the picture stays calm.
        let energy = |index: usize| self.chains[index].state.best.energy;
        if energy(ranking[0]) < 0.9 * energy(self.leader) || self.round.is_multiple_of(ROUNDS / 10) {
            self.leader = ranking[0];
        }
        if self.round > FIRST_CONTEST && self.round.is_multiple_of(CONTEST_INTERVAL) {
            for &loser in &ranking[ranking.len() - LOSERS..] {
                let winner = ranking[self.generator.random_range(0..ranking.len() / 4)];
                self.chains[loser].state = self.chains[winner].state.clone();
            }
        }
    }
}

impl Seeder {
    fn new(start: &Model, targets: &[Target], settings: &Settings) -> Self {
        let linked = targets.iter().find_map(|target| match &target.goal {
            Goal::Network { statistics, .. } => Some((statistics.nodes() - statistics.nodes_of_degree(0)) as f64),
            _ => None,
        });
        let nodes = start.nodes() as f64;
        let range = linked.map_or([(nodes / 1e3).max(2.0), (nodes * 1e3).min(1e18)], |linked| {
            [linked.max(2.0), MOST_NODES_PER_LINKED * linked.max(2.0)]
        });
        let mean_degree = targets.iter().find_map(|target| match target.goal {
            Goal::Value { quantity: Quantity::MeanDegree, value } => Some(value),
            Goal::Value { quantity: Quantity::Edges, value } => Some(2.0 * value / nodes),
            _ => Some(target.goal.degree_shares()?.iter().map(|[degree, share]| degree * share).sum()),
        });
        Self {
            start: start.clone(),
            settings: settings.clone(),
            nodes: settings.search.nodes.then_some(range),
            boxes: if linked.is_some() { BOXES_FOR_A_NETWORK } else { SEARCHED_BOXES },
            mean_degree,
        }
    }

    fn space(&self, model: &Model) -> Space {
        Space::new(model, &self.settings.locks, self.nodes)
    }

    /// A random model that keeps the locks, with about the mean degree that the targets ask for.
    fn random(&self, generator: &mut Generator) -> Space {
        let Settings { search, locks, .. } = &self.settings;
        let start = self.start.measure();
        let boxes =
            if search.boxes && locks.is_empty() { generator.random_range(self.boxes.clone()) } else { start.boxes() };
        let mut model = self.start.with_measure(Measure::random(boxes, start.form(), generator));
        if search.iterations {
            let most = (1..=24).rfind(|&k| crate::model::class_count(boxes, k) <= MOST_SEARCHED_CLASSES).unwrap_or(1);
            model = model.with_iterations(generator.random_range(most.min(2)..=most));
        }
        if let Some([least, most]) = self.nodes {
            model =
                model.with_nodes((model.nodes() as f64 * generator.random_range(1.0..2.0)).clamp(least, most) as u64);
        }
        let density = self.mean_degree.unwrap_or(self.start.mean_degree()) / model.nodes() as f64;
        model = model.with_measure(model.measure().with_density(density.powf(1.0 / f64::from(model.iterations()))));
        if !locks.is_empty() {
            let locked = self.space(&self.start.with_iterations(model.iterations()));
            model = locked.model_at(&locked.position_of(&model));
        }
        self.space(&model)
    }
}

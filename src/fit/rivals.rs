//! Three classic chains from one start, which differ only in their temperature.

use super::FitError;
use super::chain::Chain;
use super::history::{History, Snapshot};
use super::request::Problem;
use super::schedule::between;
use super::starts::Starts;
use crate::support::progress::Progress;
use crate::support::random::{self, Purpose};

pub(crate) const FRAMES: u32 = 200;
/// Enough for a chain to settle, unless the settings name a number.
const STEPS: u64 = 20_000;
/// The cooled chain's first and last temperature, as shares of the starting energy. The first is enough to cross most
/// barriers.
const COOLING: [f64; 2] = [0.2, 2e-4];
/// No step uphill is accepted at this temperature.
const FROZEN: f64 = 1e-30;
const MOVE_SIZE: f64 = 0.25;

pub(crate) const NAMES: [&str; 3] = ["greedy", "cooled", "hot"];

/// The chains of [`NAMES`]: one that never goes uphill, one that cools, and one that stays at the first temperature.
pub(crate) struct Rivals {
    /// Each with its first and last temperature, and its latest snapshot.
    chains: [(Chain, [f64; 2], Snapshot); 3],
    pub histories: [History; 3],
    steps: u64,
}

impl Rivals {
    /// `problem` has the classic method. The chains share their random numbers.
    pub fn new(problem: &Problem) -> Result<Self, FitError> {
        problem.check()?;
        let mut evaluator = problem.evaluator()?;
        let first = Snapshot::first(evaluator.scored(problem.start.clone()));
        let generator = random::stream(problem.seed, Purpose::Annealing, 1);
        let chain = Chain::new(Starts::new(problem).space(&problem.start), evaluator, generator);
        let cooling = problem.settings.temperatures.unwrap_or(COOLING.map(|share| share * first.first_energy));
        let chains = [[FROZEN; 2], cooling, [cooling[0]; 2]]
            .map(|cooling| (chain.clone(), cooling, Snapshot { temperature: Some(cooling[0]), ..first.clone() }));
        let mut histories: [History; 3] = Default::default();
        histories.iter_mut().zip(&chains).for_each(|(history, chain)| history.record(chain.2.clone()));
        Ok(Self { chains, histories, steps: problem.settings.steps.unwrap_or(STEPS) })
    }

    /// Takes each chain through one frame. Returns whether there are more.
    pub fn advance(&mut self, progress: &Progress) -> bool {
        for ((chain, cooling, now), history) in self.chains.iter_mut().zip(&mut self.histories) {
            chain.temperature = between(*cooling, f64::from(now.frame) / f64::from(FRAMES));
            now.frame += 1;
            while now.step < self.steps * u64::from(now.frame) / u64::from(FRAMES) && !progress.is_cancelled() {
                now.accepted += u64::from(chain.nudge(MOVE_SIZE, f64::INFINITY).is_some_and(|step| step.accepted));
                (now.step, now.tried, now.current) = (now.step + 1, now.tried + 1, chain.current.clone());
            }
            now.temperature = Some(chain.temperature);
            history.record(now.clone());
        }
        self.chains[0].2.frame < FRAMES && !progress.is_cancelled()
    }
}

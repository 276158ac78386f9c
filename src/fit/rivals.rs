//! Three classic chains from one start, which differ only in their temperature.

use super::FitError;
use super::annealer::{Annealer, Problem};
use super::driver::StepDriver;
use super::history::History;
use super::settings::{Energy, Method, Settings};
use crate::support::progress::Progress;

/// Enough for a chain to settle, unless the settings name a number.
const STEPS: u64 = 20_000;
/// The cooled chain's first and last temperature, as shares of the starting energy. The first is enough to cross most
/// barriers.
const COOLING: [f64; 2] = [0.2, 2e-4];
/// The lowest temperature that a fit takes. No step uphill is accepted at it.
const FROZEN: f64 = 1e-30;

pub(crate) const NAMES: [&str; 3] = ["greedy", "cooled", "hot"];

/// The chains of [`NAMES`]: one that never goes uphill, one that cools, and one that stays at the first temperature.
pub(crate) struct Rivals {
    drivers: Vec<StepDriver>,
    pub histories: [History; 3],
    pub steps: u64,
}

impl Rivals {
    /// The energy is the one that a classic run would have, and the chains share their random numbers.
    pub fn new(problem: &Problem, progress: &Progress) -> Result<Self, FitError> {
        let energy = Some(problem.settings.energy.unwrap_or(Energy::Paper));
        let annealer = |temperatures: Option<[f64; 2]>| {
            let settings = Settings { method: Method::Classic, energy, temperatures, ..problem.settings.clone() };
            Annealer::new(&Problem { settings, ..problem.clone() })
        };
        let first_energy = annealer(None)?.moment(progress).current.energy.clamp(1e-6, 1e6);
        let cooling = problem.settings.temperatures.unwrap_or(COOLING.map(|share| share * first_energy));
        let steps = problem.settings.steps.unwrap_or(STEPS);
        let drivers = [[FROZEN; 2], cooling, [cooling[0]; 2]]
            .into_iter()
            .map(|temperatures| Ok(StepDriver::new(annealer(Some(temperatures))?, steps)))
            .collect::<Result<_, FitError>>()?;
        let mut rivals = Self { drivers, histories: Default::default(), steps };
        rivals.record(progress);
        Ok(rivals)
    }

    /// Takes each chain through one round. Returns whether there are more.
    pub fn advance(&mut self, progress: &Progress) -> bool {
        self.drivers.iter_mut().for_each(|driver| drop(driver.advance(u64::MAX, progress)));
        self.record(progress);
        !self.drivers[0].annealer.is_finished() && !progress.is_cancelled()
    }

    fn record(&mut self, progress: &Progress) {
        for (driver, history) in self.drivers.iter_mut().zip(&mut self.histories) {
            history.record(driver.annealer.moment(progress));
        }
    }
}

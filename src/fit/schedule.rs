//! What the chains of a run do in each of its rounds. A round is one frame of the run as it is shown.

use std::ops::Range;

use super::objective::Distance;
use super::request::Problem;
use super::settings::{Energy, Method};
use super::target::has_network;

/// The rounds in a second of a run that is watched.
pub(crate) const FRAME_RATE: f64 = 30.0;
/// More steps would not bring the chain on show any closer, since a descent or another chain finishes its work.
const MOST_WATCHED_STEPS: u64 = 30_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Activity {
    /// Metropolis steps that change one number a little, so that the eye can follow them.
    Annealing,
    /// A least-squares descent to the nearest minimum.
    Descending,
    /// Metropolis steps of every size.
    Roaming(Distance),
    /// Basin hopping: each trial is a large move and a descent.
    Hopping,
}

#[derive(Clone, Debug)]
pub(super) struct Phase {
    pub activity: Activity,
    pub rounds: Range<u32>,
    /// For each chain.
    steps: u64,
    /// The first and last temperature, as shares of an energy, so that they suit any target.
    cooling: [f64; 2],
}

impl Phase {
    /// How much of the phase is over when `round` begins.
    pub fn share_before(&self, round: u32) -> f64 {
        f64::from(round.clamp(self.rounds.start, self.rounds.end) - self.rounds.start) / self.rounds.len() as f64
    }

    /// Annealing starts at three steps a round, since a hot chain moves far, and takes most of its steps when cold.
    fn steps_before(&self, round: u32) -> u64 {
        let (share, steps) = (self.share_before(round), self.steps as f64);
        let even = if self.activity == Activity::Annealing { steps.min(3.0 * self.rounds.len() as f64) } else { steps };
        (even * share + (steps - even) * share.powi(4)).round() as u64
    }
}

/// The phases of one chain, in order. After the last it rests.
#[derive(Clone, Debug, Default)]
pub(super) struct Phases(Vec<Phase>);

impl Phases {
    fn then(mut self, activity: Activity, end: u32, steps: u64, cooling: [f64; 2]) -> Self {
        self.0.push(Phase { activity, rounds: self.end()..end, steps, cooling });
        self
    }

    pub fn at(&self, round: u32) -> Option<&Phase> {
        self.0.iter().find(|phase| phase.rounds.contains(&round))
    }

    pub fn end(&self) -> u32 {
        self.0.last().map_or(0, |phase| phase.rounds.end)
    }

    pub fn steps_before(&self, round: u32) -> u64 {
        self.0.iter().map(|phase| phase.steps_before(round)).sum()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(super) shown: Phases,
    pub(super) others: Phases,
    /// The rounds before which another chain may be put on show, and how often that may happen in all.
    pub(super) checkpoints: Vec<u32>,
    pub(super) most_switches: usize,
    /// The user's own first and last temperature.
    temperatures: Option<[f64; 2]>,
}

impl Schedule {
    pub fn new(problem: &Problem) -> Self {
        use Activity::{Annealing, Descending, Hopping, Roaming};
        let (settings, steps) = (&problem.settings, problem.steps());
        let (energy, is_network) = (settings.energy(), has_network(&problem.targets));
        let watched = steps.min(MOST_WATCHED_STEPS);
        let cooling = if energy == Energy::Paper {
            [0.02, 2e-5]
        } else {
            // At the temperature T, each free number keeps the energy about T above its minimum. So the chain first
            // settles at about half of its starting energy.
            let boxes = problem.start.measure().boxes() as f64;
            [1.0, 1e-3].map(|share| share / (boxes * (boxes + 3.0)))
        };
        let phases = Phases::default;
        let (shown, others, checkpoints) = match (settings.method, energy) {
            (Method::Classic, _) => (phases().then(Annealing, 300, steps, cooling), phases(), vec![]),
            // The logarithmic distance finds a better basin.
            (_, Energy::Paper) => (
                phases().then(Annealing, 300, watched, cooling),
                phases().then(Roaming(Distance::Logarithmic), 80, steps * 3 / 10, [0.25, 0.03]).then(
                    Roaming(Distance::Relative),
                    270,
                    steps - steps * 3 / 10,
                    [0.03, 2e-4],
                ),
                vec![270],
            ),
            (_, Energy::Likeness) => {
                // A switch of sizes comes early enough for the new chain to be seen settling.
                let ([hopping, resting, descending, end], checkpoints) = match problem.search().has_sizes() {
                    _ if is_network => ([24, 380, 380, 450], vec![50, 240, 380]),
                    true => ([12, 110, 260, 310], vec![110, 260]),
                    false => ([4, 170, 260, 310], vec![260]),
                };
                let annealed = watched * 2 / 3;
                (
                    phases().then(Annealing, descending, annealed, cooling).then(
                        Descending,
                        end,
                        watched - annealed,
                        cooling,
                    ),
                    phases().then(Roaming(Distance::Squares), hopping, steps / 10, [0.1, 0.003]).then(
                        Hopping,
                        resting,
                        steps - steps / 10,
                        [0.03, 0.003],
                    ),
                    checkpoints,
                )
            }
        };
        let most_switches = if is_network { 3 } else { 1 };
        Self { shown, others, checkpoints, most_switches, temperatures: settings.temperatures }
    }

    pub fn rounds(&self) -> u32 {
        self.shown.end()
    }

    /// Warm enough to leave a local minimum, and cool enough to keep the overall shape.
    pub fn reheat_round(&self) -> u32 {
        self.rounds() / 6
    }

    /// Where a run starts that follows a moving target: at its descent, or else when it is nearly cold.
    pub fn chasing_round(&self) -> u32 {
        self.shown.0.get(1).map_or(self.rounds() / 2, |descent| descent.rounds.start)
    }

    /// The share of a run's computing time that the rounds before `round` may take.
    pub(super) fn time_before(&self, round: u32) -> f64 {
        let (whole, searched) = (f64::from(round) / f64::from(self.rounds()), self.others.end());
        if searched == 0 { whole } else { 0.3 * whole + 0.7 * f64::from(round.min(searched)) / f64::from(searched) }
    }

    /// The temperature in a phase, for a chain whose energy is of the size `energy`.
    pub(super) fn temperature(&self, phase: &Phase, round: u32, energy: f64) -> f64 {
        let share = phase.share_before(round);
        match (self.temperatures, phase.activity) {
            (Some(own), Activity::Annealing) => between(own, share),
            (Some(own), _) => between(own, f64::from(round) / f64::from(self.others.end())),
            // The eye sees the first tenfold fall best, so that gets the most time.
            (None, Activity::Annealing) => energy * between(phase.cooling, share.powf(1.5)),
            (None, _) => energy * between(phase.cooling, share),
        }
    }
}

/// Geometric interpolation.
pub(super) fn between([first, last]: [f64; 2], share: f64) -> f64 {
    first * (last / first).powf(share)
}

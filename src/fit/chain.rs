//! One Metropolis chain.
//!
//! A trial is accepted with probability min(1, exp(−ΔE / T)). It is one random move, or in basin hopping a large kick
//! followed by a descent to a local minimum.
//!
//! A step is one evaluation of the energy. Metropolis and others, "Equation of state calculations by fast computing
//! machines", 1953; Wales and Doye, "Global optimization by basin-hopping", 1997.

use std::ops::RangeInclusive;

use rand::RngExt as _;

use super::descent::{Descent, Stride};
use super::evaluator::{Evaluator, ScoredModel};
use super::lead::{Lead, Leash};
use super::moves;
pub(crate) use super::moves::Move;
use super::objective::Distance;
use super::space::{Position, Space};
use super::starts::Starts;
use crate::model::Model;
use crate::model::knob::Knob;
use crate::support::numbers::{count, percent, short, significant};
use crate::support::random::Generator;

/// A chain remembers `TRAIL_LENGTH` earlier positions, a fixed number of accepted moves apart, for
/// differential-evolution moves.
const TRAIL_LENGTH: usize = 32;
const TRAIL_SPACING: u64 = 8;
/// A step is shortened to about this share at most.
const LEAST_SHARE: f64 = 0.01;
/// A descent is abandoned if this many more iterations at its current rate would not beat the chain's current minimum.
const ITERATIONS_OF_HOPE: f64 = 20.0;

/// One Metropolis step, in enough detail to explain it.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct MetropolisStep {
    pub tried: Move,
    pub from: ScoredModel,
    pub to: ScoredModel,
    pub temperature: f64,
    /// min(1, exp(−ΔE / T))
    pub chance: f64,
    pub accepted: bool,
}

#[derive(Clone)]
pub(super) struct Chain {
    space: Space,
    position: Position,
    /// A few of the latest positions, oldest first.
    trail: Vec<Position>,
    pub lead: Option<Lead>,
    leash: Option<Leash>,
    /// What the energies are measured by. Until the first step they are not measured, and infinite.
    distance: Option<Distance>,
    descent: Option<Descent>,
    /// Whether `current` is a local minimum.
    pub is_at_bottom: bool,
    pub current: ScoredModel,
    /// The best model since the distance last changed.
    pub best: ScoredModel,
    evaluator: Evaluator,
    generator: Generator,
    pub temperature: f64,
    pub steps: u64,
    accepted: u64,
}

impl Chain {
    /// Starts at the template of `space`.
    pub fn new(space: Space, evaluator: Evaluator, generator: Generator) -> Self {
        let current = ScoredModel { model: space.template().clone(), energy: f64::INFINITY };
        Self {
            position: space.position_of(&current.model),
            space,
            trail: Vec::new(),
            lead: None,
            leash: None,
            distance: None,
            descent: None,
            is_at_bottom: false,
            best: current.clone(),
            current,
            evaluator,
            generator,
            temperature: 0.0,
            steps: 0,
            accepted: 0,
        }
    }

    /// Starts afresh at the template of `space`, and goes on with its own random numbers.
    pub fn restart(&mut self, space: Space) {
        *self = Self { steps: self.steps, ..Self::new(space, self.evaluator.clone(), self.generator.clone()) };
    }

    pub fn is_measured_by(&self, distance: Distance) -> bool {
        self.distance == Some(distance)
    }

    pub fn measure_by(&mut self, distance: Distance) {
        if self.distance.replace(distance) != Some(distance) {
            self.current.energy = self.evaluator.energy(&self.current.model, distance);
            self.best = self.current.clone();
        }
    }

    /// Tries the paper's move: one number changes, by a step of up to about `size`. A step that would change the energy
    /// by more than `most_change` is shortened. `None` if no number is free.
    pub fn nudge(&mut self, size: f64, most_change: f64) -> Option<MetropolisStep> {
        let (tried, step) = (!self.space.is_fixed()).then(|| moves::small(&self.space, size, &mut self.generator))?;
        self.measure_by(self.evaluator.distance());
        let from = self.current.clone();
        let (position, to) = self
            .shortened(-most_change..=most_change, |space, position, share| tried.take(space, position, share * step));
        let (chance, accepted) = self.decide(position, &to);
        Some(MetropolisStep { tried, from, to, temperature: self.temperature, chance, accepted })
    }

    /// If the leash is taut, tries a step along it, and returns whether that was accepted.
    pub fn yield_to_leash(&mut self, most_change: f64) -> Option<bool> {
        let pull = self.leash.as_ref()?.pull(&self.current.model, &self.position)?;
        // It must have a fair chance even uphill, so that the chain gets over a ridge.
        let (position, to) = self.shortened(-most_change..=most_change.min(self.temperature), |_, position, share| {
            position.iter_mut().zip(&pull).for_each(|(value, pull)| *value += share * pull);
        });
        Some(self.decide(position, &to).1)
    }

    /// The largest of a few shares of a move with which the energy changes within `allowed`, or else the least.
    fn shortened(
        &mut self,
        allowed: RangeInclusive<f64>,
        take: impl Fn(&Space, &mut [f64], f64),
    ) -> (Position, ScoredModel) {
        let mut share = 1.0;
        loop {
            let mut position = self.position.clone();
            take(&self.space, &mut position, share);
            let trial = self.scored(position, self.evaluator.distance());
            if allowed.contains(&(trial.1.energy - self.current.energy)) || share < LEAST_SHARE {
                return trial;
            }
            share /= 3.0;
        }
    }

    fn scored(&mut self, mut position: Position, distance: Distance) -> (Position, ScoredModel) {
        self.space.confine(&mut position);
        let model = self.space.model_at(&position);
        (position, ScoredModel { energy: self.evaluator.energy(&model, distance), model })
    }

    /// Sets the leash for a round, with the share `left` of the annealing to come, and a new lead if there is one.
    pub fn follow(&mut self, lead: Option<Lead>, left: f64) {
        self.lead = lead.or(self.lead.take()).filter(|lead| lead.energy < self.current.energy);
        self.leash = self.lead.as_ref().map(|lead| lead.leash(&self.space, left));
    }

    /// Tries a move of any size.
    pub fn roam(&mut self, distance: Distance) {
        self.measure_by(distance);
        let mut position = self.position.clone();
        if !self.space.is_fixed() {
            moves::varied(&self.space, &mut position, &self.trail, &mut self.generator);
        }
        let (position, to) = self.scored(position, distance);
        if self.decide(position, &to).1 && self.accepted.is_multiple_of(TRAIL_SPACING) {
            self.trail.drain(..usize::from(self.trail.len() == TRAIL_LENGTH));
            self.trail.push(self.position.clone());
        }
    }

    /// The Metropolis rule. Returns the chance, and whether the chain has moved.
    fn decide(&mut self, position: Position, to: &ScoredModel) -> (f64, bool) {
        (self.descent, self.is_at_bottom) = (None, false);
        let chance = metropolis_chance(to.energy - self.current.energy, self.temperature);
        let accepted = self.generator.random::<f64>() < chance;
        if accepted {
            self.accepted += 1;
            (self.position, self.current) = (position, to.clone());
            if to.energy < self.best.energy {
                self.best = to.clone();
            }
        }
        (chance, accepted)
    }

    /// Takes one step of a descent to the nearest minimum, and returns whether that ended an iteration.
    pub fn descend(&mut self, starts: &Starts, stride: Stride) -> bool {
        self.measure_by(Distance::Squares);
        let mut descent =
            self.descent.take().unwrap_or_else(|| Descent::new(self.space.clone(), self.position.clone()));
        let has_moved = descent.step(&mut self.evaluator, stride);
        if has_moved {
            self.move_to(&descent, starts);
            self.is_at_bottom = descent.has_converged();
        }
        self.descent = Some(descent).filter(|_| !self.is_at_bottom);
        has_moved
    }

    /// Takes one step of basin hopping. Models of different sizes are compared by their priced energies.
    pub fn hop(&mut self, starts: &Starts) {
        self.measure_by(Distance::Squares);
        let mut descent = self.descent.take().unwrap_or_else(|| {
            let (space, position) = if self.is_at_bottom {
                starts.kicked(&self.current.model, &mut self.generator)
            } else {
                (self.space.clone(), self.position.clone())
            };
            Descent::new(space, position)
        });
        if !descent.step(&mut self.evaluator, Stride::FULL) {
            self.descent = Some(descent);
            return;
        }
        let rise = starts.priced(&descent.found) - starts.priced(&self.current);
        let is_hopeless = rise > ITERATIONS_OF_HOPE * descent.gain * descent.found.energy;
        let is_over = descent.has_converged() || is_hopeless;
        if rise < 0.0 || (is_over && self.generator.random::<f64>() < metropolis_chance(rise, self.temperature)) {
            self.move_to(&descent, starts);
        }
        self.is_at_bottom |= is_over;
        self.descent = Some(descent).filter(|_| !is_over);
    }

    fn move_to(&mut self, descent: &Descent, starts: &Starts) {
        (self.space, self.position, self.current) =
            (descent.space.clone(), descent.position.clone(), descent.found.clone());
        // The trail's positions may belong to a measure of another size.
        self.trail.clear();
        if starts.priced(&self.current) < starts.priced(&self.best) {
            self.best = self.current.clone();
        }
    }
}

fn metropolis_chance(rise: f64, temperature: f64) -> f64 {
    if rise > 0.0 { (-rise / temperature).exp() } else { 1.0 }
}

impl MetropolisStep {
    /// What was tried and what was decided, in two lines.
    pub fn explanation(&self) -> String {
        let change = |name: String, value: &dyn Fn(&Model) -> f64| {
            format!("{name}: {} → {}", significant(value(&self.from.model), 4), significant(value(&self.to.model), 4))
        };
        let tried = match self.tried {
            Move::Cell(a, b) => change(Knob::cell(a, b).symbol(), &|model| model.measure().probability(a, b)),
            Move::Boundary(after) => change(format!("Boundary {after}"), &|model| model.measure().boundary(after)),
            Move::Nodes => format!("N: {} → {}", count(self.from.model.nodes()), count(self.to.model.nodes())),
        };
        let rise = self.to.energy - self.from.energy;
        let chance = if rise > 0.0 {
            format!("Uphill: at T = {} the chance exp(−ΔE/T) is {}", short(self.temperature), percent(self.chance))
        } else {
            "Not uphill, so the chance is 100 %".to_owned()
        };
        format!(
            "{tried}. ΔE = {}{}.\n{chance}. {}",
            if rise > 0.0 { "+" } else { "" },
            short(rise),
            if self.accepted { "Accepted ✓" } else { "Rejected ✗" }
        )
    }
}

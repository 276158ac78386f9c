//! One Metropolis chain: over single moves at first, and then over the bottoms of basins.

use std::sync::Arc;

use rand::RngExt as _;

use super::descent::Descent;
use super::evaluator::{Distance, Evaluator};
use super::moves;
pub(crate) use super::moves::Move;
use super::objective::Objective;
use super::settings::Method;
use super::space::{Position, Space};
use super::starts::Starts;
use crate::model::Model;
use crate::support::progress::Progress;
use crate::support::random::Generator;

/// A chain remembers so many positions, so many accepted moves apart.
const TRAIL_LENGTH: usize = 32;
const TRAIL_SPACING: u64 = 8;
/// A descent is at the bottom when an iteration gains less than this share of the energy, or after so many.
const LEAST_GAIN: f64 = 3e-4;
const MOST_ITERATIONS: u32 = 200;
/// It is given up if so many more iterations at its present pace would not bring it below the chain's basin.
const ITERATIONS_OF_HOPE: f64 = 20.0;

/// A model and its energy.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Found {
    pub model: Model,
    pub energy: f64,
}

/// One Metropolis step, in enough detail to explain it.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct MetropolisStep {
    pub tried: Move,
    pub from: Found,
    pub to: Found,
    /// By which the two energies are measured.
    pub distance: Distance,
    pub temperature: f64,
    /// min(1, exp(−ΔE / T))
    pub chance: f64,
    pub accepted: bool,
}

/// Where a chain is and where it has been: all that a copy of it needs.
#[derive(Clone)]
pub(super) struct State {
    space: Space,
    position: Position,
    /// A few of the latest positions, oldest overwritten first.
    trail: Vec<Position>,
    trail_marks: usize,
    distance: Distance,
    descent: Option<Descent>,
    /// Whether `current` has been taken to the bottom of its basin.
    is_at_bottom: bool,
    pub current: Found,
    /// The lowest since the distance last changed.
    pub best: Found,
}

pub(super) struct Chain {
    pub state: State,
    method: Method,
    evaluator: Evaluator,
    generator: Generator,
    pub temperature: f64,
    pub accepted: u64,
    pub tried: u64,
    /// A step is one evaluation of the energy. A descent makes many at once, and then sits out as many steps.
    steps_ahead: u32,
}

impl Chain {
    /// Starts at the template of `space`.
    pub fn new(
        space: Space,
        objective: &Arc<Objective>,
        method: Method,
        distance: Distance,
        generator: Generator,
    ) -> Self {
        let mut evaluator = Evaluator::new(objective.clone());
        let model = space.template().clone();
        let current = Found { energy: evaluator.energy(&model, distance), model };
        let position = space.position_of(&current.model);
        let state = State {
            space,
            position,
            trail: Vec::new(),
            trail_marks: 0,
            distance,
            descent: None,
            is_at_bottom: false,
            best: current.clone(),
            current,
        };
        Self { state, method, evaluator, generator, temperature: 0.0, accepted: 0, tried: 0, steps_ahead: 0 }
    }

    /// The energy of a model by the distance that is on show, which the logarithmic one never is.
    pub fn shown(&mut self, pick: fn(&State) -> &Found) -> Found {
        let Found { model, energy } = pick(&self.state).clone();
        let is_shown = self.state.distance != Distance::Logarithmic;
        Found { energy: if is_shown { energy } else { self.evaluator.energy(&model, Distance::Relative) }, model }
    }

    pub fn set_distance(&mut self, distance: Distance) {
        let state = &mut self.state;
        if std::mem::replace(&mut state.distance, distance) != distance {
            state.current.energy = self.evaluator.energy(&state.current.model, distance);
            state.best = state.current.clone();
        }
    }

    /// Tries one move. Returns what happened if `explain` is set.
    pub fn step(&mut self, explain: bool) -> Option<MetropolisStep> {
        let state = &mut self.state;
        if state.space.is_fixed() {
            return None;
        }
        (state.descent, state.is_at_bottom) = (None, false);
        let mut position = state.position.clone();
        let tried = match self.method {
            Method::Classic => moves::classic(&state.space, &mut position, &mut self.generator),
            Method::Replicas => moves::varied(&state.space, &mut position, &state.trail, &mut self.generator),
        };
        state.space.confine(&mut position);
        let model = state.space.model_at(&position);
        let to = Found { energy: self.evaluator.energy(&model, state.distance), model };
        let chance = metropolis_chance(to.energy - state.current.energy, self.temperature);
        self.tried += 1;
        let accepted = self.generator.random::<f64>() < chance;
        let step = explain.then(|| MetropolisStep {
            tried,
            from: state.current.clone(),
            to: to.clone(),
            distance: state.distance,
            temperature: self.temperature,
            chance,
            accepted,
        });
        if accepted {
            self.accepted += 1;
            if to.energy < state.best.energy {
                state.best = to.clone();
            }
            (state.position, state.current) = (position, to);
            if self.accepted.is_multiple_of(TRAIL_SPACING) {
                state.mark_trail();
            }
        }
        step
    }

    /// Goes on with a descent, or kicks the model and starts another. The bottom that it reaches is
    /// accepted or rejected like any move.
    pub fn descend(&mut self, starts: &Starts, progress: &Progress) {
        if self.steps_ahead > 0 {
            self.steps_ahead -= 1;
            return;
        }
        let state = &mut self.state;
        let mut descent = state.descent.take().unwrap_or_else(|| {
            let (space, position) = if state.is_at_bottom {
                starts.kicked(&state.current.model, &mut self.generator)
            } else {
                (state.space.clone(), state.position.clone())
            };
            Descent::new(space, position, &mut self.evaluator)
        });
        let Some(evaluations) = descent.iterate(&mut self.evaluator, || progress.is_cancelled()) else { return };
        self.steps_ahead = evaluations;
        let rise = descent.found.energy - state.current.energy;
        if rise < 0.0 {
            state.move_to(&descent);
        }
        let is_hopeless = rise > ITERATIONS_OF_HOPE * descent.gain * descent.found.energy;
        if descent.gain > LEAST_GAIN && !is_hopeless && descent.iterations < MOST_ITERATIONS {
            state.descent = Some(descent);
            return;
        }
        state.is_at_bottom = true;
        self.tried += 1;
        if self.generator.random::<f64>() < metropolis_chance(rise, self.temperature) {
            self.accepted += 1;
            state.move_to(&descent);
        }
    }
}

fn metropolis_chance(rise: f64, temperature: f64) -> f64 {
    if rise > 0.0 { (-rise / temperature).exp() } else { 1.0 }
}

impl State {
    fn move_to(&mut self, descent: &Descent) {
        (self.space, self.position, self.current) =
            (descent.space.clone(), descent.position.clone(), descent.found.clone());
        // The trail may be of another size of measure.
        self.trail.clear();
        self.trail_marks = 0;
        if self.current.energy < self.best.energy {
            self.best = self.current.clone();
        }
    }

    fn mark_trail(&mut self) {
        match self.trail.get_mut(self.trail_marks % TRAIL_LENGTH) {
            Some(oldest) => oldest.clone_from(&self.position),
            None => self.trail.push(self.position.clone()),
        }
        self.trail_marks += 1;
    }
}

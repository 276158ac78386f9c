//! One Metropolis chain.
//!
//! At first each step tries one random move, and accepts it with probability min(1, exp(−ΔE / T)). Later the chain
//! does basin hopping: a trial is a large random kick followed by a descent to a local minimum, which is accepted by
//! the same rule.
//!
//! A step costs one evaluation of the energy. Metropolis and others, "Equation of state calculations by fast computing
//! machines", 1953; Wales and Doye, "Global optimization by basin-hopping", 1997.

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

/// A chain remembers `TRAIL_LENGTH` earlier positions, a fixed number of accepted moves apart, for
/// differential-evolution moves.
const TRAIL_LENGTH: usize = 32;
const TRAIL_SPACING: u64 = 8;
/// A descent has converged when an iteration lowers the energy by less than this share. It also has a limit of
/// iterations.
const LEAST_GAIN: f64 = 3e-4;
const MOST_ITERATIONS: u32 = 200;
/// A descent is abandoned if this many more iterations at its current rate would not beat the chain's current minimum.
const ITERATIONS_OF_HOPE: f64 = 20.0;

/// A model and its energy.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ScoredModel {
    pub model: Model,
    pub energy: f64,
}

/// One Metropolis step, in enough detail to explain it.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct MetropolisStep {
    pub tried: Move,
    pub from: ScoredModel,
    pub to: ScoredModel,
    /// The distance by which both energies are measured.
    pub distance: Distance,
    pub temperature: f64,
    /// min(1, exp(−ΔE / T))
    pub chance: f64,
    pub accepted: bool,
}

/// The part of a chain that is copied when it replaces another.
#[derive(Clone)]
pub(super) struct State {
    space: Space,
    position: Position,
    /// A few of the latest positions, oldest overwritten first.
    trail: Vec<Position>,
    trail_marks: usize,
    distance: Distance,
    descent: Option<Descent>,
    /// Whether `current` is a local minimum.
    is_at_bottom: bool,
    pub current: ScoredModel,
    /// The best model since the distance last changed.
    pub best: ScoredModel,
}

pub(super) struct Chain {
    pub state: State,
    method: Method,
    evaluator: Evaluator,
    generator: Generator,
    pub temperature: f64,
    pub accepted: u64,
    pub tried: u64,
    /// Steps that are already spent. A step is one evaluation of the energy, and an iteration of a descent makes many
    /// at once.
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
        let current = ScoredModel { energy: evaluator.energy(&model, distance), model };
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

    /// A model of the chain, with its energy by the reported distance. The logarithmic distance is only used
    /// internally.
    pub fn shown(&mut self, pick: fn(&State) -> &ScoredModel) -> ScoredModel {
        let ScoredModel { model, energy } = pick(&self.state).clone();
        let is_shown = self.state.distance != Distance::Logarithmic;
        ScoredModel { energy: if is_shown { energy } else { self.evaluator.energy(&model, Distance::Relative) }, model }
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
        let to = ScoredModel { energy: self.evaluator.energy(&model, state.distance), model };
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

    /// Continues a descent, or kicks the model and starts a new one. The minimum that it reaches is accepted or
    /// rejected by the Metropolis rule.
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
        // The trail's positions may belong to a measure of another size.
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

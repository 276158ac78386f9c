//! One Metropolis chain.

use std::sync::Arc;

use rand::RngExt as _;

use super::energy::{Distance, Evaluator};
use super::moves;
pub(crate) use super::moves::Move;
use super::objective::Objective;
use super::settings::Method;
use super::space::{Position, Space};
use crate::model::Model;
use crate::support::random::Generator;

/// A chain remembers so many positions, so many accepted moves apart.
const TRAIL_LENGTH: usize = 32;
const TRAIL_SPACING: u64 = 8;

/// A model and its energy.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub model: Model,
    pub energy: f64,
}

/// One Metropolis step, in enough detail to explain it.
#[derive(Clone, Debug)]
pub(crate) struct Step {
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
        let state =
            State { space, position, trail: Vec::new(), trail_marks: 0, distance, best: current.clone(), current };
        Self { state, method, evaluator, generator, temperature: 0.0, accepted: 0 }
    }

    /// The energy of a model by the relative distance, which is the one on show.
    pub fn shown(&mut self, pick: fn(&State) -> &Found) -> Found {
        let Found { model, energy } = pick(&self.state).clone();
        let is_shown = self.state.distance == Distance::Relative;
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
    pub fn step(&mut self, explain: bool) -> Option<Step> {
        let state = &mut self.state;
        let mut position = state.position.clone();
        let tried = match self.method {
            Method::Classic => moves::classic(&state.space, &mut position, &mut self.generator),
            Method::Replicas => moves::varied(&state.space, &mut position, &state.trail, &mut self.generator),
        };
        state.space.confine(&mut position);
        let model = state.space.model_at(&position);
        let to = Found { energy: self.evaluator.energy(&model, state.distance), model };
        let rise = to.energy - state.current.energy;
        let chance = if rise > 0.0 { (-rise / self.temperature).exp() } else { 1.0 };
        let accepted = self.generator.random::<f64>() < chance;
        let step = explain.then(|| Step {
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
}

impl State {
    fn mark_trail(&mut self) {
        match self.trail.get_mut(self.trail_marks % TRAIL_LENGTH) {
            Some(oldest) => oldest.clone_from(&self.position),
            None => self.trail.push(self.position.clone()),
        }
        self.trail_marks += 1;
    }
}

//! The nearest measure whose numbers have given values.
//!
//! Distance is Euclidean in the logarithms of the cells and lengths, so it counts relative changes. The wanted values
//! are approached in stages, each reached by Newton steps of least norm. A stage that fails is halved, which
//! finds the edge of what is possible. The result then slides along the constraints towards the start, until the
//! move has no part that they do not need. These are the continuation and gradient projection methods of Nocedal and
//! Wright, "Numerical Optimization", 2006.
//!
//! A Newton step takes time O(m³), and O(m × classes) more for the isolated share.

use rand::RngExt as _;

use super::gauge;
use crate::fit::descent::solve;
use crate::fit::settings::Locks;
use crate::fit::space::{Position, Space};
use crate::model::{Form, Model};
use crate::network::Quantity;
use crate::support::random::{self, Purpose};
use crate::theory::classes::Digits;

/// The relative error at which a constraint counts as met; absolute for readings below 1.
const TOLERANCE: f64 = 1e-8;
/// No coordinate moves further than this in one Newton step, since the linear model does not reach further.
const LONGEST_STEP: f64 = 0.7;
const NEWTON_STEPS: u32 = 12;
/// The smallest stage, as a share of the whole way. It sets how exactly the limit of the reachable values is found.
const SHORTEST_STAGE: f64 = 1.0 / 256.0;
const SLIDES: u32 = 12;
/// Roughly the multiplications that one solve may spend, so that it ends within a frame or two.
const WORK: usize = 40_000_000;
/// A cell this far below the largest, in natural logarithms, is left alone. Zeros are, too.
const NEGLIGIBLE_DEPTH: f64 = 28.0;
/// The range of a length's logarithm, where the longest starts at 0. It keeps each box wide enough to grab.
const LENGTH_RANGE: [f64; 2] = [-4.0, 2.0];
/// The same for a normalized cell. A free cell may fall as far below the largest, and rise to 1.
const CELL_RANGE: [f64; 2] = [-10.0, 4.0];
/// At a symmetric measure the derivatives vanish, so the search restarts from random offsets of these sizes.
const RESTARTS: [f64; 3] = [0.3, 0.3, 0.6];

pub(super) struct Solution {
    pub model: Model,
    /// How much of the way to the wanted values it has come, from 0 to 1.
    pub progress: f64,
}

pub(super) struct Solver<'a> {
    space: Space,
    quantities: &'a [Quantity],
    start: Position,
    bounds: Vec<[f64; 2]>,
    newton_steps_left: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

impl<'a> Solver<'a> {
    pub fn new(model: &Model, locks: &Locks, quantities: &'a [Quantity]) -> Self {
        let (measure, mut locks) = (model.measure(), locks.clone());
        let negligible = measure.max_probability() * (-NEGLIGIBLE_DEPTH).exp();
        locks.cells.extend(measure.cells().filter(|&(a, b)| measure.probability(a, b) <= negligible));
        let space = Space::new(model, &locks, None);
        let start = space.position_of(model);
        let bound = |(index, &value): (usize, &f64)| {
            let [low, high] = match measure.form() {
                _ if index == space.nodes_index() => [value; 2],
                _ if index >= space.cells.len() => LENGTH_RANGE,
                Form::Normalized => CELL_RANGE,
                Form::Free => [measure.max_probability().ln() + CELL_RANGE[0], 0.0],
            };
            [low.min(value), high.max(value)]
        };
        let bounds = start.iter().enumerate().map(bound).collect();
        let of_classes = if quantities.contains(&Quantity::IsolatedFraction) { 200 * model.classes() } else { 0 };
        // A Newton step has about six sums over triples of intervals, and overheads that dominate for small m.
        let cost = 6 * measure.boxes().pow(3) + 10_000 + of_classes as usize;
        Self { space, quantities, start, bounds, newton_steps_left: (WORK / cost).max(2 * NEWTON_STEPS as usize) }
    }

    pub fn is_fixed(&self) -> bool {
        self.space.is_fixed()
    }

    /// Whether the last solve stopped because its work budget ran out, and not because the goal is unreachable.
    pub fn is_spent(&self) -> bool {
        self.newton_steps_left == 0
    }

    /// Goes from the readings of the start towards `wanted`.
    pub fn solve(&mut self, wanted: &[f64]) -> Solution {
        let first = self.readings(&self.start);
        let goal_at = |progress: f64| -> Vec<f64> {
            first.iter().zip(wanted).map(|(first, wanted)| first + progress * (wanted - first)).collect()
        };
        let (mut position, mut progress) = self.advance(self.start.clone(), &goal_at);
        let mut generator = random::stream(1, Purpose::Annealing, 0);
        for distance in RESTARTS {
            if progress == 1.0 || self.is_spent() {
                break;
            }
            let nudge: Vec<f64> = self.start.iter().map(|_| generator.random_range(-distance..distance)).collect();
            let (other, other_progress) = self.advance(self.moved(&self.start, &nudge, 1.0), &goal_at);
            if other_progress > progress + 8.0 * SHORTEST_STAGE || other_progress == 1.0 {
                (position, progress) = (other, other_progress);
            }
        }
        let position = self.slide(position, &goal_at(progress));
        let model = if position == self.start { self.space.template().clone() } else { self.space.model_at(&position) };
        Solution { model, progress }
    }

    /// Continuation: follows `goal_at` from 0 towards 1. Returns the last position that met its goal, and how far that
    /// was.
    fn advance(&mut self, mut position: Position, goal_at: &dyn Fn(f64) -> Vec<f64>) -> (Position, f64) {
        let (mut progress, mut stage) = (0.0, 1.0);
        while progress < 1.0 && stage >= SHORTEST_STAGE && !self.is_spent() {
            let next = f64::min(progress + stage, 1.0);
            match self.reach(&position, &goal_at(next)) {
                Some(reached) => (position, progress) = (reached, next),
                None => stage = (next - progress) / 2.0,
            }
        }
        (position, progress)
    }

    /// Newton's method, from `position` to where the readings are `goal`.
    fn reach(&mut self, position: &[f64], goal: &[f64]) -> Option<Position> {
        let misses = |solver: &Self, position: &[f64]| difference(goal, &solver.readings(position));
        let (mut position, mut miss) = (position.to_vec(), misses(self, position));
        for _ in 0..NEWTON_STEPS {
            if miss.iter().zip(goal).all(|(miss, goal)| miss.abs() <= TOLERANCE * goal.abs().max(1.0)) {
                return Some(position);
            }
            let step = self.least_step(&position, &vec![0.0; position.len()], &miss)?;
            let longest = step.iter().map(|part| part.abs()).fold(LONGEST_STEP, f64::max);
            (position, miss) = [1.0, 0.5, 0.25, 0.1].into_iter().find_map(|share| {
                let tried = self.moved(&position, &step, share * LONGEST_STEP / longest);
                let left = misses(self, &tried);
                (dot(&left, &left) < dot(&miss, &miss)).then_some((tried, left))
            })?;
        }
        None
    }

    /// Gradient projection: moves towards the start while keeping the readings at `goal`.
    fn slide(&mut self, mut position: Position, goal: &[f64]) -> Position {
        let mut share = 1.0;
        for _ in 0..SLIDES {
            let home = difference(&self.start, &position);
            let Some(step) = self.least_step(&position, &home, &vec![0.0; goal.len()]) else { break };
            if dot(&step, &step) <= 1e-5 * dot(&home, &home) {
                break;
            }
            let reached = self.reach(&self.moved(&position, &step, share), goal);
            let is_nearer = |tried: &Position| {
                let way = difference(&self.start, tried);
                dot(&way, &way) < dot(&home, &home)
            };
            match reached.filter(is_nearer) {
                Some(nearer) => position = nearer,
                None => share /= 3.0,
            }
        }
        position
    }

    /// Of the steps that change the readings by `change` to first order, the one nearest to `preferred`.
    /// A coordinate that it would push past a bound stays where it is.
    fn least_step(&mut self, position: &[f64], preferred: &[f64], change: &[f64]) -> Option<Vec<f64>> {
        self.newton_steps_left = self.newton_steps_left.checked_sub(1)?;
        let (mut rows, mut preferred) = (self.jacobian(position)?, preferred.to_vec());
        loop {
            let gram: Vec<Vec<f64>> =
                rows.iter().map(|row| rows.iter().map(|other| dot(row, other)).collect()).collect();
            let left: Vec<f64> = rows.iter().zip(change).map(|(row, change)| change - dot(row, &preferred)).collect();
            let mut step = preferred.clone();
            for (row, multiplier) in rows.iter().zip(solve(&gram, 1e-12, &left)) {
                step.iter_mut().zip(row).for_each(|(part, slope)| *part += multiplier * slope);
            }
            let is_blocked = |&index: &usize| {
                let [low, high] = self.bounds[index];
                (position[index] <= low && step[index] < 0.0) || (position[index] >= high && step[index] > 0.0)
            };
            let blocked: Vec<usize> = (0..step.len()).filter(is_blocked).collect();
            if blocked.is_empty() {
                return step.iter().all(|part| part.is_finite()).then_some(step);
            }
            for index in blocked {
                rows.iter_mut().chain([&mut preferred]).for_each(|row| row[index] = 0.0);
            }
        }
    }

    /// For each number, its derivative by each coordinate.
    fn jacobian(&self, position: &[f64]) -> Option<Vec<Vec<f64>>> {
        let model = self.space.model_at(position);
        let digits = Digits::of(model.measure());
        let row = |&quantity| Some(self.space.by_coordinates(&model, &gauge::gradient(&model, &digits, quantity)?));
        self.quantities.iter().map(row).collect()
    }

    fn readings(&self, position: &[f64]) -> Vec<f64> {
        gauge::readings(&self.space.model_at(position), self.quantities)
    }

    fn moved(&self, position: &[f64], step: &[f64], share: f64) -> Position {
        let parts = position.iter().zip(step).zip(&self.bounds);
        parts.map(|((value, step), [low, high])| (value + share * step).clamp(*low, *high)).collect()
    }
}

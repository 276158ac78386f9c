//! Local minimisation of the energy by damped least squares (Levenberg–Marquardt).
//!
//! Each iteration estimates the Jacobian of the residuals by finite differences, and solves the damped normal
//! equations for a step.
//!
//! With P coordinates and R residuals, an iteration costs P evaluations and O(P²R + P³) more. Levenberg, "A method for
//! the solution of certain non-linear problems in least squares", 1944.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use super::evaluator::{Evaluator, ScoredModel};
use super::space::{Position, Space};
use crate::support::vectors::instructions;

/// The step of a finite difference: well above rounding, and small enough for the residuals to be linear.
const DIFFERENCE_STEP: f64 = 1e-6;
/// No coordinate, each a logarithm, moves further than this in one iteration.
const LONGEST_STEP: f64 = 2.0;
/// A shrinking cell is frozen once its squared derivatives are below this share of the squared residuals.
const NEGLIGIBLE_SLOPE: f64 = 1e-5;
const FIRST_DAMPING: f64 = 0.1;
/// What a new descent is assumed to gain, so that a slow first iteration does not end it.
const FIRST_GAIN: f64 = 0.1;
/// How often one iteration may raise the damping in search of a step that lowers the energy.
const MOST_TRIES: u32 = 8;
/// A descent has converged when an iteration lowers the energy by less than this share. It also has a limit of
/// iterations.
const LEAST_GAIN: f64 = 3e-4;
const MOST_ITERATIONS: u32 = 200;

/// How far one iteration may go: in the energy, and in any coordinate.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub gain: f64,
    pub length: f64,
}

impl Stride {
    pub const FULL: Self = Self { gain: f64::INFINITY, length: LONGEST_STEP };
}

/// A descent goes on by one evaluation at a time, so that it can be left at any moment.
#[derive(Clone)]
pub(super) struct Descent {
    pub space: Space,
    pub position: Position,
    pub found: ScoredModel,
    /// Empty before the first step.
    residuals: Vec<f64>,
    /// Levenberg's damping, relative to the sum of squared residuals.
    damping: f64,
    /// The coordinates that are still optimised. A cell that tends to zero is dropped.
    active: Vec<usize>,
    iteration: Iteration,
    iterations: u32,
    /// A running mean of the share of the energy that one iteration removes.
    pub gain: f64,
}

/// What an iteration has worked out so far.
#[derive(Clone, Default)]
struct Iteration {
    /// How many of the active coordinates have been looked at.
    examined: usize,
    /// Those that can move, each with the derivatives of the residuals and its pull downhill.
    moving: Vec<usize>,
    slopes: Vec<Vec<f64>>,
    downhill: Vec<f64>,
    curvature: Option<Vec<Vec<f64>>>,
    tries: u32,
}

impl Descent {
    pub fn new(space: Space, position: Position) -> Self {
        Self {
            found: ScoredModel { model: space.model_at(&position), energy: f64::INFINITY },
            active: (0..space.nodes_index() + usize::from(space.nodes.is_some())).collect(),
            space,
            position,
            residuals: Vec::new(),
            damping: FIRST_DAMPING,
            iteration: Iteration::default(),
            iterations: 0,
            gain: FIRST_GAIN,
        }
    }

    pub fn has_converged(&self) -> bool {
        self.gain <= LEAST_GAIN || self.iterations >= MOST_ITERATIONS
    }

    /// Makes one evaluation, and returns whether that ended an iteration.
    pub fn step(&mut self, evaluator: &mut Evaluator, stride: Stride) -> bool {
        if self.residuals.is_empty() {
            self.residuals = evaluator.residuals(&self.found.model);
            self.found.energy = evaluator.likeness_energy(dot(&self.residuals, &self.residuals));
            return false;
        }
        if let Some(&index) = self.active.get(self.iteration.examined) {
            self.examine(index, evaluator);
            return false;
        }
        let is_over = self.try_step(evaluator, stride);
        if is_over {
            self.iteration = Iteration::default();
            self.iterations += 1;
        }
        is_over
    }

    fn examine(&mut self, index: usize, evaluator: &mut Evaluator) {
        let (slope, squares) = (self.slope(index, evaluator), dot(&self.residuals, &self.residuals));
        let (pull, [least, most]) = (-dot(&slope, &self.residuals), self.space.bounds(index));
        if index < self.space.cells.len() && dot(&slope, &slope) < NEGLIGIBLE_SLOPE * squares && pull <= 0.0 {
            self.active.remove(self.iteration.examined);
            return;
        }
        self.iteration.examined += 1;
        if if pull > 0.0 { self.position[index] < most } else { self.position[index] > least } {
            self.iteration.moving.push(index);
            self.iteration.slopes.push(slope);
            self.iteration.downhill.push(pull);
        }
    }

    /// Returns whether the step was taken, or was the last that is worth trying.
    fn try_step(&mut self, evaluator: &mut Evaluator, stride: Stride) -> bool {
        let Iteration { moving, slopes, downhill, curvature, tries, .. } = &mut self.iteration;
        let curvature =
            curvature.get_or_insert_with(|| dispatch!(instructions(), simd => lower_products(simd, slopes)));
        let (mut position, damping) = (self.position.clone(), self.damping * dot(&self.residuals, &self.residuals));
        for (index, step) in moving.iter().zip(solve(curvature, damping, downhill)) {
            position[*index] += step.clamp(-stride.length, stride.length);
        }
        if position.iter().all(|value| value.is_finite()) {
            self.space.confine(&mut position);
            let model = self.space.model_at(&position);
            let residuals = evaluator.residuals(&model);
            let (before, energy) = (self.found.energy, evaluator.likeness_energy(dot(&residuals, &residuals)));
            if energy < before && before - energy <= stride.gain {
                (self.position, self.residuals, self.found) = (position, residuals, ScoredModel { model, energy });
                self.damping = (self.damping / 3.0).max(1e-9);
                self.gain += (1.0 - energy / before - self.gain) / 2.0;
                return true;
            }
        }
        self.damping *= 4.0;
        *tries += 1;
        if *tries == MOST_TRIES {
            self.gain = 0.0;
        }
        *tries == MOST_TRIES
    }

    /// The derivative of each residual along one coordinate.
    fn slope(&self, index: usize, evaluator: &mut Evaluator) -> Vec<f64> {
        let (mut position, nodes) = (self.position.clone(), self.found.model.nodes() as f64);
        // N is a whole number, so it moves by at least one node. A cell moves down, since it may be at 1.
        let step = if index == self.space.nodes_index() {
            let more = (nodes * (1.0 + DIFFERENCE_STEP)).floor() + 1.0;
            position[index] = more.ln();
            (more / nodes).ln()
        } else {
            position[index] -= DIFFERENCE_STEP;
            -DIFFERENCE_STEP
        };
        let mut slope = evaluator.residuals(&self.space.model_at(&position));
        let per_step = 1.0 / step;
        slope.iter_mut().zip(&self.residuals).for_each(|(moved, here)| *moved = (*moved - here) * per_step);
        slope
    }
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// The dot products of each vector with those up to itself: the lower triangle of JᵀJ.
#[inline(always)]
fn lower_products<S: Simd>(simd: S, vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut rows = Vec::with_capacity(vectors.len());
    for (index, vector) in vectors.iter().enumerate() {
        let mut row = Vec::with_capacity(index + 1);
        for other in &vectors[..=index] {
            let ((chunks, rest), (other_chunks, other_rest)) = (vector.as_chunks::<8>(), other.as_chunks::<8>());
            let mut sums = f64x8::splat(simd, 0.0);
            for (x, y) in chunks.iter().zip(other_chunks) {
                sums += f64x8::load_array(simd, *x) * f64x8::load_array(simd, *y);
            }
            row.push(sums.to_array().iter().sum::<f64>() + dot(rest, other_rest));
        }
        rows.push(row);
    }
    rows
}

/// Solves (A + damping · I) x = b by Cholesky's method, given the lower triangle of A.
/// The result is not finite if rounding has made the matrix singular.
pub(super) fn solve(lower: &[Vec<f64>], damping: f64, b: &[f64]) -> Vec<f64> {
    let (mut factor, mut x) = (lower.to_vec(), b.to_vec());
    for i in 0..b.len() {
        let (above, row) = factor.split_at_mut(i);
        let row = &mut row[0];
        for (j, other) in above.iter().enumerate() {
            row[j] = (row[j] - dot(&row[..j], other)) / other[j];
        }
        row[i] = (row[i] + damping - dot(&row[..i], row)).sqrt();
        x[i] = (x[i] - dot(&row[..i], &x)) / row[i];
    }
    for (i, row) in factor.iter().enumerate().rev() {
        x[i] /= row[i];
        let solved = x[i];
        x[..i].iter_mut().zip(row).for_each(|(x, entry)| *x -= entry * solved);
    }
    x
}

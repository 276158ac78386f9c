//! The search space: a model as a vector of logarithms, so that every step gives positive numbers and keeps the locks.

use std::ops::Range;

use super::settings::Locks;
use crate::model::{Form, Measure, Model};
use crate::theory::gradient::Gradient;

/// How far a probability or a length may fall below the largest one, in natural logarithms.
const PROBABILITY_DEPTH: f64 = 30.0;
const LENGTH_DEPTH: f64 = 12.0;

/// The lowest logarithm of a free cell. Below ω = 1/N² nothing links, whatever k is.
const FREE_DEPTH: f64 = 45.0;

/// The unlocked cells, then all lengths, then N.
pub(super) type Position = Vec<f64>;

/// The models that share a template's m, k, form and locked parts.
#[derive(Clone, Debug)]
pub(super) struct Space {
    template: Model,
    /// The unlocked cells.
    pub cells: Vec<(usize, usize)>,
    /// The unlocked boundaries.
    pub boundaries: Vec<usize>,
    /// Runs of intervals between locked boundaries, with the length that each run must keep.
    runs: Vec<(Range<usize>, f64)>,
    /// In the normalized form, what the locked cells leave to the others.
    unlocked_share: f64,
    /// The least and greatest N, if it may change.
    pub nodes: Option<[f64; 2]>,
}

fn copies((a, b): (usize, usize)) -> f64 {
    if a == b { 1.0 } else { 2.0 }
}

impl Space {
    pub fn new(template: &Model, locks: &Locks, nodes: Option<[f64; 2]>) -> Self {
        let measure = template.measure();
        let (locked, mut cells): (Vec<_>, Vec<_>) = measure.cells().partition(|&(a, b)| locks.holds_cell(a, b));
        let unlocked_share = 1.0 - locked.iter().map(|&(a, b)| copies((a, b)) * measure.probability(a, b)).sum::<f64>();
        if measure.form() == Form::Normalized && (cells.len() == 1 || unlocked_share <= 0.0) {
            cells.clear();
        }
        let (fixed, boundaries): (Vec<_>, Vec<_>) =
            (1..measure.boxes()).partition(|after| locks.boundaries.contains(after));
        let edges: Vec<usize> = [0].into_iter().chain(fixed).chain([measure.boxes()]).collect();
        let runs =
            edges.windows(2).map(|ends| (ends[0]..ends[1], measure.lengths()[ends[0]..ends[1]].iter().sum())).collect();
        Self { template: template.clone(), cells, boundaries, runs, unlocked_share, nodes }
    }

    pub fn template(&self) -> &Model {
        &self.template
    }

    pub fn length_index(&self, interval: usize) -> usize {
        self.cells.len() + interval
    }

    pub fn nodes_index(&self) -> usize {
        self.length_index(self.template.measure().boxes())
    }

    /// Whether all probabilities may be scaled together.
    pub fn can_scale(&self) -> bool {
        self.template.measure().form() == Form::Free && self.cells.len() == self.template.measure().cells().count()
    }

    pub fn is_fixed(&self) -> bool {
        self.cells.is_empty() && self.boundaries.is_empty() && self.nodes.is_none()
    }

    pub fn position_of(&self, model: &Model) -> Position {
        let measure = model.measure();
        let cells = self.cells.iter().map(|&(a, b)| measure.probability(a, b));
        let all = cells.chain(measure.lengths().iter().copied()).chain([model.nodes() as f64]);
        let mut position: Position = all.map(|value| value.max(f64::MIN_POSITIVE).ln()).collect();
        self.confine(&mut position);
        position
    }

    /// The least and the greatest value of one coordinate, where going further changes nothing.
    pub fn bounds(&self, index: usize) -> [f64; 2] {
        let is_free = self.template.measure().form() == Form::Free;
        match self.nodes {
            _ if index < self.cells.len() && is_free => [-FREE_DEPTH, 0.0],
            _ if index < self.cells.len() => [-PROBABILITY_DEPTH, f64::INFINITY],
            _ if index < self.nodes_index() => [-LENGTH_DEPTH, f64::INFINITY],
            Some(range) => range.map(f64::ln),
            None => [f64::INFINITY, f64::NEG_INFINITY],
        }
    }

    /// Scales all cells, if that is allowed, so that the model at `position` has about this mean degree. Call
    /// [`Self::confine`] afterwards.
    pub fn hold_mean_degree(&self, position: &mut [f64], mean_degree: f64) {
        self.confine(position);
        let model = self.model_at(position);
        let shift = (mean_degree / model.mean_degree()).ln() / f64::from(model.iterations());
        if self.can_scale() && shift.is_finite() {
            position[..self.cells.len()].iter_mut().for_each(|value| *value += shift);
        }
    }

    /// Brings a position within bounds, and fixes the offsets that normalising would remove.
    pub fn confine(&self, position: &mut [f64]) {
        let lift = |values: &mut [f64], depth: f64| {
            let largest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            values.iter_mut().for_each(|value| *value = (*value - largest).max(-depth));
        };
        let (cells, rest) = position.split_at_mut(self.cells.len());
        match self.template.measure().form() {
            Form::Normalized => lift(cells, PROBABILITY_DEPTH),
            Form::Free => cells.iter_mut().for_each(|value| *value = value.clamp(-FREE_DEPTH, 0.0)),
        }
        self.runs.iter().for_each(|(run, _)| lift(&mut rest[run.clone()], LENGTH_DEPTH));
        if let (Some([least, most]), Some(nodes)) = (self.nodes, rest.last_mut()) {
            *nodes = nodes.clamp(least.ln(), most.ln());
        }
    }

    /// A gradient at `model` as derivatives by the coordinates, with 0 for N. Where parts must keep their sum, what one
    /// gains is taken from all in proportion.
    pub fn by_coordinates(&self, model: &Model, gradient: &Gradient) -> Vec<f64> {
        let measure = model.measure();
        let mut slopes: Vec<f64> = self.cells.iter().map(|&cell| gradient.cell(cell)).collect();
        if measure.form() == Form::Normalized {
            let of_all = slopes.iter().sum::<f64>() / self.unlocked_share;
            for (slope, &(a, b)) in slopes.iter_mut().zip(&self.cells) {
                *slope -= copies((a, b)) * measure.probability(a, b) * of_all;
            }
        }
        for (run, total) in &self.runs {
            let of_all = gradient.lengths[run.clone()].iter().sum::<f64>() / total;
            slopes.extend(run.clone().map(|a| gradient.lengths[a] - measure.lengths()[a] * of_all));
        }
        slopes.push(0.0);
        slopes
    }

    pub fn model_at(&self, position: &[f64]) -> Model {
        let measure = self.template.measure();
        let boxes = measure.boxes();
        let mut lengths: Vec<f64> =
            position[self.length_index(0)..self.nodes_index()].iter().map(|value| value.exp()).collect();
        for (run, total) in &self.runs {
            let scale = total / lengths[run.clone()].iter().sum::<f64>();
            lengths[run.clone()].iter_mut().for_each(|length| *length = (*length * scale).max(f64::MIN_POSITIVE));
        }
        let mut probabilities = measure.probabilities().to_vec();
        let mut sum = 0.0;
        for (&(a, b), value) in self.cells.iter().zip(position) {
            probabilities[a * boxes + b] = value.exp();
            sum += copies((a, b)) * probabilities[a * boxes + b];
        }
        let scale = if measure.form() == Form::Normalized { self.unlocked_share / sum } else { 1.0 };
        for &(a, b) in &self.cells {
            probabilities[a * boxes + b] *= scale;
            probabilities[b * boxes + a] = probabilities[a * boxes + b];
        }
        let model = self.template.with_measure(Measure::from_valid_parts(lengths, probabilities, measure.form()));
        if self.nodes.is_some() { model.with_nodes(position[self.nodes_index()].exp().round() as u64) } else { model }
    }
}

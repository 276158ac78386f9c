//! Changes to a measure. Each leaves it valid.

use rand::RngExt as _;

use super::{Form, MAX_BOXES, Measure, ModelError, ModelErrorKind};
use crate::support::random::Generator;

/// Scaling stops here, well before a float loses its digits.
const SMALLEST_SCALED: f64 = 1e-30;
/// A zero cannot be scaled up, so it first jumps to this share of the largest cell.
const WAKING_SHARE: f64 = 1e-3;

impl Measure {
    /// Equal boxes and equal probabilities: an Erdős–Rényi graph.
    pub(crate) fn uniform(boxes: usize, form: Form) -> Self {
        let boxes = boxes.clamp(1, MAX_BOXES);
        let mut measure = Self { lengths: vec![1.0; boxes], probabilities: vec![0.5; boxes * boxes], form };
        measure.rescale();
        measure
    }

    /// Lengths spread over one decade and probabilities over one and a half.
    pub(crate) fn random(boxes: usize, form: Form, generator: &mut Generator) -> Self {
        let mut measure = Self::uniform(boxes, form);
        for length in &mut measure.lengths {
            *length = 10f64.powf(generator.random_range(-1.0..0.0));
        }
        for (a, b) in measure.cells() {
            measure.set(a, b, 10f64.powf(generator.random_range(-1.5..0.0)));
        }
        measure.rescale();
        measure
    }

    /// Sets a cell and its mirror. In the normalized form the other cells share what is left.
    pub(crate) fn with_probability(&self, a: usize, b: usize, probability: f64) -> Result<Self, ModelError> {
        let mut edited = self.clone();
        if self.form == Form::Normalized && probability >= 0.0 {
            let copies = if a == b { 1.0 } else { 2.0 };
            let left = 1.0 - copies * probability;
            if left < 0.0 || (self.boxes() == 1 && left > 0.0) {
                let cause =
                    format!("cannot be {probability}: in the normalized form all cells, mirrors included, sum to 1");
                return Err(ModelError::new(ModelErrorKind::Probabilities, &[a, b], cause));
            }
            edited.set(a, b, 0.0);
            let others: f64 = edited.probabilities.iter().sum();
            let other_cells = edited.probabilities.len() as f64 - copies;
            for p in &mut edited.probabilities {
                *p = left * if others > 0.0 { *p / others } else { 1.0 / other_cells };
            }
        }
        edited.set(a, b, probability);
        Self::new(&edited.lengths, &edited.rows().collect::<Vec<_>>(), self.form)
    }

    /// Multiplies a cell and its mirror, as far as the form allows.
    pub(crate) fn scale_cell(&mut self, a: usize, b: usize, factor: f64) {
        let current = match self.probability(a, b) {
            0.0 if factor <= 1.0 => return,
            0.0 if self.max_probability() == 0.0 => WAKING_SHARE,
            0.0 => self.max_probability() * WAKING_SHARE,
            current => current,
        };
        let ceiling = if self.form == Form::Free { 1.0 } else { 1.0 / SMALLEST_SCALED };
        self.set(a, b, (current * factor).clamp(SMALLEST_SCALED.min(current), ceiling));
        self.rescale();
    }

    /// Moves the boundary at the start of interval `after`, leaving both neighbours at least
    /// `min_length` long unless one is already shorter.
    pub(crate) fn move_boundary(&mut self, after: usize, position: f64, min_length: f64) {
        let (left, right) = (self.lengths[after - 1], self.lengths[after]);
        let shift =
            (position - self.boundary(after)).clamp(-(left - min_length).max(0.0), (right - min_length).max(0.0));
        self.lengths[after - 1] = left + shift;
        self.lengths[after] = right - shift;
        self.rescale();
    }

    /// The free form keeps every probability; the normalized form keeps their ratios.
    pub(crate) fn with_form(&self, form: Form) -> Self {
        let mut measure = Self { form, ..self.clone() };
        measure.rescale();
        measure
    }

    /// In the free form, scales all probabilities towards a density ω, until the largest reaches 1.
    pub(crate) fn with_density(&self, density: f64) -> Self {
        let mut measure = self.clone();
        let largest = self.max_probability();
        let new_largest = largest * density / self.density();
        if self.form == Form::Free && new_largest > SMALLEST_SCALED {
            measure.probabilities.iter_mut().for_each(|p| *p = *p / largest * new_largest.min(1.0));
        }
        measure
    }

    /// The measure whose boxes are copies of those in `order`, which may leave one out or repeat one.
    /// The copies of a box share its length.
    pub(crate) fn rearranged(&self, order: &[usize]) -> Self {
        let copies = |a: usize| order.iter().filter(|other| **other == a).count() as f64;
        let mut measure =
            self.regrouped(&order.iter().map(|&a| vec![(a, self.lengths[a] / copies(a))]).collect::<Vec<_>>());
        measure.rescale();
        measure
    }

    /// Splits the widest boxes, which keeps the picture, or merges the neighbours that differ least.
    pub(crate) fn with_boxes(&self, boxes: usize) -> Self {
        let mut measure = self.clone();
        while measure.boxes() < boxes.min(MAX_BOXES) {
            measure = measure.split_widest();
        }
        while measure.boxes() > boxes.max(1) {
            measure = measure.merge_most_alike();
        }
        measure.rescale();
        measure
    }

    fn split_widest(&self) -> Self {
        let by_length = |a: &usize, b: &usize| self.lengths[*a].total_cmp(&self.lengths[*b]);
        let widest = (0..self.boxes()).max_by(by_length).unwrap_or(0);
        let mut parts = self.whole_intervals();
        parts[widest][0].1 /= 2.0;
        parts.insert(widest, parts[widest].clone());
        self.regrouped(&parts)
    }

    fn merge_most_alike(&self) -> Self {
        // The rise in squared error over the unit square when two rows are replaced by their mean.
        let loss = |a: usize| {
            let squares = (0..self.boxes())
                .map(|b| self.lengths[b] * (self.probability(a, b) - self.probability(a + 1, b)).powi(2));
            squares.sum::<f64>() / (1.0 / self.lengths[a] + 1.0 / self.lengths[a + 1])
        };
        let first = (0..self.boxes() - 1).min_by(|a, b| loss(*a).total_cmp(&loss(*b))).unwrap_or(0);
        let mut parts = self.whole_intervals();
        let second = parts.remove(first + 1);
        parts[first].extend(second);
        self.regrouped(&parts)
    }

    fn whole_intervals(&self) -> Vec<Vec<(usize, f64)>> {
        self.lengths.iter().copied().enumerate().map(|part| vec![part]).collect()
    }

    /// The averages over new intervals, each made of (old interval, length taken from it) parts.
    fn regrouped(&self, intervals: &[Vec<(usize, f64)>]) -> Self {
        let lengths: Vec<f64> = intervals.iter().map(|parts| parts.iter().map(|part| part.1).sum()).collect();
        let mut measure = Self { probabilities: vec![0.0; lengths.len().pow(2)], lengths, form: self.form };
        for (a, b) in measure.cells() {
            let mut mean = 0.0;
            for &(row, height) in &intervals[a] {
                for &(column, width) in &intervals[b] {
                    mean +=
                        self.probability(row, column) * (height / measure.lengths[a]) * (width / measure.lengths[b]);
                }
            }
            measure.set(a, b, mean.min(1.0));
        }
        // Averaging tiny cells can underflow to an all-zero measure, which cannot be normalized.
        if measure.max_probability() == 0.0 {
            measure.probabilities.fill(f64::MIN_POSITIVE);
        }
        measure
    }
}

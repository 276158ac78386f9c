//! Levels of the digit tree. Each combines several digits into one *symbol*, so that the tree is shallow.

use crate::model::Measure;
use crate::model::map::power;

/// No level has more children than the largest measure has boxes.
pub(super) const MAX_RADIX: usize = crate::model::MAX_BOXES;

/// A matrix of probabilities, aligned so that no vector straddles two cache lines.
#[derive(Clone)]
#[repr(align(64))]
struct Rows([[f64; MAX_RADIX]; MAX_RADIX]);

/// The measure multiplied into itself `digits` times.
#[derive(Clone)]
pub(super) struct Level {
    pub digits: u32,
    pub radix: usize,
    pub lengths: Vec<f64>,
    /// Where each symbol but the last ends, and then infinity.
    pub boundaries: [f64; MAX_RADIX],
    rows: Box<Rows>,
    pub row_maxima: Vec<f64>,
    /// Numbers s with p(a, b) ≤ s(a) s(b).
    pub envelope: Vec<f64>,
}

impl Level {
    /// Levels that cover `digits` digits, the shortest first.
    pub fn covering(measure: &Measure, envelope: &[f64], digits: u32) -> Vec<Self> {
        let each = match measure.boxes() {
            1 => digits,
            boxes => MAX_RADIX.ilog(boxes),
        }
        .max(1);
        let sizes = std::iter::once(digits % each).chain(std::iter::repeat_n(each, (digits / each) as usize));
        sizes.filter(|size| *size > 0).map(|size| Self::new(measure, envelope, size)).collect()
    }

    fn new(measure: &Measure, envelope: &[f64], digits: u32) -> Self {
        let (lengths, probabilities) = (power(measure.lengths(), digits), measure.matrix_power(digits));
        let mut rows = Box::new(Rows([[0.0; MAX_RADIX]; MAX_RADIX]));
        for (padded, row) in rows.0.iter_mut().zip(probabilities.chunks(lengths.len())) {
            padded[..row.len()].copy_from_slice(row);
        }
        Self {
            digits,
            radix: lengths.len(),
            boundaries: std::array::from_fn(|a| {
                if a + 1 < lengths.len() { lengths[..=a].iter().sum() } else { f64::INFINITY }
            }),
            row_maxima: probabilities
                .chunks(lengths.len())
                .map(|row| row.iter().copied().fold(0.0, f64::max))
                .collect(),
            rows,
            lengths,
            envelope: power(envelope, digits),
        }
    }

    pub fn row(&self, a: usize) -> &[f64] {
        &self.rows.0[a][..self.radix]
    }

    /// With zeros after the radix, so that whole vectors can be read.
    #[inline(always)]
    pub fn padded_row(&self, a: usize) -> &[f64; MAX_RADIX] {
        // The remainder spares a bounds check.
        &self.rows.0[a % MAX_RADIX]
    }

    /// How many bits hold one of its symbols.
    pub fn bits(&self) -> u32 {
        self.radix.next_power_of_two().ilog2()
    }
}

/// Numbers s with p(a, b) ≤ s(a) s(b) and a small mean. Any such numbers keep the sampler exact;
/// tighter ones waste fewer candidates.
pub(super) fn envelope(measure: &Measure) -> Vec<f64> {
    let boxes = measure.boxes();
    // The least s(a) that the others allow.
    let least = |envelope: &[f64], a: usize| {
        let needed = |b: usize| match measure.probability(a, b) {
            p if p == 0.0 || a == b => p.sqrt(),
            p => p / envelope[b],
        };
        (0..boxes).map(needed).fold(0.0, f64::max)
    };
    let mean = |envelope: &[f64]| envelope.iter().zip(measure.lengths()).map(|(s, length)| s * length).sum::<f64>();
    let mut best: Vec<f64> = measure.rows().map(|row| row.iter().copied().fold(0.0, f64::max).sqrt()).collect();
    for shrink in [0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0] {
        for lowered in (0..boxes).cycle().take(3 * boxes) {
            let mut trial = best.clone();
            trial[lowered] *= shrink;
            for a in (1..=boxes).map(|offset| (lowered + offset) % boxes) {
                trial[a] = least(&trial, a);
            }
            if mean(&trial) < mean(&best) {
                best = trial;
            }
        }
    }
    best
}

//! The generating measure: m interval lengths and a symmetric m × m matrix of probabilities.

use super::{MAX_BOXES, ModelError, ModelErrorKind};
use crate::support::numbers::counted;

/// Sums this close to 1 are left alone, so that saving and opening changes no bit.
const ROUNDING: f64 = 1e-12;

/// What the probabilities of a [`Measure`] must satisfy.
///
/// ```
/// use mfng::{Form, Measure};
///
/// let first_cell = |form| Measure::new(&[1.0, 1.0], &[[0.5; 2]; 2], form).map(|m| m.rows().next().unwrap()[0]);
/// assert_eq!((first_cell(Form::Normalized)?, first_cell(Form::Free)?), (0.25, 0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub enum Form {
    /// They sum to 1 over all m² cells, as in Palla, Lovász and Vicsek (2010).
    Normalized,
    /// Each lies between 0 and 1, as in Benson, Riquelme and Schmit (2014).
    Free,
}

/// The unit square cut into m × m cells, each with a link probability.
///
/// ```
/// use mfng::{Form, Measure};
///
/// let measure = Measure::new(&[1.0, 3.0], &[[0.9, 0.2], [0.2, 0.4]], Form::Free)?;
/// assert_eq!((measure.boxes(), measure.lengths(), measure.form()), (2, &[0.25, 0.75][..], Form::Free));
/// assert_eq!(measure.rows().last(), Some(&[0.2, 0.4][..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct Measure {
    pub(super) lengths: Vec<f64>,
    /// Row by row.
    pub(super) probabilities: Vec<f64>,
    pub(super) form: Form,
}

impl Measure {
    /// Scales the lengths to sum 1, and the probabilities too in the normalized form.
    ///
    /// # Errors
    /// Unless there are 1 to 32 positive lengths and a symmetric matrix of that size whose entries
    /// are not negative: at most 1 in the free form, and not all zero in the normalized form.
    pub fn new(lengths: &[f64], probabilities: &[impl AsRef<[f64]>], form: Form) -> Result<Self, ModelError> {
        check_lengths(lengths)?;
        let rows: Vec<&[f64]> = probabilities.iter().map(AsRef::as_ref).collect();
        check_shape(&rows, lengths.len())?;
        check_entries(&rows, form)?;
        let mut measure = Self { lengths: lengths.to_vec(), probabilities: rows.concat(), form };
        // The cells (a, b) and (b, a) may differ by rounding.
        for (a, b) in measure.cells() {
            measure.set(a, b, rows[a][b].abs());
        }
        measure.rescale();
        if let Some(index) = measure.lengths.iter().position(|length| !length.is_normal()) {
            return Err(ModelError::new(ModelErrorKind::Lengths, &[index], "is too small beside the other lengths"));
        }
        Ok(measure)
    }

    /// For callers whose numbers are valid by construction, where checking would cost too much.
    pub(crate) fn from_valid_parts(lengths: Vec<f64>, probabilities: Vec<f64>, form: Form) -> Self {
        let mut measure = Self { lengths, probabilities, form };
        measure.rescale();
        measure
    }

    /// m: the number of intervals on each axis.
    pub fn boxes(&self) -> usize {
        self.lengths.len()
    }

    /// The lengths of the intervals, which sum to 1.
    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// The matrix of probabilities, row by row.
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.probabilities.chunks_exact(self.boxes())
    }

    /// Whether the probabilities are held to sum 1.
    pub fn form(&self) -> Form {
        self.form
    }

    pub(crate) fn row(&self, a: usize) -> &[f64] {
        &self.probabilities[a * self.boxes()..][..self.boxes()]
    }

    pub(crate) fn probability(&self, a: usize, b: usize) -> f64 {
        self.probabilities[a * self.boxes() + b]
    }

    pub(crate) fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    pub(crate) fn max_probability(&self) -> f64 {
        self.probabilities.iter().copied().fold(0.0, f64::max)
    }

    /// The cells on and above the diagonal.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let boxes = self.boxes();
        (0..boxes).flat_map(move |a| (a..boxes).map(move |b| (a, b)))
    }

    /// Where interval `a` starts; at `a = m`, where the last one ends.
    pub(crate) fn boundary(&self, a: usize) -> f64 {
        self.lengths[..a].iter().fold(0.0, |sum, length| sum + length)
    }

    /// Where the rows that start with `digits` begin and end.
    pub(crate) fn extent_of(&self, digits: &[u8]) -> [f64; 2] {
        let narrow = |(start, width): (f64, f64), &digit: &u8| {
            (start + width * self.boundary(digit.into()), width * self.lengths[usize::from(digit)])
        };
        let (start, width) = digits.iter().fold((0.0, 1.0), narrow);
        [start, start + width]
    }

    /// A mask for highlighting: its map is 1 in boxes whose product does not use the cell, and falls with each use.
    pub(crate) fn marking(&self, (a, b): (usize, usize)) -> Self {
        let mut marks = Self { probabilities: vec![1.0; self.probabilities.len()], form: Form::Free, ..self.clone() };
        if a.max(b) < self.boxes() {
            marks.set(a, b, 0.2);
        }
        marks
    }

    /// A mask whose map is 1 where a link is possible, and 0 elsewhere.
    pub(crate) fn support(&self) -> Self {
        let probabilities = self.probabilities.iter().map(|p| f64::from(u8::from(*p > 0.0))).collect();
        Self { probabilities, form: Form::Free, ..self.clone() }
    }

    /// wₐ: the chance that a node in interval `a` links to a random node, at k = 1.
    pub(crate) fn reach(&self, a: usize) -> f64 {
        self.row(a).iter().zip(&self.lengths).map(|(p, length)| p * length).sum::<f64>().min(1.0)
    }

    /// ω: the chance that two random nodes link, at k = 1.
    pub(crate) fn density(&self) -> f64 {
        self.lengths.iter().enumerate().map(|(a, length)| length * self.reach(a)).sum::<f64>().min(1.0)
    }

    pub(super) fn set(&mut self, a: usize, b: usize, probability: f64) {
        let boxes = self.boxes();
        self.probabilities[a * boxes + b] = probability;
        self.probabilities[b * boxes + a] = probability;
    }

    pub(super) fn rescale(&mut self) {
        scale_to_unit_sum(&mut self.lengths);
        if self.form == Form::Normalized {
            scale_to_unit_sum(&mut self.probabilities);
        }
    }
}

fn scale_to_unit_sum(values: &mut [f64]) {
    let largest = values.iter().copied().fold(0.0, f64::max);
    if (values.iter().sum::<f64>() - 1.0).abs() <= ROUNDING && largest <= 1.0 {
        return;
    }
    // An all-zero free measure has no ratios to keep when it is normalized.
    if largest == 0.0 {
        return values.fill(1.0 / values.len() as f64);
    }
    // Dividing by the largest first keeps the sum finite.
    let sum: f64 = values.iter().map(|value| value / largest).sum();
    for value in values {
        *value = *value / largest / sum;
    }
}

fn check_lengths(lengths: &[f64]) -> Result<(), ModelError> {
    if !(1..=MAX_BOXES).contains(&lengths.len()) {
        let cause = format!("has {} entries, but the number of boxes must be from 1 to {MAX_BOXES}", lengths.len());
        return Err(ModelError::new(ModelErrorKind::Lengths, &[], cause));
    }
    match lengths.iter().position(|length| !(length.is_finite() && *length > 0.0)) {
        Some(index) => Err(ModelError::new(
            ModelErrorKind::Lengths,
            &[index],
            format!("is {}, but every length must be a positive number", lengths[index]),
        )),
        None => Ok(()),
    }
}

fn check_shape(rows: &[&[f64]], boxes: usize) -> Result<(), ModelError> {
    let wanted = format!("but with {} the matrix must be {boxes} × {boxes}", counted(boxes as u64, "length"));
    if rows.len() != boxes {
        return Err(ModelError::new(
            ModelErrorKind::Probabilities,
            &[],
            format!("has {}, {wanted}", counted(rows.len() as u64, "row")),
        ));
    }
    match rows.iter().position(|row| row.len() != boxes) {
        Some(a) => Err(ModelError::new(
            ModelErrorKind::Probabilities,
            &[a],
            format!("has {}, {wanted}", counted(rows[a].len() as u64, "value")),
        )),
        None => Ok(()),
    }
}

fn check_entries(rows: &[&[f64]], form: Form) -> Result<(), ModelError> {
    for (a, row) in rows.iter().enumerate() {
        for (b, &p) in row.iter().enumerate() {
            let mirror = rows[b][a];
            let cause = if !p.is_finite() {
                "which is not a finite number".to_owned()
            } else if p < 0.0 {
                "but a probability cannot be negative".to_owned()
            } else if p > 1.0 && form == Form::Free {
                "but in the free form a probability cannot be above 1".to_owned()
            } else if b < a && (p - mirror).abs() > ROUNDING * p {
                format!("but probabilities[{b}][{a}] is {mirror}, and the matrix must be symmetric")
            } else {
                continue;
            };
            return Err(ModelError::new(ModelErrorKind::Probabilities, &[a, b], format!("is {p}, {cause}")));
        }
    }
    if form == Form::Normalized && rows.iter().all(|row| row.iter().all(|p| *p == 0.0)) {
        return Err(ModelError::new(
            ModelErrorKind::Probabilities,
            &[],
            "are all zero, so they cannot be scaled to sum 1",
        ));
    }
    Ok(())
}

//! Making a fitted measure easy to read, without making it worse.

use super::evaluator::{Evaluator, ScoredModel};
use super::settings::Locks;
use crate::model::{Form, Measure, Model};

/// A cell below this is taken for noise, and becomes 0 unless that raises the energy by the share [`HARMLESS`].
const NOISE: f64 = 1e-9;
const HARMLESS: f64 = 1e-3;
/// Cells below this share of the largest look alike, and so do lengths below it.
const FAINT: f64 = 0.003;
const MOST_SWAPS: usize = 12;

/// Sets unlocked cells that are mere noise to 0, until it `is_late`.
pub(super) fn without_noise(
    mut found: ScoredModel,
    locks: &Locks,
    evaluator: &mut Evaluator,
    is_late: &dyn Fn() -> bool,
) -> ScoredModel {
    let measure = found.model.measure().clone();
    let is_noise = |&(a, b): &(usize, usize)| {
        (f64::MIN_POSITIVE..NOISE).contains(&measure.probability(a, b)) && !locks.holds_cell(a, b)
    };
    for cell in measure.cells().filter(is_noise).take_while(|_| !is_late()) {
        let without = without_cell(found.model.measure(), cell, locks)
            .map(|measure| evaluator.scored(found.model.with_measure(measure)));
        found = without.filter(|without| without.energy <= found.energy * (1.0 + HARMLESS)).unwrap_or(found);
    }
    found
}

/// The boxes by falling degree.
pub(super) fn degree_order(measure: &Measure) -> Vec<usize> {
    let mut order: Vec<usize> = (0..measure.boxes()).collect();
    order.sort_by(|a, b| measure.reach(*b).total_cmp(&measure.reach(*a)));
    order
}

/// How different two models with as many boxes look.
pub(super) fn distance(one: &Model, other: &Model) -> f64 {
    fn numbers(model: &Model) -> impl Iterator<Item = f64> {
        let (measure, floor) = (model.measure(), FAINT * model.measure().max_probability() + f64::MIN_POSITIVE);
        let cells = measure.cells().map(move |(a, b)| measure.probability(a, b) + floor);
        cells.chain(measure.lengths().iter().map(|length| length + FAINT)).chain([model.nodes() as f64]).map(f64::ln)
    }
    numbers(one).zip(numbers(other)).map(|(one, other)| (one - other).powi(2)).sum::<f64>().sqrt()
}

/// The same model with its boxes ranked by degree as those of `other` are, and then swapped while that lowers `cost`.
/// If m differs, they go by falling degree. Locks refer to boxes by index, so a model with locks is left as it is.
pub(super) fn arranged_by(model: &Model, other: &Measure, locks: &Locks, mut cost: impl FnMut(&Model) -> f64) -> Model {
    if !locks.is_empty() {
        return model.clone();
    }
    let arranged = |order: &[usize]| model.with_measure(model.measure().rearranged(order));
    let mut order = degree_order(model.measure());
    if other.boxes() == order.len() {
        degree_order(other).into_iter().zip(order.clone()).for_each(|(place, own)| order[place] = own);
        let mut least = cost(&arranged(&order));
        for (a, b) in other.cells().chain(other.cells()).filter(|(a, b)| a != b).take(MOST_SWAPS) {
            order.swap(a, b);
            match cost(&arranged(&order)) {
                lower if lower < least => least = lower,
                _ => order.swap(a, b),
            }
        }
    }
    arranged(&order)
}

/// In the normalized form, the largest unlocked cell takes up what the cell held. `None` if no other is left.
fn without_cell(measure: &Measure, (a, b): (usize, usize), locks: &Locks) -> Option<Measure> {
    let mut rows: Vec<Vec<f64>> = measure.rows().map(<[f64]>::to_vec).collect();
    (rows[a][b], rows[b][a]) = (0.0, 0.0);
    let is_candidate =
        |&(c, d): &(usize, usize)| rows[c][d] > 0.0 && (measure.form() == Form::Free || !locks.holds_cell(c, d));
    let (c, d) = measure.cells().filter(is_candidate).max_by(|x, y| rows[x.0][x.1].total_cmp(&rows[y.0][y.1]))?;
    if measure.form() == Form::Normalized {
        let half = measure.probability(a, b) * if a == b { 0.5 } else { 1.0 };
        rows[c][d] += half;
        rows[d][c] += half;
    }
    Measure::new(measure.lengths(), &rows, measure.form()).ok()
}

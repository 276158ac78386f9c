//! The changes that a chain tries.

use rand::RngExt as _;
use rand_distr::StandardNormal;

use super::space::{Position, Space};
use crate::support::random::Generator;

/// A cell this many natural logarithms below the largest barely matters, and one twice as far down is as good as 0.
const FAINT: f64 = 5.0;

/// What a step tried to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Move {
    Cell(usize, usize),
    /// With the index of the interval that starts at the boundary.
    Boundary(usize),
    Nodes,
}

pub(super) fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

/// A log-uniform step size between `largest` and `decades` powers of ten below it.
pub(super) fn spread_size(largest: f64, decades: f64, generator: &mut Generator) -> f64 {
    largest * (-std::f64::consts::LN_10 * decades * generator.random::<f64>()).exp()
}

/// Changes one probability, one boundary or N by a step of about `size`.
fn change_one(space: &Space, position: &mut [f64], size: f64, generator: &mut Generator) -> Move {
    let choice =
        generator.random_range(0..space.cells.len() + space.boundaries.len() + usize::from(space.nodes.is_some()));
    let step = size * normal(generator);
    if let Some(&(a, b)) = space.cells.get(choice) {
        position[choice] += step;
        return Move::Cell(a, b);
    }
    let Some(&after) = space.boundaries.get(choice - space.cells.len()) else {
        position[space.nodes_index()] += step;
        return Move::Nodes;
    };
    // The two neighbours change their ratio and keep their sum.
    let (left, right) = (space.length_index(after - 1), space.length_index(after));
    let sum = position[left].exp() + position[right].exp();
    let ratio = (position[left] - position[right] + step).exp();
    position[right] = (sum / (1.0 + ratio)).ln();
    position[left] = position[right] + ratio.ln();
    Move::Boundary(after)
}

/// The paper's move: one probability or one boundary, by a small amount.
pub(super) fn classic(space: &Space, position: &mut [f64], largest_size: f64, generator: &mut Generator) -> Move {
    let tried = change_one(space, position, spread_size(largest_size, 1.0, generator), generator);
    // Steps in the logarithm would never bring a cell back from 0.
    if let Some(cell) = space.cells.iter().position(|&(a, b)| tried == Move::Cell(a, b)) {
        let faint = position[..space.cells.len()].iter().fold(f64::NEG_INFINITY, |most, cell| cell.max(most)) - FAINT;
        if position[cell] < faint - FAINT {
            position[cell] = faint;
        }
    }
    tried
}

/// Steps of any size in one or several coordinates, and differential-evolution steps along the difference of two
/// positions of `trail` (ter Braak and Vrugt, 2008).
pub(super) fn varied(space: &Space, position: &mut [f64], trail: &[Position], generator: &mut Generator) {
    let kind: f64 = generator.random();
    if trail.len() >= 2 && kind < 0.5 {
        let first = generator.random_range(0..trail.len());
        let second = (first + generator.random_range(1..trail.len())) % trail.len();
        let size = spread_size(1.5, 1.5, generator);
        for ((value, from), to) in position.iter_mut().zip(&trail[first]).zip(&trail[second]) {
            *value += size * (to - from);
        }
        return;
    }
    let before = (space.can_scale() && generator.random_bool(0.5)).then(|| space.model_at(position).mean_degree());
    let size = spread_size(3.0, 3.0, generator);
    change_one(space, position, size, generator);
    while generator.random_bool(0.3) {
        change_one(space, position, size, generator);
    }
    // Most targets fix the mean degree, so a move is accepted more often if all cells are rescaled to keep it.
    if let Some(mean_degree) = before {
        space.hold_mean_degree(position, mean_degree);
    }
}

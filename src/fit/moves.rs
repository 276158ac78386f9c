//! The changes that a chain tries.

use rand::RngExt as _;
use rand_distr::StandardNormal;

use super::space::{Position, Space};
use crate::support::random::Generator;

/// A cell this many natural logarithms below the largest is as good as 0.
const DEAD: f64 = 9.0;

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

fn any_move(space: &Space, generator: &mut Generator) -> Move {
    let choice =
        generator.random_range(0..space.cells.len() + space.boundaries.len() + usize::from(space.nodes.is_some()));
    match space.cells.get(choice) {
        Some(&(a, b)) => Move::Cell(a, b),
        None => space.boundaries.get(choice - space.cells.len()).map_or(Move::Nodes, |after| Move::Boundary(*after)),
    }
}

impl Move {
    /// Adds `step` to the logarithm of a cell, of N, or of the ratio of the lengths on the two sides of a boundary.
    pub(super) fn take(self, space: &Space, position: &mut [f64], step: f64) {
        match self {
            Self::Cell(a, b) => {
                let index = space.cells.iter().position(|cell| *cell == (a, b)).expect("only free cells are moved");
                // Steps in the logarithm would never bring a cell back from 0.
                let faintest = position[..space.cells.len()].iter().copied().fold(f64::MIN, f64::max) - DEAD;
                position[index] = step + if step > 0.0 { position[index].max(faintest) } else { position[index] };
            }
            Self::Boundary(after) => {
                let (left, right) = (space.length_index(after - 1), space.length_index(after));
                let (sum, ratio) =
                    (position[left].exp() + position[right].exp(), position[left] - position[right] + step);
                position[right] = (sum / (1.0 + ratio.exp())).ln();
                position[left] = position[right] + ratio;
            }
            Self::Nodes => position[space.nodes_index()] += step,
        }
    }
}

/// The paper's move: one probability, one boundary or N, by a step of up to about `size`.
pub(super) fn small(space: &Space, size: f64, generator: &mut Generator) -> (Move, f64) {
    (any_move(space, generator), spread_size(size, 1.0, generator) * normal(generator))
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
    loop {
        any_move(space, generator).take(space, position, size * normal(generator));
        if !generator.random_bool(0.3) {
            break;
        }
    }
    // Most targets fix the mean degree, so a move is accepted more often if all cells are rescaled to keep it.
    if let Some(mean_degree) = before {
        space.hold_mean_degree(position, mean_degree);
    }
}

//! How the chain on show profits from the others without a jump.
//!
//! It is kept on a leash, whose anchor slides to the best measure that they have found at its sizes. While the leash is
//! taut, the chain proposes to move towards the anchor. The Metropolis rule decides as always.

use super::evaluator::ScoredModel;
use super::settings::Locks;
use super::space::{Position, Space};
use super::tidy::{arranged_by, distance};
use crate::model::Model;

/// The leash at the start of the annealing, for each coordinate.
const LENGTH: f64 = 0.12;
/// A pull aims at this share of the leash.
const SLACK: f64 = 0.9;
const HASTES: [f64; 5] = [1.0, 2.0, 0.5, 5.0, 0.2];

/// The way to a better measure.
#[derive(Clone)]
pub(super) struct Lead {
    pub energy: f64,
    ends: [Position; 2],
    /// Above 1 the cells change before the lengths, and below 1 after them.
    haste: f64,
    /// The share of the annealing that was left when the chain set out.
    left_at_first: f64,
}

impl Lead {
    /// Of the orders of the boxes of `best`, and a few hastes, it takes those with the lowest way from `from`.
    pub fn new(
        space: &Space,
        from: &Model,
        best: &ScoredModel,
        left: f64,
        locks: &Locks,
        mut energy: impl FnMut(Model) -> f64,
    ) -> Self {
        let mut lowest = |model: &Model| {
            let ends = [from, model].map(|end| space.position_of(end));
            let ways = HASTES.map(|haste| Self { energy: best.energy, ends: ends.clone(), haste, left_at_first: left });
            let height = |way: Self| {
                let energies = [0.1, 0.25, 0.45, 0.7].map(|behind| energy(space.model_at(&way.place(space, behind))));
                (energies.iter().map(|energy| energy * energy).sum::<f64>(), way)
            };
            let [first, others @ ..] = ways.map(height);
            others.into_iter().fold(first, |lowest, next| if next.0 < lowest.0 { next } else { lowest })
        };
        let arranged = arranged_by(&best.model, from.measure(), locks, |model| lowest(model).0);
        lowest(&arranged).1
    }

    /// The place on the way from which the share `behind` is still to go.
    fn place(&self, space: &Space, behind: f64) -> Position {
        // Between fourth roots, a cell that starts or ends at 0 moves at an even pace too.
        let root = |logarithm: &f64| (logarithm / 4.0).exp();
        let blend = |(index, (from, to))| {
            let behind = behind.powf(if index < space.cells.len() { self.haste } else { 1.0 / self.haste }.max(1.0));
            4.0 * (behind * root(from) + (1.0 - behind) * root(to)).ln()
        };
        self.ends[0].iter().zip(&self.ends[1]).enumerate().map(blend).collect()
    }

    /// The leash when the share `left` of the annealing is to come. Its anchor starts and arrives slowly.
    pub fn leash(&self, space: &Space, left: f64) -> Leash {
        let time = (left / self.left_at_first).powf(1.4);
        let position = self.place(space, time * time * (3.0 - 2.0 * time));
        let length = LENGTH * left * (position.len() as f64).sqrt();
        Leash { anchor: space.model_at(&position), position, length }
    }
}

#[derive(Clone)]
pub(super) struct Leash {
    anchor: Model,
    position: Position,
    length: f64,
}

impl Leash {
    /// The step that would slacken the leash of a chain at `model`, if it is taut.
    pub fn pull(&self, model: &Model, position: &[f64]) -> Option<Position> {
        let stretch = distance(&self.anchor, model) / self.length;
        let share = 1.0 - SLACK / stretch;
        (stretch > 1.0).then(|| self.position.iter().zip(position).map(|(to, from)| share * (to - from)).collect())
    }
}

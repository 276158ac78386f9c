//! The models that a run's chains have found: which is best, and which others are about as good.

use std::cmp::Ordering;

use super::card::{Card, Miss, Verdict};
use super::evaluator::ScoredModel;
use super::firmness::price_of_fragility;
use super::request::Problem;
use super::starts::Starts;
use super::tidy::degree_order;
use crate::model::Model;

/// An alternative has at most this many times the energy of the result.
const ABOUT_AS_GOOD: f64 = 1.6;
const MOST_REMEMBERED: usize = 24;
const MOST_ALTERNATIVES: usize = 11;
/// Two measures are told apart if a length differs by this much, or a cell by this share of the largest.
const VISIBLE_DIFFERENCE: f64 = 0.08;

/// One chain's model, with how good it is.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Candidate {
    pub chain: usize,
    pub found: ScoredModel,
    pub verdict: Verdict,
    pub miss: Option<Miss>,
    /// The energy with the prices of the model's size and fragility.
    priced: f64,
}

impl Candidate {
    pub(super) fn judged(chain: usize, found: ScoredModel, problem: &Problem, starts: &Starts) -> Self {
        let card = Card::new(&found.model, &problem.settings.as_compared(&problem.targets)).ok();
        let (verdict, miss) = card.map_or((Verdict::Poor, None), |card| (card.verdict(), card.headline()));
        Self {
            chain,
            priced: starts.priced(&found) * price_of_fragility(&found.model, &problem.targets),
            found,
            verdict,
            miss,
        }
    }

    /// The lower the better. A block model, with k = 1, wins only if it is close and nothing deeper is.
    fn class(&self) -> (bool, bool) {
        (self.verdict != Verdict::Close, self.found.model.iterations() == 1)
    }

    pub(super) fn rank(&self, other: &Self) -> Ordering {
        self.class().cmp(&other.class()).then(self.priced.total_cmp(&other.priced))
    }

    /// Whether it is of a better class than `other`, or saves the share `margin` of its priced energy.
    pub(super) fn beats(&self, other: &Self, margin: f64) -> bool {
        self.class().cmp(&other.class()).then(self.priced.total_cmp(&(other.priced * (1.0 - margin)))).is_lt()
    }
}

/// `result`, and then those of `others` that are about as good and differ from each other, the best first.
pub(crate) fn with_alternatives(result: Candidate, mut others: Vec<Candidate>) -> Vec<Candidate> {
    others.retain(|other| other.class() <= result.class() && other.found.energy <= ABOUT_AS_GOOD * result.found.energy);
    others.sort_by(Candidate::rank);
    let mut kept = vec![result];
    for other in others {
        if kept.len() <= MOST_ALTERNATIVES && kept.iter().all(|known| differ(&known.found.model, &other.found.model)) {
            kept.push(other);
        }
    }
    kept
}

/// The best of the distinct models that chains have had. They would otherwise be lost as the chains come to agree.
#[derive(Default)]
pub(super) struct Finds(Vec<ScoredModel>);

impl Finds {
    pub fn remember(&mut self, found: &ScoredModel) {
        let (alike, others): (Vec<_>, Vec<_>) = self.0.drain(..).partition(|known| !differ(&known.model, &found.model));
        self.0 = others;
        self.0.extend(alike.into_iter().chain([found.clone()]).min_by(|a, b| a.energy.total_cmp(&b.energy)));
        self.0.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        self.0.truncate(MOST_REMEMBERED);
    }

    pub fn about_as_good_as(&self, result: &ScoredModel) -> impl Iterator<Item = &ScoredModel> {
        self.0.iter().take_while(|found| found.energy <= ABOUT_AS_GOOD * result.energy)
    }
}

/// Whether two models differ by more than the order of their boxes.
fn differ(one: &Model, other: &Model) -> bool {
    let numbers = |model: &Model| {
        let measure = model.measure().rearranged(&degree_order(model.measure()));
        let cells = measure.probabilities().iter().map(|cell| cell / measure.max_probability());
        cells.chain(measure.lengths().iter().copied()).collect::<Vec<_>>()
    };
    (one.measure().boxes(), one.iterations()) != (other.measure().boxes(), other.iterations())
        || numbers(one).iter().zip(numbers(other)).any(|(x, y)| (x - y).abs() > VISIBLE_DIFFERENCE)
}

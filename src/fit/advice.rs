//! How good a fit is, why a target may be out of reach, and what would help.

use super::energy::Score;
use super::target::{Goal, Target};
use crate::model::{Form, Model};
use crate::network::Quantity;
use crate::support::numbers::{count, short};

/// A fit is as good as its worst part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Close,
    Rough,
    Poor,
}

impl Verdict {
    pub fn of_score(score: &Score) -> Self {
        match score.severity {
            ..=0.1 => Self::Close,
            ..=0.25 => Self::Rough,
            _ => Self::Poor,
        }
    }

    pub fn of(scores: &[Score]) -> Self {
        scores.iter().map(Self::of_score).max().unwrap_or(Self::Poor)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Close => "close",
            Self::Rough => "rough",
            Self::Poor => "poor",
        }
    }
}

/// A change to the model that brings a target nearer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Remedy {
    FreeForm,
    Nodes(u64),
    /// The free form on few nodes, where degrees are narrower than a Poisson's.
    Dense(u64),
    Boxes(usize),
    Iterations(u32),
}

impl Remedy {
    pub fn label(self) -> String {
        match self {
            Self::FreeForm => "Use the free form".to_owned(),
            Self::Nodes(nodes) => format!("Set N to {}", count(nodes)),
            Self::Dense(nodes) => format!("Use the free form with N = {}", count(nodes)),
            Self::Boxes(boxes) => format!("Use {boxes} boxes"),
            Self::Iterations(iterations) => format!("Set k to {iterations}"),
        }
    }

    pub fn flags(self) -> String {
        match self {
            Self::FreeForm => "--free".to_owned(),
            Self::Nodes(nodes) => format!("--nodes {nodes}"),
            Self::Dense(nodes) => format!("--free --nodes {nodes}"),
            Self::Boxes(boxes) => format!("--boxes {boxes}"),
            Self::Iterations(iterations) => format!("--iterations {iterations}"),
        }
    }

    pub fn applied_to(self, model: &Model) -> Model {
        match self {
            Self::FreeForm => model.with_measure(model.measure().with_form(Form::Free)),
            Self::Nodes(nodes) => model.with_nodes(nodes),
            Self::Iterations(iterations) => model.with_iterations(iterations),
            Self::Dense(nodes) => Self::FreeForm.applied_to(model).with_nodes(nodes),
            Self::Boxes(boxes) => model.with_measure(model.measure().with_boxes(boxes)),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Advice {
    pub reason: String,
    pub remedy: Remedy,
}

/// Mean, variance and largest value of the degrees that a goal asks for, as far as it says.
fn wanted_degrees(goal: &Goal, nodes: f64) -> Option<(f64, Option<f64>, f64)> {
    let mean = match *goal {
        Goal::Value { quantity: Quantity::MeanDegree, value } => value,
        Goal::Value { quantity: Quantity::Edges, value } => 2.0 * value / nodes,
        _ => {
            let shares = goal.degree_shares()?;
            let moment = |power: i32| shares.iter().map(|[degree, share]| degree.powi(power) * share).sum::<f64>();
            let mean = moment(1) / moment(0);
            // Nodes left out of the target, such as isolated ones, may make up the spread.
            let is_whole = moment(0) > 0.99 && (mean > 5.0 || shares[0][0] == 0.0 || goal.observed_degrees().is_none());
            let largest = shares.iter().rfind(|point| point[1] > 1e-9).map_or(mean, |point| point[0]);
            return Some((mean, is_whole.then(|| (moment(2) / moment(0) - mean * mean).max(0.0)), largest));
        }
    };
    Some((mean, None, mean))
}

/// A reason why no measure of this size can meet the targets.
pub(crate) fn obstacle(model: &Model, targets: &[Target]) -> Option<Advice> {
    let nodes = model.nodes() as f64;
    targets.iter().filter_map(|target| wanted_degrees(&target.goal, nodes)).find_map(|(mean, variance, largest)| {
        if largest > nodes - 1.0 {
            let reason = format!("The target asks for degree {}, but {} nodes allow at most {}.", count(largest.ceil() as u64), count(model.nodes()), count(model.nodes() - 1));
            return Some(Advice { reason, remedy: Remedy::Nodes((10.0 * largest).min(1e18) as u64) });
        }
        let variance = variance.filter(|variance| *variance < 0.9 * mean * (1.0 - mean / (nodes - 1.0)))?;
        let reason = format!(
            "The target is narrower than a Poisson distribution (variance {}, mean {}). Independent links get that narrow only in a small, dense graph.",
            short(variance),
            short(mean)
        );
        Some(Advice { reason, remedy: Remedy::Dense((mean * mean / (mean - variance)).round() as u64 + 1) })
    })
}

/// What to try after a fit that is not close.
pub(crate) fn after_fit(model: &Model, targets: &[Target], verdict: Verdict) -> Option<Advice> {
    if verdict == Verdict::Close {
        return None;
    }
    let boxes = model.measure().boxes();
    obstacle(model, targets).or_else(|| {
        if model.measure().form() == Form::Free {
            let reason = format!("{boxes} boxes may be too few for this shape, or the run too short.");
            return (verdict == Verdict::Poor && boxes < 6).then_some(Advice { reason, remedy: Remedy::Boxes(boxes + 1) });
        }
        let even = model.nodes() as f64 / (boxes as f64).powi(2 * model.iterations() as i32);
        let wanted = targets.iter().find_map(|target| wanted_degrees(&target.goal, model.nodes() as f64));
        let reason = match wanted {
            Some((mean, ..)) if mean > 3.0 * even => format!(
                "The target is too dense for the normalized form at this k and N: it needs mean degree {}, and equal boxes give {}.",
                short(mean),
                short(even)
            ),
            _ => "The normalized form ties the density to the boxes, which leaves little freedom.".to_owned(),
        };
        Some(Advice { reason, remedy: Remedy::FreeForm })
    })
}

/// Why a model has almost nothing to show.
pub(crate) fn too_sparse(model: &Model) -> Option<Advice> {
    const WORTH_SHOWING: f64 = 5.0;
    if model.mean_degree() >= 0.05 {
        return None;
    }
    let reason = format!("Mean degree {}: almost every node is isolated.", short(model.mean_degree()));
    let nodes: f64 = format!("{:.1e}", WORTH_SHOWING / model.density()).parse().unwrap_or(f64::INFINITY);
    let remedy = if nodes <= crate::model::MAX_NODES as f64 {
        Remedy::Nodes(nodes as u64)
    } else {
        Remedy::Iterations(
            (1..model.iterations()).rfind(|&k| model.with_iterations(k).mean_degree() >= 1.0).unwrap_or(1),
        )
    };
    Some(Advice { reason, remedy })
}

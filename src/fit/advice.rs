//! Why a target may be out of reach, and what would help.

use super::card::Verdict;
use super::settings::Search;
use super::target::{Goal, Target, has_network, weighted};
use crate::model::{Form, Model};
use crate::network::Quantity;
use crate::support::numbers::{count, short};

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
    /// `None` if no model can do better.
    pub remedy: Option<Remedy>,
}

/// The mean, variance and largest value of the degrees that a goal asks for, where it determines them.
fn wanted_degrees(goal: &Goal, nodes: f64) -> Option<(f64, Option<f64>, f64)> {
    let mean = match *goal {
        Goal::Value { quantity: Quantity::MeanDegree, value } => value,
        Goal::Value { quantity: Quantity::Edges, value } => 2.0 * value / nodes,
        _ => {
            let shares = goal.degree_shares()?;
            let moment = |power: i32| shares.iter().map(|[degree, share]| degree.powi(power) * share).sum::<f64>();
            let mean = moment(1) / moment(0);
            // If the target covers only some nodes, the others could supply any variance, so it is unknown.
            let is_whole = moment(0) > 0.99;
            let largest = shares.iter().rfind(|point| point[1] > 1e-9).map_or(mean, |point| point[0]);
            return Some((mean, is_whole.then(|| (moment(2) / moment(0) - mean * mean).max(0.0)), largest));
        }
    };
    Some((mean, None, mean))
}

/// The variance of a zero-truncated Poisson distribution with this mean.
fn linked_poisson_variance(mean: f64) -> f64 {
    let rate = (0..200).fold(mean, |rate, _| -mean * (-rate).exp_m1());
    mean * (1.0 + rate - mean)
}

/// A reason why no measure of this size can meet the targets.
pub(crate) fn obstacle(model: &Model, targets: &[Target]) -> Option<Advice> {
    let nodes = model.nodes() as f64;
    weighted(targets).find_map(|goal| {
        let (mean, variance, largest) = wanted_degrees(goal, nodes)?;
        if largest > nodes - 1.0 {
            let [degree, nodes, most] = [largest.ceil() as u64, model.nodes(), model.nodes() - 1].map(count);
            let reason = format!("The target asks for degree {degree}, but {nodes} nodes allow at most {most}.");
            return Some(Advice { reason, remedy: Some(Remedy::Nodes((10.0 * largest).min(1e18) as u64)) });
        }
        let poisson = if goal.is_of_linked_nodes() { linked_poisson_variance(mean) } else { mean };
        let variance = variance.filter(|variance| *variance < 0.9 * poisson * (1.0 - mean / (nodes - 1.0)))?;
        let reason = format!(
            "The target is narrower than a Poisson distribution (variance {}, mean {}). \
             Independent links get that narrow only in a small, dense graph.",
            short(variance),
            short(mean)
        );
        // N is not offered as a remedy for a network, whose size is given.
        let dense = Remedy::Dense((mean * mean / (mean - variance)).round() as u64 + 1);
        Some(Advice { reason, remedy: Some(dense).filter(|_| !has_network(targets)) })
    })
}

/// What to try after a fit that is not close.
pub(crate) fn after_fit(model: &Model, targets: &[Target], search: Search, verdict: Verdict) -> Option<Advice> {
    if verdict == Verdict::Close {
        return None;
    }
    let boxes = model.measure().boxes();
    obstacle(model, targets).or_else(|| {
        if model.measure().form() == Form::Free {
            let reason = format!("{boxes} boxes may be too few for this shape, or the run too short.");
            return (verdict == Verdict::Poor && boxes < 6 && !search.boxes).then_some(Advice { reason, remedy: Some(Remedy::Boxes(boxes + 1)) });
        }
        let even = model.nodes() as f64 / (boxes as f64).powi(2 * model.iterations() as i32);
        let wanted = weighted(targets).find_map(|goal| wanted_degrees(goal, model.nodes() as f64));
        let reason = match wanted {
            Some((mean, ..)) if mean > 3.0 * even => format!(
                "The target is too dense for the normalized form at this k and N: it needs mean degree {}, and equal boxes give {}.",
                short(mean),
                short(even)
            ),
            _ => "The normalized form ties the density to the boxes, which leaves little freedom.".to_owned(),
        };
        Some(Advice { reason, remedy: Some(Remedy::FreeForm) })
    })
}

/// Why a model has almost nothing to show.
pub(crate) fn too_sparse(model: &Model) -> Option<Advice> {
    const SUGGESTED_MEAN_DEGREE: f64 = 5.0;
    if model.mean_degree() >= 0.05 {
        return None;
    }
    let reason = format!("Mean degree {}: almost every node is isolated.", short(model.mean_degree()));
    let nodes: f64 = format!("{:.1e}", SUGGESTED_MEAN_DEGREE / model.density()).parse().unwrap_or(f64::INFINITY);
    let remedy = if nodes <= crate::model::MAX_NODES as f64 {
        Remedy::Nodes(nodes as u64)
    } else {
        Remedy::Iterations(
            (1..model.iterations()).rfind(|&k| model.with_iterations(k).mean_degree() >= 1.0).unwrap_or(1),
        )
    };
    Some(Advice { reason, remedy: Some(remedy) })
}

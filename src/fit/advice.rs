//! Why a target may be out of reach, and what would help.

use super::card::Verdict;
use super::settings::Search;
use super::target::{Goal, Target, has_network, moment, weighted};
use crate::model::{Form, Model};
use crate::support::numbers::{count, short};

/// The N of the paper's Fig. 4.
const PAPER_NODES: u64 = 20_000;

/// A change to the model's sizes that brings a target nearer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Remedy {
    pub form: Option<Form>,
    pub boxes: Option<usize>,
    pub iterations: Option<u32>,
    pub nodes: Option<u64>,
}

impl Remedy {
    const NONE: Self = Self { form: None, boxes: None, iterations: None, nodes: None };
    const FREE_FORM: Self = Self { form: Some(Form::Free), ..Self::NONE };

    /// The setting of the paper's Fig. 4.
    pub fn paper(boxes: usize, iterations: u32) -> Self {
        Self {
            form: Some(Form::Normalized),
            boxes: Some(boxes),
            iterations: Some(iterations),
            nodes: Some(PAPER_NODES),
        }
    }

    pub fn sizes_of(model: &Model) -> Self {
        let (measure, nodes) = (model.measure(), Some(model.nodes()));
        Self { form: Some(measure.form()), boxes: Some(measure.boxes()), iterations: Some(model.iterations()), nodes }
    }

    /// The same change, without what `model` has already.
    pub fn for_model(self, model: &Model) -> Self {
        let present = Self::sizes_of(model);
        Self {
            form: self.form.filter(|_| self.form != present.form),
            boxes: self.boxes.filter(|_| self.boxes != present.boxes),
            iterations: self.iterations.filter(|_| self.iterations != present.iterations),
            nodes: self.nodes.filter(|_| self.nodes != present.nodes),
        }
    }

    /// Such as "the free form, N = 50".
    pub fn words(self) -> String {
        let form = self.form.map(|form| if form == Form::Free { "the free form" } else { "the normalized form" });
        let parts = [
            form.map(str::to_owned),
            self.boxes.map(|boxes| format!("m = {boxes}")),
            self.iterations.map(|iterations| format!("k = {iterations}")),
            self.nodes.map(|nodes| format!("N = {}", count(nodes))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    pub fn label(self) -> String {
        format!("Use {}", self.words())
    }

    /// The options of a fit that make the change, by name. One without a value is a switch.
    pub fn options(self) -> impl Iterator<Item = (&'static str, Option<u64>)> {
        let sizes = [
            ("boxes", self.boxes.map(|boxes| boxes as u64)),
            ("iterations", self.iterations.map(u64::from)),
            ("nodes", self.nodes),
        ];
        let free = (self.form == Some(Form::Free)).then_some(("free", None));
        free.into_iter().chain(sizes.into_iter().filter(|size| size.1.is_some()))
    }

    pub fn applied_to(self, model: &Model) -> Model {
        let measure = model.measure().with_form(self.form.unwrap_or(model.measure().form()));
        let measure = measure.with_boxes(self.boxes.unwrap_or(measure.boxes()));
        // Few levels first, since the limit on k falls as m rises.
        let resized = model.with_iterations(1).with_measure(measure);
        resized
            .with_iterations(self.iterations.unwrap_or(model.iterations()))
            .with_nodes(self.nodes.unwrap_or(model.nodes()))
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Advice {
    pub reason: String,
    /// `None` if no model can do better.
    pub remedy: Option<Remedy>,
}

/// The mean, variance and largest value of the degrees that a goal asks for, where it determines them.
fn wanted_degrees(goal: &Goal, nodes: u64) -> Option<(f64, Option<f64>, f64)> {
    let mean = goal.mean_degree(nodes)?;
    let Some(shares) = goal.degree_shares() else { return Some((mean, None, mean)) };
    // If the target covers only some nodes, the others could supply any variance, so it is unknown.
    let whole = Some(moment(&shares, 0)).filter(|total| *total > 0.99);
    let largest = shares.iter().rfind(|point| point[1] > 1e-9).map_or(mean, |point| point[0]);
    Some((mean, whole.map(|total| (moment(&shares, 2) / total - mean * mean).max(0.0)), largest))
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
        let (mean, variance, largest) = wanted_degrees(goal, model.nodes())?;
        if largest > nodes - 1.0 {
            let [degree, nodes, most] = [largest.ceil() as u64, model.nodes(), model.nodes() - 1].map(count);
            let reason = format!("The target asks for degree {degree}, but {nodes} nodes allow at most {most}.");
            return Some(Advice {
                reason,
                remedy: Some(Remedy { nodes: Some((10.0 * largest).min(1e18) as u64), ..Remedy::NONE }),
            });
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
        let dense = Remedy { nodes: Some((mean * mean / (mean - variance)).round() as u64 + 1), ..Remedy::FREE_FORM };
        Some(Advice { reason, remedy: Some(dense).filter(|_| !has_network(targets)) })
    })
}

/// What to know, or to try, after a fit.
pub(crate) fn after_fit(model: &Model, targets: &[Target], search: Search, verdict: Verdict) -> Option<Advice> {
    if verdict == Verdict::Close {
        let reason = "No multifractal came close, so this is a block model, with k = 1.".to_owned();
        let remedy = Some(Remedy::FREE_FORM).filter(|_| model.measure().form() == Form::Normalized && !search.form);
        return (search.iterations && model.iterations() == 1).then_some(Advice { reason, remedy });
    }
    let boxes = model.measure().boxes();
    obstacle(model, targets).or_else(|| {
        if model.measure().form() == Form::Free {
            let reason = format!("{boxes} boxes may be too few for this shape, or the run too short.");
            return (verdict == Verdict::Poor && boxes < 6 && !search.boxes).then_some(Advice { reason, remedy: Some(Remedy { boxes: Some(boxes + 1), ..Remedy::NONE }) });
        }
        let even = model.nodes() as f64 / (boxes as f64).powi(2 * model.iterations() as i32);
        let wanted = weighted(targets).find_map(|goal| wanted_degrees(goal, model.nodes()));
        let reason = match wanted {
            Some((mean, ..)) if mean > 3.0 * even => format!(
                "The target is too dense for the normalized form at this k and N: it needs mean degree {}, and equal boxes give {}.",
                short(mean),
                short(even)
            ),
            _ => "The normalized form ties the density to the boxes, which leaves little freedom.".to_owned(),
        };
        Some(Advice { reason, remedy: Some(Remedy::FREE_FORM) })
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
        Remedy { nodes: Some(nodes as u64), ..Remedy::NONE }
    } else {
        let iterations = (1..model.iterations()).rfind(|&k| model.with_iterations(k).mean_degree() >= 1.0);
        Remedy { iterations: iterations.or(Some(1)), ..Remedy::NONE }
    };
    Some(Advice { reason, remedy: Some(remedy) })
}

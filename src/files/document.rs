//! Everything that a model file holds.

use super::challenge::Challenge;
use super::view::{ClusteringMode, PlotView, View};
use crate::fit::request::{DEFAULT_SEED, Problem, Request};
use crate::fit::settings::{Locks, Settings};
use crate::fit::steering::{self, Constraint};
use crate::fit::target::{Goal, Property, Target, name_of_fit, set_goal};
use crate::model::Model;
use crate::network::Quantity;

/// The part of a document that is the user's work, as opposed to view settings.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Work {
    pub name: Option<String>,
    pub description: Option<String>,
    pub model: Model,
    pub seed: u64,
    /// While set, N follows the edits so as to keep this mean degree.
    pub held_mean_degree: Option<f64>,
    /// Numbers that the rest of the measure keeps at their values through edits.
    pub held: Vec<Constraint>,
    /// What a student was asked to make of the model.
    pub challenge: Option<Challenge>,
    pub targets: Vec<Target>,
    pub fit: Settings,
}

impl Work {
    pub fn problem(&self) -> Problem {
        Problem {
            start: self.model.clone(),
            targets: self.targets.clone(),
            settings: self.fit.clone(),
            seed: self.seed,
        }
    }

    pub fn set_problem(&mut self, Problem { start, targets, settings, seed }: Problem) {
        (self.model, self.targets, self.fit, self.seed) = (start, targets, settings, seed);
    }

    /// How many times as large as its network the model is to be.
    pub fn scale(&self) -> f64 {
        self.targets.iter().map(|target| target.goal.scale()).product()
    }

    /// The targets as the fit compares them and the plots show them.
    pub fn compared_targets(&self) -> Vec<Target> {
        self.fit.as_compared(&self.targets)
    }

    /// Takes a model that a fit has found, under the name of its targets.
    pub fn take_fitted(&mut self, model: Model) {
        (self.model, self.name, self.description) = (model, name_of_fit(&self.targets).or(self.name.take()), None);
        self.hold_present_values();
    }

    /// Resets every held statistic to its current value.
    pub fn hold_present_values(&mut self) {
        self.held_mean_degree = self.held_mean_degree.map(|_| self.model.mean_degree());
        self.renew_measure_holds();
    }

    /// The same, for those that the measure holds. One that has become undefined is released.
    pub fn renew_measure_holds(&mut self) {
        self.held = self.held.iter().filter_map(|hold| Constraint::present(&self.model, hold.quantity).ok()).collect();
    }

    /// `edited`, with the N that holds the mean degree, if N is to hold it.
    pub fn with_nodes_following(&self, edited: Model) -> Model {
        self.held_mean_degree.map_or(edited.clone(), |degree| edited.with_mean_degree(degree))
    }

    /// The nearest model to `edited` in which every held number has its value, or why there is none.
    pub fn with_holds_kept(&self, edited: Model, locks: &Locks) -> Result<Model, String> {
        let edited = self.with_nodes_following(edited);
        if self.held.is_empty() {
            return Ok(edited);
        }
        // N already holds the mean degree, so constrain the measure not to change it.
        let degree =
            self.held_mean_degree.map(|_| Constraint { quantity: Quantity::MeanDegree, value: edited.mean_degree() });
        steering::restore(&edited, &[self.held.as_slice(), degree.as_slice()].concat(), locks)
    }

    /// Whether a number is held, by N or by the measure.
    pub fn holds(&self, quantity: Quantity) -> bool {
        (quantity == Quantity::MeanDegree && self.held_mean_degree.is_some())
            || self.held.iter().any(|hold| hold.quantity == quantity)
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Document {
    pub work: Work,
    pub view: View,
}

impl Document {
    pub fn new(model: Model) -> Self {
        let work = Work {
            name: None,
            description: None,
            model,
            seed: DEFAULT_SEED,
            held_mean_degree: None,
            held: Vec::new(),
            challenge: None,
            targets: Vec::new(),
            fit: Settings::default(),
        };
        Self { work, view: View::default() }
    }

    /// Makes `goal` a target, in place of any for the same curve, and turns the view to it.
    /// A network replaces all targets, and gets the form, the N and the density that suit it.
    pub fn set_target(&mut self, goal: Goal) {
        self.turn_to(&goal);
        let work = &mut self.work;
        if let Goal::Network { name, .. } = &goal {
            (work.name, work.description, work.held_mean_degree) = (Some(format!("Fit to {name}")), None, None);
            (work.held, work.fit.search) = (Vec::new(), None);
            let request = Request { start: Some(work.problem()), targets: vec![goal.into()], ..Request::default() };
            let (problem, _) = request.problem().expect("the request names no size that could be out of range");
            return work.set_problem(problem);
        }
        set_goal(&mut work.targets, goal);
    }

    /// Chooses the plot and the axes on which a goal is seen best.
    pub fn turn_to(&mut self, goal: &Goal) {
        match goal.property() {
            Some(Property::Clustering) => self.view.clustering_mode = ClusteringMode::Distribution,
            Some(Property::ClusteringByDegree) => self.view.clustering_mode = ClusteringMode::ByDegree,
            _ => {}
        }
        if goal.degree_shares().is_none() {
            return;
        }
        let log_bins = goal.observed_degrees().is_some();
        self.view.set_all_plots(if goal.has_heavy_tail() {
            PlotView { log_bins, ..PlotView::LOGARITHMIC }
        } else {
            PlotView::default()
        });
        if matches!(goal, Goal::Network { .. }) {
            self.view.clustering_mode = ClusteringMode::ByDegree;
        }
    }
}

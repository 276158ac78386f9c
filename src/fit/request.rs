//! From what a user asks for to the problem that a run solves. The window, the command line and Python all come here.

use std::sync::Arc;

use super::FitError;
use super::evaluator::Evaluator;
use super::objective::Objective;
use super::settings::{Energy, Locks, Method, Search, Settings};
use super::starts::{MOST_NODES_PER_LINKED, Starts};
use super::target::{Goal, Target, check_all, has_network, wanted_mean_degree, weighted};
use crate::model::{Form, MAX_BOXES, MAX_NODES, Measure, Model};
use crate::network::Statistics;
use crate::support::numbers::significant;

pub(crate) const DEFAULT_SEED: u64 = 1;
const DEFAULT_NODES: u64 = 10_000;

/// What a user asks of a fit. Whatever is not given comes from `start`, or else has its default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub start: Option<Problem>,
    /// If there are any, they replace those of `start`.
    pub targets: Vec<Target>,
    pub form: Option<Form>,
    pub boxes: Option<u64>,
    pub iterations: Option<u64>,
    pub nodes: Option<u64>,
    /// Of the network among the targets.
    pub scale: Option<f64>,
    pub steps: Option<u64>,
    pub seed: Option<u64>,
    pub method: Option<Method>,
    pub energy: Option<Energy>,
    pub temperatures: Option<[f64; 2]>,
}

impl Request {
    /// The problem, and a sentence for each thing that had to give way.
    pub fn problem(&self) -> Result<(Problem, Vec<String>), FitError> {
        let mut problem = self.start.clone().map_or_else(|| self.plain_start(), Ok)?;
        let (settings, mut notices) = (&mut problem.settings, Vec::new());
        if !self.targets.is_empty() {
            problem.targets.clone_from(&self.targets);
        }
        let mut start = self.sized(&problem.start)?;
        if start.measure().boxes() != problem.start.measure().boxes() && !settings.locks.is_empty() {
            settings.locks = Locks::default();
            notices.push("The locks were released, since they belong to another number of boxes.".to_owned());
        }
        self.scale.map_or(Ok(()), |scale| set_scale(&mut problem.targets, scale))?;
        let is_new = !self.targets.is_empty() || self.scale.is_some();
        for goal in weighted(&problem.targets) {
            let Goal::Network { statistics, scale, .. } = goal else { continue };
            if is_new {
                start = self.suited_to(&start, statistics, *scale, &settings.locks);
            }
            let times = self.nodes.unwrap_or(0) as f64 / statistics.linked_nodes().max(1) as f64;
            if times > MOST_NODES_PER_LINKED * scale {
                let times = significant(times, 2);
                notices.push(format!(
                    "N is {times} times the network’s linked nodes, and the extra nodes will all be isolated. For a \
                     larger look-alike, leave N out and give --scale (in Python and Rust, scale)."
                ));
            }
        }
        let usual = settings.search(&problem.targets);
        let search = Search {
            boxes: usual.boxes && self.boxes.is_none(),
            iterations: usual.iterations && self.iterations.is_none(),
            nodes: usual.nodes && self.nodes.is_none(),
            form: usual.form && self.form != Some(Form::Normalized),
        };
        settings.set_search(search, &problem.targets);
        settings.method = self.method.unwrap_or(settings.method);
        settings.energy = self.energy.or(settings.energy);
        settings.steps = self.steps.or(settings.steps);
        settings.temperatures = self.temperatures.or(settings.temperatures);
        Ok((Problem { start, seed: self.seed.unwrap_or(problem.seed), ..problem }, notices))
    }

    /// An even measure of about the wanted density, whose m and k are searched.
    fn plain_start(&self) -> Result<Problem, FitError> {
        let sized =
            |boxes: usize| self.sized(&Model::new(Measure::uniform(boxes, Form::Normalized), 3, DEFAULT_NODES)?);
        let mut start = sized(4)?;
        match wanted_mean_degree(&self.targets, start.nodes()).filter(|mean| *mean > 0.0) {
            Some(mean) if self.form == Some(Form::Free) => start = start.with_density(mean / start.nodes() as f64),
            // Only fewer boxes make an even normalized measure denser.
            Some(mean) if mean > 3.0 * start.mean_degree() => start = sized(3)?,
            _ => {}
        }
        let search = Search { boxes: true, iterations: true, ..Search::default() };
        let settings = Settings { search: Some(search).filter(|_| !has_network(&self.targets)), ..Settings::default() };
        Ok(Problem { start, targets: Vec::new(), settings, seed: DEFAULT_SEED })
    }

    fn sized(&self, model: &Model) -> Result<Model, FitError> {
        let mut measure = model.measure().with_form(self.form.unwrap_or(model.measure().form()));
        if let Some(boxes) = self.boxes {
            if !(1..=MAX_BOXES as u64).contains(&boxes) {
                return Err(FitError::Setting(format!("boxes is {boxes}, but must be from 1 to {MAX_BOXES}")));
            }
            measure = measure.with_boxes(boxes as usize);
        }
        let iterations =
            self.iterations.map_or(model.iterations(), |iterations| u32::try_from(iterations).unwrap_or(u32::MAX));
        Ok(Model::new(measure, iterations, self.nodes.unwrap_or(model.nodes()))?)
    }

    /// The model in the free form, with the nodes and the density of a network, as far as the request allows.
    fn suited_to(&self, model: &Model, network: &Statistics, scale: f64, locks: &Locks) -> Model {
        let model = model.with_measure(model.measure().with_form(self.form.unwrap_or(Form::Free)));
        let model =
            model.with_nodes(self.nodes.unwrap_or(((network.nodes() as f64 * scale) as u64).clamp(2, MAX_NODES)));
        if !locks.is_empty() || model.measure().form() == Form::Normalized {
            return model;
        }
        let density = 2.0 * scale * network.edges() as f64 / model.nodes() as f64 / (model.nodes() - 1) as f64;
        // No cell can exceed 1, so an uneven measure may need fewer levels to be dense enough.
        let least = if self.iterations.is_some() { model.iterations() } else { 1 };
        let at = |k: u32| model.with_iterations(k).with_density(density);
        (least..=model.iterations()).rev().map(at).find(|model| model.density() > 0.99 * density).unwrap_or(at(least))
    }
}

fn set_scale(targets: &mut [Target], wanted: f64) -> Result<(), FitError> {
    if !has_network(targets) {
        return Err(FitError::Setting("a scale needs a network among the targets".to_owned()));
    }
    for target in &mut *targets {
        if let Goal::Network { scale, .. } = &mut target.goal {
            *scale = wanted;
        }
    }
    check_all(targets)
}

/// The inputs of a run.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Problem {
    pub start: Model,
    pub targets: Vec<Target>,
    pub settings: Settings,
    pub seed: u64,
}

impl Problem {
    /// Refuses a problem that cannot be run, with the cause. This is quick, unlike building an annealer.
    pub fn check(&self) -> Result<(), FitError> {
        self.settings.check()?;
        check_all(&self.targets)?;
        let search = self.search();
        if Starts::new(self).space(&self.start).is_fixed() && !search.boxes && !search.form {
            return Err(FitError::NothingCanChange);
        }
        Ok(())
    }

    /// What the run does search. One chain keeps its measure's size, and so do locks, which refer to its cells.
    pub fn search(&self) -> Search {
        let wanted = self.settings.search(&self.targets);
        let has_others = self.settings.method == Method::Replicas;
        let may_replace = has_others && self.settings.locks.is_empty();
        Search {
            boxes: wanted.boxes && may_replace,
            iterations: wanted.iterations && has_others,
            nodes: wanted.nodes,
            form: wanted.form && may_replace,
        }
    }

    /// The most that a chain takes.
    pub fn steps(&self) -> u64 {
        self.settings.steps.unwrap_or(match (self.settings.method, self.settings.energy()) {
            (Method::Classic, _) => 200_000,
            (_, Energy::Paper) => 40_000,
            _ if has_network(&self.targets) => 28_000,
            _ => 20_000,
        })
    }

    pub(super) fn evaluator(&self) -> Result<Evaluator, FitError> {
        check_all(&self.targets)?;
        Ok(Evaluator::new(Arc::new(Objective::new(&self.targets, self.settings.energy())?)))
    }

    /// The energy that a run reports, as a function of any model.
    pub fn energy_function(&self) -> Result<impl FnMut(&Model) -> f64 + use<>, FitError> {
        let mut evaluator = self.evaluator()?;
        Ok(move |model: &Model| evaluator.scored(model.clone()).energy)
    }
}

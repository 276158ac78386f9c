//! A fit from its targets to its verdict.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::files::document::Document;
use crate::files::{self, FileError};
use crate::fit::annealer::Annealer;
use crate::fit::card::{Card, Comparison, Row, Verdict};
use crate::fit::schedule::ROUNDS;
use crate::fit::settings::{Energy, Method, Search, Settings};
use crate::fit::target::{Target, has_network};
use crate::fit::{FitError, driver};
use crate::model::{Form, MAX_BOXES, Measure, Model};
use crate::sample::structure::SampledStructure;
use crate::support::budget::Budget;
use crate::support::progress::{Progress, to_completion};

const DEFAULT_NODES: u64 = 10_000;
const DEFAULT_SECONDS: f64 = 4.5;
const NETWORK_SECONDS: f64 = 9.0;
pub(crate) const MAX_SECONDS: f64 = 1e9;

/// Tunes a model to [`Target`]s by simulated annealing, as `mfng fit` does. It searches for m and k unless they
/// are given.
///
/// ```
/// use mfng::{Fit, Form, Progress, Quantity, Target, Theory, Variant, Verdict};
///
/// let targets = [Target::value(Quantity::MeanDegree, 8.0), Target::value(Quantity::Transitivity, 0.05)];
/// let fit = Fit::new(targets).form(Form::Free).boxes(2).iterations(6).nodes(2000).steps(2000).seed(7);
/// let fitted = fit.run(&Progress::default())?;
///
/// assert_eq!(fitted.verdict(), Verdict::Close, "{:?}", fitted.complaints());
/// let degree = Theory::new(fitted.model(), Variant::Exact).value(Quantity::MeanDegree);
/// assert_eq!(fitted.card()[0].model, degree);
/// println!("{fitted}");
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("model.json");
/// fitted.save(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fit {
    pub(crate) targets: Vec<Target>,
    /// With its own targets, locks and settings, which hold where none are given here.
    pub(crate) start: Option<Document>,
    pub(crate) form: Option<Form>,
    pub(crate) boxes: Option<u64>,
    pub(crate) iterations: Option<u64>,
    pub(crate) nodes: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) steps: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) method: Option<Method>,
    pub(crate) energy: Option<Energy>,
    pub(crate) temperatures: Option<[f64; 2]>,
    /// For the graphs that the report card of a network samples.
    pub(crate) budget: Budget,
}

impl Fit {
    /// A fit to all of `targets` together.
    pub fn new(targets: impl IntoIterator<Item = Target>) -> Self {
        Self { targets: targets.into_iter().collect(), ..Self::default() }
    }

    /// Starts from this model and keeps its m, k and N, unless a target is a network.
    pub fn start(self, model: Model) -> Self {
        Self { start: Some(Document::new(model)), ..self }
    }

    /// The form of the measure. The default is the paper's normalized one; the free form reaches more targets.
    pub fn form(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    /// Fixes m.
    pub fn boxes(self, boxes: usize) -> Self {
        Self { boxes: Some(boxes as u64), ..self }
    }

    /// Fixes k.
    pub fn iterations(self, iterations: u32) -> Self {
        Self { iterations: Some(iterations.into()), ..self }
    }

    /// Fixes N. The default is 10,000, or a search if a target is a network.
    pub fn nodes(self, nodes: u64) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Anneals for this long at most, in place of a number of steps. The default is 4.5 s, or 9 s for a network.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), steps: None, ..self }
    }

    /// Takes at most so many steps in each chain, in place of a time. The result then depends only on the seed.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), seconds: None, ..self }
    }

    /// Seeds the moves. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Anneals on all threads. If `progress` is cancelled, it returns the best model so far.
    ///
    /// # Errors
    /// If a target, a size or a setting is not valid. That is found before annealing starts.
    pub fn run(&self, progress: &Progress) -> Result<Fitted, FitError> {
        Ok(self.anneal(progress, |_| {})?.with_samples(self.budget))
    }

    /// [`Self::run`], short of [`Fitted::with_samples`]. `observe` is called after each round.
    pub(crate) fn anneal(
        &self,
        progress: &Progress,
        mut observe: impl FnMut(&mut Annealer),
    ) -> Result<Fitted, FitError> {
        let mut document = self.document()?;
        let work = &mut document.work;
        let annealer = Annealer::new(&work.problem())?;
        let (time, began) = (self.time(&work.targets)?, Instant::now());
        let observe = |annealer: &mut Annealer| {
            progress.set_fraction(f64::from(annealer.round()) / f64::from(ROUNDS));
            observe(annealer);
        };
        let mut annealer = match work.fit.steps {
            Some(steps) => driver::run_steps(annealer, steps, progress, observe),
            None => driver::run_for(annealer, time, progress, observe),
        };
        let best = annealer.result(progress);
        work.take_fitted(best.model);
        let card = Card::new(&work.model, &work.compared_targets())?;
        progress.set_fraction(1.0);
        Ok(Fitted { document, card, energy: best.energy, steps: annealer.step(), time: began.elapsed() })
    }

    fn time(&self, targets: &[Target]) -> Result<Duration, FitError> {
        match self.seconds.unwrap_or(if has_network(targets) { NETWORK_SECONDS } else { DEFAULT_SECONDS }) {
            seconds if seconds > 0.0 && seconds <= MAX_SECONDS => Ok(Duration::from_secs_f64(seconds)),
            seconds => Err(FitError::Setting(format!("seconds is {seconds}, but must be above 0 and at most 1e9"))),
        }
    }

    /// The starting model with its targets and settings.
    fn document(&self) -> Result<Document, FitError> {
        let mut document = match &self.start {
            Some(document) => document.clone(),
            None => {
                let mut document = Document::new(Model::new(Measure::uniform(4, Form::Normalized), 3, DEFAULT_NODES)?);
                document.work.fit.search = Search { boxes: true, iterations: true, ..Search::default() };
                document
            }
        };
        // A network widens the search, unless the starting file was set up for a fit and says what to search.
        let is_set_up =
            self.start.is_some() && (document.work.fit != Settings::default() || !document.work.targets.is_empty());
        let saved_search = is_set_up.then_some(document.work.fit.search);
        for target in &self.targets {
            document.aim_at(target.goal.clone());
        }
        let work = &mut document.work;
        work.fit.search = saved_search.unwrap_or(work.fit.search);
        if !self.targets.is_empty() {
            work.targets.clone_from(&self.targets);
        }
        work.model = self.sized(&work.model)?;
        let fit = &mut work.fit;
        fit.search.form &= self.form != Some(Form::Normalized);
        fit.search.boxes &= self.boxes.is_none();
        fit.search.iterations &= self.iterations.is_none();
        fit.search.nodes &= self.nodes.is_none();
        fit.method = self.method.unwrap_or(fit.method);
        fit.energy = self.energy.or(fit.energy);
        fit.steps = self.steps.or(fit.steps).filter(|_| self.seconds.is_none());
        fit.temperatures = self.temperatures.or(fit.temperatures);
        work.seed = self.seed.unwrap_or(work.seed);
        Ok(document)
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
}

/// The best model that a [`Fit`] found, and how good it is. It displays as the report of `mfng fit`.
/// See [`Fit`] for an example.
#[derive(Clone, Debug)]
pub struct Fitted {
    pub(crate) document: Document,
    pub(super) card: Card,
    pub(super) energy: f64,
    pub(super) steps: u64,
    pub(super) time: Duration,
}

/// One line of the report card: a curve or a number of a target, beside the model's. See [`Fit`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CardRow {
    /// What is compared, in words for people.
    pub name: String,
    /// The target's value, if it is a number.
    pub data: Option<f64>,
    /// The model's value, if it is a number and is defined.
    pub model: Option<f64>,
    /// For a curve, the typical ratio between model and target, from 1 up.
    pub factor: Option<f64>,
    /// `None` for what is shown but not judged.
    pub verdict: Option<Verdict>,
}

impl Fitted {
    /// Completes the card of a network with what only sampled graphs can tell. For large ones this takes a while.
    pub(crate) fn with_samples(mut self, budget: Budget) -> Self {
        if self.card.needs_samples() {
            let work = &self.document.work;
            let sampled = to_completion(|progress| SampledStructure::draw(&work.model, work.seed, budget, progress));
            self.card = self.card.with_samples(sampled.as_ref());
        }
        self
    }

    /// The best model found.
    pub fn model(&self) -> &Model {
        &self.document.work.model
    }

    /// The verdict on the worst row of the card.
    pub fn verdict(&self) -> Verdict {
        self.card.verdict()
    }

    /// A sentence for each row of the card that is not close, the worst first.
    pub fn complaints(&self) -> Vec<&str> {
        self.card.complaints()
    }

    /// The report card.
    pub fn card(&self) -> Vec<CardRow> {
        let public = |row: &Row| CardRow {
            name: row.label.to_string(),
            data: row.data,
            model: row.model,
            factor: row.curve.as_ref().map(Comparison::factor),
            verdict: row.verdict(),
        };
        self.card.rows.iter().map(public).collect()
    }

    /// Saves the model with its targets and settings, so that the explorer shows the two together.
    ///
    /// # Errors
    /// If the file cannot be written. Any file already at `path` then stays whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        files::write_document(path.as_ref(), &self.document)
    }
}

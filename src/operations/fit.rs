//! A fit from its targets to its verdict.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::files::document::Document;
use crate::files::{self, FileError};
use crate::fit::annealer::{Annealer, Ending};
use crate::fit::candidates::Candidate;
use crate::fit::card::{Card, Comparison, Row, Verdict};
use crate::fit::history::{History, Snapshot};
use crate::fit::request::{Problem, Request};
use crate::fit::settings::MAX_STEPS;
use crate::fit::target::{Target, has_network};
use crate::fit::{FitError, driver};
use crate::model::{Form, Model};
use crate::sample::structure::measured_samples;
use crate::support::budget::Budget;
use crate::support::progress::{Progress, to_completion};

const DEFAULT_SECONDS: f64 = 4.5;
const NETWORK_SECONDS: f64 = 9.0;
pub(crate) const MAX_SECONDS: f64 = 1e9;
/// The alternatives get this much longer to be judged and tidied.
const CLOSING_TIME: Duration = Duration::from_millis(300);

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
    /// Its own `start` is not used.
    pub(crate) request: Request,
    /// With its own targets, locks and settings, which hold where the request has none.
    pub(crate) start: Option<Document>,
    pub(crate) seconds: Option<f64>,
    /// For the graphs that the report card of a network samples.
    pub(crate) budget: Budget,
}

impl Fit {
    /// A fit to all of `targets` together.
    pub fn new(targets: impl IntoIterator<Item = Target>) -> Self {
        Self { request: Request { targets: targets.into_iter().collect(), ..Request::default() }, ..Self::default() }
    }

    /// Starts from this model and keeps its m, k and N, unless a target is a network.
    pub fn start(self, model: Model) -> Self {
        Self { start: Some(Document::new(model)), ..self }
    }

    /// The form of the measure. The default is the paper's normalized one; the free form reaches more targets.
    pub fn form(self, form: Form) -> Self {
        Self { request: Request { form: Some(form), ..self.request }, ..self }
    }

    /// Fixes m.
    pub fn boxes(self, boxes: usize) -> Self {
        Self { request: Request { boxes: Some(boxes as u64), ..self.request }, ..self }
    }

    /// Fixes k.
    pub fn iterations(self, iterations: u32) -> Self {
        Self { request: Request { iterations: Some(iterations.into()), ..self.request }, ..self }
    }

    /// Fixes N. The default is 10,000, or a search if a target is a network.
    pub fn nodes(self, nodes: u64) -> Self {
        Self { request: Request { nodes: Some(nodes), ..self.request }, ..self }
    }

    /// Asks for a look-alike with so many times the linked nodes and edges of the network among the targets, from 0.1
    /// to 10,000. Its three curves stay the network's.
    pub fn scale(self, scale: f64) -> Self {
        Self { request: Request { scale: Some(scale), ..self.request }, ..self }
    }

    /// Anneals for this long at most, in place of a number of steps. The default is 4.5 s, or 9 s for a network. More
    /// time buys more steps in proportion.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), request: Request { steps: None, ..self.request }, ..self }
    }

    /// Takes at most so many steps in each chain, in place of a time. The result then depends only on the seed.
    pub fn steps(self, steps: u64) -> Self {
        Self { seconds: None, request: Request { steps: Some(steps), ..self.request }, ..self }
    }

    /// Seeds the moves. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { request: Request { seed: Some(seed), ..self.request }, ..self }
    }

    /// Anneals on all threads. If `progress` is cancelled, it returns the best model so far.
    ///
    /// # Errors
    /// If a target, a size or a setting is not valid. That is found before annealing starts.
    pub fn run(&self, progress: &Progress) -> Result<Fitted, FitError> {
        Ok(self.anneal(progress, |_| {})?.with_samples(self.budget))
    }

    /// [`Self::run`], short of [`Fitted::with_samples`]. `observe` is called after each round.
    pub(crate) fn anneal(&self, progress: &Progress, mut observe: impl FnMut(&Snapshot)) -> Result<Fitted, FitError> {
        let began = Instant::now();
        let request = Request { start: self.start.as_ref().map(|start| start.work.problem()), ..self.request.clone() };
        let (mut problem, notices) = request.problem()?;
        problem.settings.steps = problem.settings.steps.filter(|_| self.seconds.is_none());
        let mut document = self.start.clone().unwrap_or_else(|| Document::new(problem.start.clone()));
        request.targets.iter().for_each(|target| document.turn_to(&target.goal));
        document.work.set_problem(problem.clone());

        let limit = self.limit(&mut problem)?;
        let (mut annealer, mut history) = (Annealer::new(&problem)?, History::default());
        let ending = driver::run(&mut annealer, limit, progress, |annealer| {
            history.record(annealer.snapshot().clone());
            observe(annealer.snapshot());
        });
        let is_late = || progress.is_cancelled() || limit.is_some_and(|limit| began.elapsed() > limit + CLOSING_TIME);
        let (alternatives, result) = (annealer.candidates(&is_late).split_off(1), annealer.snapshot().current.clone());
        document.work.take_fitted(result.model);
        let card = Card::new(&document.work.model, &document.work.compared_targets())?;
        progress.set_fraction(1.0);
        let (energy, steps, time) = (result.energy, annealer.steps(), began.elapsed());
        Ok(Fitted { document, card, energy, steps, time, ending, history, alternatives, notices })
    }

    /// The time limit, if the problem names no steps. It then gets as many as suit that time.
    fn limit(&self, problem: &mut Problem) -> Result<Option<Duration>, FitError> {
        let usual = if has_network(&problem.targets) { NETWORK_SECONDS } else { DEFAULT_SECONDS };
        match self.seconds.unwrap_or(usual) {
            _ if problem.settings.steps.is_some() => Ok(None),
            seconds if seconds > 0.0 && seconds <= MAX_SECONDS => {
                let steps = problem.steps() as f64 * (seconds / usual).max(1.0);
                problem.settings.steps = Some((steps as u64).min(MAX_STEPS));
                Ok(Some(Duration::from_secs_f64(seconds)))
            }
            seconds => Err(FitError::Setting(format!("seconds is {seconds}, but must be above 0 and at most 1e9"))),
        }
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
    pub(super) ending: Ending,
    /// The frames of the chain on show.
    pub(crate) history: History,
    pub(super) alternatives: Vec<Candidate>,
    /// What of the request had to give way.
    pub(super) notices: Vec<String>,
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
            let sampled = to_completion(|progress| measured_samples(&work.model, work.seed, budget, progress));
            self.card = self.card.with_samples(&sampled);
        }
        self
    }

    /// The best model found.
    pub fn model(&self) -> &Model {
        &self.document.work.model
    }

    /// Other models that fit about as well, the best first. They differ in more than the order of their boxes.
    pub fn alternatives(&self) -> impl Iterator<Item = &Model> {
        self.alternatives.iter().map(|other| &other.found.model)
    }

    /// Each alternative with the targets and the view of the fit.
    #[cfg(feature = "python")]
    pub(crate) fn alternative_documents(&self) -> impl Iterator<Item = Document> {
        self.alternatives().map(|model| {
            let mut document = self.document.clone();
            document.work.take_fitted(model.clone());
            document
        })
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

//! The theory, samples and plots of the document. Each is recomputed only when its inputs change.

use std::convert::identity;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Job, Latest, Outbox, Task};
use crate::figure::analysis::{Analysis, AnalysisInputs, Sampled};
use crate::figure::curves::Curves;
use crate::figure::plot::Plot;
use crate::figure::series::Role;
use crate::files::document::Document;
use crate::files::view::{Slot, View};
use crate::fit::FitError;
use crate::fit::card::Card;
use crate::fit::target::Target;
use crate::model::Model;
use crate::network::bins::Bins;
use crate::sample::ensemble::Ensemble;
use crate::sample::structure::SampledStructure;
use crate::support::budget::Budget;
use crate::support::numbers::{count, short};

/// Theory is computed on the UI thread for at most this many classes, and while it stays within `QUICK_TIME`.
/// Otherwise it becomes a job.
const QUICK_CLASSES: u64 = 2000;
const QUICK_TIME: Duration = Duration::from_millis(12);
/// A model whose graphs each take longer to sample is plotted from theory alone.
const MOST_SECONDS_A_SAMPLE: f64 = 5.0;
/// The memory budget for the graphs that the report card samples. One of this size takes some seconds.
const CARD_MEGABYTES: u64 = Budget::DEFAULT_MEGABYTES / 2;
const DOTS_INTERVAL: Duration = Duration::from_millis(80);
const MOVING_DOTS_INTERVAL: Duration = Duration::from_millis(280);

/// The analytic results for one state of the document.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct TheoryResults {
    pub analysis: Arc<Analysis>,
    /// The targets as the fit compares them; see `Settings::as_compared`.
    pub targets: Vec<Target>,
    card: Result<Card, FitError>,
    took: Duration,
}

/// Works out the theory of a model, and its report card against the targets.
#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct TheoryTask {
    question: AnalysisInputs,
    targets: Vec<Target>,
}

impl TheoryTask {
    fn solve(self) -> TheoryResults {
        let (began, Self { question, targets }) = (Instant::now(), self);
        let card = Card::new(&question.model, &targets);
        TheoryResults { analysis: Arc::new(Analysis::new(question)), targets, card, took: began.elapsed() }
    }
}

impl Task for TheoryTask {
    type Output = TheoryResults;

    fn run(self, outbox: &Outbox<TheoryResults>) {
        outbox.send(self.solve());
    }
}

/// Samples what the report card cannot get from theory.
#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct StructureTask {
    model: Model,
    seed: u64,
}

impl Task for StructureTask {
    type Output = Option<SampledStructure>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        let budget = Budget::megabytes(CARD_MEGABYTES);
        if let Ok(structure) = SampledStructure::draw(&self.model, self.seed, budget, &outbox.progress) {
            outbox.send(structure);
        }
    }
}

#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct SampleKey {
    pub model: Model,
    pub seed: u64,
    pub samples: u32,
}

impl SampleKey {
    pub fn of(Document { work, view }: &Document) -> Self {
        Self { model: work.model.clone(), seed: work.seed, samples: view.samples }
    }
}

/// The state of the sampling behind the plots' dots.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) enum Sampling {
    Off,
    Waiting,
    /// This many graphs are done, and more are being sampled.
    Drawing(u32),
    Done,
    Refused(String),
}

pub(in crate::app) struct Derived {
    pub theory_results: TheoryResults,
    /// Whether `theory` belongs to the current document.
    pub is_current: bool,
    /// The theory that is too slow to work out within a frame.
    slow_theory: Latest<TheoryTask, TheoryResults>,
    pub sampling: Sampling,
    sample_key: Option<SampleKey>,
    sample_job: Option<Job<Result<Sampled, String>>>,
    sampled: Option<(Sampled, Role)>,
    /// During a run, when the last graph was asked for, and when the next is.
    dots_began: Instant,
    dots_due: Instant,
    name: Option<String>,
    structure: Latest<StructureTask, Option<SampledStructure>>,
    plots: [Plot; 3],
    /// The view settings that the plots were built for. `None` once their data has changed.
    plotted: Option<View>,
}

impl Derived {
    pub fn new(document: &Document) -> Self {
        // The document's theory may be slow, so the first frame shows that of a cheap stand-in.
        let stand_in = AnalysisInputs::new(&document.work.model.with_iterations(1), &[], &View::default());
        let theory_results = TheoryTask { question: stand_in, targets: Vec::new() }.solve();
        let curves = Curves {
            analysis: &theory_results.analysis,
            sampled: None,
            name: None,
            targets: &[],
            view: &document.view,
        };
        Self {
            plots: Slot::ALL.map(|slot| curves.plot(slot)),
            theory_results,
            is_current: false,
            slow_theory: Latest::default(),
            sampling: Sampling::Waiting,
            sample_key: None,
            sample_job: None,
            sampled: None,
            dots_began: Instant::now(),
            dots_due: Instant::now(),
            name: None,
            structure: Latest::default(),
            plotted: None,
        }
    }

    /// While the annealer `is_moving`, the dots are of single graphs, a few times a second.
    pub fn update(&mut self, context: &egui::Context, document: &Document, is_moving: bool) {
        self.update_theory(context, document);
        if is_moving && document.view.samples > 0 {
            self.follow_with_dots(context, document.work.seed);
        } else {
            self.update_samples(context, document);
        }
        let is_wanted =
            self.is_current && !is_moving && self.theory_results.card.as_ref().is_ok_and(Card::needs_samples);
        let task = is_wanted.then(|| StructureTask { model: document.work.model.clone(), seed: document.work.seed });
        self.structure.ask(context, task, identity);
        if self.plotted.as_ref() != Some(&document.view) || self.name != document.work.name {
            self.name.clone_from(&document.work.name);
            self.plots = Slot::ALL.map(|slot| self.curves(&document.view).plot(slot));
            self.plotted = Some(document.view.clone());
        }
    }

    fn update_theory(&mut self, context: &egui::Context, Document { work, view }: &Document) {
        let task = TheoryTask {
            question: AnalysisInputs::new(&work.model, &work.targets, view),
            targets: work.compared_targets(),
        };
        let answers = |theory_results: &TheoryResults| {
            theory_results.analysis.question == task.question && theory_results.targets == task.targets
        };
        if let Some(theory_results) = self.slow_theory.take() {
            (self.theory_results, self.plotted) = (theory_results, None);
        }
        if !answers(&self.theory_results) && self.slow_theory.would_start(&task) {
            if task.question.classes() <= QUICK_CLASSES && self.theory_results.took < QUICK_TIME {
                (self.theory_results, self.plotted) = (task.clone().solve(), None);
            } else {
                self.slow_theory.ask(context, Some(task.clone()), identity);
            }
        }
        self.is_current = answers(&self.theory_results);
    }

    fn follow_with_dots(&mut self, context: &egui::Context, seed: u64) {
        if self.sample_key.take().is_some() {
            (self.sample_job, self.sampling) = (None, Sampling::Waiting);
        }
        if let Some(result) = Job::poll(&mut self.sample_job) {
            (self.sampled, self.plotted) = (result.ok().map(|sampled| (sampled, Role::Sampled)), None);
            // Large graphs come less often, to leave the cores to the run.
            self.dots_due = self.dots_began + MOVING_DOTS_INTERVAL.max(2 * self.dots_began.elapsed());
        }
        if self.sample_job.is_none() && Instant::now() >= self.dots_due {
            let analysis = &self.theory_results.analysis;
            let key = SampleKey { model: analysis.question.model.clone(), seed, samples: 1 };
            self.sample_job = Some(Job::start(context, DotsTask { key, binnings: analysis.binnings.clone() }));
            (self.dots_began, self.dots_due) = (Instant::now(), Instant::now() + MOVING_DOTS_INTERVAL);
        }
    }

    fn update_samples(&mut self, context: &egui::Context, document: &Document) {
        let (key, view) = (SampleKey::of(document), &document.view);
        if self.sample_key.as_ref() != Some(&key) {
            (self.sample_key, self.sample_job, self.sampling) = (None, None, Sampling::Waiting);
            // The existing dots stay valid when only the number of samples has changed.
            if let Some((sampled, role @ Role::Sampled)) = &mut self.sampled
                && (&sampled.model, sampled.seed) != (&key.model, key.seed)
            {
                (*role, self.plotted) = (Role::Stale, None);
            }
            if key.samples == 0 {
                (self.sample_key, self.sampling, self.sampled, self.plotted) = (Some(key), Sampling::Off, None, None);
            } else if self.is_current {
                let binnings = self.theory_results.analysis.binnings.clone();
                (self.sample_key, self.sampling) = (Some(key.clone()), Sampling::Drawing(0));
                self.sample_job = Some(Job::start(context, DotsTask { key, binnings }));
            }
        }
        let Some(result) = Job::poll(&mut self.sample_job) else { return };
        self.sampling = match &result {
            Ok(sampled) if sampled.samples < view.samples => Sampling::Drawing(sampled.samples),
            Ok(_) => Sampling::Done,
            Err(cause) => Sampling::Refused(cause.clone()),
        };
        (self.sampled, self.plotted) = (result.ok().map(|sampled| (sampled, Role::Sampled)), None);
    }

    /// The report card, with its sampled rows once they are ready. Fails if the targets are invalid.
    pub fn card(&self) -> Result<Card, FitError> {
        let card = self.theory_results.card.clone()?;
        Ok(if let Some(sampled) = self.structure.current() { card.with_samples(sampled.as_ref()) } else { card })
    }

    /// The sampled curves, if they belong to the current document.
    pub fn current_samples(&self) -> Option<&Sampled> {
        self.sampled
            .as_ref()
            .filter(|(_, role)| *role == Role::Sampled && self.sample_key.is_some())
            .map(|(sampled, _)| sampled)
    }

    pub fn curves<'a>(&'a self, view: &'a View) -> Curves<'a> {
        let sampled = self.sampled.as_ref().map(|(sampled, role)| (sampled, *role));
        let TheoryResults { analysis, targets, .. } = &self.theory_results;
        Curves { analysis, sampled, name: self.name.as_deref(), targets, view }
    }

    pub fn plots(&self) -> &[Plot; 3] {
        &self.plots
    }
}

/// Samples the graphs behind the plots' dots.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct DotsTask {
    key: SampleKey,
    binnings: [Bins; 2],
}

impl Task for DotsTask {
    type Output = Result<Sampled, String>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        let Self { key, binnings } = &self;
        let ensemble = Ensemble::new(&key.model, key.seed, binnings, Budget::default()).ok();
        let Some(mut ensemble) =
            ensemble.filter(|ensemble| !ensemble.is_streamed && ensemble.seconds_each() <= MOST_SECONDS_A_SAMPLE)
        else {
            let links = key.model.mean_degree() * key.model.nodes() as f64 / 2.0;
            let size = format!("{} nodes and {} links", count(key.model.nodes()), short(links));
            return outbox
                .send(Err(format!("No dots: a graph of {size} is too much to sample here. The theory still holds.")));
        };
        let began = Instant::now();
        let mut due = began;
        // This fails only when cancelled, and then the result is not wanted.
        let _ = ensemble.grow_to(key.samples, &outbox.progress, |ensemble| {
            if Instant::now() >= due || ensemble.samples() == key.samples {
                outbox.send(Ok(Sampled::of(ensemble, binnings)));
                // Later samples move the dots less, so they are shown less often.
                due = Instant::now() + DOTS_INTERVAL.max(began.elapsed() / 2);
            }
        });
    }
}

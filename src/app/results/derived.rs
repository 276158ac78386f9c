//! The theory, samples and plots of the document. Each is recomputed only when its inputs change.

use std::convert::identity;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Latest, Outbox, Task};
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
use crate::sample::structure::{MeasuredSample, measured_samples};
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
/// An enlarged look-alike gets only so many links in all its samples. They vary little, and would hold up its card and
/// its drawing for minutes.
const LINKS_OF_LARGE_SAMPLES: f64 = 3e6;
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
    type Output = Vec<MeasuredSample>;
    const IS_DROPPED_AT_ONCE: bool = true;

    fn run(self, outbox: &Outbox<Self::Output>) {
        let budget = Budget::megabytes(CARD_MEGABYTES);
        if let Ok(structure) = measured_samples(&self.model, self.seed, budget, &outbox.progress) {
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
        let links = work.model.mean_degree() * work.model.nodes() as f64 / 2.0;
        let most = if work.scale() > 1.0 { (LINKS_OF_LARGE_SAMPLES / links).max(2.0) as u32 } else { u32::MAX };
        Self { model: work.model.clone(), seed: work.seed, samples: view.samples.min(most) }
    }
}

pub(in crate::app) struct Derived {
    theory: Latest<TheoryTask, TheoryResults>,
    /// The samples, or why there are none.
    pub dots: Latest<SampleKey, Result<Sampled, String>>,
    /// How the dots are drawn, if at all.
    role_of_dots: Option<Role>,
    /// During a run, how long after one graph the next is asked for.
    dots_interval: Duration,
    structure: Latest<StructureTask, Vec<MeasuredSample>>,
    plots: Vec<Plot>,
    /// The view settings and the model's name that the plots were built for.
    plotted: Option<(View, Option<String>)>,
}

impl Derived {
    pub fn new(document: &Document) -> Self {
        // The document's theory may be slow, so the first frame shows that of a cheap stand-in.
        let question = AnalysisInputs::new(&document.work.model.with_iterations(1), &[], &View::default());
        let (stand_in, mut theory) = (TheoryTask { question, targets: Vec::new() }, Latest::default());
        theory.set(stand_in.clone(), stand_in.solve());
        Self {
            theory,
            dots: Latest::default(),
            role_of_dots: None,
            dots_interval: MOVING_DOTS_INTERVAL,
            structure: Latest::default(),
            plots: Vec::new(),
            plotted: None,
        }
    }

    /// While the annealer `is_moving`, the dots are of single graphs, a few times a second.
    pub fn update(&mut self, context: &egui::Context, document: &Document, is_moving: bool) {
        let has_news = self.update_theory(context, document) | self.update_dots(context, document, is_moving);
        let Document { work, view } = document;
        let is_wanted = self.is_current() && !is_moving && self.theory().card.as_ref().is_ok_and(Card::needs_samples);
        self.structure.ask(
            context,
            is_wanted.then(|| StructureTask { model: work.model.clone(), seed: work.seed }),
            identity,
        );
        if has_news || self.plotted.as_ref().is_none_or(|plotted| (&plotted.0, &plotted.1) != (view, &work.name)) {
            self.plots = Slot::ALL.map(|slot| self.curves(document).plot(slot)).into();
            self.plotted = Some((view.clone(), work.name.clone()));
        }
    }

    /// Returns whether it has changed.
    fn update_theory(&mut self, context: &egui::Context, Document { work, view }: &Document) -> bool {
        let question = AnalysisInputs::new(&work.model, &work.targets, view);
        let is_quick = question.classes() <= QUICK_CLASSES && self.theory().took < QUICK_TIME;
        let task = TheoryTask { question, targets: work.compared_targets() };
        if is_quick && !self.theory.is_busy() && self.theory.asked() != Some(&task) {
            self.theory.set(task.clone(), task.solve());
            return true;
        }
        self.theory.ask(context, Some(task), identity)
    }

    /// Returns whether they have changed.
    fn update_dots(&mut self, context: &egui::Context, document: &Document, is_moving: bool) -> bool {
        let (analysis, key) = (self.theory().analysis.clone(), SampleKey::of(document));
        let question = match self.dots.asked() {
            _ if key.samples == 0 => None,
            Some(asked)
                if is_moving && asked.samples == 1 && (self.dots.is_busy() || self.dots.age() < self.dots_interval) =>
            {
                Some(asked.clone())
            }
            _ if is_moving => Some(SampleKey { model: analysis.question.model.clone(), seed: key.seed, samples: 1 }),
            asked => Some(key.clone()).filter(|key| self.is_current() || asked == Some(key)),
        };
        let has_news = self.dots.ask(context, question, |key| DotsTask { key, binnings: analysis.binnings.clone() });
        if has_news && is_moving {
            // Large graphs come less often, to leave the cores to the run.
            self.dots_interval = MOVING_DOTS_INTERVAL.max(2 * self.dots.age());
        }
        let is_fresh =
            |of: &SampleKey| (&of.model, of.seed) == (&key.model, key.seed) || (is_moving && of.samples == 1);
        let of_dots = self.dots.last().filter(|_| key.samples > 0);
        let role = of_dots.map(|(of, _)| if is_fresh(of) { Role::Sampled } else { Role::Stale });
        has_news | (std::mem::replace(&mut self.role_of_dots, role) != role)
    }

    /// The newest theory, which may lag behind the document.
    pub fn theory(&self) -> &TheoryResults {
        self.theory.last().expect("there is a stand-in from the start").1
    }

    /// Whether the theory is that of the document.
    pub fn is_current(&self) -> bool {
        self.theory.current().is_some()
    }

    /// The report card, with its sampled rows once they are ready. Fails if the targets are invalid.
    pub fn card(&self) -> Result<Card, FitError> {
        let card = self.theory().card.clone()?;
        Ok(if let Some(sampled) = self.structure.current() { card.with_samples(sampled) } else { card })
    }

    /// The sampled curves of the document, or why there are none. `None` while they are awaited or not wanted.
    pub fn dots(&self) -> Option<&Result<Sampled, String>> {
        self.dots.last().filter(|_| self.role_of_dots == Some(Role::Sampled)).map(|(_, dots)| dots)
    }

    pub fn current_samples(&self) -> Option<&Sampled> {
        self.dots()?.as_ref().ok()
    }

    pub fn curves<'a>(&'a self, Document { work, view }: &'a Document) -> Curves<'a> {
        let sampled = self.dots.last().and_then(|(_, dots)| dots.as_ref().ok()).zip(self.role_of_dots);
        let TheoryResults { analysis, targets, .. } = self.theory();
        Curves { analysis, sampled, name: work.name.as_deref(), targets, view }
    }

    /// Indexed by [`Slot`].
    pub fn plots(&self) -> &[Plot] {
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
    const IS_DROPPED_AT_ONCE: bool = true;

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

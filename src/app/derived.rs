//! What follows from the document: theory, samples and plots, each redone only when it must be.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::job::{Job, Latest, Outbox};
use crate::figure::analysis::{Analysis, Question, Sampled};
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
use crate::support::progress::to_completion;

/// Theory is worked out within the frame up to this many classes, while it takes no longer than this.
const QUICK_CLASSES: u64 = 2000;
const QUICK_TIME: Duration = Duration::from_millis(12);
/// A model whose samples would each take longer keeps its theory, and gets no dots.
const MOST_SECONDS_A_SAMPLE: f64 = 5.0;
/// The report card draws graphs up to this size, which take some seconds each.
const CARD_MEGABYTES: u64 = 1000;
const DOTS_INTERVAL: Duration = Duration::from_millis(80);

/// The theory of one state of the document.
pub(super) struct Worked {
    pub analysis: Arc<Analysis>,
    /// As they are compared.
    pub targets: Vec<Target>,
    card: Result<Card, FitError>,
    took: Duration,
}

impl Worked {
    fn new(question: Question, targets: Vec<Target>) -> Self {
        let began = Instant::now();
        let card = Card::new(&question.model, &targets);
        Self { analysis: Arc::new(Analysis::new(question)), targets, card, took: began.elapsed() }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct SampleKey {
    pub model: Model,
    pub seed: u64,
    pub samples: u32,
}

impl SampleKey {
    pub fn of(Document { work, view }: &Document) -> Self {
        Self { model: work.model.clone(), seed: work.seed, samples: view.samples }
    }
}

/// Where the dots stand.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Sampling {
    Off,
    Waiting,
    /// So many are drawn, and more are on the way.
    Drawing(u32),
    Done,
    Refused(String),
}

pub(super) struct Derived {
    pub worked: Worked,
    /// Whether `worked` is for the document as it stands.
    pub is_current: bool,
    working: Option<Job<Worked>>,
    /// The question of the last job, until it is answered. One that failed is not asked again.
    asked: Option<(Question, Vec<Target>)>,
    pub sampling: Sampling,
    sample_key: Option<SampleKey>,
    sample_job: Option<Job<Result<Sampled, String>>>,
    sampled: Option<(Sampled, Role)>,
    /// For a model and seed, what the report card needs from samples.
    structure: Latest<(Model, u64), Option<SampledStructure>>,
    plots: [Plot; 3],
    /// The view that the plots were made for, until their numbers change.
    plotted: Option<View>,
}

impl Derived {
    pub fn new(document: &Document) -> Self {
        // The document itself may be slow to work out, and the first frame must not wait for it.
        let stand_in = Question::new(&document.work.model.with_iterations(1), &[], &View::default());
        let worked = Worked::new(stand_in, Vec::new());
        let curves = Curves { analysis: &worked.analysis, sampled: None, targets: &[], view: &document.view };
        Self {
            plots: Slot::ALL.map(|slot| curves.plot(slot)),
            worked,
            is_current: false,
            working: None,
            asked: None,
            sampling: Sampling::Waiting,
            sample_key: None,
            sample_job: None,
            sampled: None,
            structure: Latest::default(),
            plotted: None,
        }
    }

    /// While the annealer `is_moving`, no model lasts long enough to be worth sampling.
    pub fn update(&mut self, context: &egui::Context, document: &Document, is_moving: bool) {
        self.update_theory(context, document);
        self.update_samples(context, document, is_moving);
        let is_wanted = self.is_current && !is_moving && self.worked.card.as_ref().is_ok_and(Card::needs_samples);
        let question = is_wanted.then(|| (document.work.model.clone(), document.work.seed));
        self.structure.ask(context, question, |(model, seed)| {
            to_completion(|progress| SampledStructure::draw(model, *seed, Budget::megabytes(CARD_MEGABYTES), progress))
        });
        if self.plotted.as_ref() != Some(&document.view) {
            self.plots = Slot::ALL.map(|slot| self.curves(&document.view).plot(slot));
            self.plotted = Some(document.view.clone());
        }
    }

    fn update_theory(&mut self, context: &egui::Context, Document { work, view }: &Document) {
        let mut newer = Job::poll(&mut self.working);
        self.asked.take_if(|_| newer.is_some());
        let question = Question::new(&work.model, &work.targets, view);
        let targets = work.compared_targets();
        let answers = |worked: &Worked| worked.analysis.question == question && worked.targets == targets;
        let has_failed = self.asked.as_ref().is_some_and(|asked| asked.0 == question && asked.1 == targets);
        // One slow job at a time: when it ends, the next starts on whatever is latest by then.
        if !answers(newer.as_ref().unwrap_or(&self.worked)) && self.working.is_none() && !has_failed {
            let (question, targets) = (question.clone(), targets.clone());
            if question.classes() <= QUICK_CLASSES && newer.as_ref().unwrap_or(&self.worked).took < QUICK_TIME {
                newer = Some(Worked::new(question, targets));
            } else {
                self.asked = Some((question.clone(), targets.clone()));
                self.working = Some(Job::once(context, move |_| Worked::new(question, targets)));
            }
        }
        if let Some(worked) = newer {
            (self.worked, self.plotted) = (worked, None);
        }
        self.is_current = answers(&self.worked);
    }

    fn update_samples(&mut self, context: &egui::Context, document: &Document, is_moving: bool) {
        let (key, view) = (SampleKey::of(document), &document.view);
        if self.sample_key.as_ref() != Some(&key) {
            (self.sample_key, self.sample_job, self.sampling) = (None, None, Sampling::Waiting);
            // Asking for more samples makes those so far no less true.
            if let Some((sampled, role @ Role::Sampled)) = &mut self.sampled
                && (&sampled.model, sampled.seed) != (&key.model, key.seed)
            {
                (*role, self.plotted) = (Role::Stale, None);
            }
            if key.samples == 0 {
                (self.sample_key, self.sampling, self.sampled, self.plotted) = (Some(key), Sampling::Off, None, None);
            } else if is_moving {
                self.sampled.take().into_iter().for_each(|_| self.plotted = None);
            } else if self.is_current {
                let binnings = self.worked.analysis.binnings.clone();
                (self.sample_key, self.sampling) = (Some(key.clone()), Sampling::Drawing(0));
                self.sample_job = Some(Job::stream(context, move |outbox| draw_samples(&key, &binnings, outbox)));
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

    /// The report card, with its sampled rows once they are there; or what is wrong with the targets.
    pub fn card(&self) -> Result<Card, FitError> {
        let card = self.worked.card.clone()?;
        Ok(if let Some(sampled) = self.structure.current() { card.with_samples(sampled.as_ref()) } else { card })
    }

    /// The samples of the document as it stands.
    pub fn current_samples(&self) -> Option<&Sampled> {
        self.sampled.as_ref().filter(|(_, role)| *role == Role::Sampled).map(|(sampled, _)| sampled)
    }

    pub fn curves<'a>(&'a self, view: &'a View) -> Curves<'a> {
        let sampled = self.sampled.as_ref().map(|(sampled, role)| (sampled, *role));
        Curves { analysis: &self.worked.analysis, sampled, targets: &self.worked.targets, view }
    }

    pub fn plots(&self) -> &[Plot; 3] {
        &self.plots
    }
}

fn draw_samples(key: &SampleKey, binnings: &[Bins; 2], outbox: &Outbox<Result<Sampled, String>>) {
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
    // Being cancelled is the only way for this to fail, and then nobody is listening.
    let _ = ensemble.grow_to(key.samples, &outbox.progress, |ensemble| {
        if Instant::now() >= due || ensemble.samples() == key.samples {
            outbox.send(Ok(Sampled::of(ensemble, binnings)));
            // Later samples move the dots less, so they are shown less often.
            due = Instant::now() + DOTS_INTERVAL.max(began.elapsed() / 2);
        }
    });
}

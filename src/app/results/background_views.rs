//! The views that are too slow to compute in a frame: the network's layout, subgraph counts, growth, the landscape,
//! hints and the offer of sizes. Only those on screen are kept up to date.

use std::convert::identity;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use super::derived::SampleKey;
use super::landscape::BackgroundLandscape;
use crate::app::job::{Failed, Job, Latest, Outbox, Task};
use crate::app::run::Fitting;
use crate::figure::analysis::Analysis;
use crate::figure::growth::GrowthInputs;
use crate::figure::hints::{Focus, hints};
use crate::figure::network::Drawing;
use crate::figure::plot::Plot;
use crate::figure::series::Series;
use crate::figure::subgraphs::SubgraphTable;
use crate::files::document::{Document, Work};
use crate::files::view::Stage;
use crate::fit::advice::Advice;
use crate::fit::offer::offer;
use crate::fit::request::Problem;
use crate::model::{Measure, Model};
use crate::sample::subgraphs::SampledSubgraphs;

/// The time for one step of the force-directed layout, if the machine is fast enough.
const LAYOUT_STEP: Duration = Duration::from_millis(12);
const MOST_STEPS_AT_ONCE: u32 = 8;

#[derive(Default)]
pub(in crate::app) struct BackgroundViews {
    /// The network drawing, which may lag behind the document.
    pub drawing: Option<Drawing>,
    flowing: Option<Job<Drawing>>,
    /// The model and seed of the last layout job, and whether it failed.
    last_layout: Option<(Model, u64, bool)>,
    last_flow: Option<Instant>,
    pub growth: Latest<GrowthInputs, Plot>,
    pub landscape: BackgroundLandscape,
    pub subgraphs: Option<SubgraphTable>,
    counted: Option<(SampleKey, bool)>,
    counting: Option<Job<SampledSubgraphs>>,
    pub hints: Latest<(Focus, Document), [Vec<Series>; 3]>,
    /// Other sizes, if those on screen cannot hold the targets.
    pub offer: Latest<OfferTask, Option<Advice>>,
}

impl BackgroundViews {
    pub fn update(&mut self, context: &egui::Context, document: &Document, fitting: &Fitting) {
        let stage = document.view.stage;
        if stage != Stage::Subgraphs && self.counting.take().is_some() {
            self.counted = None;
        }
        if stage != Stage::Landscape {
            self.landscape = BackgroundLandscape::default();
        }
        match stage {
            Stage::Links | Stage::Network => self.advance_layout(context, &document.work, stage == Stage::Network),
            Stage::Growth => self.growth.ask(context, Some(GrowthInputs::new(document)), identity),
            Stage::Subgraphs => self.count(context, SampleKey::of(document), fitting.is_moving()),
            Stage::Landscape => self.landscape.update(context, document, fitting),
            Stage::Map | Stage::Levels | Stage::Relief | Stage::Candidates => {}
        }
        let is_open = !document.work.targets.is_empty() && fitting.start().is_none() && context.dragged_id().is_none();
        self.offer.ask(context, is_open.then(|| OfferTask::of(&document.work)), identity);
    }

    /// Updates the curves that answer the pointer. `focus` comes with the current document's analysis.
    pub fn hint(&mut self, context: &egui::Context, document: &Document, focus: Option<(Focus, &Arc<Analysis>)>) {
        let (question, analysis) = focus.map(|(focus, analysis)| ((focus, document.clone()), analysis.clone())).unzip();
        self.hints.ask(context, question, |(focus, document)| HintsTask { focus, document, analysis });
    }

    pub fn is_counting(&self) -> bool {
        self.counting.is_some()
    }

    /// Advances the layout in a series of short jobs, each from the positions that the last one left.
    fn advance_layout(&mut self, context: &egui::Context, Work { model, seed, .. }: &Work, needs_layout: bool) {
        match Job::poll_or_fail(&mut self.flowing) {
            Ok(newer) => self.drawing = newer.or(self.drawing.take()),
            Err(Failed) => self.last_layout.iter_mut().for_each(|last_layout| last_layout.2 = true),
        }
        if matches!(&self.last_layout, Some((failed_model, failed_seed, true)) if (failed_model, failed_seed) == (model, seed))
        {
            return;
        }
        let is_current = self.drawing.as_ref().is_some_and(|drawing| drawing.is_of(model, *seed));
        let is_settled = !needs_layout || self.drawing.as_ref().is_some_and(|drawing| drawing.layout.is_settled());
        if self.flowing.is_some() || (is_current && is_settled) {
            return;
        }
        let waited = self.last_flow.map_or(LAYOUT_STEP, |last| last.elapsed());
        if is_current && waited < LAYOUT_STEP {
            return context.request_repaint_after(LAYOUT_STEP.saturating_sub(waited));
        }
        let due = (waited.div_duration_f64(LAYOUT_STEP) as u32).clamp(1, MOST_STEPS_AT_ONCE);
        let (model, seed, earlier) = (model.clone(), *seed, self.drawing.clone());
        (self.last_layout, self.last_flow) = (Some((model.clone(), seed, false)), Some(Instant::now()));
        let steps = if needs_layout { due } else { 0 };
        self.flowing = Some(Job::start(context, LayoutTask { model, seed, earlier, steps }));
    }

    /// Samples subgraph counts, except while the annealer `is_moving` and the model changes too quickly.
    fn count(&mut self, context: &egui::Context, key: SampleKey, is_moving: bool) {
        if self.counted.as_ref() != Some(&(key.clone(), is_moving)) {
            self.subgraphs = Some(SubgraphTable::new(&key.model));
            self.counted = Some((key.clone(), is_moving));
            self.counting = (!is_moving).then(|| Job::start(context, SubgraphsTask(key)));
        }
        if let Some((table, sampled)) = self.subgraphs.as_mut().zip(Job::poll(&mut self.counting)) {
            table.sampled = sampled;
        }
    }
}

#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct OfferTask(Problem);

impl OfferTask {
    /// Only the sizes of the model matter, so an edit of its cells does not ask anew.
    fn of(work: &Work) -> Self {
        let even = Measure::uniform(work.model.measure().boxes(), work.model.measure().form());
        Self(Problem { start: work.model.with_measure(even), ..work.problem() })
    }
}

impl Task for OfferTask {
    type Output = Option<Advice>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        outbox.send(offer(&self.0, &outbox.progress));
    }
}

impl Task for GrowthInputs {
    type Output = Plot;

    fn run(self, outbox: &Outbox<Plot>) {
        outbox.send(self.plot());
    }
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct HintsTask {
    focus: Focus,
    document: Document,
    analysis: Option<Arc<Analysis>>,
}

impl Task for HintsTask {
    type Output = [Vec<Series>; 3];

    fn run(self, outbox: &Outbox<Self::Output>) {
        outbox.send(self.analysis.map(|analysis| hints(&self.focus, &self.document, &analysis)).unwrap_or_default());
    }
}

/// Brings the drawing up to date with the model, and takes up to `steps` steps of its layout.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct LayoutTask {
    model: Model,
    seed: u64,
    earlier: Option<Drawing>,
    steps: u32,
}

impl Task for LayoutTask {
    type Output = Drawing;

    fn run(self, outbox: &Outbox<Drawing>) {
        let (began, mut steps) = (Instant::now(), 0..self.steps);
        let goes_on = || steps.next().is_some_and(|step| step == 0 || began.elapsed() < LAYOUT_STEP);
        outbox.send(Drawing::new(&self.model, self.seed, self.earlier).advanced_while(goes_on));
    }
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct SubgraphsTask(SampleKey);

impl Task for SubgraphsTask {
    type Output = SampledSubgraphs;

    fn run(self, outbox: &Outbox<SampledSubgraphs>) {
        let SampleKey { model, seed, samples } = self.0;
        // This fails only when cancelled, and then the result is not wanted.
        let _ = SampledSubgraphs::draw(&model, seed, samples, &outbox.progress, |sampled| outbox.send(*sampled));
    }
}

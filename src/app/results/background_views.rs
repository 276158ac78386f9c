//! The views that are too slow to compute in a frame: the network's layout, subgraph counts, growth, the landscape,
//! hints and the offer of sizes. Only those on screen are kept up to date.

use std::convert::identity;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use super::derived::SampleKey;
use super::twins::TwinResults;
use crate::app::job::{Inbox, Latest, Outbox, SteeredTask, Task};
use crate::app::run::Fitting;
use crate::figure::analysis::Analysis;
use crate::figure::growth::GrowthInputs;
use crate::figure::hints::{Focus, hints};
use crate::figure::landscape::Landscape;
use crate::figure::landscape::survey::Survey;
use crate::figure::network::Drawing;
use crate::figure::plot::Plot;
use crate::figure::series::Series;
use crate::files::document::{Document, Work};
use crate::files::view::Stage;
use crate::fit::advice::Advice;
use crate::fit::firmness::loose_cells;
use crate::fit::offer::offer;
use crate::fit::request::Problem;
use crate::fit::target::has_network;
use crate::model::{Measure, Model};
use crate::network::named::Network;
use crate::sample::subgraphs::SampledSubgraphs;

/// The time for one step of the force-directed layout, if the machine is fast enough.
const LAYOUT_STEP: Duration = Duration::from_millis(12);

#[derive(Default)]
pub(in crate::app) struct BackgroundViews {
    /// Of a model and a seed, and whether it is to be laid out.
    drawing: Latest<(Model, u64, bool), Arc<Drawing>>,
    pub growth: Latest<GrowthInputs, Plot>,
    pub landscape: Latest<Survey, Arc<Landscape>>,
    /// The landscape that the document asks for, or why it has none.
    pub survey: Option<Result<Survey, String>>,
    pub subgraphs: Latest<SampleKey, SampledSubgraphs>,
    pub hints: Latest<(Focus, Document), [Vec<Series>; 3]>,
    /// Other sizes, if those on screen cannot hold the targets.
    pub offer: Latest<OfferTask, Option<Advice>>,
    /// The cells that a network leaves free, if the model is its fit.
    pub loose_cells: Latest<LooseCellsTask, Option<Vec<(usize, usize)>>>,
    pub twins: TwinResults,
}

impl BackgroundViews {
    pub fn update(
        &mut self,
        context: &egui::Context,
        document: &Document,
        network: Option<Arc<Network>>,
        fitting: &Fitting,
    ) {
        let (work, stage, earlier) = (&document.work, document.view.stage, self.drawing().cloned());
        self.twins.update(context, document, network, fitting.is_moving());
        let graph = (matches!(stage, Stage::Links | Stage::Network) && !self.twins.is_on_show(document))
            .then(|| (work.model.clone(), work.seed, stage == Stage::Network));
        self.drawing.ask(context, graph, |(model, seed, is_laid_out)| LayoutTask { model, seed, earlier, is_laid_out });
        self.growth.ask(context, (stage == Stage::Growth).then(|| GrowthInputs::new(document)), identity);
        let is_counted = stage == Stage::Subgraphs && !fitting.is_moving();
        self.subgraphs.ask(context, is_counted.then(|| SampleKey::of(document)), SubgraphsTask);
        self.survey = (stage == Stage::Landscape).then(|| survey(document, fitting));
        // Moving the dot changes the model, but not the ground under it.
        let wanted = self.survey.as_ref().and_then(|survey| survey.as_ref().ok());
        let question =
            wanted.map(|wanted| self.landscape.asked().filter(|asked| asked.serves_for(wanted)).unwrap_or(wanted));
        self.landscape.ask(context, question.cloned(), identity);
        let is_open = !work.targets.is_empty() && fitting.start().is_none() && context.dragged_id().is_none();
        self.offer.ask(context, is_open.then(|| OfferTask::of(work)), identity);
        let is_judged = has_network(&work.targets) && !fitting.is_moving();
        self.loose_cells.ask(context, is_judged.then(|| LooseCellsTask(work.problem())), identity);
    }

    /// Updates the curves that answer the pointer. `analysis` must be that of the document.
    pub fn hint(
        &mut self,
        context: &egui::Context,
        document: &Document,
        focus: Option<Focus>,
        analysis: &Arc<Analysis>,
    ) {
        let question = focus.map(|focus| (focus, document.clone()));
        self.hints.ask(context, question, |(focus, document)| HintsTask {
            focus,
            document,
            analysis: analysis.clone(),
        });
    }

    /// The newest drawing of the network, which may lag behind the document.
    pub fn drawing(&self) -> Option<&Arc<Drawing>> {
        self.drawing.last().map(|(_, drawing)| drawing)
    }
}

/// During a run it is that of the starting model, so that the landscape stays still under the chain's path.
fn survey(document: &Document, fitting: &Fitting) -> Result<Survey, String> {
    let mut document = document.clone();
    if let Some(start) = fitting.start().filter(|_| fitting.shown().is_some()) {
        (document.work.model, document.work.held_mean_degree) = (start.work.model.clone(), None);
    }
    Survey::new(&document)
}

impl Task for Survey {
    type Output = Arc<Landscape>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        // This fails only when cancelled, and then the result is not wanted.
        let _ =
            self.explore(&outbox.progress, |grid| outbox.send(Arc::new(Landscape::new(self.clone(), grid.clone()))));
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

#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct LooseCellsTask(Problem);

impl Task for LooseCellsTask {
    type Output = Option<Vec<(usize, usize)>>;
    const IS_DROPPED_AT_ONCE: bool = true;

    fn run(self, outbox: &Outbox<Self::Output>) {
        outbox.send(loose_cells(&self.0, &outbox.progress));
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
    analysis: Arc<Analysis>,
}

impl Task for HintsTask {
    type Output = [Vec<Series>; 3];

    fn run(self, outbox: &Outbox<Self::Output>) {
        outbox.send(hints(&self.focus, &self.document, &self.analysis));
    }
}

/// Brings a drawing up to date with the model, and lets its layout settle slowly enough to be watched.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct LayoutTask {
    model: Model,
    seed: u64,
    earlier: Option<Arc<Drawing>>,
    is_laid_out: bool,
}

impl SteeredTask for LayoutTask {
    type Order = ();
    type Output = Arc<Drawing>;

    async fn run_steered(self, inbox: &Inbox<()>, outbox: &Outbox<Arc<Drawing>>) {
        let mut drawing = Drawing::new(&self.model, self.seed, self.earlier.map(Arc::unwrap_or_clone));
        loop {
            let (began, mut steps) = (Instant::now(), 0..2 * u32::from(self.is_laid_out));
            drawing = drawing.advanced_while(|| steps.next().is_some());
            outbox.send(Arc::new(drawing.clone()));
            let pause = (2 * LAYOUT_STEP).saturating_sub(began.elapsed());
            if !self.is_laid_out || drawing.layout.is_settled() || inbox.wait(pause).await.is_none() {
                return;
            }
        }
    }
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct SubgraphsTask(SampleKey);

impl Task for SubgraphsTask {
    type Output = SampledSubgraphs;
    const IS_DROPPED_AT_ONCE: bool = true;

    fn run(self, outbox: &Outbox<SampledSubgraphs>) {
        let SampleKey { model, seed, samples } = self.0;
        // This fails only when cancelled, and then the result is not wanted.
        let _ = SampledSubgraphs::draw(&model, seed, samples, &outbox.progress, |sampled| outbox.send(*sampled));
    }
}

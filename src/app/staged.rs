//! What the middle panel and the hints need that is too slow for a frame. Only what is on show is kept up.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::derived::SampleKey;
use super::job::{Failed, Job, Latest};
use super::run::Fitting;
use super::surveying::Surveying;
use crate::figure::analysis::Analysis;
use crate::figure::growth::GrowthQuestion;
use crate::figure::hints::{Focus, hints};
use crate::figure::network::Drawing;
use crate::figure::plot::Plot;
use crate::figure::series::Series;
use crate::figure::subgraphs::SubgraphTable;
use crate::files::document::{Document, Work};
use crate::files::view::Stage;
use crate::model::Model;
use crate::sample::subgraphs::SampledSubgraphs;

/// The layout takes a step in this time, as far as the machine keeps up.
const LAYOUT_STEP: Duration = Duration::from_millis(12);
const MOST_STEPS_AT_ONCE: u128 = 8;

#[derive(Default)]
pub(super) struct Staged {
    /// It may be a moment behind the document.
    pub drawing: Option<Drawing>,
    flowing: Option<Job<Drawing>>,
    /// The model and seed of the last such job, and whether it failed.
    flowed: Option<(Model, u64, bool)>,
    last_flow: Option<Instant>,
    pub growth: Latest<GrowthQuestion, Plot>,
    pub surveying: Surveying,
    pub subgraphs: Option<SubgraphTable>,
    counted: Option<(SampleKey, bool)>,
    counting: Option<Job<SampledSubgraphs>>,
    pub hints: Latest<(Focus, Document), [Vec<Series>; 3]>,
}

impl Staged {
    pub fn update(&mut self, context: &egui::Context, document: &Document, fitting: &Fitting) {
        let stage = document.view.stage;
        if stage != Stage::Subgraphs && self.counting.take().is_some() {
            self.counted = None;
        }
        if stage != Stage::Landscape {
            self.surveying = Surveying::default();
        }
        match stage {
            Stage::Links | Stage::Network => self.flow(context, &document.work, stage == Stage::Network),
            Stage::Growth => self.growth.ask(context, Some(GrowthQuestion::new(document)), GrowthQuestion::plot),
            Stage::Subgraphs => self.count(context, SampleKey::of(document), fitting.is_moving()),
            Stage::Landscape => self.surveying.update(context, document, fitting),
            Stage::Map | Stage::Levels | Stage::Relief => {}
        }
    }

    /// `focus` comes with the analysis of the document as it stands.
    pub fn hint(&mut self, context: &egui::Context, document: &Document, focus: Option<(&Focus, &Arc<Analysis>)>) {
        let (question, analysis) =
            focus.map(|(focus, analysis)| ((focus.clone(), document.clone()), analysis.clone())).unzip();
        self.hints.ask(context, question, |(focus, document)| {
            analysis.map(|analysis| hints(focus, document, &analysis)).unwrap_or_default()
        });
    }

    pub fn is_counting(&self) -> bool {
        self.counting.is_some()
    }

    /// One short job follows another, each from where the last one left the nodes.
    fn flow(&mut self, context: &egui::Context, Work { model, seed, .. }: &Work, needs_layout: bool) {
        match Job::poll_or_fail(&mut self.flowing) {
            Ok(newer) => self.drawing = newer.or(self.drawing.take()),
            Err(Failed) => self.flowed.iter_mut().for_each(|flowed| flowed.2 = true),
        }
        if matches!(&self.flowed, Some((failed_model, failed_seed, true)) if (failed_model, failed_seed) == (model, seed))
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
        let due = (waited.as_millis() / LAYOUT_STEP.as_millis()).clamp(1, MOST_STEPS_AT_ONCE);
        let (model, seed, earlier) = (model.clone(), *seed, self.drawing.clone());
        (self.flowed, self.last_flow) = (Some((model.clone(), seed, false)), Some(Instant::now()));
        self.flowing = Some(Job::once(context, move |_| {
            let (began, mut steps) = (Instant::now(), 0..if needs_layout { due } else { 0 });
            let goes_on = || steps.next().is_some_and(|step| step == 0 || began.elapsed() < LAYOUT_STEP);
            Drawing::new(&model, seed, earlier).flowed(goes_on)
        }));
    }

    /// While the annealer `is_moving`, no model lasts long enough to be worth sampling.
    fn count(&mut self, context: &egui::Context, key: SampleKey, is_moving: bool) {
        if self.counted.as_ref() != Some(&(key.clone(), is_moving)) {
            self.subgraphs = Some(SubgraphTable::new(&key.model));
            self.counted = Some((key.clone(), is_moving));
            self.counting = (!is_moving).then(|| {
                Job::stream(context, move |outbox| {
                    let send = |sampled: &SampledSubgraphs| outbox.send(*sampled);
                    // Being cancelled is the only way for this to fail, and then nobody is listening.
                    let _ = SampledSubgraphs::draw(&key.model, key.seed, key.samples, &outbox.progress, send);
                })
            });
        }
        if let Some((table, sampled)) = self.subgraphs.as_mut().zip(Job::poll(&mut self.counting)) {
            table.sampled = sampled;
        }
    }
}

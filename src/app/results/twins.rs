//! The work behind the two views of a real network: placing its nodes, and laying it out beside a look-alike.

use std::convert::identity;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Inbox, Latest, Outbox, SteeredTask};
use crate::figure::twins::drawn::Side;
use crate::figure::twins::on_map::Placed;
use crate::figure::twins::{TwinView, Twins};
use crate::files::document::Document;
use crate::files::view::Stage;
use crate::model::Model;
use crate::network::named::Network;
use crate::place::{PlaceError, Placer, by_chance};
use crate::sample::nodes::LookAlike;
use crate::support::budget::Budget;

const FRAME: Duration = Duration::from_millis(40);
/// A small network is placed at once, so it is slowed until its crystallising can be watched.
const PLACING_TIME: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(in crate::app) struct TwinResults {
    /// The one that the document has as a target, if its file is open.
    pub network: Option<Arc<Network>>,
    placed: Latest<PlaceTask, Result<Arc<Placed>, String>>,
    wanted: Option<PlaceTask>,
    stopped: Option<PlaceTask>,
    /// How often the user has asked to see the placing again.
    replays: u32,
    sides: [Latest<SideTask, Arc<Side>>; 2],
    /// What stands for a side that is awaited.
    blank: Arc<Side>,
}

impl TwinResults {
    pub fn update(
        &mut self,
        context: &egui::Context,
        document: &Document,
        network: Option<Arc<Network>>,
        is_annealing: bool,
    ) {
        let (model, seed, stage) = (&document.work.model, document.work.seed, document.view.stage);
        // Both take seconds, so neither starts while the model keeps changing.
        let (is_at_rest, replays) = (!is_annealing && context.dragged_id().is_none(), self.replays);
        let is_placed = stage == Stage::Links && document.work.scale() == 1.0;
        self.wanted = network.clone().filter(|_| is_placed).map(|network| PlaceTask {
            network,
            model: model.clone(),
            seed,
            replays,
        });
        let may_run = self.wanted != self.stopped && (is_at_rest || self.placed.asked() == self.wanted.as_ref());
        self.placed.ask(context, self.wanted.clone().filter(|_| may_run), identity);
        let own = network.clone().filter(|_| stage == Stage::Network).map(SideTask::Own);
        let other = own.as_ref().map(|_| SideTask::LookAlike(model.clone(), seed));
        let other = other.filter(|other| is_at_rest || self.sides[1].asked() == Some(other));
        self.sides.iter_mut().zip([own, other]).for_each(|(side, task)| _ = side.ask(context, task, identity));
        self.network = network;
    }

    /// Whether the picture is one of the two views. Only a look-alike of the network's own size has a map for it.
    pub fn is_on_show(&self, document: &Document) -> bool {
        self.wanted.is_some() || (document.view.stage == Stage::Network && self.network.is_some())
    }

    /// The document's placement as far as it has come, or why it has none.
    pub fn placed(&self) -> Option<&Result<Arc<Placed>, String>> {
        self.placed.last().filter(|(task, _)| Some(*task) == self.wanted.as_ref()).map(|(_, placed)| placed)
    }

    pub fn is_placing(&self) -> bool {
        self.placed.is_busy()
    }

    pub fn stop_or_replay(&mut self) {
        if self.is_placing() {
            self.stopped.clone_from(&self.wanted);
        } else {
            self.replays += 1;
        }
    }

    pub fn sides(&self) -> [Arc<Side>; 2] {
        self.sides.each_ref().map(|side| side.current().unwrap_or(&self.blank).clone())
    }

    /// What is on screen, if it is one of the two views.
    pub fn figure(&self, document: &Document) -> Option<Twins> {
        let view = match document.view.stage {
            Stage::Network => TwinView::Drawn(self.sides()),
            _ => TwinView::OnMap(self.placed()?.clone().ok()?),
        };
        Some(Twins { network: self.network.clone()?, document: document.clone(), view })
    }
}

#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct PlaceTask {
    network: Arc<Network>,
    model: Model,
    seed: u64,
    replays: u32,
}

impl PlaceTask {
    async fn place(&self, inbox: &Inbox<()>, outbox: &Outbox<Result<Arc<Placed>, String>>) -> Result<(), PlaceError> {
        let (Self { network, model, seed, .. }, progress) = (self, &outbox.progress);
        let mut placer = Placer::new(model, &network.graph, *seed, Budget::default())?;
        let (look_alike, began) = (LookAlike::draw(model, *seed, progress)?.map(Arc::new), Instant::now());
        let mut placed = loop {
            let (frame_began, fraction) = (Instant::now(), placer.fraction());
            let placed = Placed { placement: placer.placement(), look_alike: look_alike.clone(), fraction };
            outbox.send(Ok(Arc::new(placed.clone())));
            if fraction == 1.0 {
                break placed;
            }
            // Frames may take a third of the time at most, however large the network is.
            let frame = FRAME.max(3 * frame_began.elapsed());
            // The start is slowest, since most changes there.
            let due = (began.elapsed() + frame).div_duration_f64(PLACING_TIME).min(1.0).powf(1.6);
            while placer.fraction() < due && frame_began.elapsed() < frame {
                placer.sweep(progress)?;
            }
            if inbox.wait(frame.saturating_sub(frame_began.elapsed())).await.is_none() {
                return Ok(());
            }
        };
        placed.placement.by_chance = Some(by_chance(model, &network.graph, *seed, Budget::default(), progress)?);
        outbox.send(Ok(Arc::new(placed)));
        Ok(())
    }
}

impl SteeredTask for PlaceTask {
    type Order = ();
    type Output = Result<Arc<Placed>, String>;
    const IS_DROPPED_AT_ONCE: bool = true;

    async fn run_steered(self, inbox: &Inbox<()>, outbox: &Outbox<Self::Output>) {
        if let Err(error) = self.place(inbox, outbox).await {
            outbox.send(Err(error.to_string()));
        }
    }
}

#[derive(Clone, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
enum SideTask {
    Own(Arc<Network>),
    LookAlike(Model, u64),
}

impl SteeredTask for SideTask {
    type Order = ();
    type Output = Arc<Side>;
    const IS_DROPPED_AT_ONCE: bool = true;

    async fn run_steered(self, inbox: &Inbox<()>, outbox: &Outbox<Arc<Side>>) {
        let mut side = match self {
            Self::Own(network) => Side::new(&network.graph),
            Self::LookAlike(model, seed) => {
                let Ok(sample) = LookAlike::draw(&model, seed, &outbox.progress) else { return };
                sample.map_or_else(|| Side::missing("too large to draw"), |sample| Side::new(&sample.graph))
            }
        };
        loop {
            let began = Instant::now();
            let is_settled = (0..4).any(|_| side.advance());
            outbox.send(Arc::new(side.clone()));
            if is_settled || inbox.wait(FRAME.saturating_sub(began.elapsed())).await.is_none() {
                return;
            }
        }
    }
}

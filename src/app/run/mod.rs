//! An annealing run, as the window steers it.

mod worker;

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use self::worker::{Order, Report};
use super::command::Action;
use super::job::Job;
use crate::files::document::{Document, Work};
use crate::fit::FitError;
use crate::fit::annealer::{Annealer, Moment, REHEAT_ROUND};
use crate::fit::chain::Step;
use crate::fit::driver::StepDriver;
use crate::fit::history::History;
use crate::model::Model;

/// How long a run takes, at least, unless the user sets its speed.
const WATCHABLE_SECONDS: f64 = 8.0;
/// Up to this many steps a second, each is explained.
const SLOW_MOTION: f64 = 5.0;
/// Speeds from here up mean as fast as the machine goes.
pub(super) const FULL_SPEED: f64 = 100_000.0;
/// A following measure does this share of a run after each change.
const FOLLOWING_SHARE: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Running,
    Paused,
    Ended,
}

struct Run {
    start: Document,
    steps: u64,
    is_chasing: bool,
    phase: Phase,
    job: Option<Job<Report>>,
    orders: Sender<Order>,
    report: Option<Report>,
    /// The moment on show, if the user has gone back.
    replayed: Option<Arc<Moment>>,
}

#[derive(Default)]
pub(super) struct Fitting {
    run: Option<Run>,
    /// Steps a second, once the user has chosen.
    speed: Option<f64>,
    pub is_following: bool,
}

impl Fitting {
    /// With `None`, a run takes long enough to be watched.
    pub fn at_speed(speed: Option<f64>) -> Self {
        Self { speed, ..Self::default() }
    }

    pub fn phase(&self) -> Option<Phase> {
        self.run.as_ref().map(|run| run.phase)
    }

    pub fn is_moving(&self) -> bool {
        self.phase() == Some(Phase::Running)
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self.phase(), Some(Phase::Running | Phase::Paused))
    }

    fn report(&self) -> Option<&Report> {
        self.run.as_ref()?.report.as_ref()
    }

    pub fn history(&self) -> Option<&History> {
        self.report().map(|report| &report.history)
    }

    pub fn latest(&self) -> Option<&Moment> {
        self.report().map(|report| report.latest.as_ref())
    }

    pub fn best(&self) -> Option<&Model> {
        self.latest().map(|moment| &moment.best.model)
    }

    pub fn replayed(&self) -> Option<&Moment> {
        self.run.as_ref()?.replayed.as_deref()
    }

    pub fn start(&self) -> Option<&Document> {
        self.run.as_ref().map(|run| &run.start)
    }

    /// The last step, if the run goes slowly enough to explain it.
    pub fn step_on_show(&self) -> Option<&Step> {
        let is_slow = self.is_under_way() && self.replayed().is_none() && self.pace() <= SLOW_MOTION;
        self.report().filter(|_| is_slow)?.last_step.as_ref()
    }

    /// Steps a second for a run of so many steps.
    pub fn speed_for(&self, steps: u64) -> f64 {
        self.speed.unwrap_or((steps as f64 / WATCHABLE_SECONDS).max(1.0))
    }

    fn pace(&self) -> f64 {
        match &self.run {
            Some(run) if run.phase != Phase::Running => 0.0,
            Some(run) if self.speed_for(run.steps) < FULL_SPEED && !run.is_chasing => self.speed_for(run.steps),
            _ => 1e12,
        }
    }

    fn order(&self, order: Order) {
        // A worker that has finished takes no more orders, and needs none.
        let _ = self.run.as_ref().map(|run| run.orders.send(order));
    }

    fn set_phase(&mut self, phase: Phase) {
        self.run.iter_mut().for_each(|run| run.phase = phase);
        self.order(Order::Pace(self.pace()));
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = Some(speed);
        self.order(Order::Pace(self.pace()));
    }

    /// Anneals, pauses, steps or reheats. Returns whether that began a new run.
    pub fn go(&mut self, action: Action, context: &egui::Context, document: &Document) -> Result<bool, FitError> {
        let was_running = self.is_moving();
        let Work { model, targets, fit, seed, .. } = &document.work;
        let has_worker = self.run.as_ref().is_some_and(|run| run.job.is_some());
        let goes_on_from = self.replayed().or(self.latest().filter(|_| action == Action::Reheat && !has_worker));
        let is_new = goes_on_from.is_none() && !has_worker;
        if let (Some(moment), Some(history), Some(start)) = (goes_on_from, self.history(), self.start()) {
            let annealer =
                Annealer::resume(model, targets, fit, seed.wrapping_add(moment.step), moment.round)?.continuing(moment);
            self.launch(context, annealer, history.until(moment.step), start.clone(), false);
        } else if is_new {
            self.launch(
                context,
                Annealer::new(model, targets, fit, *seed)?,
                History::default(),
                document.clone(),
                false,
            );
        }
        if action == Action::Reheat {
            self.order(Order::Reheat);
        }
        self.set_phase(if action == Action::Step || (action == Action::Anneal && was_running) {
            Phase::Paused
        } else {
            Phase::Running
        });
        if action == Action::Step {
            self.order(Order::Step);
        }
        Ok(is_new)
    }

    fn launch(
        &mut self,
        context: &egui::Context,
        annealer: Annealer,
        history: History,
        start: Document,
        is_chasing: bool,
    ) {
        let steps = start.work.fit.steps().div_ceil(if is_chasing { FOLLOWING_SHARE } else { 1 });
        let (orders, inbox) = mpsc::channel();
        let job =
            Job::stream(context, move |outbox| worker::work(StepDriver::new(annealer, steps), history, &inbox, outbox));
        self.run = Some(Run {
            start,
            steps,
            is_chasing,
            phase: Phase::Paused,
            job: Some(job),
            orders,
            report: None,
            replayed: None,
        });
    }

    /// The problem has changed. A run under way goes on with the new one, from where it stands.
    pub fn retarget(&mut self, context: &egui::Context, document: &Document, targets_changed: bool) {
        let is_chasing = self.is_following && targets_changed;
        let phase = if is_chasing { Some(Phase::Running) } else { self.phase().filter(|_| self.is_under_way()) };
        let round = self.latest().filter(|_| !targets_changed).map_or(REHEAT_ROUND, |moment| moment.round);
        let Work { model, targets, fit, seed, .. } = &document.work;
        self.run = None;
        // A target that is half typed is no error to announce; the drawer says what is wrong with it.
        if let Some((phase, Ok(annealer))) = phase.map(|phase| {
            (phase, Annealer::resume(model, targets, fit, seed.wrapping_add(context.cumulative_pass_nr()), round))
        }) {
            self.launch(context, annealer, History::default(), document.clone(), is_chasing);
            self.set_phase(phase);
        }
    }

    /// The model to show, if the run has news.
    pub fn poll(&mut self) -> Option<Model> {
        let run = self.run.as_mut()?;
        let report = Job::poll(&mut run.job);
        if report.as_ref().is_some_and(|report| report.is_finished) || run.job.is_none() {
            (run.phase, run.job) = (Phase::Ended, None);
        }
        let report = run.report.insert(report?);
        // A chasing measure restarts from what is on show, so that must be the best so far.
        let shown = if report.is_finished || run.is_chasing { &report.latest.best } else { &report.latest.current };
        run.replayed.is_none().then(|| shown.model.clone())
    }

    /// Pauses on the recorded moment nearest to `step`, and returns its model.
    pub fn replay(&mut self, step: u64) -> Option<Model> {
        let moment = self.history()?.nearest(step)?;
        if self.is_moving() {
            self.set_phase(Phase::Paused);
        }
        Some(self.run.as_mut()?.replayed.insert(moment).current.model.clone())
    }

    /// Ends the run, and returns its best model. Its traces stay.
    pub fn stop(&mut self) -> Option<Model> {
        self.poll();
        let run = self.run.as_mut()?;
        (run.phase, run.job, run.replayed) = (Phase::Ended, None, None);
        // Wakes a paused worker, which then sees that it is cancelled.
        self.order(Order::Pace(0.0));
        self.best().cloned()
    }

    /// Forgets the run, since the document is no longer the one it made.
    pub fn discard(&mut self) {
        self.run = None;
    }
}

//! The window's side of an annealing run: its phase, speed and history.

mod race;
mod worker;

use std::sync::Arc;

pub(super) use self::race::Race;
use self::worker::{Order, Pace, Report, StartPoint, Worker};
use crate::app::command::Action;
use crate::app::job::Job;
use crate::figure::plot::Plot;
use crate::figure::traces::traces;
use crate::files::document::{Document, Work};
use crate::fit::FitError;
use crate::fit::annealer::{Problem, RunSnapshot};
use crate::fit::chain::MetropolisStep;
use crate::fit::history::History;
use crate::fit::schedule::Stage;
use crate::fit::settings::Method;
use crate::fit::tidy::in_degree_order;
use crate::model::Model;

/// How long a classic run takes, at least, unless the user sets its speed.
const WATCHABLE_SECONDS: f64 = 8.0;
/// At a speed that the user has set, a classic run's schedule is shortened to this time, but not below a least number
/// of steps.
const COOLING_SECONDS: f64 = 90.0;
const FEWEST_STEPS: u64 = 120;
/// Up to this many steps per second, each step is explained on screen.
const SLOW_MOTION: f64 = 5.0;
/// Speeds from here up mean as fast as the machine goes.
pub(super) const FULL_SPEED: f64 = 100_000.0;

#[derive(Clone, Debug)]
pub(super) enum Phase {
    Running,
    /// Running at full speed, to follow a target that the user is changing.
    Chasing,
    Paused,
    /// Paused at a recorded state that the user went back to. The run can continue from it.
    Replaying(Arc<RunSnapshot>),
    Ended,
}

struct Run {
    /// The document when the run began, or when its targets or settings last changed.
    start: Document,
    phase: Phase,
    /// `Some` exactly while the run is under way.
    worker: Option<Worker>,
    report: Option<Report>,
}

#[derive(Default)]
pub(super) struct Fitting {
    run: Option<Run>,
    /// Steps a second, once the user has chosen.
    speed: Option<f64>,
    pub is_following: bool,
    /// The three chains at different temperatures. They never exist together with `run`.
    race: Option<Race>,
    racing: Option<Job<Race>>,
}

impl Fitting {
    /// `speed` is in steps per second. With `None`, the run is paced so that it can be watched.
    pub fn at_speed(speed: Option<f64>) -> Self {
        Self { speed, ..Self::default() }
    }

    pub fn phase(&self) -> Option<&Phase> {
        self.run.as_ref().map(|run| &run.phase)
    }

    pub fn is_moving(&self) -> bool {
        matches!(self.phase(), Some(Phase::Running | Phase::Chasing))
    }

    pub fn is_under_way(&self) -> bool {
        matches!(self.phase(), Some(Phase::Running | Phase::Chasing | Phase::Paused))
    }

    fn report(&self) -> Option<&Report> {
        self.run.as_ref()?.report.as_ref()
    }

    pub fn history(&self) -> Option<&History> {
        self.report().map(|report| &report.history)
    }

    pub fn traces(&self) -> Option<[Plot; 2]> {
        self.report().map(|report| traces(&report.history, report.final_step))
    }

    pub fn latest(&self) -> Option<&RunSnapshot> {
        self.report().map(|report| report.latest.as_ref())
    }

    /// The result of the run, if it ended now.
    pub fn best(&self) -> Option<Model> {
        Some(in_degree_order(&self.latest()?.best.model, &self.start()?.work.fit.locks))
    }

    pub fn replayed(&self) -> Option<&Arc<RunSnapshot>> {
        if let Phase::Replaying(moment) = self.phase()? { Some(moment) } else { None }
    }

    pub fn start(&self) -> Option<&Document> {
        self.run.as_ref().map(|run| &run.start)
    }

    /// The step at which the schedule ends.
    pub fn final_step(&self) -> Option<u64> {
        self.report().map(|report| report.final_step)
    }

    /// The last few steps with their numbers, oldest first, if the run goes slowly enough to explain them.
    pub fn steps_on_show(&self) -> &[(u64, MetropolisStep)] {
        let is_slow = self.is_under_way() && self.pace().rate(0) <= SLOW_MOTION;
        self.report().filter(|_| is_slow).map_or(&[], |report| &report.recent_steps)
    }

    pub fn step_on_show(&self) -> Option<&MetropolisStep> {
        self.steps_on_show().last().map(|(_, step)| step)
    }

    pub fn rivals(&self) -> Option<&Race> {
        self.race.as_ref()
    }

    pub fn is_racing(&self) -> bool {
        self.racing.is_some()
    }

    pub fn start_rivals(&mut self, context: &egui::Context, work: &Work) -> Result<(), FitError> {
        let mut problem = work.problem();
        problem.settings.method = Method::Classic;
        problem.check()?;
        self.discard();
        self.racing = Some(Job::start(context, race::RaceTask(problem)));
        Ok(())
    }

    /// The number of steps in the schedule. A slow classic run gets fewer, so that it ends, unless the settings fix
    /// the number.
    pub fn steps_for(&self, work: &Work) -> u64 {
        let usual = work.fit.steps(&work.targets);
        let speed = self.speed.filter(|_| work.fit.method == Method::Classic && work.fit.steps.is_none());
        speed.map_or(usual, |speed| ((speed * COOLING_SECONDS) as u64).clamp(FEWEST_STEPS, usual))
    }

    fn running_pace(&self, work: &Work) -> Pace {
        match self.speed {
            Some(FULL_SPEED..) => Pace::Steady(1e12),
            Some(speed) => Pace::Steady(speed),
            None if work.fit.method == Method::Replicas => Pace::Rising,
            None => Pace::Steady((work.fit.steps(&work.targets) as f64 / WATCHABLE_SECONDS).max(1.0)),
        }
    }

    /// Steps a second, and whether that rises by itself during a run.
    pub fn speed_for(&self, work: &Work) -> (f64, bool) {
        let (pace, steps) =
            (self.running_pace(work), self.latest().filter(|_| self.is_under_way()).map_or(0, |moment| moment.step));
        (pace.rate(steps), pace == Pace::Rising)
    }

    fn pace(&self) -> Pace {
        match &self.run {
            Some(Run { phase: Phase::Running, start, .. }) => self.running_pace(&start.work),
            Some(Run { phase: Phase::Chasing, .. }) => Pace::Chase,
            _ => Pace::Steady(0.0),
        }
    }

    fn order(&mut self, order: Order) {
        if let Some(worker) = self.run.as_mut().and_then(|run| run.worker.as_mut()) {
            worker.order(order);
        }
    }

    fn set_phase(&mut self, phase: Phase) {
        let Some(run) = &mut self.run else { return };
        run.worker.take_if(|_| matches!(phase, Phase::Replaying(_) | Phase::Ended));
        run.phase = phase;
        self.order_pace();
    }

    fn order_pace(&mut self) {
        let is_scheduled = matches!(self.phase(), Some(Phase::Running | Phase::Paused));
        if let Some(start) = self.start().filter(|start| is_scheduled && start.work.fit.method == Method::Classic) {
            self.order(Order::Schedule(self.steps_for(&start.work)));
        }
        self.order(Order::Pace(self.pace()));
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = Some(speed);
        self.order_pace();
    }

    /// Anneals, pauses, steps or reheats. Returns whether that began a new run.
    pub fn go(&mut self, action: Action, context: &egui::Context, document: &Document) -> Result<bool, FitError> {
        let pauses = action == Action::Step || (action == Action::Anneal && self.is_moving());
        let mut is_new = false;
        if !self.is_under_way() {
            let problem = document.work.problem();
            problem.check()?;
            let reheated = self.report().filter(|_| action == Action::Reheat).map(|report| &report.latest);
            match (self.replayed().or(reheated).cloned(), &mut self.run) {
                (Some(moment), Some(Run { worker, report: Some(report), .. })) => {
                    let problem = Problem { seed: problem.seed.wrapping_add(moment.step), ..problem };
                    let history = report.history.until(moment.step);
                    *worker = Some(Worker::start(context, problem, StartPoint::FromMoment(moment, history)));
                }
                _ => {
                    self.begin(context, document, StartPoint::FromTheStart);
                    is_new = true;
                }
            }
        }
        if action == Action::Reheat {
            self.order(Order::Reheat);
        }
        self.set_phase(if pauses { Phase::Paused } else { Phase::Running });
        if action == Action::Step {
            self.order(Order::Step);
        }
        Ok(is_new)
    }

    fn begin(&mut self, context: &egui::Context, document: &Document, entry: StartPoint) {
        self.discard();
        let worker = Some(Worker::start(context, document.work.problem(), entry));
        self.run = Some(Run { start: document.clone(), phase: Phase::Paused, worker, report: None });
    }

    /// Reacts to a change of targets or settings since `before`. A run under way continues from its best model. If the
    /// new problem is invalid, the run ends and returns that model.
    pub fn change_problem(&mut self, context: &egui::Context, document: &Document, before: &Work) -> Option<Model> {
        let (work, problem) = (&document.work, document.work.problem());
        let has_new_targets = work.targets != before.targets;
        let has_new_energy = has_new_targets || work.fit.energy(&work.targets) != before.fit.energy(&before.targets);
        let is_chasing = self.is_following && has_new_targets;
        // A half-typed target is not announced as an error, since the drawer already shows what is wrong.
        let can_run = problem.check().is_ok();
        if can_run && self.is_under_way() {
            let entry =
                if is_chasing { Some(StartPoint::Chasing) } else { has_new_energy.then_some(StartPoint::Reheated) };
            self.run
                .iter_mut()
                .for_each(|run| run.start.work = Work { model: run.start.work.model.clone(), ..work.clone() });
            self.order(Order::Change(Box::new(problem), entry));
            self.set_phase(if is_chasing { Phase::Chasing } else { self.phase()?.clone() });
            return None;
        }
        let best = self.is_under_way().then(|| self.stop()).flatten();
        if can_run && is_chasing {
            self.begin(context, document, StartPoint::Chasing);
            self.set_phase(Phase::Chasing);
        } else if has_new_energy {
            self.discard();
        } else if let Some(run) = &mut self.run {
            // Record the new locks, so that tidying the best model does not reorder boxes that are now locked.
            run.start.work.fit.locks = work.fit.locks.clone();
        }
        best
    }

    /// The model to show, if the run has news.
    pub fn poll(&mut self) -> Option<Model> {
        self.race = Job::poll(&mut self.racing).or(self.race.take());
        let run = self.run.as_mut()?;
        let (report, is_over) = run.worker.as_mut()?.poll();
        let shown = report.map(|report| {
            let moment = &run.report.insert(report).latest;
            // While descending, a chain jumps between basins, so showing its current model would only flicker.
            let shows_best = moment.stage == Stage::Descending || matches!(run.phase, Phase::Chasing);
            if shows_best { &moment.best } else { &moment.current }.model.clone()
        });
        if is_over {
            self.set_phase(Phase::Ended);
            return self.best();
        }
        shown
    }

    /// Goes back to the recorded moment nearest to `step`, and returns its model.
    pub fn replay(&mut self, step: u64) -> Option<Model> {
        let moment = self.history()?.nearest(step)?;
        self.set_phase(Phase::Replaying(moment.clone()));
        Some(moment.current.model.clone())
    }

    /// Ends the run, and returns its best model. Its traces stay.
    pub fn stop(&mut self) -> Option<Model> {
        self.poll();
        self.racing = None;

        self.set_phase(Phase::Ended);
        self.best()
    }

    /// Forgets the run, since the document is no longer the one it made.
    pub fn discard(&mut self) {
        (self.run, self.race, self.racing) = (None, None, None);
    }
}

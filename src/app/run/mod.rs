//! The window's side of an annealing run. A run only proposes: its model is on show beside the user's document, and
//! enters that as one undo step when it is kept.

mod race;
mod worker;

use std::sync::Arc;

pub(super) use self::race::Race;
use self::worker::{AnnealTask, Order, Report, SLOW_MOTION, Worker};
use crate::app::command::Action;
use crate::app::job::Job;
use crate::figure::hints::Focus;
use crate::figure::landscape::Landscape;
use crate::figure::plot::Plot;
use crate::figure::series::{Role, Series};
use crate::figure::traces::{RIVAL_ROLES, traces};
use crate::files::document::{Document, Work};
use crate::fit::candidates::{Candidate, with_alternatives};
use crate::fit::chain::MetropolisStep;
use crate::fit::history::{History, Snapshot};
use crate::fit::request::Problem;
use crate::fit::schedule::{FRAME_RATE, Schedule};
use crate::fit::settings::{Locks, Method};
use crate::fit::{FitError, rivals};
use crate::model::Model;

/// In frames a second.
pub(super) const FULL_SPEED: f64 = 1000.0;
/// The index of the rival that is on show.
const COOLED: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Running,
    /// Running at full speed, to follow a target that the user is changing.
    Chasing,
    Paused,
    Ended,
}

/// A model that a run offers, with the locks that it was found under.
#[derive(Clone)]
pub(super) struct Proposal {
    pub model: Model,
    pub locks: Locks,
}

impl Proposal {
    pub fn enter(self, work: &mut Work) {
        if self.model != work.model {
            work.take_fitted(self.model);
        }
        work.fit.locks = self.locks;
    }
}

struct Run {
    /// As the worker was last given it.
    problem: Problem,
    phase: Phase,
    /// `Some` exactly while the run is under way.
    worker: Option<Worker>,
    report: Report,
    /// Whether `report` is of `problem`, and not of the one before.
    has_reported: bool,
    /// The earlier frame that the user looks at.
    replayed: Option<Arc<Snapshot>>,
}

impl Run {
    fn latest(&self) -> Option<&Arc<Snapshot>> {
        self.report.history.snapshots().last().filter(|_| self.has_reported)
    }
}

#[derive(Default)]
pub(super) struct Fitting {
    /// The document when the run or the race began, with any targets and settings that have changed since.
    start: Option<Document>,
    run: Option<Run>,
    /// What a run or a race has ended on, until it is kept.
    result: Option<Model>,
    /// Frames a second, once the user has chosen.
    speed: Option<f64>,
    pub is_following: bool,
    /// The three chains at different temperatures. They never exist together with `run`.
    race: Option<Race>,
    racing: Option<Job<Race>>,
}

impl Fitting {
    /// `speed` is a lesson's, in steps a second. Beyond one step for each frame, only the highest changes the pace.
    pub fn at_speed(speed: Option<f64>) -> Self {
        let speed = speed.filter(|speed| *speed <= FRAME_RATE || *speed >= 1e5).map(|speed| speed.min(FULL_SPEED));
        Self { speed, ..Self::default() }
    }

    pub fn phase(&self) -> Option<Phase> {
        self.run.as_ref().map(|run| run.phase)
    }

    /// Whether the model on show changes by itself.
    pub fn is_moving(&self) -> bool {
        matches!(self.phase(), Some(Phase::Running | Phase::Chasing)) || self.is_racing()
    }

    pub fn is_under_way(&self) -> bool {
        self.phase().is_some_and(|phase| phase != Phase::Ended)
    }

    pub fn is_racing(&self) -> bool {
        self.racing.is_some()
    }

    pub fn start(&self) -> Option<&Document> {
        self.start.as_ref()
    }

    pub fn rivals(&self) -> Option<&Race> {
        self.race.as_ref()
    }

    pub fn history(&self) -> Option<&History> {
        self.run.as_ref().map(|run| &run.report.history).filter(|history| !history.snapshots().is_empty())
    }

    pub fn traces(&self) -> Option<[Plot; 2]> {
        Some(traces(self.history()?, self.run.as_ref()?.report.last_frame))
    }

    /// The paths of the chains over a landscape.
    pub fn paths(&self, landscape: &Landscape) -> Vec<Series> {
        let rivals = self.rivals().into_iter().flat_map(|race| race.iter().zip(rivals::NAMES).zip(RIVAL_ROLES));
        // The hot chain goes everywhere, so it is drawn first and lies beneath the others.
        let rivals = rivals.rev().map(|((history, name), role)| landscape.path(name, role, history));
        rivals.chain(self.history().map(|history| landscape.path("the chain", Role::Trace, history))).collect()
    }

    pub fn latest(&self) -> Option<&Snapshot> {
        Some(self.run.as_ref()?.latest()?)
    }

    pub fn replayed(&self) -> Option<&Snapshot> {
        self.run.as_ref()?.replayed.as_deref()
    }

    /// During a run, a model of each chain. After it, the result and the fits that are about as good.
    pub fn candidates(&self) -> &[Candidate] {
        self.run.as_ref().map_or(&[], |run| &run.report.candidates)
    }

    /// The result of the run, if it ended now.
    pub fn best(&self) -> Option<&Model> {
        let run = self.run.as_ref().filter(|run| run.has_reported)?;
        Some(&if run.phase == Phase::Ended { &run.latest()?.current } else { &run.report.best.as_ref()?.found }.model)
    }

    /// What is on show in place of the document's model.
    pub fn shown(&self) -> Option<Proposal> {
        let of_run = self.run.as_ref().filter(|run| run.phase != Phase::Ended);
        let of_run = of_run.map(|run| run.latest().map_or(&run.problem.start, |latest| &latest.current.model));
        let replayed = self.replayed().map(|frame| &frame.current.model);
        let of_race = self.cooled().filter(|_| self.is_racing());
        self.proposal(replayed.or(self.result.as_ref()).or(of_run).or(of_race)?.clone())
    }

    fn cooled(&self) -> Option<&Model> {
        Some(&self.race.as_ref()?[COOLED].snapshots().last()?.current.model)
    }

    pub fn proposal(&self, model: Model) -> Option<Proposal> {
        Some(Proposal { model, locks: self.start.as_ref()?.work.fit.locks.clone() })
    }

    /// The last few steps with their numbers, oldest first, if the run goes slowly enough to explain them.
    pub fn steps_on_show(&self) -> &[(u64, MetropolisStep)] {
        let is_slow = self.is_under_way() && self.pace() <= SLOW_MOTION && self.replayed().is_none();
        self.run.as_ref().filter(|run| is_slow && run.has_reported).map_or(&[], |run| &run.report.recent_steps)
    }

    pub fn step_on_show(&self) -> Option<&MetropolisStep> {
        self.steps_on_show().last().map(|(_, step)| step)
    }

    /// The curves that explain the step on show.
    pub fn step_focus(&self) -> Option<Focus> {
        let MetropolisStep { from, to, accepted, .. } = self.step_on_show()?;
        let curve = |name: &str, role: Role, model: &Model| (name.to_owned(), role, model.clone());
        Some(Focus::Models(if *accepted {
            vec![curve("before", Role::Down, &from.model), curve("proposed and accepted", Role::Accepted, &to.model)]
        } else {
            vec![curve("proposed and rejected", Role::Rejected, &to.model)]
        }))
    }

    /// In frames a second.
    pub fn speed(&self) -> f64 {
        self.speed.unwrap_or(FRAME_RATE)
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = Some(speed);
        self.order(Order::Pace(self.pace()));
    }

    fn pace(&self) -> f64 {
        match self.phase() {
            Some(Phase::Running) => self.speed(),
            Some(Phase::Chasing) => FULL_SPEED,
            _ => 0.0,
        }
    }

    fn order(&mut self, order: Order) {
        if let Some(worker) = self.run.as_mut().and_then(|run| run.worker.as_mut()) {
            worker.order(order);
        }
    }

    fn set_phase(&mut self, phase: Phase) {
        let Some(run) = &mut self.run else { return };
        run.worker.take_if(|_| phase == Phase::Ended);
        run.phase = phase;
        self.order(Order::Pace(self.pace()));
    }

    pub fn start_rivals(&mut self, context: &egui::Context, document: &Document) -> Result<(), FitError> {
        let mut problem = document.work.problem();
        problem.settings.method = Method::Classic;
        problem.check()?;
        self.discard();
        (self.start, self.racing) = (Some(document.clone()), Some(Job::start(context, race::RaceTask(problem))));
        Ok(())
    }

    /// Gives the worker a new task, and starts one if there is none.
    fn restart(&mut self, context: &egui::Context, task: AnnealTask, phase: Phase) {
        let (problem, (worker, report)) =
            (task.problem.clone(), self.run.take().map(|run| (run.worker, run.report)).unzip());
        let worker = match worker.flatten() {
            Some(mut worker) => {
                worker.order(Order::Restart(Box::new(task)));
                worker
            }
            None => Worker::start(context, task),
        };
        let report = report.unwrap_or_default();
        self.run = Some(Run { problem, phase, worker: Some(worker), report, has_reported: false, replayed: None });
        (self.result, self.race, self.racing) = (None, None, None);
        self.set_phase(phase);
    }

    /// The frame on show, and the history that leads to it.
    fn place(&self) -> Option<(Arc<Snapshot>, History)> {
        let run = self.run.as_ref()?;
        let frame = run.replayed.as_ref().or(run.latest())?;
        Some((frame.clone(), run.report.history.until(frame.frame)))
    }

    /// Anneals, pauses, steps or reheats, from the model on show, which `document` holds.
    pub fn go(&mut self, action: Action, context: &egui::Context, document: &Document) -> Result<(), FitError> {
        let pauses = action == Action::Step || (action == Action::Anneal && self.is_moving() && !self.is_racing());
        let (phase, problem) = (if pauses { Phase::Paused } else { Phase::Running }, document.work.problem());
        problem.check()?;
        match self.place().filter(|_| action == Action::Reheat || self.replayed().is_some()) {
            Some((frame, history)) => {
                let hottest = if action == Action::Reheat { Schedule::new(&problem).reheat_round() } else { u32::MAX };
                let round = frame.round.min(hottest);
                self.restart(
                    context,
                    AnnealTask { problem, round, earlier: Some(frame), history, is_chase: false },
                    phase,
                );
            }
            None if self.is_under_way() => self.set_phase(phase),
            None => {
                self.discard();
                self.start = Some(document.clone());
                self.restart(
                    context,
                    AnnealTask { problem, round: 0, earlier: None, history: History::default(), is_chase: false },
                    phase,
                );
            }
        }
        if action == Action::Step {
            self.order(Order::Step);
        }
        Ok(())
    }

    /// Reacts to a change of targets or settings since `before`. A run goes on from the model on show, which `document`
    /// holds. If it cannot, it ends on that model.
    pub fn change_problem(&mut self, context: &egui::Context, document: &Document, before: &Work) {
        let (work, problem) = (&document.work, document.work.problem());
        let (locks, has_new_targets) = (&work.fit.locks, work.targets != before.targets);
        let has_new_energy = has_new_targets || work.fit.energy() != before.fit.energy();
        // Earlier frames have other values in a cell that is now locked.
        let has_new_lock = !(locks.cells.is_subset(&before.fit.locks.cells)
            && locks.boundaries.is_subset(&before.fit.locks.boundaries));
        let (was_on_show, is_chasing) = (self.shown().is_some(), self.is_following && has_new_targets);
        let goes_on = is_chasing || self.is_under_way() || self.replayed().is_some();
        let first = self.start.as_ref().map_or(&work.model, |start| &start.work.model).clone();
        let start = Document { work: Work { model: first, ..work.clone() }, view: document.view.clone() };
        // A half-typed target is not announced as an error, since the drawer already shows what is wrong.
        if !goes_on || problem.check().is_err() {
            if goes_on || has_new_energy || has_new_lock || self.is_racing() {
                self.discard();
            }
            self.result = was_on_show.then(|| work.model.clone());
            self.start = Some(start).filter(|_| self.start.is_some() || was_on_show);
            return;
        }
        let (schedule, (frame, history)) = (Schedule::new(&problem), self.place().unzip());
        let round = frame.as_ref().map_or(0, |frame| frame.round);
        let (round, phase) = match self.phase() {
            _ if is_chasing => (schedule.chasing_round(), Phase::Chasing),
            phase => (
                if has_new_energy { round.min(schedule.reheat_round()) } else { round },
                phase.filter(|phase| *phase != Phase::Ended).unwrap_or(Phase::Paused),
            ),
        };
        let history = history.filter(|_| !has_new_energy && !has_new_lock).unwrap_or_default();
        self.start = Some(start);
        self.restart(
            context,
            AnnealTask { problem, round, earlier: frame.filter(|_| !has_new_energy), history, is_chase: is_chasing },
            phase,
        );
    }

    /// Takes the news of the run or the race.
    pub fn poll(&mut self) {
        if self.is_racing() {
            self.race = Job::poll(&mut self.racing).or(self.race.take());
            self.result = self.cooled().filter(|_| !self.is_racing()).cloned();
        }
        let Some(Run { worker: Some(worker), report, has_reported, phase, .. }) = &mut self.run else { return };
        if let Some(news) = worker.poll(*phase == Phase::Chasing) {
            (*report, *has_reported) = (news, true);
        }
        if worker.has_failed() || (report.is_over && *has_reported) {
            self.set_phase(Phase::Ended);
            self.result = self.best().cloned();
        }
    }

    /// What a run has ended on, once.
    pub fn take_result(&mut self) -> Option<Proposal> {
        self.result.take().and_then(|model| self.proposal(model))
    }

    /// Looks at the frame nearest to `frame`, and pauses the run.
    pub fn replay(&mut self, frame: u32) {
        let Some(run) = self.run.as_mut().filter(|run| run.has_reported) else { return };
        let last = run.latest().map(|latest| latest.frame);
        run.replayed = run.report.history.nearest(frame).filter(|nearest| Some(nearest.frame) != last).cloned();
        if self.is_under_way() {
            self.set_phase(Phase::Paused);
        }
    }

    /// Puts a chain on show. After the run, its model becomes the result.
    pub fn choose(&mut self, chain: usize) {
        self.run.iter_mut().for_each(|run| run.replayed = None);
        self.order(Order::Choose(chain));
        let chosen = self.candidates().iter().find(|candidate| candidate.chain == chain && !self.is_under_way());
        self.result = chosen.map(|candidate| candidate.found.model.clone());
    }

    /// Ends the run on its best model, and any look at an earlier frame. Its traces stay.
    pub fn stop(&mut self) {
        self.poll();
        if self.racing.take().is_some() {
            self.result = self.cooled().cloned();
        }
        let Some(run) = &mut self.run else { return };
        run.replayed = None;
        if run.phase == Phase::Ended {
            return;
        }
        let Some((latest, best)) = run.latest().cloned().zip(run.report.best.clone()) else {
            self.result = Some(run.problem.start.clone());
            self.run = None;
            return;
        };
        let report = &mut run.report;
        // The best is judged only a few times a second, so the model on show may have overtaken it.
        let current = if best.chain == latest.chain && latest.current.energy < best.found.energy {
            &latest.current
        } else {
            &best.found
        };
        let (frame, chain, current) = (latest.frame + 1, best.chain, current.clone());
        let others = report.candidates.iter().filter(|other| other.chain != chain).cloned().collect();
        let mut best = best;
        best.found = current.clone();
        report.candidates = Arc::new(with_alternatives(best, others));
        self.result = Some(current.model.clone());
        report.history.record(Snapshot { frame, chain, current, ..(*latest).clone() });
        self.set_phase(Phase::Ended);
    }

    /// Forgets the run, since the document is no longer the one it made.
    pub fn discard(&mut self) {
        (self.start, self.run, self.result, self.race, self.racing) = (None, None, None, None, None);
    }
}

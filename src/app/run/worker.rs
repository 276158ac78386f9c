//! The annealer's job: it takes one round for each frame, at the pace that the user set, and streams what it has.

use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Inbox, Job, Outbox, SteeredTask};
use crate::fit::FitError;
use crate::fit::annealer::Annealer;
use crate::fit::candidates::Candidate;
use crate::fit::card::Verdict;
use crate::fit::chain::MetropolisStep;
use crate::fit::history::{History, Snapshot};
use crate::fit::request::Problem;
use crate::fit::schedule::FRAME_RATE;
use crate::support::progress::Progress;

/// Up to this many frames a second, each takes one step, which is explained on screen.
pub(super) const SLOW_MOTION: f64 = 5.0;
/// The steps of a round get this long at most, so that the picture never stands. The choice of a chain gets longer.
const WORK_TIME: Duration = Duration::from_millis(40);
const CHOICE_TIME: Duration = Duration::from_millis(150);
/// The wall of candidates is renewed at this interval, and may take so long.
const WALL_INTERVAL: Duration = Duration::from_millis(250);
const WALL_TIME: Duration = Duration::from_millis(12);
/// A fast run reports no more often than a screen could show it.
const SCREEN_FRAME: Duration = Duration::from_millis(15);
const MOST_RECENT_STEPS: usize = 12;

/// A problem, and where in its schedule to start.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct AnnealTask {
    pub problem: Problem,
    pub round: u32,
    /// The frame to go on from, if the energy is still the same.
    pub earlier: Option<Arc<Snapshot>>,
    /// The frames to keep.
    pub history: History,
    /// It follows a moving target.
    pub is_chase: bool,
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Order {
    /// In frames a second.
    Pace(f64),
    Step,
    /// Puts this chain on show.
    Choose(usize),
    Restart(Box<AnnealTask>),
}

/// The state of a run, as the job sends it to the window.
#[derive(Clone, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Report {
    pub history: History,
    pub last_frame: u32,
    /// Steps that follow each other, with their numbers. The last is the latest.
    pub recent_steps: Vec<(u64, MetropolisStep)>,
    pub candidates: Arc<Vec<Candidate>>,
    pub best: Option<Candidate>,
    pub is_over: bool,
    /// How often the job had been restarted.
    restarts: u64,
}

/// The window's end of the job. Dropping it ends the job.
pub(super) struct Worker {
    job: Option<Job<Report, Order>>,
    restarts: u64,
}

impl Worker {
    /// The run starts paused, until it is sent a pace.
    pub fn start(context: &egui::Context, task: AnnealTask) -> Self {
        Self { job: Some(Job::start(context, task)), restarts: 0 }
    }

    pub fn order(&mut self, order: Order) {
        self.restarts += u64::from(matches!(order, Order::Restart(_)));
        if let Some(job) = &self.job {
            job.order(order);
        }
    }

    /// The newest report on the present problem, if there is one. In a chase, one on an earlier problem will do.
    pub fn poll(&mut self, is_chasing: bool) -> Option<Report> {
        let report = Job::poll(&mut self.job)?;
        let is_current = report.restarts == self.restarts;
        (is_current || is_chasing).then_some(Report { is_over: report.is_over && is_current, ..report })
    }

    pub fn has_failed(&self) -> bool {
        self.job.is_none()
    }
}

/// An annealer, with what is reported of it.
struct Performance {
    annealer: Annealer,
    report: Report,
    /// Steps that the user has set are all taken, however long a frame then lasts.
    needs_all_steps: bool,
    wall_renewed: Instant,
    /// The problem, during the descent with which a chase begins.
    chased: Option<Problem>,
}

fn deadline(time: Duration, progress: &Progress) -> impl Fn() -> bool + Sync {
    let began = Instant::now();
    move || began.elapsed() > time || progress.is_cancelled()
}

impl Performance {
    fn new(
        AnnealTask { problem, round, earlier, mut history, is_chase }: AnnealTask,
        restarts: u64,
    ) -> Result<Self, FitError> {
        let annealer = Annealer::at_round(&problem, round, earlier.as_deref())?;
        history.record(annealer.snapshot().clone());
        Ok(Self {
            annealer,
            report: Report { history, restarts, ..Report::default() },
            needs_all_steps: problem.settings.steps.is_some(),
            wall_renewed: Instant::now(),
            chased: is_chase.then_some(problem),
        })
    }

    fn take_round(&mut self, is_stepping: bool, progress: &Progress) {
        let is_through = self.annealer.work(is_stepping, &deadline(WORK_TIME, progress));
        let (steps, step) = (&mut self.report.recent_steps, self.annealer.last_step.clone().filter(|_| is_stepping));
        let kept = if step.is_some() { steps.len().min(MOST_RECENT_STEPS - 1) } else { 0 };
        steps.drain(..steps.len() - kept);
        steps.extend(step.map(|step| (self.annealer.snapshot().step, step)));
        if is_through || is_stepping || !self.needs_all_steps {
            self.annealer.end_round(&deadline(CHOICE_TIME, progress));
        }
        let now = self.annealer.snapshot().clone();
        // The descent has caught up with its target. If that is not close, a better basin may be.
        if let Some(problem) = self.chased.take_if(|_| self.annealer.ending().is_some())
            && self.annealer.best().verdict != Verdict::Close
            && let problem = (Problem { start: now.current.model.clone(), ..problem })
            && let Ok(reheated) = Annealer::at_round(&problem, self.annealer.schedule().reheat_round(), Some(&now))
        {
            self.annealer = reheated;
        }
        self.report.history.record(now);
    }

    fn report(&mut self, is_moving: bool, progress: &Progress) -> Report {
        let Self { annealer, report, .. } = self;
        report.history.record(annealer.snapshot().clone());
        (report.last_frame, report.is_over) = (annealer.last_frame(), annealer.ending().is_some());
        if report.is_over || !is_moving || report.best.is_none() || self.wall_renewed.elapsed() > WALL_INTERVAL {
            let time = if report.is_over { CHOICE_TIME } else { WALL_TIME };
            report.candidates = Arc::new(annealer.candidates(&deadline(time, progress)));
            (report.best, self.wall_renewed) = (Some(annealer.best()), Instant::now());
        }
        report.clone()
    }
}

impl SteeredTask for AnnealTask {
    type Order = Order;
    type Output = Report;

    async fn run_steered(self, inbox: &Inbox<Order>, outbox: &Outbox<Report>) {
        // The window has checked the problem, so an error here only ends the run.
        let _ = anneal(self, inbox, outbox).await;
    }
}

async fn anneal(task: AnnealTask, inbox: &Inbox<Order>, outbox: &Outbox<Report>) -> Result<(), FitError> {
    let (progress, mut run) = (&outbox.progress, Performance::new(task, 0)?);
    let (mut pace, mut last_round, mut reported) = (0.0, Instant::now(), Instant::now());
    while !progress.is_cancelled() {
        if pace <= 2.0 * FRAME_RATE || run.annealer.ending().is_some() || reported.elapsed() > SCREEN_FRAME {
            outbox.send(run.report(pace > SLOW_MOTION, progress));
            reported = Instant::now();
        }
        // A descent has no steps to explain, so it is never slow.
        let interval = |pace: f64, run: &Performance| match run.annealer.snapshot().temperature {
            _ if pace == 0.0 || run.annealer.ending().is_some() => Duration::from_secs(3600),
            None => Duration::from_secs_f64(1.0 / pace.max(FRAME_RATE)),
            Some(_) => Duration::from_secs_f64(1.0 / pace),
        };
        let wait = interval(pace, &run).saturating_sub(last_round.elapsed().min(Duration::from_secs(1)));
        let Some(orders) = inbox.wait(wait).await else { break };
        for order in orders {
            match order {
                Order::Pace(new) => pace = new,
                Order::Step if run.annealer.ending().is_some() => {}
                Order::Step => run.take_round(true, progress),
                Order::Choose(chain) => {
                    run.annealer.choose(chain);
                    run.report.recent_steps.clear();
                }
                Order::Restart(mut task) => {
                    // In a chase, the job's own model is ahead of the one on screen.
                    if task.is_chase && run.chased.is_some() {
                        task.problem.start = run.annealer.snapshot().current.model.clone();
                    }
                    run = Performance::new(*task, run.report.restarts + 1)?;
                }
            }
        }
        if pace > 0.0 && run.annealer.ending().is_none() && last_round.elapsed() >= interval(pace, &run) {
            last_round = Instant::now();
            run.take_round(pace <= SLOW_MOTION, progress);
        }
    }
    Ok(())
}

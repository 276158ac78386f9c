//! The annealer's job: it builds the annealer, keeps the pace that the user set, and streams what it has.

use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Inbox, Job, Outbox, SteeredTask};
use crate::app::toolkit::renderer;
use crate::fit::FitError;
use crate::fit::annealer::{Annealer, Problem, RunSnapshot};
use crate::fit::chain::MetropolisStep;
use crate::fit::driver::StepDriver;
use crate::fit::history::History;
use crate::fit::schedule::Stage;
use crate::support::progress::Progress;

const FRAME: Duration = Duration::from_millis(16);
/// The interval between reports of a run that is behind its pace, or descending. It is longer without a GPU, where
/// each repaint takes about 0.1 s of every core.
const BUSY_REPORT_INTERVAL: Duration = Duration::from_millis(100);
const BUSY_REPORT_INTERVAL_WITHOUT_GPU: Duration = Duration::from_millis(1200);
/// A rising pace starts at this many steps per second, and then grows in proportion to the steps taken.
const FIRST_RATE: f64 = 30.0;
const RATE_PER_STEP: f64 = 1.3;
const MOST_RECENT_STEPS: usize = 12;
/// With Follow on, each change of a target starts a run with the usual steps divided by this.
const FOLLOWING_SHARE: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Pace {
    /// In steps per second; 0 pauses.
    Steady(f64),
    /// The energy falls about as a power of the steps, so at this pace it is seen to fall steadily.
    Rising,
    /// As fast as the machine goes, with every improvement shown at once.
    Chase,
}

impl Pace {
    /// The steps per second, once `steps` have been taken.
    pub fn rate(self, steps: u64) -> f64 {
        match self {
            Self::Steady(rate) => rate,
            Self::Rising => FIRST_RATE.max(RATE_PER_STEP * steps as f64),
            Self::Chase => 1e12,
        }
    }
}

/// Where in the schedule a run starts, and from what.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum StartPoint {
    FromTheStart,
    /// From a moment of an earlier run on the same energy, with the history up to it.
    FromMoment(Arc<RunSnapshot>, History),
    /// From a model that was fitted to another energy.
    Reheated,
    /// Like `Reheated`, with a shorter schedule.
    Chasing,
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Order {
    Pace(Pace),
    /// Sets the total number of steps in the schedule.
    Schedule(u64),
    Step,
    Reheat,
    /// Continues from the best model so far. Without an `StartPoint` the energy function is unchanged, so the round and the
    /// history are kept.
    Change(Box<Problem>, Option<StartPoint>),
}

/// The state of a run, as the job sends it to the window.
#[derive(Clone)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Report {
    pub history: History,
    pub latest: Arc<RunSnapshot>,
    pub final_step: u64,
    /// Steps that follow each other, with their numbers. The last is the latest.
    pub recent_steps: Vec<(u64, MetropolisStep)>,
    /// If the run is over, the number of orders that it had received. A later order may have restarted it.
    finished_after: Option<u64>,
}

/// The window's end of the job. Dropping it ends the job.
pub(super) struct Worker {
    job: Option<Job<Report, Order>>,
    orders_sent: u64,
}

impl Worker {
    /// The run starts paused, until it is sent a pace.
    pub fn start(context: &egui::Context, problem: Problem, entry: StartPoint) -> Self {
        let busy_interval =
            if renderer::lacks_gpu(context) { BUSY_REPORT_INTERVAL_WITHOUT_GPU } else { BUSY_REPORT_INTERVAL };
        Self { job: Some(Job::start(context, AnnealTask { problem, entry, busy_interval })), orders_sent: 0 }
    }

    pub fn order(&mut self, order: Order) {
        if let Some(job) = &self.job {
            job.order(order);
            self.orders_sent += 1;
        }
    }

    /// The newest report, if there is one, and whether the run is over.
    pub fn poll(&mut self) -> (Option<Report>, bool) {
        let report = Job::poll(&mut self.job);
        let is_finished = report.as_ref().is_some_and(|report| report.finished_after == Some(self.orders_sent));
        (report, is_finished || self.job.is_none())
    }
}

fn take_up(problem: &Problem, entry: StartPoint, progress: &Progress) -> Result<(StepDriver, History), FitError> {
    let (schedule, steps) = (problem.schedule(), problem.steps());
    let (annealer, steps, mut history) = match entry {
        StartPoint::FromTheStart => (Annealer::new(problem)?, steps, History::default()),
        StartPoint::FromMoment(moment, history) => {
            (Annealer::at_round(problem, moment.round)?.continuing(&moment), steps, history)
        }
        StartPoint::Reheated => (Annealer::at_round(problem, schedule.reheat_round())?, steps, History::default()),
        StartPoint::Chasing => (
            Annealer::at_round(problem, schedule.chasing_round())?,
            steps.div_ceil(FOLLOWING_SHARE),
            History::default(),
        ),
    };
    let mut driver = StepDriver::new(annealer, steps);
    history.record(driver.annealer.moment(progress));
    Ok((driver, history))
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct AnnealTask {
    problem: Problem,
    entry: StartPoint,
    busy_interval: Duration,
}

impl SteeredTask for AnnealTask {
    type Order = Order;
    type Output = Report;

    async fn run_steered(self, inbox: &Inbox<Order>, outbox: &Outbox<Report>) {
        // The window has checked the problem, so an error here only ends the run.
        let _ = anneal(self, inbox, outbox).await;
    }
}

async fn anneal(
    AnnealTask { problem, entry, busy_interval }: AnnealTask,
    inbox: &Inbox<Order>,
    outbox: &Outbox<Report>,
) -> Result<(), FitError> {
    let progress = &outbox.progress;
    let (mut driver, mut history) = take_up(&problem, entry, progress)?;
    let (mut pace, mut orders_heard) = (Pace::Steady(0.0), 0);
    // The steps that the pace calls for by now, and how many can be taken in one frame's time.
    let (mut owed, mut batch) = (0.0, 1.0);
    let mut recent_steps = Vec::new();
    let (mut clock, mut reported) = (Instant::now(), Instant::now());
    while !progress.is_cancelled() {
        let rate = if driver.annealer.is_finished() { 0.0 } else { pace.rate(driver.annealer.step()) };
        let wait = match rate {
            0.0 => Duration::from_secs(3600),
            _ if owed >= 1.0 => Duration::ZERO,
            _ => Duration::from_secs_f64((1.0 - owed) / rate).max(FRAME).saturating_sub(clock.elapsed()),
        };
        let Some(orders) = inbox.wait(wait).await else { break };
        owed = f64::min(
            owed + rate * std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64(),
            1.0 + rate / 10.0,
        );
        let heard_before = orders_heard;
        for order in orders {
            orders_heard += 1;
            match order {
                Order::Pace(new) if new == pace => {}
                Order::Pace(new) => (pace, owed) = (new, f64::from(u8::from(rate == 0.0 && new.rate(0) > 0.0))),
                Order::Schedule(steps) => driver.set_steps(steps),
                Order::Step => owed += 1.0,
                Order::Reheat => driver.annealer.reheat(),
                Order::Change(problem, entry) => {
                    let moment = Arc::new(driver.annealer.moment(progress));
                    let problem = Problem { start: moment.best.model.clone(), ..*problem };
                    (driver, history) =
                        take_up(&problem, entry.unwrap_or(StartPoint::FromMoment(moment, history)), progress)?;
                }
            }
        }
        let (began, wanted) = (Instant::now(), if pace == Pace::Chase { batch } else { owed.min(batch) } as u64);
        let (mut taken, mut last_step) = (0, None);
        while taken < wanted && !driver.annealer.is_finished() {
            let (steps, step) = driver.advance(wanted - taken, progress);
            (taken, last_step) = (taken + steps, step.or(last_step));
        }
        if taken > 0 {
            let step = driver.annealer.step();
            let kept =
                if taken == 1 && last_step.is_some() { recent_steps.len().min(MOST_RECENT_STEPS - 1) } else { 0 };
            recent_steps.drain(..recent_steps.len() - kept);
            recent_steps.extend(last_step.map(|last| (step, last)));
            owed = (owed - taken as f64).max(0.0);
            batch = (taken as f64 * FRAME.as_secs_f64() / began.elapsed().as_secs_f64()).clamp(1.0, 4.0 * batch);
        }
        let latest = history.record(driver.annealer.moment(progress));
        let finished_after = driver.annealer.is_finished().then_some(orders_heard);
        let is_busy = pace != Pace::Chase && (owed >= batch || latest.stage == Stage::Descending);
        let can_wait = is_busy && reported.elapsed() < busy_interval;
        if orders_heard > heard_before || finished_after.is_some() || (taken > 0 && !can_wait) {
            reported = Instant::now();
            outbox.send(Report {
                history: history.clone(),
                latest,
                final_step: driver.last_step(),
                recent_steps: recent_steps.clone(),
                finished_after,
            });
        }
    }
    Ok(())
}

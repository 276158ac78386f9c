//! The annealer's thread: it keeps the pace that the user set, and streams what it has.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::app::job::Outbox;
use crate::fit::annealer::{Moment, REHEAT_ROUND};
use crate::fit::chain::Step;
use crate::fit::driver::StepDriver;
use crate::fit::history::History;

const FRAME: Duration = Duration::from_millis(16);

pub(super) enum Order {
    /// Go at so many steps a second; 0 pauses.
    Pace(f64),
    Step,
    Reheat,
}

/// A run as far as it has come.
#[derive(Clone)]
pub(in crate::app) struct Report {
    pub history: History,
    pub latest: Arc<Moment>,
    pub last_step: Option<Step>,
    pub is_finished: bool,
}

pub(super) fn work(mut driver: StepDriver, mut history: History, orders: &Receiver<Order>, outbox: &Outbox<Report>) {
    let mut pace = 0.0;
    // Steps that are due, and how many fit into a frame.
    let (mut owed, mut batch) = (0.0, 1.0);
    let mut clock = Instant::now();
    history.record(driver.annealer.moment());
    while !driver.annealer.is_finished() && !outbox.progress.is_cancelled() {
        let wait = match pace {
            0.0 => Duration::from_secs(3600),
            _ if owed >= 1.0 => Duration::ZERO,
            _ => Duration::from_secs_f64((1.0 - owed) / pace).max(FRAME).saturating_sub(clock.elapsed()),
        };
        let order = orders.recv_timeout(wait);
        owed = f64::min(
            owed + pace * std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64(),
            1.0 + pace / 10.0,
        );
        match order {
            Ok(Order::Pace(new_pace)) => (pace, owed) = (new_pace, f64::from(u8::from(pace == 0.0 && new_pace > 0.0))),
            Ok(Order::Step) => owed = 1.0,
            Ok(Order::Reheat) => driver.annealer.reheat(REHEAT_ROUND),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        if owed < 1.0 {
            continue;
        }
        let (began, wanted) = (Instant::now(), f64::min(owed, batch) as u64);
        let (mut taken, mut last_step) = (0, None);
        while taken < wanted && !driver.annealer.is_finished() {
            let (steps, step) = driver.advance(wanted - taken, &outbox.progress);
            (taken, last_step) = (taken + steps, step.or(last_step));
        }
        owed -= taken as f64;
        batch = (taken as f64 * FRAME.as_secs_f64() / began.elapsed().as_secs_f64()).clamp(1.0, 4.0 * batch);
        let latest = history.record(driver.annealer.moment());
        outbox.send(Report { history: history.clone(), latest, last_step, is_finished: driver.annealer.is_finished() });
    }
}

//! Runs each job on a thread of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use thread_priority::ThreadPriority;

use super::{Job, SteeredTask, report_failure, wake_window};
use crate::support::progress::Progress;

/// A little below the window's, on each system's own scale. Much lower, and a window drawn without a GPU starves the work.
const WORKER_PRIORITY: u8 = cfg_select! {
    // macOS uses the number directly, and an ordinary thread has 31.
    target_os = "macos" => 26,
    // 20 to 39 all mean "below normal".
    windows => 30,
    // On a scale to 100, where an ordinary thread has about 50.
    _ => 42,
};

/// Lets the window go first when every core is busy. Where the system refuses, they share evenly.
fn yield_to_the_window() {
    let _ = WORKER_PRIORITY.try_into().map(|value| ThreadPriority::Crossplatform(value).set_for_current());
}

/// Starts rayon's threads at the priority of a job, unless they are running already.
pub(in crate::app) fn start_yielding_pool() {
    let _ = rayon::ThreadPoolBuilder::new().start_handler(|_| yield_to_the_window()).build_global();
}

/// What can pass between the window and a job.
pub(in crate::app) trait Portable: Send + 'static {}

impl<T: Send + 'static> Portable for T {}

struct Shared<T> {
    latest: Mutex<Option<T>>,
    has_ended: AtomicBool,
}

/// Where a task receives its orders.
pub(in crate::app) struct Inbox<Order>(Receiver<Order>);

impl<Order> Inbox<Order> {
    /// Waits for an order, but no longer than `timeout`, and returns all that have come. `None` means cancelled.
    pub async fn wait(&self, timeout: Duration) -> Option<Vec<Order>> {
        match self.0.recv_timeout(timeout) {
            Err(RecvTimeoutError::Disconnected) => None,
            first => Some(first.into_iter().chain(self.0.try_iter()).collect()),
        }
    }
}

/// Where a task sends its results.
pub(in crate::app) struct Outbox<T> {
    shared: Arc<Shared<T>>,
    /// The window to wake, unless the result can wait for its next frame.
    window: Option<egui::Context>,
    pub progress: Progress,
}

impl<T> Outbox<T> {
    pub fn send(&self, result: T) {
        *self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        self.wake_window();
    }

    fn wake_window(&self) {
        self.window.iter().filter(|_| !self.progress.is_cancelled()).for_each(wake_window);
    }
}

pub(super) struct Handle<T, Order> {
    shared: Arc<Shared<T>>,
    orders: Sender<Order>,
    progress: Progress,
}

impl<T: Portable, Order: Portable> Handle<T, Order> {
    pub fn start(context: &egui::Context, task: impl SteeredTask<Order = Order, Output = T>) -> Self {
        Self::spawn(context, true, |inbox, outbox| pollster::block_on(task.run_steered(inbox, outbox)))
    }

    fn spawn(
        context: &egui::Context,
        wakes_window: bool,
        work: impl FnOnce(&Inbox<Order>, &Outbox<T>) + Send + 'static,
    ) -> Self {
        let shared = Arc::new(Shared { latest: Mutex::new(None), has_ended: AtomicBool::new(false) });
        let ((orders, inbox), progress, window) = (mpsc::channel(), Progress::default(), context.clone());
        let outbox =
            Outbox { shared: shared.clone(), window: wakes_window.then(|| context.clone()), progress: progress.clone() };
        let spawned = std::thread::Builder::new().spawn(move || {
            yield_to_the_window();
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&Inbox(inbox), &outbox)));
            if let Err(panic) = &outcome {
                let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                report_failure(&window, cause.unwrap_or("no cause is known").to_owned());
            }
            outbox.shared.has_ended.store(true, Ordering::Release);
            outbox.wake_window();
        });
        if let Err(error) = spawned {
            report_failure(context, format!("no thread could be started: {error}"));
            shared.has_ended.store(true, Ordering::Release);
        }
        Self { shared, orders, progress }
    }

    /// A task that has ended has no use for the order.
    pub fn order(&self, order: Order) {
        let _ = self.orders.send(order);
    }

    pub fn fraction(&self) -> f64 {
        self.progress.fraction()
    }

    pub fn has_ended(&self) -> bool {
        self.shared.has_ended.load(Ordering::Acquire)
    }

    pub fn take(&self) -> Option<T> {
        self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl<T, Order> Drop for Handle<T, Order> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// Methods that a web worker could not offer.
impl<T: Portable> Job<T> {
    /// Runs a closure. Unless it `wakes_window`, its result waits for the next frame that comes anyway.
    pub fn on_thread(context: &egui::Context, wakes_window: bool, work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(Handle::spawn(context, wakes_window, |_, outbox| outbox.send(work())))
    }

    pub fn progress(&self) -> &Progress {
        &self.0.progress
    }

    /// Blocks until the job has ended, for five seconds at most. Only for when the window closes.
    pub fn wait_briefly(&self) {
        let is_running = |_: &u32| !self.0.has_ended();
        (0..500).take_while(is_running).for_each(|_| std::thread::sleep(Duration::from_millis(10)));
    }
}

//! Background work that can be cancelled, streams its results, and is never held up by its reader.
//!
//! A [`Task`] describes the work as plain data, and a [`Job`] is a task under way. On the desktop a job runs on a
//! thread. In a browser it runs in a web worker, which shares no memory with the page, so there tasks and results
//! are serialized. That is why many types derive `Serialize` for WebAssembly alone.

mod latest;

cfg_select! {
    target_family = "wasm" => {
        mod web_worker;
        use self::web_worker as runner;
        pub(super) use self::web_worker::serve_jobs;
    }
    _ => {
        mod thread;
        use self::thread as runner;
        pub(super) use self::thread::start_yielding_pool;
    }
}

use std::time::Duration;

pub(super) use self::latest::Latest;
use self::runner::Handle;
pub(super) use self::runner::{Inbox, Outbox, Portable};

/// Work that runs to its end unless it is cancelled.
pub(super) trait Task: Portable {
    type Output: Portable;
    /// See [`SteeredTask::IS_DROPPED_AT_ONCE`].
    const IS_DROPPED_AT_ONCE: bool = false;

    /// May send any number of results. Each replaces the last, if that has not been taken.
    fn run(self, outbox: &Outbox<Self::Output>);
}

/// Work that waits between its steps, and takes orders meanwhile.
pub(super) trait SteeredTask: Portable {
    type Order: Portable;
    type Output: Portable;
    /// Whether a [`Latest`] cancels it for a new question before its first answer, which would be of no use.
    const IS_DROPPED_AT_ONCE: bool = false;

    /// It is `async` because a web worker receives messages only while it waits.
    async fn run_steered(self, inbox: &Inbox<Self::Order>, outbox: &Outbox<Self::Output>);
}

impl<T: Task> SteeredTask for T {
    type Order = ();
    type Output = T::Output;
    const IS_DROPPED_AT_ONCE: bool = T::IS_DROPPED_AT_ONCE;

    async fn run_steered(self, _: &Inbox<()>, outbox: &Outbox<T::Output>) {
        self.run(outbox);
    }
}

/// The window's end of a task under way. Dropping it cancels the work.
pub(super) struct Job<T, Order = ()>(Handle<T, Order>);

impl<T: Portable, Order: Portable> Job<T, Order> {
    pub fn start(context: &egui::Context, task: impl SteeredTask<Order = Order, Output = T>) -> Self {
        Self(Handle::start(context, task))
    }

    pub fn order(&self, order: Order) {
        self.0.order(order);
    }

    /// How much of the work is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.0.fraction()
    }

    /// Takes the newest result, if any, and empties `slot` once its job has ended. See [`take_failures`] for one that fails.
    pub fn poll(slot: &mut Option<Self>) -> Option<T> {
        let job = slot.as_ref()?;
        // In this order, so that a last result cannot arrive unseen between the two.
        let (has_ended, result) = (job.0.has_ended(), job.0.take());
        slot.take_if(|_| has_ended);
        result
    }
}

fn wake_window(context: &egui::Context) {
    // Without a delay, egui would paint two frames.
    context.request_repaint_after(Duration::from_nanos(1));
}

fn failures_id() -> egui::Id {
    egui::Id::unique("failed jobs")
}

fn report_failure(context: &egui::Context, cause: String) {
    context.data_mut(|data| data.get_temp_mut_or_default::<Vec<String>>(failures_id()).push(cause));
}

/// Why jobs have failed since this was last asked.
pub(super) fn take_failures(context: &egui::Context) -> Vec<String> {
    context.data_mut(|data| data.remove_temp(failures_id())).unwrap_or_default()
}

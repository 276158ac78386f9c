//! Work on a background thread: cancellable, streaming, and never held up by its reader.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::support::progress::Progress;

struct Shared<T> {
    /// Only the latest result matters, so a new one replaces any that was not taken.
    latest: Mutex<Option<T>>,
    is_finished: AtomicBool,
}

/// The worker's end of a job.
pub(super) struct Outbox<T> {
    shared: Arc<Shared<T>>,
    context: egui::Context,
    pub progress: Progress,
}

impl<T> Outbox<T> {
    pub fn send(&self, result: T) {
        *self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        self.wake_window();
    }

    fn wake_window(&self) {
        if !self.progress.is_cancelled() {
            self.context.request_repaint();
        }
    }
}

/// Runs however the worker ends, so nobody waits for ever.
impl<T> Drop for Outbox<T> {
    fn drop(&mut self) {
        self.shared.is_finished.store(true, Ordering::Release);
        self.wake_window();
    }
}

/// The window's end of a job. Dropping it cancels the work.
pub(super) struct Job<T> {
    shared: Arc<Shared<T>>,
    pub progress: Progress,
}

impl<T: Send + 'static> Job<T> {
    pub fn stream(context: &egui::Context, work: impl FnOnce(&Outbox<T>) + Send + 'static) -> Self {
        let shared = Arc::new(Shared { latest: Mutex::new(None), is_finished: AtomicBool::new(false) });
        let progress = Progress::default();
        let outbox = Outbox { shared: shared.clone(), context: context.clone(), progress: progress.clone() };
        // If no thread can be had, the outbox is dropped and the job ends without a result.
        let _ = std::thread::Builder::new().spawn(move || work(&outbox));
        Self { shared, progress }
    }

    /// A job with one result.
    pub fn once(context: &egui::Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        Self::stream(context, |outbox| outbox.send(work(&outbox.progress)))
    }

    /// Blocks until the job has ended, for a few seconds at most. Only for when the window closes.
    pub fn wait_briefly(&self) {
        (0..500)
            .take_while(|_| !self.is_finished())
            .for_each(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
    }

    fn is_finished(&self) -> bool {
        self.shared.is_finished.load(Ordering::Acquire)
    }

    /// Takes the newest result, if any, and empties `slot` once its job has ended.
    pub fn poll(slot: &mut Option<Self>) -> Option<T> {
        let job = slot.as_ref()?;
        let was_finished = job.is_finished();
        let result = job.shared.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if was_finished {
            *slot = None;
        }
        result
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

//! Work on a background thread: cancellable, streaming, and never held up by its reader.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use std::time::{Duration, Instant};

use thread_priority::ThreadPriority;

use crate::support::progress::Progress;

/// A little below the window's, on each system's own scale. Much lower, and a window drawn without a GPU starves the work.
const WORKER_PRIORITY: u8 = cfg_select! {
    // Taken as it is, where an ordinary thread has 31.
    target_os = "macos" => 26,
    // 20 to 39 all mean "below normal".
    windows => 30,
    // Of 100, where the window has about 50.
    _ => 42,
};

/// Lets the window go first when every core is busy. Where the system refuses, they share evenly.
fn yield_to_the_window() {
    let _ = WORKER_PRIORITY.try_into().map(|value| ThreadPriority::Crossplatform(value).set_for_current());
}

/// Starts rayon's threads at the priority of a job, unless they are running already.
pub(super) fn start_yielding_pool() {
    let _ = rayon::ThreadPoolBuilder::new().start_handler(|_| yield_to_the_window()).build_global();
}

struct Shared<T> {
    /// Only the latest result matters, so a new one replaces any that was not taken.
    latest: Mutex<Option<T>>,
    is_finished: AtomicBool,
    has_failed: AtomicBool,
}

impl<T> Shared<T> {
    fn fail(&self, context: &egui::Context, cause: &str) {
        self.has_failed.store(true, Ordering::Release);
        context.data_mut(|data| data.get_temp_mut_or_default::<Vec<String>>(failures_id()).push(cause.to_owned()));
    }
}

fn failures_id() -> egui::Id {
    egui::Id::unique("failed jobs")
}

/// Why jobs have ended without doing their work, since this was last asked.
pub(super) fn take_failures(context: &egui::Context) -> Vec<String> {
    context.data_mut(|data| data.remove_temp(failures_id())).unwrap_or_default()
}

/// The worker's end of a job.
pub(super) struct Outbox<T> {
    shared: Arc<Shared<T>>,
    context: egui::Context,
    wakes_window: bool,
    pub progress: Progress,
}

impl<T> Outbox<T> {
    pub fn send(&self, result: T) {
        *self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        self.wake_window();
    }

    fn wake_window(&self) {
        if self.wakes_window && !self.progress.is_cancelled() {
            // Without a delay, egui would paint two frames.
            self.context.request_repaint_after(Duration::from_nanos(1));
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
        Self::start(context, true, work)
    }

    fn start(context: &egui::Context, wakes_window: bool, work: impl FnOnce(&Outbox<T>) + Send + 'static) -> Self {
        let shared = Arc::new(Shared {
            latest: Mutex::new(None),
            is_finished: AtomicBool::new(false),
            has_failed: AtomicBool::new(false),
        });
        let progress = Progress::default();
        let outbox =
            Outbox { shared: shared.clone(), context: context.clone(), wakes_window, progress: progress.clone() };
        let spawned = std::thread::Builder::new().spawn(move || {
            yield_to_the_window();
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| work(&outbox))) {
                let cause =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                outbox.shared.fail(&outbox.context, cause.unwrap_or("no cause is known"));
            }
        });
        if let Err(error) = spawned {
            shared.fail(context, &format!("no thread could be started: {error}"));
        }
        Self { shared, progress }
    }

    /// A job with one result.
    pub fn once(context: &egui::Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        Self::stream(context, |outbox| outbox.send(work(&outbox.progress)))
    }

    /// The same, for a result that can wait for the next frame that comes anyway.
    pub fn unannounced(context: &egui::Context, work: impl FnOnce(&Progress) -> T + Send + 'static) -> Self {
        Self::start(context, false, |outbox| outbox.send(work(&outbox.progress)))
    }

    /// Blocks until the job has ended, for a few seconds at most. Only for when the window closes.
    pub fn wait_briefly(&self) {
        (0..500).take_while(|_| !self.is_finished()).for_each(|_| std::thread::sleep(Duration::from_millis(10)));
    }

    fn is_finished(&self) -> bool {
        self.shared.is_finished.load(Ordering::Acquire)
    }

    /// Takes the newest result, if any, and empties `slot` once its job has ended.
    pub fn poll(slot: &mut Option<Self>) -> Option<T> {
        Self::poll_or_fail(slot).ok().flatten()
    }

    /// The same, for a caller that would otherwise start a failed job again and again.
    pub fn poll_or_fail(slot: &mut Option<Self>) -> Result<Option<T>, Failed> {
        let Some(job) = slot.as_ref() else { return Ok(None) };
        let was_finished = job.is_finished();
        let result = job.shared.latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        let has_failed =
            slot.take_if(|_| was_finished).is_some_and(|job| job.shared.has_failed.load(Ordering::Acquire));
        if has_failed { Err(Failed) } else { Ok(result) }
    }
}

/// A job has panicked. The user is told through [`take_failures`].
pub(super) struct Failed;

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// The answer to a question that keeps changing. One job runs at a time, and the next takes
/// whatever is asked by then.
pub(super) struct Latest<Q, A> {
    answered: Option<(Q, A)>,
    job: Option<Job<A>>,
    /// The question of the job; or, without one, a question whose job failed and that is not asked again.
    asked: Option<Q>,
    began: Instant,
    is_current: bool,
}

impl<Q, A> Default for Latest<Q, A> {
    fn default() -> Self {
        Self { answered: None, job: None, asked: None, began: Instant::now(), is_current: false }
    }
}

impl<Q: Clone + PartialEq + Send + 'static, A: Send + 'static> Latest<Q, A> {
    /// An answer that is late by less than this passes for motion.
    const PATIENCE: Duration = Duration::from_millis(150);

    pub fn ask(&mut self, context: &egui::Context, question: Option<Q>, answer: impl FnOnce(&Q) -> A + Send + 'static) {
        if let Ok(Some(answer)) = Job::poll_or_fail(&mut self.job) {
            (self.answered, self.job) = (self.asked.take().map(|question| (question, answer)), None);
        }
        self.is_current = self.answered.as_ref().is_some_and(|answered| Some(&answered.0) == question.as_ref());
        if let Some(question) =
            question.filter(|question| !self.is_current && self.job.is_none() && self.asked.as_ref() != Some(question))
        {
            (self.began, self.asked) = (Instant::now(), Some(question.clone()));
            context.request_repaint_after(Self::PATIENCE);
            self.job = Some(Job::once(context, move |_| answer(&question)));
        }
    }

    pub fn current(&self) -> Option<&A> {
        self.answered.as_ref().filter(|_| self.is_current).map(|answered| &answered.1)
    }

    /// The newest answer, with the question that it is to.
    pub fn last(&self) -> Option<&(Q, A)> {
        self.answered.as_ref()
    }

    pub fn is_overdue(&self) -> bool {
        !self.is_current && self.began.elapsed() >= Self::PATIENCE
    }
}

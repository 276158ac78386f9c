//! Ctrl-C, and the SIGTERM that a job scheduler sends: work gets to tidy up, and then the signal takes its course.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::support::progress::Progress;

const SIGNALS: [c_int; 2] = [SIGINT, SIGTERM];
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A signal that comes again after this long ends the process at once. Sooner, it is taken for the same
/// request: `timeout` sends one to the process and one to its group.
const GRACE: Duration = Duration::from_secs(1);

/// The number of the signal that came, or 0.
static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Progress that either signal cancels.
pub(super) fn interruptible() -> Progress {
    let (progress, is_grace_over) = (Progress::default(), Arc::new(AtomicBool::new(false)));
    let (watched, ends_grace) = (progress.clone(), is_grace_over.clone());
    // A handler may only set a flag, so a thread does the rest.
    let watcher = std::thread::Builder::new().spawn(move || {
        while RECEIVED.load(Ordering::Relaxed) == 0 {
            std::thread::sleep(POLL_INTERVAL);
        }
        watched.cancel();
        std::thread::sleep(GRACE);
        ends_grace.store(true, Ordering::Relaxed);
    });
    // Without a handler a signal still ends the process, and old files still stay whole.
    for signal in SIGNALS.into_iter().filter(|_| watcher.is_ok()) {
        let _ = flag::register_conditional_default(signal, is_grace_over.clone());
        let _ = flag::register_usize(signal, RECEIVED.clone(), signal as usize);
    }
    progress
}

/// If a signal came, ends the process by it. A shell stops a loop only for that, and not for an exit status.
pub(super) fn end_if_signalled() {
    if let signal @ 1.. = RECEIVED.load(Ordering::Relaxed) as c_int {
        let _ = low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    }
}

//! Takes an annealer through all its rounds, as fast as it goes.

use std::time::{Duration, Instant};

use super::annealer::{Annealer, Ending};
use crate::support::progress::Progress;

/// Runs to the end, or until cancelled. Steps are left out if they would take longer than `limit`. `observe` sees the
/// start and every frame.
pub(crate) fn run(
    annealer: &mut Annealer,
    limit: Option<Duration>,
    progress: &Progress,
    mut observe: impl FnMut(&Annealer),
) -> Ending {
    let (began, mut was_cut) = (Instant::now(), false);
    // The slack lets a run that is in time on the whole take every step, so that its seed decides the result.
    let is_past = |share: f64| {
        progress.is_cancelled() || limit.is_some_and(|limit| began.elapsed() > limit.mul_f64(0.25 + 0.75 * share))
    };
    loop {
        observe(annealer);
        match annealer.ending() {
            Some(Ending::Completed) if was_cut => return Ending::OutOfTime,
            Some(ending) => return ending,
            None if progress.is_cancelled() => annealer.stop_at_best(),
            None => {
                let share = annealer.schedule().time_before(annealer.snapshot().round + 1);
                was_cut |= !annealer.work(false, &|| is_past(share));
                annealer.end_round(&|| is_past(1.0));
                progress.set_fraction(share);
            }
        }
    }
}

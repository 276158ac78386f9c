//! Runs a greedy, a cooled and a hot chain side by side, slowly enough to be watched.

use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Inbox, Outbox, SteeredTask};
use crate::fit::annealer::Problem;
use crate::fit::history::History;
use crate::fit::rivals::Rivals;

/// The rounds between two updates of the screen, and the least time between them.
const ROUNDS_A_PICTURE: usize = 5;
const PICTURE_INTERVAL: Duration = Duration::from_millis(80);

/// The chains as far as they have come.
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::app) struct Race {
    pub histories: [History; 3],
    pub steps: u64,
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct RaceTask(pub Problem);

impl SteeredTask for RaceTask {
    type Order = ();
    type Output = Race;

    async fn run_steered(self, inbox: &Inbox<()>, outbox: &Outbox<Race>) {
        // The window has checked the problem, so an error here only ends the race.
        let Ok(mut rivals) = Rivals::new(&self.0, &outbox.progress) else { return };
        let show = |rivals: &Rivals| outbox.send(Race { histories: rivals.histories.clone(), steps: rivals.steps });
        show(&rivals);
        loop {
            let began = Instant::now();
            let is_over = !(0..ROUNDS_A_PICTURE).all(|_| rivals.advance(&outbox.progress));
            show(&rivals);
            if is_over || inbox.wait(PICTURE_INTERVAL.saturating_sub(began.elapsed())).await.is_none() {
                return;
            }
        }
    }
}

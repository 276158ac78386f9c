//! Runs a greedy, a cooled and a hot chain side by side, slowly enough to be watched.

use std::time::Duration;

use web_time::Instant;

use crate::app::job::{Inbox, Outbox, SteeredTask};
use crate::fit::history::History;
use crate::fit::request::Problem;
use crate::fit::rivals::Rivals;
use crate::fit::schedule::FRAME_RATE;

/// The three chains as far as they have come.
pub(in crate::app) type Race = [History; 3];

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct RaceTask(pub Problem);

impl SteeredTask for RaceTask {
    type Order = ();
    type Output = Race;

    async fn run_steered(self, inbox: &Inbox<()>, outbox: &Outbox<Race>) {
        // The window has checked the problem, so an error here only ends the race.
        let Ok(mut rivals) = Rivals::new(&self.0) else { return };
        outbox.send(rivals.histories.clone());
        loop {
            let (began, frame) = (Instant::now(), Duration::from_secs_f64(1.0 / FRAME_RATE));
            let goes_on = rivals.advance(&outbox.progress);
            outbox.send(rivals.histories.clone());
            if !goes_on || inbox.wait(frame.saturating_sub(began.elapsed())).await.is_none() {
                return;
            }
        }
    }
}

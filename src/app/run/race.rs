//! The three rival chains, at a pace that can be watched.

use std::time::{Duration, Instant};

use crate::app::job::{Job, Outbox};
use crate::fit::FitError;
use crate::fit::annealer::Problem;
use crate::fit::history::History;
use crate::fit::rivals::Rivals;

/// A race is shown in pictures of so many rounds each, no sooner than this after each other.
const ROUNDS_A_PICTURE: usize = 5;
const PICTURE_INTERVAL: Duration = Duration::from_millis(80);

/// The chains as far as they have come.
pub(in crate::app) struct Race {
    pub histories: [History; 3],
    pub steps: u64,
}

pub(super) fn start(context: &egui::Context, problem: Problem) -> Job<Race> {
    // The window has checked the problem, so an error here only ends the race.
    Job::stream(context, move |outbox| drop(run(&problem, outbox)))
}

fn run(problem: &Problem, outbox: &Outbox<Race>) -> Result<(), FitError> {
    let (mut rivals, mut is_over) = (Rivals::new(problem, &outbox.progress)?, false);
    let show = |rivals: &Rivals| outbox.send(Race { histories: rivals.histories.clone(), steps: rivals.steps });
    show(&rivals);
    while !is_over {
        let began = Instant::now();
        is_over = !(0..ROUNDS_A_PICTURE).all(|_| rivals.advance(&outbox.progress));
        show(&rivals);
        std::thread::sleep(PICTURE_INTERVAL.saturating_sub(began.elapsed()));
    }
    Ok(())
}

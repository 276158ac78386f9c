//! Each task of each lesson, done through input events, and each of its claims, checked on the data that is drawn.

mod annealing;
mod challenges;
mod construction;
mod growth;
mod hubs;
mod real_network;
mod small_network;
mod theory;
mod tuning;

use super::Window;
use crate::figure::series::Datum;

impl Window {
    /// At a step, counted from 1, of the lesson whose title starts so.
    pub(super) fn in_lesson(title: &str, step: usize) -> Self {
        let mut window = Self::new();
        window.choose(&["Lessons", title]);
        (1..step).for_each(|_| window.next_step());
        window
    }

    /// Goes on, and answers any question rightly.
    pub(super) fn next_step(&mut self) {
        let answer =
            self.workspace().active_lesson.as_ref().unwrap().next_question().map(|question| question.answer.clone());
        self.click("Next");
        if let Some(answer) = answer {
            self.click(&answer);
            assert!(self.shows("Right: "));
        }
        self.wait_until(|window| window.app().derived.is_current());
    }
}

fn heights(curve: &[Datum]) -> Vec<f64> {
    curve.iter().filter_map(|datum| datum.y).collect()
}

/// The places of the peaks that an eye would count: each rises above the valleys beside it by `prominence`.
fn peaks(curve: &[Datum], prominence: f64) -> Vec<f64> {
    let (mut peaks, mut valley, mut top) = (Vec::new(), 0.0, None::<(f64, f64)>);
    for (x, y) in curve.iter().filter_map(|datum| Some((datum.x, datum.y?))).chain([(f64::NAN, 0.0)]) {
        match top {
            Some((place, height)) if height - y > prominence => {
                peaks.push(place);
                (valley, top) = (y, None);
            }
            _ if y > top.map_or(valley + prominence, |top| top.1) => top = Some((x, y)),
            _ => valley = f64::min(valley, y),
        }
    }
    peaks
}

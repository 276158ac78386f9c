//! The times of single frames of the window. `speed.py` runs this and reads its JSON.
//!
//! Frames are paced at 60 a second and judged by their 99th percentile, which a benchmark harness does not offer.

use std::hint::black_box;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2};
use mfng::app::Probe;
use serde_json::{Value, json};

const FRAME: Duration = Duration::from_micros(16_667);
/// On the transitivity, in the bar of numbers.
const NUMBER: Pos2 = pos2(615.0, 28.0);

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let result = match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["drag", model] => lone_drag(Probe::first_cell, model),
        ["steering", model] => lone_drag(|_| NUMBER, model),
        ["first-dots", model] => first_dots(model),
        ["frames", model, annealed] => frames(model, annealed),
        _ => json!("run benches/speed.py"),
    };
    println!("{result}");
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    black_box(work());
    began.elapsed().as_secs_f64()
}

/// Runs a frame, waits for the next, and returns the work's time on the clock and on the processor.
fn paced(probe: &mut Probe, events: Vec<Event>) -> [f64; 2] {
    let began = cpu_time::ThreadTime::now();
    let took = seconds(|| probe.frame(events));
    let computed = began.elapsed().as_secs_f64();
    std::thread::sleep(FRAME.saturating_sub(Duration::from_secs_f64(took)));
    [took, computed]
}

fn opened(file: &str) -> Probe {
    let mut probe = Probe::opening(file.into());
    (0..60).for_each(|_| _ = paced(&mut probe, Vec::new()));
    probe
}

fn holding(place: fn(&Probe) -> Pos2, file: &str) -> (Probe, Pos2) {
    let mut probe = opened(file);
    let place = place(&probe);
    let press =
        Event::PointerButton { pos: place, button: PointerButton::Primary, pressed: true, modifiers: Modifiers::NONE };
    for event in [Event::PointerMoved(place), press, Event::PointerMoved(place + egui::vec2(0.0, 10.0))] {
        paced(&mut probe, vec![event]);
    }
    (probe, place)
}

/// One frame of the drag, which must edit the model.
fn drag(probe: &mut Probe, place: Pos2, frame: u32) -> [f64; 2] {
    let (before, offset) = (probe.model().clone(), 30.0 + 15.0 * (frame as f32 * 0.2).sin());
    let took = paced(probe, vec![Event::PointerMoved(place + egui::vec2(0.0, offset))]);
    assert!(*probe.model() != before, "the pointer is on nothing that can be dragged");
    took
}

/// A drag with no annealer running.
fn lone_drag(place: fn(&Probe) -> Pos2, file: &str) -> Value {
    let (mut probe, place) = holding(place, file);
    (0..200).map(|frame| drag(&mut probe, place, frame)[0]).collect()
}

fn first_dots(file: &str) -> Value {
    let (mut probe, cell) = holding(Probe::first_cell, file);
    let wait = |frame: u32| {
        let began = Instant::now();
        drag(&mut probe, cell, frame);
        loop {
            let took = began.elapsed().as_secs_f64() + paced(&mut probe, Vec::new())[0];
            if probe.has_dots() {
                return took;
            }
        }
    };
    (0..50).map(wait).collect()
}

/// Each edit restarts the sampling. An edit would also end a run, so a second explorer anneals meanwhile.
fn frames(file: &str, annealed: &str) -> Value {
    let ((mut probe, cell), mut other) = (holding(Probe::first_cell, file), opened(annealed));
    other.frame(vec![Event::Key {
        key: Key::F5,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    }]);
    std::thread::sleep(Duration::from_secs(1));
    let times = (0..1000).map(|frame| drag(&mut probe, cell, frame)).collect();
    other.frame(Vec::new());
    assert!(other.is_annealing(), "the run ended too soon");
    times
}

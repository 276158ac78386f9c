//! The timings that cannot be taken from outside the process. `speed.py` runs this and reads its JSON.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2};
use mfng::app::Probe;
use mfng::{Budget, Measure, Model, Sampler, Statistics, read_model};
use serde_json::{Value, json};

const FRAME: Duration = Duration::from_micros(16_667);
/// In the first cell of a measure with four boxes.
const CELL: Pos2 = pos2(62.0, 95.0);
/// On the transitivity, in the list of numbers.
const NUMBER: Pos2 = pos2(380.0, 685.0);

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let result = match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["statistics", model] => statistics(&read_model(model)?.value)?,
        ["full-matrix", model] => full_matrix(&read_model(model)?.value),
        ["steering", model] => steering(model),
        ["first-dots", model] => first_dots(model),
        ["frames", model, annealed] => frames(model, annealed),
        _ => json!("run benches/speed.py"),
    };
    println!("{result}");
    Ok(())
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    black_box(work());
    began.elapsed().as_secs_f64()
}

fn statistics(model: &Model) -> Result<Value, Box<dyn Error>> {
    let graph = Sampler::new(model, 1, Budget::default())?.graph()?;
    Ok((0..3).map(|_| seconds(|| Statistics::of(&graph))).collect())
}

/// The degree distribution up to 200 as the paper states it: from every box, then a Poisson for every row.
fn full_matrix(model: &Model) -> Value {
    let ln_factorials: Vec<f64> =
        (0..=200).map(|degree| (1..=degree).map(|factor| f64::from(factor).ln()).sum()).collect();
    let spread = |outer: &[f64], inner: &[f64]| {
        outer.iter().flat_map(|x| inner.iter().map(move |y| x * y)).collect::<Vec<f64>>()
    };
    let evaluate = |measure: &Measure| {
        let (mut lengths, mut matrix) = (vec![1.0], vec![vec![1.0]]);
        for _ in 0..model.iterations() {
            lengths = spread(&lengths, measure.lengths());
            matrix = matrix.iter().flat_map(|outer| measure.rows().map(|inner| spread(outer, inner))).collect();
        }
        let mut shares = [0.0; 201];
        for (row, length) in matrix.iter().zip(&lengths) {
            let mean = model.nodes() as f64 * row.iter().zip(&lengths).map(|(p, length)| p * length).sum::<f64>();
            let ln_mean = mean.ln();
            for (degree, share) in shares.iter_mut().enumerate() {
                *share += length * (degree as f64 * ln_mean - mean - ln_factorials[degree]).exp();
            }
        }
        shares
    };
    (0..200).map(|_| seconds(|| evaluate(black_box(model.measure())))).collect()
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

fn holding(place: Pos2, file: &str) -> Probe {
    let mut probe = opened(file);
    let press =
        Event::PointerButton { pos: place, button: PointerButton::Primary, pressed: true, modifiers: Modifiers::NONE };
    for event in [Event::PointerMoved(place), press, Event::PointerMoved(place + egui::vec2(0.0, 10.0))] {
        paced(&mut probe, vec![event]);
    }
    probe
}

/// One frame of the drag, which must edit the model.
fn drag(probe: &mut Probe, place: Pos2, frame: u32) -> [f64; 2] {
    let (before, offset) = (probe.model().clone(), 30.0 + 15.0 * (frame as f32 * 0.2).sin());
    let took = paced(probe, vec![Event::PointerMoved(place + egui::vec2(0.0, offset))]);
    assert!(*probe.model() != before, "the pointer is on nothing that can be dragged");
    took
}

fn steering(file: &str) -> Value {
    let mut probe = holding(NUMBER, file);
    (0..200).map(|frame| drag(&mut probe, NUMBER, frame)[0]).collect()
}

fn first_dots(file: &str) -> Value {
    let mut probe = holding(CELL, file);
    let wait = |frame: u32| {
        let began = Instant::now();
        drag(&mut probe, CELL, frame);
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
    let (mut probe, mut other) = (holding(CELL, file), opened(annealed));
    other.frame(vec![Event::Key {
        key: Key::F5,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    }]);
    // A run starts slowly, and takes this long to reach the machine's speed.
    std::thread::sleep(Duration::from_secs(8));
    let times = (0..1000).map(|frame| drag(&mut probe, CELL, frame)).collect();
    other.frame(Vec::new());
    assert!(other.is_annealing(), "the run ended too soon");
    times
}

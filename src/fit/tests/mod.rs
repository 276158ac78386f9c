mod card;
mod likeness;
mod request;
mod watching;

use std::sync::Arc;

use super::advice;
use super::annealer::{Annealer, Ending};
use super::card::{Card, Verdict};
use super::chain::Move;
use super::evaluator::Evaluator;
use super::history::Snapshot;
use super::objective::{Distance, Objective};
use super::request::{Problem, Request};
use super::settings::{Energy, Locks, Method, Search, Settings};
use super::target::{Curve, Function, Goal, Property, Shape, Target, check_all};
use super::{drawing, driver};
use crate::model::tests::{assert_close, free_model, full_matrix, generator};
use crate::model::{Form, Measure, Model};
use crate::network::{Graph, Quantity, Statistics};
use crate::sample::Sampler;
use crate::support::budget::Budget;
use crate::support::progress::Progress;
use crate::theory::{Theory, Variant};

fn blank(boxes: usize, iterations: u32, nodes: u64) -> Model {
    Model::new(Measure::uniform(boxes, Form::Free), iterations, nodes).unwrap()
}

/// A random measure, scaled towards mean degree 12.
fn hidden(seed: u64) -> Model {
    let measure = Measure::random(2, Form::Free, &mut generator(seed));
    blank(2, 3, 500).with_measure(measure.with_density((12.0f64 / 500.0).cbrt()))
}

fn problem(start: &Model, targets: &[Target], settings: &Settings, steps: u64) -> Problem {
    let settings = Settings { steps: Some(steps), ..settings.clone() };
    Problem { start: start.clone(), targets: targets.to_vec(), settings, seed: 1 }
}

/// The annealer at its end, and all its frames.
fn run(problem: &Problem) -> (Annealer, Vec<Snapshot>) {
    let (mut annealer, mut frames) = (Annealer::new(problem).unwrap(), Vec::new());
    driver::run(&mut annealer, None, &Progress::default(), |annealer| frames.push(annealer.snapshot().clone()));
    (annealer, frames)
}

fn anneal(start: &Model, targets: &[Target], settings: &Settings, steps: u64) -> Model {
    run(&problem(start, targets, settings, steps)).0.snapshot().current.model.clone()
}

fn each_energy() -> [Settings; 2] {
    [Energy::Likeness, Energy::Paper].map(|energy| Settings { energy: Some(energy), ..Settings::default() })
}

fn table(property: Property, points: Vec<[f64; 2]>) -> Target {
    Goal::Curve(Curve::new(property, Shape::Points { name: "table".to_owned(), points })).into()
}

fn formula(text: &str, range: [f64; 2]) -> Target {
    let shape = Shape::Function { range, function: Function::Formula(text.to_owned()) };
    Goal::Curve(Curve::new(Property::Degrees, shape)).into()
}

fn sample(model: &Model, seed: u64) -> Graph {
    Sampler::new(model, seed, Budget::default()).unwrap().graph().unwrap()
}

fn network(graph: &Graph) -> Target {
    Goal::of_network("sample".to_owned(), graph, &Progress::default()).unwrap().into()
}

/// A curve by a route that the annealer does not take: degree by degree, or from the full matrix.
fn curve(model: &Model, property: Property, places: &[f64]) -> Vec<f64> {
    let theory = Theory::new(model, Variant::Exact);
    let value = |place: f64| match property {
        Property::Degrees => theory.at_degree(place as u64).probability,
        Property::ClusteringByDegree => theory.at_degree(place as u64).clustering.unwrap(),
        Property::Annd => theory.at_degree(place as u64).annd.unwrap(),
        Property::Clustering => {
            let rows = full_matrix(model).0.into_iter().zip(theory.clustering_by_row().unwrap());
            let share = |clustering: f64| (1.0 - (clustering - place).abs() / (places[1] - places[0])).max(0.0);
            rows.map(|(length, clustering)| length * share(clustering.unwrap())).sum()
        }
    };
    places.iter().copied().map(value).collect()
}

fn error(actual: &[f64], wanted: &[f64]) -> f64 {
    let misses = actual.iter().zip(wanted).map(|(x, y)| (x - y).abs() / x.max(*y).max(1e-300));
    misses.sum::<f64>() / actual.len() as f64
}

#[test]
fn each_curve_of_a_hidden_measure_is_found_again() {
    for (seed, property) in (1..).zip(Property::ALL.into_iter().cycle().take(8)) {
        let hidden = hidden(seed);
        let places: Vec<f64> = if property == Property::Clustering {
            let [least, most] = Theory::new(&hidden, Variant::Exact).clustering_range(1e-9);
            (0..5).map(|step| least + (most - least) * f64::from(step) / 4.0).collect()
        } else {
            // With degree 0, a distribution is of all nodes.
            (if property == Property::Degrees { 0 } else { 2 }..=25).map(f64::from).collect()
        };
        let wanted = curve(&hidden, property, &places);
        let target = table(property, places.iter().zip(&wanted).map(|(x, y)| [*x, *y]).collect());
        let start = blank(2, 3, 500);
        for settings in each_energy() {
            let fitted = anneal(&start, std::slice::from_ref(&target), &settings, 4000);
            let [before, after] = [&start, &fitted].map(|model| error(&curve(model, property, &places), &wanted));
            assert!(before > 0.3 && after < 0.02, "{property:?}, seed {seed}, {settings:?}: from {before} to {after}");
        }
    }
}

#[test]
fn the_numbers_of_a_hidden_measure_are_found_again() {
    let value = |model: &Model, quantity| Theory::new(model, Variant::Exact).value(quantity).unwrap();
    let quantities = [Quantity::MeanDegree, Quantity::Wedges, Quantity::Transitivity, Quantity::Assortativity];
    let targets = quantities.map(|quantity| Goal::Value { quantity, value: value(&hidden(9), quantity) }.into());
    for settings in each_energy() {
        let fitted = anneal(&blank(2, 3, 500), &targets, &settings, 3000);
        for quantity in quantities {
            assert_close(value(&fitted, quantity), value(&hidden(9), quantity), 0.02);
        }
    }
}

#[test]
fn a_sampled_network_gets_a_model_with_its_counts() {
    let source = free_model(&[0.3, 0.7], &[&[0.9, 0.2], &[0.2, 0.35]], 5, 1500);
    let (statistics, target) = (Statistics::of(&sample(&source, 3)), network(&sample(&source, 3)));
    let settings = Settings::default();
    let theory = Theory::new(&anneal(&blank(3, 2, 1500), &[target], &settings, 2000), Variant::Exact);
    for quantity in [Quantity::Edges, Quantity::Wedges, Quantity::Triangles] {
        assert_close(theory.value(quantity).unwrap(), statistics.value(quantity).unwrap(), 0.05);
    }
}

#[test]
fn the_energy_of_one_curve_is_the_papers_error() {
    let (model, places) = (hidden(2), (1..=60).map(f64::from).collect::<Vec<_>>());
    let total: f64 = places.iter().map(|degree| degree.powi(-2)).sum();
    let wanted: Vec<f64> = places.iter().map(|degree| degree.powi(-2) / total).collect();
    let objective = Arc::new(Objective::new(&[formula("d^-2", [1.0, 60.0])], Energy::Paper).unwrap());
    let energy = Evaluator::new(objective).energy(&model, Distance::Relative);
    assert_close(energy, error(&curve(&model, Property::Degrees, &places), &wanted), 1e-9);
}

#[test]
fn threads_and_batches_do_not_change_the_result() {
    let targets = [formula("d^-2", [1.0, 30.0])];
    let on_threads = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| anneal(&hidden(1), &targets, &Settings::default(), 1200))
    };
    // Each round is interrupted again and again, as in a window that is short of time.
    let mut annealer = Annealer::new(&problem(&hidden(1), &targets, &Settings::default(), 1200)).unwrap();
    let questions = std::sync::atomic::AtomicU64::new(0);
    while annealer.ending().is_none() {
        if annealer.work(false, &|| questions.fetch_add(1, std::sync::atomic::Ordering::Relaxed) % 7 == 6) {
            annealer.end_round(&|| false);
        }
    }
    assert_eq!([on_threads(1), on_threads(3)], [0; 2].map(|_| annealer.snapshot().current.model.clone()));
    assert_ne!(on_threads(1), hidden(1));
}

#[test]
fn locked_cells_and_boundaries_hold_and_the_rest_moves() {
    for form in [Form::Free, Form::Normalized] {
        let start = Model::new(Measure::random(3, form, &mut generator(4)), 2, 400).unwrap();
        let locks = Locks { cells: [(0, 1), (2, 2)].into(), boundaries: [1].into() };
        let fitted = anneal(&start, &[formula("1/d", [1.0, 30.0])], &Settings { locks, ..Settings::default() }, 400);
        let (before, after) = (start.measure(), fitted.measure());
        assert_close(after.probability(1, 0), before.probability(0, 1), 1e-12);
        assert_close(after.probability(2, 2), before.probability(2, 2), 1e-12);
        assert_close(after.boundary(1), before.boundary(1), 1e-12);
        assert!((after.boundary(2) - before.boundary(2)).abs() > 1e-3);
    }
}

#[test]
fn the_classic_chain_changes_one_thing_and_accepts_at_the_metropolis_rate() {
    let settings = Settings { method: Method::Classic, temperatures: Some([0.003; 2]), ..Settings::default() };
    let classic = problem(&hidden(3), &[formula("d^-1", [1.0, 20.0])], &settings, 5000);
    let mut annealer = Annealer::new(&classic).unwrap();
    let (mut accepted, mut expected, mut variance) = (0.0, 0.0, 0.0);
    for _ in 0..5000 {
        if annealer.ending().is_some() {
            annealer = Annealer::at_round(
                &Problem { start: annealer.snapshot().current.model.clone(), ..classic.clone() },
                0,
                Some(annealer.snapshot()),
            )
            .unwrap();
        }
        annealer.work(true, &|| false);
        let step = annealer.last_step.clone().unwrap();
        annealer.end_round(&|| false);
        let [from, to] = [&step.from, &step.to].map(|found| found.model.measure());
        let differs = |x: f64, y: f64| (x / y - 1.0).abs() > 1e-12;
        let mut changed = from.cells().filter(|&(a, b)| differs(from.probability(a, b), to.probability(a, b)));
        assert!(changed.all(|(a, b)| step.tried == Move::Cell(a, b)));
        assert!(!differs(from.boundary(1), to.boundary(1)) || step.tried == Move::Boundary(1));
        let chance = f64::min(1.0, ((step.from.energy - step.to.energy) / 0.003).exp());
        assert_close(step.chance, chance, 1e-9);
        accepted += f64::from(u8::from(step.accepted));
        expected += chance;
        variance += chance * (1.0 - chance);
    }
    assert!(variance > 100.0 && (accepted - expected).abs() < 4.0 * variance.sqrt(), "{accepted} against {expected}");
}

#[test]
fn a_cancelled_run_keeps_the_best_that_it_saw() {
    let problem = problem(&hidden(1), &[formula("d^-2", [1.0, 30.0])], &Settings::default(), 2000);
    let (mut annealer, progress, mut lowest) = (Annealer::new(&problem).unwrap(), Progress::default(), f64::INFINITY);
    let ending = driver::run(&mut annealer, None, &progress, |annealer| {
        if annealer.ending().is_none() {
            lowest = lowest.min(annealer.snapshot().current.energy);
        }
        if annealer.snapshot().round == 60 {
            progress.cancel();
        }
    });
    let Snapshot { round, current, .. } = annealer.snapshot();
    assert_eq!((ending, *round), (Ending::Stopped, 60));
    assert!(current.energy < lowest);
    assert_close(problem.energy_function().unwrap()(&current.model), current.energy, 1e-9);
}

#[test]
fn targets_out_of_reach_get_a_reason_and_a_remedy_that_helps() {
    let (narrow, start) = ([formula("exp(-(d-20)^2/8)", [12.0, 28.0])], blank(2, 1, 5000));
    let fit = |start: &Model| {
        let model = anneal(start, &narrow, &Settings::default(), 1000);
        Card::new(&model, &narrow).unwrap()
    };
    let advice = advice::after_fit(&start, &narrow, Search::default(), Verdict::Poor).unwrap();
    assert!(advice.reason.contains("narrower than a Poisson"), "{}", advice.reason);
    assert_eq!(fit(&start).verdict(), Verdict::Poor);
    let error = |start: &Model| fit(start).rows[0].error.unwrap();
    assert!(error(&advice.remedy.unwrap().applied_to(&start)) < 0.6 * error(&start));

    let dense = [formula("exp(-(d-60)^2/200)", [35.0, 85.0])];
    let normalized = Model::new(Measure::uniform(2, Form::Normalized), 8, 100).unwrap();
    let advice = advice::after_fit(&normalized, &dense, Search::default(), Verdict::Poor).unwrap();
    assert!(
        advice.reason.contains("too dense for the normalized form") && advice.remedy.unwrap().form == Some(Form::Free)
    );
}

#[test]
fn bad_targets_are_refused_with_their_cause() {
    let cases = [
        (formula("d^-2", [0.0, 9.0]), "inf at d = 0"),
        (formula("5 - d", [1.0, 9.0]), "not negative"),
        (formula("d", [9.0, 1.0]), "must end after it starts"),
        (formula("2 * (d", [1.0, 9.0]), "character"),
        (Goal::Value { quantity: Quantity::Assortativity, value: 3.0 }.into(), "from −1 to 1"),
        (Target { weight: f64::NAN, ..formula("d", [1.0, 9.0]) }, "weight"),
    ];
    for (target, cause) in cases {
        let error = check_all(&[target]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_stroke_redraws_only_where_it_passes() {
    let mut targets = vec![formula("1", [1.0, 20.0])];
    drawing::add_stroke(&mut targets, Property::Degrees, [0.0, 30.0], &[[5.0, 0.01], [8.0, 0.01]]);
    let points = targets[0].goal.degree_shares().unwrap();
    assert_eq!(points.len(), 20);
    for [degree, share] in points {
        assert_close(share, if (5.0..=8.0).contains(&degree) { 0.01 } else { 0.05 }, 1e-12);
    }
}

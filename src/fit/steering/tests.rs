use rand::RngExt as _;

use super::slopes::Slopes;
use super::*;
use crate::fit::space::Space;
use crate::model::Measure;
use crate::model::tests::{assert_close, free_model, generator};
use crate::theory::classes::Digits;
use crate::theory::{Theory, Variant};

fn communities() -> Model {
    free_model(&[0.2, 0.3, 0.5], &[&[0.8, 0.05, 0.2], &[0.05, 0.6, 0.04], &[0.2, 0.04, 0.3]], 4, 2000)
}

fn value(model: &Model, quantity: Quantity) -> f64 {
    Theory::new(model, Variant::Exact).value(quantity).unwrap()
}

fn steered(model: &Model, quantity: Quantity, value: f64, held: &[Quantity]) -> Steered {
    steer(model, Constraint { quantity, value }, held, &Locks::default())
}

/// In logarithms. Lengths count only by their ratios.
fn distance(a: &Model, b: &Model) -> f64 {
    let (a, b) = (a.measure(), b.measure());
    let cells = a.cells().map(|(i, j)| (a.probability(i, j) / b.probability(i, j)).ln());
    let lengths: Vec<f64> = a.lengths().iter().zip(b.lengths()).map(|(a, b)| (a / b).ln()).collect();
    let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
    cells.chain(lengths.iter().map(|length| length - mean)).map(|part| part * part).sum::<f64>().sqrt()
}

#[test]
fn each_number_takes_its_value_while_another_is_held_on_random_measures() {
    let mut random = generator(1);
    for round in 0..48 {
        let form = [Form::Free, Form::Normalized][round % 2];
        let measure = Measure::random(3 + round % 3, form, &mut random);
        let model = Model::new(measure, 3, 100).unwrap().with_mean_degree(4.0);
        let [quantity, held] = [round / 2, round / 2 + 1 + round / 8 % 3].map(|index| STEERABLE[index % 4]);
        let wanted = value(&model, quantity) * 1.15;
        let Steered { model: after, obstacle } = steered(&model, quantity, wanted, &[held]);
        assert_eq!(obstacle, None, "round {round}");
        assert!((value(&after, quantity) - wanted).abs() < 1e-6 * wanted.abs().max(0.1), "round {round}");
        assert!((value(&after, held) - value(&model, held)).abs() < 1e-6, "round {round}");
    }
}

#[test]
fn no_random_direction_reaches_the_value_sooner() {
    let (model, mut random) = (communities(), generator(2));
    let wanted = 2.0 * value(&model, Quantity::Transitivity);
    let nearest = steered(&model, Quantity::Transitivity, wanted, &[]).model;
    let radius = distance(&model, &nearest);
    let mut best = 0.0f64;
    for _ in 0..3000 {
        // Near the answer, where a better one would be, and then back to just within its distance.
        let mut blend = |from: f64, to: f64| (to / from).ln() + random.random_range(-0.03..0.03);
        let (from, to) = (model.measure(), nearest.measure());
        let cells: Vec<f64> = from.cells().map(|(a, b)| blend(from.probability(a, b), to.probability(a, b))).collect();
        let lengths: Vec<f64> = (0..3).map(|a| blend(from.lengths()[a], to.lengths()[a])).collect();
        let at = |share: f64| {
            let lengths: Vec<f64> =
                from.lengths().iter().zip(&lengths).map(|(l, step)| l * (share * step).exp()).collect();
            let mut measure = Measure::new(&lengths, &from.rows().collect::<Vec<_>>(), Form::Free).unwrap();
            from.cells().zip(&cells).for_each(|((a, b), step)| measure.scale_cell(a, b, (share * step).exp()));
            model.with_measure(measure)
        };
        best = best.max(value(&at(0.995 * radius / distance(&model, &at(1.0))), Quantity::Transitivity));
    }
    assert!(best < wanted && best > 0.98 * wanted, "{best} beside {wanted}");
}

#[test]
fn locks_and_zeros_hold() {
    let model = communities().with_knobs(&[(crate::model::knob::Knob::Cell(1, 2), 0.0)]).unwrap();
    let locks = Locks { cells: [(0, 0)].into(), boundaries: [2].into() };
    let after = steer(&model, Constraint { quantity: Quantity::MeanDegree, value: 12.0 }, &[], &locks).model;
    assert_close(after.mean_degree(), 12.0, 1e-7);
    assert_eq!([after.measure().probability(0, 0), after.measure().probability(2, 1)], [0.8, 0.0]);
    assert_close(after.measure().boundary(2), 0.5, 1e-12);
}

#[test]
fn a_measure_of_equal_cells_can_be_steered_both_ways() {
    let model = Model::new(Measure::uniform(2, Form::Normalized), 3, 600).unwrap();
    for wanted in [-0.25, 0.25] {
        let after = steered(&model, Quantity::Assortativity, wanted, &[Quantity::MeanDegree]).model;
        assert_close(value(&after, Quantity::Assortativity), wanted, 1e-6);
        assert_close(after.mean_degree(), model.mean_degree(), 1e-6);
    }
}

#[test]
fn at_the_edge_it_stops_and_says_why() {
    let (free, isolated) = (communities(), Quantity::IsolatedFraction);
    let stopped = steered(&free, isolated, 1e-9, &[Quantity::MeanDegree]);
    let even = (1.0 - free.density()).powi(1999);
    assert!(stopped.obstacle.unwrap().contains(&format!("equal rows leave {}", percent(even))));
    assert!((even..1.2 * even).contains(&value(&stopped.model, isolated)));
    assert_close(stopped.model.mean_degree(), free.mean_degree(), 1e-6);

    let cause = |steered: Steered| steered.obstacle.unwrap();
    let single = Model::new(Measure::uniform(1, Form::Normalized), 2, 50).unwrap();
    assert!(cause(steered(&single, Quantity::Assortativity, 0.5, &[])).contains("undefined"));
    assert!(cause(steered(&free, Quantity::MeanDegree, 5000.0, &[])).contains("only 1,999 others"));
    let locks = Locks { cells: free.measure().cells().collect(), boundaries: [1, 2].into() };
    let wanted = Constraint { quantity: Quantity::Transitivity, value: 0.2 };
    assert!(cause(steer(&free, wanted, &[], &locks)).contains("locked"));
    assert!(cause(steered(&free, isolated, 0.999, &[Quantity::MeanDegree])).contains("while mean degree is held"));
    assert!(
        cause(steered(&free.with_measure(free.measure().with_boxes(16)).with_iterations(7), isolated, 0.5, &[]))
            .contains("classes")
    );
}

#[test]
fn slopes_are_in_proportion_to_what_a_small_edit_does() {
    let model = communities();
    for quantity in STEERABLE {
        let slopes = Slopes::of(&model, quantity).unwrap();
        let effect = |(a, b): (usize, usize)| {
            let mut measure = model.measure().clone();
            measure.scale_cell(a, b, 1.0001);
            value(&model.with_measure(measure), quantity) - value(&model, quantity)
        };
        let (first, first_slope) = slopes.cells[0];
        for &(cell, slope) in &slopes.cells {
            assert!(slope * effect(cell) > 0.0);
            assert_close(slope / first_slope, effect(cell) / effect(first), 5e-3);
        }
        let mut measure = model.measure().clone();
        measure.move_boundary(2, 0.5001, 0.0);
        assert!(slopes.boundaries[1] * (value(&model.with_measure(measure), quantity) - value(&model, quantity)) > 0.0);
    }
}

#[test]
fn derivatives_are_those_of_finite_differences_in_both_forms_and_under_locks() {
    let mut random = generator(3);
    for round in 0..24 {
        let model = match round {
            // It has no triangles, and a digit without links.
            0 => free_model(&[0.2, 0.3, 0.5], &[&[0.0, 0.4, 0.0], &[0.4, 0.0, 0.0], &[0.0, 0.0, 0.0]], 2, 50),
            _ => {
                let measure = Measure::random(3 + round % 3, [Form::Free, Form::Normalized][round % 2], &mut random);
                Model::new(measure, 1 + round as u32 % 4, 100).unwrap()
            }
        };
        let model = model.with_nodes(model.with_mean_degree(3.0).nodes().max(5));
        let mut locks = Locks::default();
        locks.cells.extend(model.measure().cells().filter(|&(a, b)| model.measure().probability(a, b) == 0.0));
        if round % 3 == 1 {
            locks.lock_cell(0, 1);
            locks.boundaries.insert(2);
        }
        let space = Space::new(&model, &locks, None);
        let position = space.position_of(&model);
        for quantity in STEERABLE.into_iter().filter(|quantity| round > 0 || *quantity != Quantity::Transitivity) {
            let gradient = gauge::gradient(&model, &Digits::of(model.measure()), quantity).unwrap();
            for (index, slope) in space.by_coordinates(&model, &gradient).into_iter().enumerate() {
                let [down, up] = [-1e-5, 1e-5].map(|nudge| {
                    let mut nudged = position.clone();
                    nudged[index] += nudge;
                    reading_of(quantity, value(&space.model_at(&nudged), quantity))
                });
                let measured = (up - down) / 2e-5;
                assert!((slope - measured).abs() < 1e-6, "round {round}, {quantity:?}: {slope} beside {measured}");
            }
        }
    }
}

#[test]
fn the_largest_measure_goes_a_long_way_in_one_solve() {
    let model = Model::new(Measure::random(32, Form::Free, &mut generator(4)), 2, 100).unwrap().with_mean_degree(6.0);
    let Steered { model: after, obstacle } = steered(&model, Quantity::Assortativity, 0.5, &[Quantity::MeanDegree]);
    assert_eq!(obstacle, None);
    assert_close(value(&after, Quantity::Assortativity), 0.5, 1e-6);
    assert_close(after.mean_degree(), model.mean_degree(), 1e-6);
}

use rand::RngExt as _;

use super::map::pixel_means;
use super::point::{Point, Viewport};
use super::*;
use crate::support::random::{Generator, Purpose, stream};

pub fn generator(seed: u64) -> Generator {
    stream(seed, Purpose::RandomMeasure, 0)
}

pub fn free_model(lengths: &[f64], rows: &[&[f64]], iterations: u32, nodes: u64) -> Model {
    Model::new(Measure::new(lengths, rows, Form::Free).unwrap(), iterations, nodes).unwrap()
}

/// The row lengths and the full mᵏ × mᵏ matrix, built the slow way.
pub fn full_matrix(model: &Model) -> (Vec<f64>, Vec<Vec<f64>>) {
    let measure = model.measure();
    let spread =
        |outer: &[f64], inner: &[f64]| outer.iter().flat_map(|x| inner.iter().map(move |y| x * y)).collect::<Vec<_>>();
    let (mut lengths, mut matrix) = (vec![1.0], vec![vec![1.0]]);
    for _ in 0..model.iterations() {
        lengths = spread(&lengths, measure.lengths());
        matrix = matrix.iter().flat_map(|outer| measure.rows().map(|inner| spread(outer, inner))).collect();
    }
    (lengths, matrix)
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance * expected.abs(), "{actual} is not {expected}");
}

fn three_boxes() -> Measure {
    Measure::new(&[2.0, 3.0, 5.0], &[[30.0, 5.0, 12.0], [5.0, 20.0, 3.0], [12.0, 3.0, 10.0]], Form::Normalized).unwrap()
}

#[test]
fn a_typed_probability_holds_and_the_others_keep_their_ratios() {
    let edited = three_boxes().with_probability(0, 1, 0.275).unwrap();
    assert_eq!([edited.probability(0, 1), edited.probability(1, 0)], [0.275; 2]);
    assert_close(edited.probability(0, 0), 0.15, 1e-12);
    assert_close(edited.probability(2, 2), 0.05, 1e-12);
    assert!(three_boxes().with_probability(0, 1, 0.6).unwrap_err().to_string().contains("sum to 1"));
    assert!(three_boxes().with_probability(0, 1, -0.1).unwrap_err().to_string().contains("negative"));
}

#[test]
fn more_boxes_keep_the_picture_and_fewer_bring_the_measure_back() {
    let measure = three_boxes().with_form(Form::Free);
    let finer = measure.with_boxes(7);
    let value_at = |measure: &Measure, x: f64, y: f64| {
        let digit = |x: f64| (0..measure.boxes()).rfind(|&a| measure.boundary(a) <= x).unwrap();
        measure.probability(digit(x), digit(y))
    };
    for (x, y) in [(0.1, 0.1), (0.1, 0.45), (0.3, 0.9), (0.6, 0.95)] {
        assert_eq!(value_at(&finer, x, y), value_at(&measure, x, y));
    }
    let back = finer.with_boxes(3);
    for (actual, expected) in
        back.probabilities().iter().chain(back.lengths()).zip(measure.probabilities().iter().chain(measure.lengths()))
    {
        assert_close(*actual, *expected, 1e-12);
    }
    assert_close(measure.with_boxes(1).probability(0, 0), 0.094, 1e-12);
}

#[test]
fn any_run_of_edits_leaves_a_measure_that_reopens_bit_for_bit() {
    let mut random = generator(1);
    let mut measure = three_boxes();
    for _ in 0..5000 {
        let (a, b) = (random.random_range(0..measure.boxes()), random.random_range(0..measure.boxes()));
        match random.random_range(0..6) {
            0 => measure.scale_cell(a, b, 10f64.powf(random.random_range(-40.0..40.0))),
            1 if a > 0 => measure.move_boundary(a, random.random_range(-0.5..1.5), 1e-3),
            2 => measure = measure.with_boxes(random.random_range(1..7)),
            3 => measure = measure.with_form(if a == b { Form::Free } else { Form::Normalized }),
            4 => measure = measure.with_density(random.random()),
            _ => {
                measure =
                    measure.with_probability(a, b, [0.0, 0.3, 0.5, 1.0][random.random_range(0..4)]).unwrap_or(measure)
            }
        }
        assert_eq!(
            Measure::new(measure.lengths(), &measure.rows().collect::<Vec<_>>(), measure.form()).as_ref(),
            Ok(&measure)
        );
    }
}

#[test]
fn classes_are_counted_and_limited() {
    assert_eq!(class_count(4, 11), 364);
    assert_eq!([2, 6, 7, 32].map(max_iterations), [40, 40, 30, 5]);
    let message = Model::new(Measure::uniform(32, Form::Free), 40, 10).unwrap_err().to_string();
    assert!(message.starts_with("iterations is 40") && message.contains("at most 5"), "{message}");
}

/// Integrates the full matrix over each pixel.
fn brute_force_means(model: &Model, centre: [f64; 2], span: f64, pixels: usize) -> Vec<f64> {
    let (lengths, matrix) = full_matrix(model);
    let shares = |centre: f64, pixel: usize| {
        let width = span / pixels as f64;
        let (low, mut end) = (centre - span / 2.0 + pixel as f64 * width, 0.0);
        let share = |length: &f64| {
            end += length;
            (f64::min(end, low + width) - (end - length).max(low)).max(0.0) / width
        };
        lengths.iter().map(share).enumerate().filter(|(_, share)| *share > 0.0).collect::<Vec<_>>()
    };
    let mean = |index: usize| {
        let columns = shares(centre[0], index % pixels);
        let rows = shares(centre[1], index / pixels);
        rows.iter().map(|(i, down)| down * columns.iter().map(|(j, across)| across * matrix[*i][*j]).sum::<f64>()).sum()
    };
    (0..pixels * pixels).map(mean).collect()
}

#[test]
fn pixels_show_the_mean_of_the_full_matrix() {
    let unequal = Model::new(three_boxes(), 3, 10).unwrap();
    let halves = free_model(&[1.0, 1.0], &[&[0.9, 0.4], &[0.4, 0.1]], 9, 10);
    for (model, centre, span, pixels) in
        [(&unequal, [0.5, 0.5], 1.0, 70), (&unequal, [0.21, 0.77], 0.1, 20), (&halves, [0.5, 0.5], 1.0, 16)]
    {
        let means = pixel_means(model, &Viewport::around(model, centre, span), pixels);
        for (actual, expected) in means.iter().zip(brute_force_means(model, centre, span, pixels)) {
            assert_close(*actual, expected, 1e-8);
        }
    }
}

#[test]
fn a_deep_map_keeps_its_total_probability() {
    for (boxes, iterations) in [(2, 40), (4, 11), (32, 5), (1, 7)] {
        let model = Model::new(Measure::random(boxes, Form::Free, &mut generator(2)), iterations, 10).unwrap();
        let means = pixel_means(&model, &Viewport::whole(&model), 97);
        assert_close(means.iter().sum::<f64>() / means.len() as f64, model.density(), 1e-7);
    }
}

#[test]
fn zoom_reaches_single_boxes_far_narrower_than_a_float_can_tell() {
    let model = free_model(&[0.1, 0.9], &[&[0.9, 0.5], &[0.5, 0.7]], 40, 10);
    // Just past the first boundary lies the row 1000…0, which is 9 × 10⁻⁴⁰ wide.
    let digits = [[1].as_slice(), &[0; 39]].concat();
    let corner: Point = serde_json::from_value(serde_json::json!({"digits": digits, "fraction": 0.0})).unwrap();
    assert_eq!(corner.moved(&model, -1e-38).digits(), [[0].as_slice(), &[1; 39]].concat());
    let view = Viewport { centre: [corner.clone(), corner], span: 1.0 }.zoomed(&model, 1e60, [0.0; 2]);
    assert_close(view.span, 1.8e-39, 1e-9);
    let view = view.panned(&model, [0.25; 2]);
    let means = pixel_means(&model, &view, 40);
    assert_close(means[20 * 40 + 20], 0.7 * 0.9f64.powi(39), 1e-9);
    assert_close(means[20 * 40], 0.5f64.powi(40), 1e-9);
    assert_close(means[0], 0.9 * 0.7f64.powi(39), 1e-9);
}

#[test]
fn zoom_holds_the_place_under_the_pointer() {
    let model = Model::new(three_boxes(), 6, 10).unwrap();
    let offset = [0.3, -0.2];
    let view = Viewport::whole(&model).zoomed(&model, 7.0, offset);
    let under_pointer = view.points_at(&model, offset).map(|point| point.margins(&model)[0]);
    assert_close(under_pointer[0], 0.8, 1e-12);
    assert_close(under_pointer[1], 0.3, 1e-12);
    assert_close(view.panned(&model, [100.0, 0.0]).coordinates(&model)[0], 1.0 - 0.5 / 7.0, 1e-12);
}

#[test]
fn an_all_zero_measure_is_valid_only_in_the_free_form() {
    let zeros = |form| Measure::new(&[1.0, 2.0], &[[0.0; 2]; 2], form);
    assert!(zeros(Form::Normalized).is_err());
    assert_eq!(zeros(Form::Free).unwrap().with_form(Form::Normalized).probabilities(), [0.25; 4]);
}

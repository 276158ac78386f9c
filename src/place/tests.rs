use rand::seq::SliceRandom as _;

use super::field::Field;
use super::*;
use crate::model::point::Point;
use crate::model::tests::{assert_close, generator};
use crate::model::{MAX_BOXES, max_iterations};
use crate::sample::nodes::LookAlike;
use crate::{Form, Measure};

fn communities(iterations: u32, nodes: u64) -> Model {
    let cells = [[0.9, 0.1, 0.03], [0.1, 0.7, 0.08], [0.03, 0.08, 0.5]];
    Model::new(Measure::new(&[0.25, 0.35, 0.4], &cells, Form::Free).unwrap(), iterations, nodes).unwrap()
}

/// A sample with its nodes in random order, and their true rows.
fn shuffled_sample(model: &Model) -> (Graph, Vec<u8>) {
    let sample = LookAlike::draw(model, 3, &Progress::default()).unwrap().unwrap();
    let mut order: Vec<usize> = (0..sample.coordinates.len()).collect();
    order.shuffle(&mut generator(1));
    let rows = order.iter().flat_map(|node| Point::at(model, sample.coordinates[*node]).digits().to_vec());
    (sample.graph.induced(&order), rows.collect())
}

fn placed(model: &Model, graph: &Graph) -> Result<Placement, PlaceError> {
    Placement::infer(model, graph, 1, Budget::default(), &Progress::default())
}

fn probability(model: &Model, one: &[u8], other: &[u8]) -> f64 {
    one.iter().zip(other).map(|(a, b)| model.measure().probability((*a).into(), (*b).into())).product()
}

#[test]
fn a_shuffled_sample_is_placed_about_as_likely_as_its_true_rows() {
    let model = communities(3, 600);
    let (graph, rows) = shuffled_sample(&model);
    let (truth, found) = (bits_per_link(&model, &graph, &rows), placed(&model, &graph).unwrap());
    assert!(truth > 1.0 && (found.bits_per_link - truth).abs() < 0.25, "{truth} and {}", found.bits_per_link);
    assert!(found.by_chance.unwrap() < 0.3 && !found.verdict().contains("nothing"), "{}", found.verdict());
    assert!((0..600).all(|node| Point::at(&model, found.coordinates[node]).digits() == found.row(node)));
}

#[test]
fn a_graph_with_no_structure_is_said_to_have_none_and_keeps_its_degrees() {
    let model = communities(3, 400);
    let original = shuffled_sample(&model).0;
    let graph = chance::shuffled(&original, 5, &Progress::default()).unwrap();
    assert_eq!(graph.degrees(), original.degrees());
    let pairs = graph.pairs().map(|pair| pair.map(|node| node as u32));
    assert_eq!(Graph::from_pairs(400, pairs.collect()).1, Default::default());
    assert!(placed(&model, &graph).unwrap().verdict().contains("next to nothing"));
}

#[test]
fn bits_match_a_sum_over_all_pairs_exactly_or_by_estimate() {
    for (levels, nodes, tolerance) in [(2, 100, 1e-5), (4, 2500, 0.02)] {
        let model = communities(levels, nodes);
        let (graph, digits) = shuffled_sample(&model);
        let (degrees, links) = (graph.degrees(), graph.edges().len() as f64);
        let rows: Vec<&[u8]> = digits.chunks(levels as usize).collect();
        let both = |u: usize, v: usize| {
            [probability(&model, rows[u], rows[v]), f64::from(degrees[u] * degrees[v]) / 2.0 / links]
        };
        let pairs =
            (0..rows.len()).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|&(u, v)| degrees[u] * degrees[v] > 0);
        let nats = graph.pairs().map(|[u, v]| both(u, v)).map(|[own, plain]| (own / plain).ln()).sum::<f64>()
            - pairs.map(|(u, v)| both(u, v)).map(|[own, plain]| own - plain).sum::<f64>();
        assert_close(bits_per_link(&model, &graph, &digits), nats / links / 2f64.ln(), tolerance);
    }
}

#[test]
fn the_field_is_the_sum_over_the_other_nodes() {
    let model = communities(7, 60);
    let digits = shuffled_sample(&model).1;
    let rows: Vec<&[u8]> = digits.chunks(7).collect();
    let mut field = Field::new(&floored_cells(&model), 7, 5000);
    field.refresh(rows.iter().map(|row| (*row, 1.0)));
    for (level, digit) in (0..7).flat_map(|level| (0..3).map(move |digit| (level, digit))) {
        let (mut row, mut along) = (rows[1].to_vec(), [0.0; 3]);
        field.degrees_along(&row, level, rows[0], &mut along);
        row[level] = digit;
        let exact: f64 = rows[1..].iter().map(|other| probability(&model, &row, other)).sum();
        assert_close(field.degree(&row, rows[0]).into(), exact, 1e-3);
        assert_close(along[usize::from(digit)].into(), exact, 1e-3);
    }
}

#[test]
fn a_seed_gives_the_same_placement_on_any_number_of_threads() {
    let model = communities(2, 80);
    let graph = shuffled_sample(&model).0;
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| placed(&model, &graph))
    };
    assert_eq!(on(1).unwrap(), on(3).unwrap());
}

#[test]
fn every_depth_is_placed_and_what_cannot_be_is_refused_with_its_cause() {
    let path = Graph::from_simple(5, vec![[0, 1], [1, 2], [2, 3]]);
    assert!((1..=MAX_BOXES).all(|boxes| boxes * max_iterations(boxes) as usize <= chain::MOST_CHOICES));
    for boxes in [1, 6, 32] {
        let deepest = Model::new(Measure::uniform(boxes, Form::Normalized), max_iterations(boxes), 1 << 50).unwrap();
        let mut placer = Placer::new(&deepest, &path, 1, Budget::default()).unwrap();
        placer.sweep(&Progress::default()).unwrap();
        assert!(placer.placement().bits_per_link.is_finite() && mismatch(&deepest, &path).is_some());
    }
    assert_eq!(placed(&communities(2, 3), &path), Err(PlaceError::TooFewNodes { model: 3, linked: 4 }));
    assert_eq!(placed(&communities(2, 9), &Graph::from_simple(3, Vec::new())), Err(PlaceError::NoLinks));
    assert!(matches!(Placer::new(&communities(2, 9), &path, 1, Budget::megabytes(0)), Err(PlaceError::OverBudget(_))));
}

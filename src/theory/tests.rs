use rand::RngExt as _;
use serde_json::Value;

use super::clustering::{shared_histogram, weighted_clustering};
use super::*;
use crate::model::tests::{assert_close, free_model, full_matrix, generator};
use crate::model::{Form, Measure};

fn model_from(json: &Value) -> Model {
    let lengths: Vec<f64> = serde_json::from_value(json["lengths"].clone()).unwrap();
    let rows: Vec<Vec<f64>> = serde_json::from_value(json["probabilities"].clone()).unwrap();
    let form = if json["normalized"] == true { Form::Normalized } else { Form::Free };
    let whole = |key: &str| json[key].as_u64().unwrap();
    Model::new(Measure::new(&lengths, &rows, form).unwrap(), whole("iterations") as u32, whole("nodes")).unwrap()
}

#[track_caller]
fn assert_same(actual: Option<f64>, expected: Option<f64>) {
    assert_eq!(actual.is_some(), expected.is_some(), "{actual:?} is not {expected:?}");
    assert_close(actual.unwrap_or(0.0), expected.unwrap_or(0.0), 1e-9);
}

#[test]
fn agrees_with_the_reference_values() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../../tests/data/theory.json")).unwrap();
    assert_eq!(cases.len(), 4);
    for case in cases {
        for (key, variant) in [("exact", Variant::Exact), ("paper", Variant::Paper)] {
            let theory = Theory::new(&model_from(&case["model"]), variant);
            for (name, expected) in case[key].as_object().unwrap() {
                let Some(list) = expected.as_array() else {
                    let quantity = Quantity::ALL.into_iter().find(|quantity| quantity.key() == name).unwrap();
                    assert_same(theory.value(quantity), expected.as_f64());
                    continue;
                };
                let by_degree = (0..list.len() as u64).map(|degree| theory.at_degree(degree));
                let actual: Vec<_> = match name.as_str() {
                    "degree_distribution" => by_degree.map(|at| Some(at.probability)).collect(),
                    "clustering_by_degree" => by_degree.map(|at| at.clustering).collect(),
                    "annd_by_degree" => by_degree.map(|at| at.annd).collect(),
                    _ => theory.clustering_by_row().unwrap(),
                };
                assert_eq!(actual.len(), list.len());
                actual.into_iter().zip(list).for_each(|(actual, expected)| assert_same(actual, expected.as_f64()));
            }
        }
    }
}

#[test]
fn reproduces_the_published_ratios() {
    let fits: Vec<Value> = serde_json::from_str(include_str!("../../tests/data/published.json")).unwrap();
    let mut checked = 0;
    for fit in fits {
        let theory = Theory::new(&model_from(&fit["model"]), Variant::Exact);
        for quantity in Quantity::ALL {
            let Some(observed) = fit["observed"][quantity.key()].as_f64() else { continue };
            let ratio = theory.value(quantity).unwrap() / observed;
            let published = fit["published_ratio"][quantity.key()].as_f64().unwrap();
            assert!((ratio - published).abs() <= 0.01, "{} {quantity:?}: {ratio}", fit["network"]);
            checked += 1;
        }
    }
    assert_eq!(checked, 24);
}

/// The density of a subgraph, by trying every assignment of rows to its nodes.
fn brute_density(lengths: &[f64], matrix: &[Vec<f64>], edges: &[(usize, usize)]) -> f64 {
    let nodes = edges.iter().map(|edge| edge.1).max().unwrap() + 1;
    let weight = |code: usize| {
        let row = |node: usize| code / lengths.len().pow(node as u32) % lengths.len();
        (0..nodes).map(|node| lengths[row(node)]).product::<f64>()
            * edges.iter().map(|&(u, v)| matrix[row(u)][row(v)]).product::<f64>()
    };
    (0..lengths.len().pow(nodes as u32)).map(weight).sum()
}

fn random_models() -> impl Iterator<Item = Model> {
    let mut random = generator(4);
    [(1, 3), (2, 1), (2, 3), (3, 2), (3, 2), (4, 2), (7, 1), (2, 4)].into_iter().enumerate().map(
        move |(index, (boxes, iterations))| {
            let form = if index % 3 == 1 { Form::Normalized } else { Form::Free };
            Model::new(Measure::random(boxes, form, &mut random), iterations, random.random_range(30..300)).unwrap()
        },
    )
}

#[test]
fn counts_agree_with_the_full_matrix() {
    for model in random_models() {
        let (lengths, matrix) = full_matrix(&model);
        let density = |edges: &[(usize, usize)]| brute_density(&lengths, &matrix, edges);
        let n = model.nodes() as f64;
        let placements = |nodes: u32| (0..nodes).map(|taken| n - f64::from(taken)).product::<f64>();
        let star = [(0, 1), (0, 2), (0, 3), (0, 4)];
        let clique = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)];
        let [edge, wedge, three_star, triangle] = [&star[..1], &star[..2], &star[..3], &clique[..3]].map(density);
        let others = (n - 2.0) * wedge / edge;
        let moment =
            |spread: f64, closed: f64| ((n - 2.0) * (n - 3.0) * spread + (n - 2.0) * closed) / edge - others * others;
        let theory = Theory::new(&model, Variant::Exact);
        for (quantity, expected) in [
            (Quantity::Edges, placements(2) * edge / 2.0),
            (Quantity::Wedges, placements(3) * wedge / 2.0),
            (Quantity::ThreeStars, placements(4) * three_star / 6.0),
            (Quantity::FourStars, placements(5) * density(&star) / 24.0),
            (Quantity::Triangles, placements(3) * triangle / 6.0),
            (Quantity::FourCliques, placements(4) * density(&clique) / 24.0),
            (Quantity::Transitivity, triangle / wedge),
        ] {
            assert_same(theory.value(quantity), Some(expected));
        }
        let assortativity = moment(density(&[(0, 1), (1, 2), (2, 3)]), triangle) / moment(three_star, wedge);
        assert!((theory.value(Quantity::Assortativity).unwrap() - assortativity).abs() < 1e-9);
    }
}

#[test]
fn curves_agree_with_the_full_matrix() {
    for model in random_models() {
        let (lengths, matrix) = full_matrix(&model);
        let rows = 0..lengths.len();
        let over_rows = |term: &dyn Fn(usize) -> f64| rows.clone().map(|j| lengths[j] * term(j)).sum::<f64>();
        let reach = |i: usize| over_rows(&|j| matrix[i][j]);
        let clustering =
            |i: usize| over_rows(&|j| over_rows(&|h| matrix[i][j] * matrix[i][h] * matrix[j][h])) / reach(i).powi(2);
        let to_stranger = |i: usize| {
            over_rows(&|j| over_rows(&|h| matrix[i][j] * (1.0 - matrix[i][h]) * matrix[j][h]))
                / reach(i)
                / (1.0 - reach(i))
        };
        let theory = Theory::new(&model, Variant::Exact);
        let n = model.nodes() as f64 - 1.0;
        for degree in [2, 3, 11, 29] {
            let d = f64::from(degree);
            let ways: f64 = (0..degree).map(|i| (n - f64::from(i)) / f64::from(i + 1)).product();
            let chance = |i: usize| ways * reach(i).powf(d) * (1.0 - reach(i)).powf(n - d);
            let (at, mass) = (theory.at_degree(degree as u64), over_rows(&chance));
            assert_same(Some(at.probability), Some(mass));
            assert_same(at.clustering, Some(over_rows(&|i| chance(i) * clustering(i)) / mass));
            assert_same(
                at.annd,
                Some(over_rows(&|i| chance(i) * (1.0 + (d - 1.0) * clustering(i) + (n - d) * to_stranger(i))) / mass),
            );
        }
        for (i, band) in theory.clustering_by_band().iter().enumerate() {
            assert_same(band.clustering, Some(clustering(i)));
            assert_close(band.length, lengths[i], 1e-12);
        }
    }
}

#[test]
fn bins_hold_the_sums_of_their_degrees() {
    let dense = free_model(&[1.0, 2.0, 1.0], &[&[1.0, 1.0, 1.0], &[1.0, 0.6, 0.0], &[1.0, 0.0, 0.1]], 2, 90);
    let wide = free_model(&[1.0, 3.0], &[&[0.9, 0.5], &[0.5, 0.2]], 3, 300_000);
    for (model, tolerance) in random_models().chain([dense]).map(|model| (model, 1e-3)).chain([(wide, 1e-4)]) {
        for variant in [Variant::Exact, Variant::Paper] {
            let theory = Theory::new(&model, variant);
            let bins = Bins::logarithmic(0, theory.degree_range(1e-12)[1], 30.0);
            let totals = theory.binned(&bins);
            assert_close(totals.iter().map(|bin| bin.mass).sum(), 1.0, 1e-6);
            for (range, totals) in bins.ranges().zip(totals).filter(|(_, totals)| totals.mass > 1e-9) {
                let tolerance = if range.end < 10_000 && model.density() < 0.1 { 1e-9 } else { tolerance };
                let degrees: Vec<_> = range.map(|degree| theory.at_degree(degree)).collect();
                let sum = |of: fn(&AtDegree) -> Option<f64>| {
                    degrees.iter().map(|at| at.probability * of(at).unwrap_or(0.0)).sum::<f64>()
                };
                assert_close(totals.mass, sum(|_| Some(1.0)), tolerance);
                assert_close(totals.clustering.sum, sum(|at| at.clustering), tolerance);
                assert_close(totals.annd.sum, sum(|at| at.annd), tolerance);
            }
        }
    }
}

#[test]
fn huge_degrees_follow_the_normal_limit() {
    let theory = Theory::new(&free_model(&[1.0], &[&[0.25]], 1, 4 * 10u64.pow(15) + 1), Variant::Exact);
    let variance = 0.75e15;
    let peak = 1.0 / (std::f64::consts::TAU * variance).sqrt();
    assert_close(theory.at_degree(10u64.pow(15)).probability, peak, 1e-9);
    assert_close(theory.at_degree(10u64.pow(15) + variance.sqrt() as u64).probability, peak * (-0.5f64).exp(), 1e-6);
    let [first, last] = theory.degree_range(1e-12);
    assert_close(theory.binned(&Bins::even(first, last, 50)).iter().map(|bin| bin.mass).sum(), 1.0, 1e-6);
    assert!(theory.value(Quantity::Assortativity).unwrap().abs() < 1e-12);
}

#[test]
fn a_complete_graph_has_one_degree_and_no_assortativity() {
    let theory = Theory::new(&free_model(&[0.1, 0.2, 0.7], &[&[1.0; 3], &[1.0; 3], &[1.0; 3]], 4, 12), Variant::Exact);
    let full = theory.at_degree(11);
    assert_same(Some(full.probability), Some(1.0));
    assert_same(full.clustering, Some(1.0));
    assert_same(full.annd, Some(11.0));
    for impossible in [0, 10, 12] {
        assert_eq!(theory.at_degree(impossible), AtDegree { probability: 0.0, clustering: None, annd: None });
    }
    assert_eq!(theory.value(Quantity::Assortativity), None);
    assert_same(theory.value(Quantity::FourCliques), Some(495.0));
}

#[test]
fn the_clustering_histogram_keeps_weight_and_mean() {
    let theory = Theory::new(&free_model(&[1.0, 3.0], &[&[0.9, 0.2], &[0.2, 0.6]], 5, 100), Variant::Exact);
    let centres: Vec<f64> = (0..=20).map(|step| f64::from(step) / 20.0).collect();
    let shares = shared_histogram(&centres, weighted_clustering(theory.classes()));
    let mean: f64 = theory.clustering_by_band().iter().map(|band| band.length * band.clustering.unwrap()).sum();
    assert_close(shares.iter().sum(), 1.0, 1e-12);
    assert_close(shares.iter().zip(&centres).map(|(share, centre)| share * centre).sum(), mean, 1e-12);
}

#[test]
fn subgraph_counts_match_a_sum_over_the_full_matrix_and_tend_to_their_limits() {
    use super::counts::{PerNode, copies};
    use crate::network::subgraph::Subgraph;
    let model = free_model(&[0.2, 0.3, 0.5], &[&[0.9, 0.1, 0.3], &[0.1, 0.4, 0.0], &[0.3, 0.0, 0.2]], 2, 300);
    let (lengths, matrix) = full_matrix(&model);
    for shape in Subgraph::ALL {
        let term = |code: usize| {
            let row = |node: usize| code / 9usize.pow(node as u32) % 9;
            let placed: f64 = (0..shape.nodes()).map(|node| lengths[row(node)] * (300 - node) as f64).product();
            shape.edges().iter().fold(placed, |product, &[u, v]| product * matrix[row(u)][row(v)])
        };
        let sum: f64 = (0..9usize.pow(shape.nodes() as u32)).map(term).sum();
        assert_close(copies(&model, shape), sum / shape.symmetries(), 1e-12);
        let grown = model.with_iterations(14).with_mean_degree(model.mean_degree());
        assert_close(PerNode::of(&model, shape).at(14), copies(&grown, shape) / grown.nodes() as f64, 1e-8);
    }
    let limits = [Subgraph::Edge, Subgraph::Wedge, Subgraph::Triangle].map(|shape| PerNode::of(&model, shape).limit());
    assert_eq!(limits, [model.mean_degree() / 2.0, f64::INFINITY, 0.0]);
}

//! The sampler against the model's own probabilities, and against the theory.
//!
//! Each check returns its largest deviation in standard errors. It must stay below [`LIMIT`] for the
//! true model, and pass it when the sampled model's probabilities are 2 % too low.

use std::convert::Infallible;

use super::ensemble::Ensemble;
use super::level::envelope;
use super::*;
use crate::model::Measure;
use crate::model::tests::{free_model, generator};
use crate::network::Quantity;
use crate::network::bins::Bins;
use crate::theory::{Theory, Variant};

const LIMIT: f64 = 4.5;

fn biased(model: &Model) -> Model {
    let factor = 0.98f64.powf(1.0 / f64::from(model.iterations()));
    model.with_measure(model.measure().with_density(model.measure().density() * factor))
}

fn rows_of(sampler: &Sampler) -> Vec<Vec<u8>> {
    let mut rows = Vec::new();
    let Ok(()) = sampler.for_each_row::<Infallible>(|digits, nodes| {
        rows.extend(nodes.map(|_| digits.to_vec()));
        Ok(())
    });
    rows
}

fn edges_of(sampler: &Sampler) -> Vec<(u64, u64)> {
    sampler.graph().unwrap().edges().collect()
}

fn digest(edges: &[(u64, u64)], nodes: u64) -> u64 {
    edges.iter().fold(0, |digest, (u, v)| digest.wrapping_mul(1_000_003).wrapping_add(u * nodes + v))
}

fn sampler_at_depth(model: &Model, depth: u32, seed: u64) -> Sampler {
    let plan = Plan::at_depth(model, &envelope(model.measure()), depth);
    Sampler::with_plan(plan, seed, Budget::default(), &Progress::default()).unwrap()
}

/// Holds the nodes still, redraws the edges many times, and compares every pair with its coin.
fn worst_pair(sampled: &Model, truth: &Measure, depth: u32) -> f64 {
    const DRAWS: u64 = 40_000;
    let mut sampler = sampler_at_depth(sampled, depth, 7);
    let rows = rows_of(&sampler);
    assert!(rows.is_sorted() && rows.len() as u64 == sampled.nodes());
    let mut counts = vec![vec![0u64; rows.len()]; rows.len()];
    let mut squared_totals = 0.0;
    for seed in 0..DRAWS {
        sampler.seed = seed;
        let mut edges = sampler.draw_piece(0, Vec::new());
        edges.sort_unstable();
        assert!(edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|(u, v)| u < v), "{edges:?}");
        edges.iter().for_each(|&(u, v)| counts[u as usize][v as usize] += 1);
        squared_totals += (edges.len() as f64).powi(2);
    }
    let draws = DRAWS as f64;
    let (mut worst, mut total, mut expected, mut variance) = (0.0f64, 0.0, 0.0, 0.0);
    for (u, v) in (0..rows.len()).flat_map(|v| (0..v).map(move |u| (u, v))) {
        let p: f64 = rows[u].iter().zip(&rows[v]).map(|(&a, &b)| truth.probability(a.into(), b.into())).product();
        let count = counts[u][v] as f64;
        // The arcsine keeps the variance even where p is tiny; at 0 and 1 no deviation is allowed.
        let deviation = match p {
            0.0 | 1.0 => (count - draws * p) * LIMIT,
            _ => 2.0 * draws.sqrt() * ((count / draws).sqrt().asin() - p.sqrt().asin()),
        };
        worst = worst.max(deviation.abs());
        total += count;
        expected += p;
        variance += p * (1.0 - p);
    }
    // Coins that were not independent would change the variance of the total.
    let spread = (squared_totals / draws - (total / draws).powi(2)) / variance - 1.0;
    worst.max((total - draws * expected).abs() / (draws * variance).sqrt()).max(spread.abs() / (2.5 / draws).sqrt())
}

#[test]
fn every_pair_has_its_own_probability_at_every_table_depth() {
    let models = [
        free_model(&[1.0], &[&[0.3]], 1, 9),
        free_model(&[0.3, 0.7], &[&[0.95, 0.5], &[0.5, 0.7]], 3, 14),
        free_model(&[0.25, 0.35, 0.4], &[&[1.0, 0.0, 0.4], &[0.0, 0.0, 0.0], &[0.4, 0.0, 1.0]], 2, 24),
        free_model(&[0.5, 0.5], &[&[0.99, 0.7], &[0.7, 0.9]], 10, 16),
        free_model(&[0.1, 0.9], &[&[0.2, 1.0], &[1.0, 0.6]], 6, 18),
        free_model(&[0.3, 0.3, 0.4], &[&[0.9, 0.6, 0.8], &[0.6, 1.0, 0.5], &[0.8, 0.5, 0.7]], 5, 16),
    ];
    for model in models {
        for depth in 1..=model.iterations() {
            let worst = worst_pair(&model, model.measure(), depth);
            assert!(worst < LIMIT, "{worst} at depth {depth} of {model:?}");
        }
        for depth in [1, model.iterations()] {
            let worst = worst_pair(&biased(&model), model.measure(), depth);
            assert!(worst > LIMIT, "a 2 % bias went unseen at depth {depth} of {model:?}");
        }
    }
}

/// The largest deviation from the theory of `truth` in degree, clustering and neighbours' degree.
fn worst_curves(sampled: &Model, truth: &Model, samples: u32) -> [f64; 3] {
    let theory = Theory::new(truth, Variant::Exact);
    let bins = Bins::logarithmic(0, theory.degree_range(1e-6)[1], 4.0);
    let mut ensemble = Ensemble::new(sampled, 11, std::slice::from_ref(&bins), Budget::default()).unwrap();
    ensemble.grow_to(samples, &Progress::default(), |_| {}).unwrap();
    let mut worst = [0.0f64; 3];
    let mut compare = |curve: usize, estimate: Option<Estimate>, expected: Option<f64>| {
        let (Some(estimate), Some(expected)) = (estimate, expected) else { return };
        worst[curve] = worst[curve].max((estimate.value - expected).abs() / estimate.error.unwrap().max(1e-12));
    };
    let nodes = truth.nodes() as f64 * f64::from(samples);
    for (expected, sampled) in
        theory.binned(&bins).iter().zip(ensemble.by_degree(0)).filter(|(bin, _)| bin.mass * nodes > 2000.0)
    {
        compare(0, sampled.mass, Some(expected.mass));
        compare(1, sampled.clustering, expected.clustering.value());
        compare(2, sampled.annd, expected.annd.value());
    }
    for (band, sampled) in
        theory.clustering_by_band().iter().zip(ensemble.clustering_by_band()).filter(|(band, _)| band.length > 0.02)
    {
        compare(1, sampled, band.clustering);
    }
    for (curve, quantity) in [
        (0, Quantity::Edges),
        (0, Quantity::Wedges),
        (1, Quantity::Triangles),
        (1, Quantity::Transitivity),
        (2, Quantity::Assortativity),
    ] {
        compare(curve, ensemble.value(quantity), theory.value(quantity));
    }
    worst
}

#[track_caller]
fn assert_matches_theory(model: &Model, samples: u32) {
    let worst = worst_curves(model, model, samples);
    assert!(worst.iter().all(|worst| *worst < LIMIT), "{worst:?}");
    let worst = worst_curves(&biased(model), model, samples);
    assert!(worst.iter().all(|worst| *worst > LIMIT), "a 2 % bias went unseen: {worst:?}");
}

#[test]
fn sparse_samples_match_the_theory() {
    assert_matches_theory(
        &free_model(&[0.2, 0.3, 0.5], &[&[0.6, 0.1, 0.24], &[0.1, 0.4, 0.06], &[0.24, 0.06, 0.2]], 3, 1200),
        500,
    );
}

#[test]
fn dense_samples_match_the_theory() {
    assert_matches_theory(&free_model(&[0.4, 0.6], &[&[0.95, 0.6], &[0.6, 0.8]], 2, 80), 600);
}

#[test]
fn samples_with_certain_and_impossible_boxes_match_the_theory() {
    assert_matches_theory(
        &free_model(&[0.25, 0.35, 0.4], &[&[1.0, 0.0, 0.2], &[0.0, 0.0, 0.0], &[0.2, 0.0, 0.6]], 3, 300),
        6000,
    );
}

#[test]
fn deep_samples_match_the_theory() {
    let model = free_model(&[0.5, 0.5], &[&[0.99, 0.45], &[0.45, 0.8]], 11, 1500);
    assert!(!Plan::checked(&model, Budget::default()).unwrap().has_tails());
    assert_matches_theory(&model, 200);
}

#[test]
fn samples_with_tables_too_large_for_the_cache_match_the_theory() {
    let model = free_model(&[0.5, 0.5], &[&[0.99, 0.35], &[0.35, 0.7]], 16, 40_000);
    let sampler = Sampler::new(&model, 1, Budget::default()).unwrap();
    assert!(sampler.plan.passes() == 32 && matches!(sampler.placement.starts, starts::Starts::Compact { .. }));
    assert_matches_theory(&model, 60);
}

#[test]
fn parts_are_balanced_and_make_up_the_whole_graph() {
    for model in
        [free_model(&[1.0], &[&[0.004]], 1, 40_000), free_model(&[0.5, 0.5], &[&[0.99, 0.6], &[0.6, 0.4]], 16, 80_000)]
    {
        let (sampler, mut union) = (Sampler::new(&model, 3, Budget::default()).unwrap(), Vec::new());
        let mut whole = edges_of(&sampler);
        for index in 0..3 {
            let before = union.len();
            let Ok(()) = sampler.stream::<_, Infallible>(Part { index, count: 3 }, <[_]>::to_vec, |edges, _| {
                union.extend(edges);
                Ok(())
            });
            crate::model::tests::assert_close((union.len() - before) as f64, whole.len() as f64 / 3.0, 0.02);
        }
        [&mut whole, &mut union].into_iter().for_each(|edges| edges.sort_unstable());
        assert!(whole == union && whole.is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn degrees_counted_on_the_stream_are_those_of_the_graph() {
    // The few hubs have more links than two bytes can count.
    let model = free_model(&[1.0, 40_000.0], &[&[0.9, 0.9], &[0.9, 1e-5]], 1, 120_000);
    let sampler = Sampler::new(&model, 1, Budget::default()).unwrap();
    let (streamed, kept) =
        (sampler.degrees(|_| {}, &Progress::default()).unwrap(), crate::Statistics::of(&sampler.graph().unwrap()));
    let counts = |statistics: &crate::Statistics| {
        statistics.groups().iter().map(|group| (group.degree, group.nodes)).collect::<Vec<_>>()
    };
    assert!(kept.max_degree() > 100_000);
    assert_eq!(counts(&streamed), counts(&kept));
}

#[test]
fn samples_with_far_more_rows_than_nodes_match_the_theory() {
    let model = free_model(&[0.3, 0.7], &[&[1.0, 0.88], &[0.88, 0.93]], 40, 500);
    assert!(Plan::checked(&model, Budget::default()).unwrap().has_tails());
    assert_matches_theory(&model, 500);
}

#[test]
fn graphs_cut_into_many_pieces_match_the_theory() {
    let model = free_model(&[0.3, 0.7], &[&[0.09, 0.02], &[0.02, 0.05]], 2, 15_000);
    assert!(Sampler::new(&model, 1, Budget::default()).unwrap().pieces.len() > 2);
    assert_matches_theory(&model, 40);
}

#[test]
fn certain_links_are_all_there_across_pieces() {
    let sampler =
        Sampler::new(&free_model(&[1.0, 2.0], &[&[1.0, 1.0], &[1.0, 1.0]], 3, 900), 1, Budget::default()).unwrap();
    let mut edges = edges_of(&sampler);
    edges.sort_unstable();
    assert!(sampler.pieces.len() > 2);
    assert!(edges.into_iter().eq((0..900).flat_map(|u| (u + 1..900).map(move |v| (u, v)))));
}

#[test]
fn ten_billion_nodes_link_evenly_at_a_tiny_probability() {
    const NODES: u64 = 10_000_000_000;
    let sampler = Sampler::new(&free_model(&[1.0], &[&[2e-15]], 1, NODES), 1, Budget::default()).unwrap();
    let mut tallies = [0.0; 3];
    let Ok(()) = sampler.for_each_batch::<Infallible>(|edges| {
        for &(u, v) in edges {
            assert!(u < v && v < NODES);
            for (tally, holds) in tallies.iter_mut().zip([true, v % 2 == 1, v < NODES / 2]) {
                *tally += f64::from(u8::from(holds));
            }
        }
        Ok(())
    });
    for (tally, expected) in tallies.into_iter().zip([1e5f64, 5e4, 2.5e4]) {
        assert!((tally - expected).abs() < LIMIT * expected.sqrt(), "{tally} is not near {expected}");
    }
}

#[test]
fn a_seed_gives_one_graph_on_any_number_of_threads() {
    let model = free_model(&[0.5, 0.5], &[&[0.99, 0.55], &[0.55, 0.4]], 14, 20_000);
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| edges_of(&Sampler::new(&model, seed, Budget::default()).unwrap()))
    };
    let graph = on(1, 5);
    assert!(graph == on(2, 5) && graph == on(7, 5));
    assert!(graph != on(1, 6));
    // Pins the random stream, so that a change to it, or to a dependency, is a decision.
    assert_eq!((graph.len(), digest(&graph, 20_000)), (271_600, 2_683_392_414_692_836_462));
}

/// The sizes and digests are of graphs that the first release wrote.
#[test]
fn each_path_through_the_sampler_keeps_its_graph() {
    let halves = |k, nodes| free_model(&[0.5, 0.5], &[&[0.99, 0.55], &[0.55, 0.25]], k, nodes);
    let thirds =
        |k, nodes| free_model(&[0.2, 0.3, 0.5], &[&[0.9, 0.0, 0.3], &[0.0, 0.6, 0.5], &[0.3, 0.5, 0.1]], k, nodes);
    for (model, edges, expected) in [
        // Tables too large for the cache.
        (halves(16, 60_000), 333_380, 14_853_832_326_272_797_572),
        // Tails.
        (halves(30, 300_000), 4_658, 12_706_187_973_281_975_690),
        // Levels of 27 children.
        (thirds(10, 300_000), 589_160, 2_323_919_090_661_813_977),
        // Geometric skipping.
        (thirds(2, 1_500), 118_674, 9_350_496_928_296_409_126),
    ] {
        let graph = edges_of(&Sampler::new(&model, 3, Budget::default()).unwrap());
        assert_eq!((graph.len(), digest(&graph, model.nodes())), (edges, expected));
    }
}

#[test]
fn the_envelope_covers_every_cell() {
    for boxes in 1..9 {
        let measure = Measure::random(boxes, crate::model::Form::Free, &mut generator(boxes as u64));
        let envelope = envelope(&measure);
        assert!(measure.cells().all(|(a, b)| measure.probability(a, b) <= envelope[a] * envelope[b] * (1.0 + 1e-15)));
    }
}

#[test]
fn a_model_past_a_limit_is_refused_by_name() {
    let refusal = |p: f64, nodes: u64| {
        Sampler::new(&free_model(&[1.0], &[&[p]], 1, nodes), 1, Budget::default())
            .and_then(|sampler| sampler.graph())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(1e-15, 10u64.pow(15)).contains("10¹¹ nodes"));
    assert!(refusal(0.5, 10u64.pow(9)).contains("10¹³ candidate edges"));
    assert!(refusal(0.5, 10u64.pow(5)).contains("past the budget of 2.00 GB"));
}

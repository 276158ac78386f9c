//! Timings of the library: `cargo bench --bench library`. `speed.py` sets them beside other programs.

use divan::{Bencher, black_box};
use mfng::{Budget, Measure, Model, Sampler, Statistics, read_model};

fn main() {
    divan::main();
}

fn model(name: &str) -> Model {
    let path = format!("{}/benches/models/{name}.json", env!("CARGO_MANIFEST_DIR"));
    read_model(path).expect("the benchmarks' models are valid").value
}

fn sampler(model: &Model) -> Sampler {
    Sampler::new(model, 1, Budget::default()).expect("it fits the budget")
}

/// Places the nodes and draws all edges, without writing them anywhere.
#[divan::bench(args = ["shallow", "deep"], sample_count = 7)]
fn sampling(bencher: Bencher, name: &str) {
    let model = model(name);
    bencher.bench(|| {
        sampler(&model).for_each_batch(|edges| {
            black_box(edges);
            Ok::<_, ()>(())
        })
    });
}

#[divan::bench(sample_count = 5)]
fn statistics(bencher: Bencher) {
    let graph = sampler(&model("shallow")).graph().expect("it fits the budget");
    bencher.bench(|| Statistics::of(&graph));
}

/// The degree distribution up to 200 as the paper states it: from every box, then a Poisson for every row.
#[divan::bench]
fn full_matrix(bencher: Bencher) {
    let model = model("four_boxes");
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
    bencher.bench(|| evaluate(black_box(model.measure())));
}

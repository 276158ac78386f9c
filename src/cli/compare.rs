//! `mfng compare`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::analyze::TheoryName;
use super::terminal::{notify, print, watch};
use super::{Outcome, open_model, whole, whole_within};
use crate::network::Quantity;
use crate::operations::text::{self, TextTable};
use crate::sample::Estimate;
use crate::sample::ensemble::{Ensemble, MAX_SAMPLES};
use crate::support::budget::Budget;
use crate::support::numbers::counted;
use crate::support::progress::Progress;
use crate::theory::{Theory, Variant};

const USUAL_SAMPLES: u64 = 100;

/// Set the theory beside sampled graphs, with standard errors
#[derive(clap::Args)]
#[command(
    after_help = "z is the sampled value less the theory's, in standard errors taken across the samples. Of a graph that is past the memory budget, only the degrees are counted.\n\nExample:\n  mfng compare model.json --samples 200"
)]
pub(super) struct Compare {
    /// A model file
    model: PathBuf,
    /// How many graphs to draw [default: 100, or 1 if they do not fit in memory]
    #[arg(long, value_name = "S", value_parser = whole_within(1, MAX_SAMPLES.into()))]
    samples: Option<u64>,
    /// The same seed gives the same graphs [default: the model file's, or 1]
    #[arg(long, value_name = "S", value_parser = whole)]
    seed: Option<u64>,
    /// Which formulas to use
    #[arg(long, value_enum, default_value = "exact")]
    theory: TheoryName,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// One value by both means.
struct Pair(Option<f64>, Option<Estimate>);

impl Pair {
    fn cells(&self) -> [String; 4] {
        let (value, error) = (self.1.map(|estimate| estimate.value), self.1.and_then(|estimate| estimate.error));
        let z = self
            .0
            .zip(value)
            .zip(error.filter(|error| *error > 0.0))
            .map(|((theory, value), error)| format!("{:+.1}", (value - theory) / error));
        [
            text::optional(self.0),
            text::optional(value),
            error.map_or("-".to_owned(), |error| format!("{error:.1e}")),
            z.unwrap_or("-".to_owned()),
        ]
    }

    fn json(&self) -> Value {
        json!({"theory": self.0, "sampled": self.1.map(|estimate| estimate.value), "standard_error": self.1.and_then(|estimate| estimate.error)})
    }
}

/// Draws all of an ensemble, with a bar.
fn draw(ensemble: &mut Ensemble, samples: u32) -> Outcome {
    let progress = Progress::default();
    watch("Sampling", &progress, || ensemble.grow_to(samples, &progress, |_| {}))
}

/// The greatest gap between the two cumulative distributions, over the bins.
fn ks_distance(pairs: &[Pair]) -> f64 {
    let gaps = pairs.iter().scan(0.0, |gap, Pair(theory, sampled)| {
        *gap += sampled.map_or(0.0, |sampled| sampled.value) - theory.unwrap_or(0.0);
        Some(f64::abs(*gap))
    });
    gaps.fold(0.0, f64::max)
}

impl Compare {
    pub fn run(self, budget: Budget) -> Outcome {
        let work = open_model(&self.model)?.work;
        let seed = self.seed.unwrap_or(work.seed);
        let variant: Variant = self.theory.into();
        let theory = Theory::new(&work.model, variant);
        let bins =
            text::readable_bins(theory.degree_range(
                (1.0 / work.model.nodes() as f64 / self.samples.unwrap_or(USUAL_SAMPLES) as f64).min(1e-3),
            ));
        let mut ensemble = Ensemble::new(&work.model, seed, std::slice::from_ref(&bins), budget)?;
        let samples = self.samples.unwrap_or(if ensemble.is_streamed { 1 } else { USUAL_SAMPLES });
        if ensemble.is_streamed {
            notify("The graph is past the memory budget, so only its degrees are counted, as it streams by.");
        }
        draw(&mut ensemble, samples as u32)?;
        let sampled_quantities = Quantity::ALL.into_iter().filter(|quantity| *quantity != Quantity::FourCliques);
        let numbers: Vec<_> = sampled_quantities
            .map(|quantity| (quantity.key(), Pair(theory.value(quantity), ensemble.value(quantity))))
            .collect();
        let mut curves =
            [("degree_distribution", Vec::new()), ("clustering_by_degree", Vec::new()), ("annd_by_degree", Vec::new())];
        for (expected, sampled) in theory.binned(&bins).iter().zip(ensemble.by_degree(0)) {
            curves[0].1.push(Pair(Some(expected.mass), sampled.mass));
            curves[1].1.push(Pair(expected.clustering.value(), sampled.clustering));
            curves[2].1.push(Pair(expected.annd.value(), sampled.annd));
        }
        let distance = ks_distance(&curves[0].1);
        if self.json {
            let degrees: Vec<[u64; 2]> = bins.ranges().map(|range| [range.start, range.end - 1]).collect();
            let head = [
                ("samples", json!(samples)),
                ("seed", json!(seed)),
                ("theory", json!(variant)),
                ("degree_ks_distance", json!(distance)),
            ];
            let curves = curves.iter().map(|(key, pairs)| (*key, pairs.iter().map(Pair::json).collect()));
            return super::terminal::print_json(&text::json_object(
                head.into_iter()
                    .chain(numbers.iter().map(|(key, pair)| (*key, pair.json())))
                    .chain([("degree_bins", json!(degrees))])
                    .chain(curves),
            ));
        }
        let table = |first: &str| TextTable::with_header(&[first, "theory", "sampled", "error", "z"]);
        let mut text = format!("{}; {}, seed {seed}\n", text::describe(&work.model), counted(samples, "sample"));
        let mut top = table("");
        numbers.iter().for_each(|(key, pair)| top.row(*key, pair.cells()));
        text += &format!("\n{}", top.text());
        text += &format!("\nKolmogorov-Smirnov distance of the binned degrees: {}\n", text::number(distance));
        for (key, pairs) in curves.iter().take(if ensemble.is_streamed { 1 } else { 3 }) {
            let mut curve = table("degree");
            pairs
                .iter()
                .enumerate()
                .filter(|(_, pair)| pair.1.is_some())
                .for_each(|(bin, pair)| curve.row(text::bin_label(&bins, bin), pair.cells()));
            text += &format!("\n{key}\n{}", curve.text());
        }
        print(
            &(text
                + "\nA dash is a value that these graphs leave undefined; an error takes two samples that have the value.\n"),
        )
    }
}

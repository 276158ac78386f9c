//! `mfng analyze`

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;

use super::report::{self, CURVES_FOOT, CURVES_HEADER, TextTable};
use super::terminal::{notify, print};
use super::{Outcome, open_model, whole_within};
use crate::network::Quantity;
use crate::network::bins::Bins;
use crate::support::numbers::grouped;
use crate::theory::{AtDegree, Theory, Variant};

const MOST_DEGREES: u64 = 10_000_000;
const MOST_DEFAULT_DEGREES: u64 = 100_000;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum TheoryName {
    /// Binomial degrees; samples agree with it
    Exact,
    /// The paper's Poisson degrees, and its ANND without the link back
    Paper,
}

impl From<TheoryName> for Variant {
    fn from(name: TheoryName) -> Self {
        match name {
            TheoryName::Exact => Self::Exact,
            TheoryName::Paper => Self::Paper,
        }
    }
}

/// Print a model's statistics, from the theory alone
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mfng analyze model.json --max-degree 50 --json")]
pub(super) struct Analyze {
    /// A model file
    model: PathBuf,
    /// Which formulas to use
    #[arg(long, value_enum, default_value = "exact")]
    theory: TheoryName,
    /// List every degree from 0 to D [default: as far as the model has nodes]
    #[arg(long, value_name = "D", value_parser = whole_within(0, MOST_DEGREES))]
    max_degree: Option<u64>,
    /// Print JSON, with arrays indexed by degree
    #[arg(long)]
    json: bool,
}

impl Analyze {
    pub fn run(self) -> Outcome {
        let theory = Theory::new(&open_model(&self.model)?.work.model, self.theory.into());
        if self.json { self.print_json(&theory) } else { self.print_text(&theory) }
    }

    fn print_json(&self, theory: &Theory) -> Outcome {
        let last = self.max_degree.unwrap_or_else(|| {
            let last = theory.degree_range(1e-12)[1];
            if last > MOST_DEFAULT_DEGREES {
                notify(&format!(
                    "Degrees reach {}. The arrays stop at {}; --max-degree moves that.",
                    grouped(last),
                    grouped(MOST_DEFAULT_DEGREES)
                ));
            }
            last.min(MOST_DEFAULT_DEGREES)
        });
        let by_degree = each_degree(theory, last);
        let curve = |pick: fn(&AtDegree) -> Option<f64>| json!(by_degree.iter().map(pick).collect::<Vec<_>>());
        let curves = [
            ("degree_distribution", curve(|at| Some(at.probability))),
            ("clustering_by_degree", curve(|at| at.clustering)),
            ("annd_by_degree", curve(|at| at.annd)),
        ];
        let rows = theory.clustering_by_row().map(|rows| ("clustering_by_row", json!(rows)));
        report::print_json(
            Quantity::ALL
                .map(|quantity| (quantity.key(), json!(theory.value(quantity))))
                .into_iter()
                .chain(curves)
                .chain(rows),
        )
    }

    fn print_text(&self, theory: &Theory) -> Outcome {
        let mut numbers = TextTable::default();
        for quantity in Quantity::ALL {
            numbers.row(quantity.key(), [report::value_of(quantity, theory.value(quantity))]);
        }
        let mut curves = TextTable::with_header(&CURVES_HEADER);
        if let Some(last) = self.max_degree {
            for (degree, at) in each_degree(theory, last).into_iter().enumerate() {
                curves.row(degree.to_string(), [Some(at.probability), at.clustering, at.annd].map(report::optional));
            }
        } else {
            let bins: Bins = report::readable_bins(theory.degree_range(1e-6));
            for (bin, totals) in theory.binned(&bins).iter().enumerate() {
                curves.row(report::bin_label(&bins, bin), report::totals_row(totals, 1.0));
            }
        }
        print(&format!("{}\n\n{}\n{}\n{CURVES_FOOT}", report::describe(theory.model()), numbers.text(), curves.text()))
    }
}

fn each_degree(theory: &Theory, last: u64) -> Vec<AtDegree> {
    (0..=last).into_par_iter().map(|degree| theory.at_degree(degree)).collect()
}

//! `mfng stats`

use std::path::PathBuf;

use serde_json::json;

use super::reading::{ReadFlags, reported};
use super::report::{self, CURVES_FOOT, CURVES_HEADER, TextTable};
use super::terminal::{print, watch};
use super::{Failure, Outcome};
use crate::files::Reading;
use crate::network::{Quantity, Statistics};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

/// Measure a network file, as a simple undirected graph
#[derive(clap::Args)]
#[command(after_help = "average_clustering is the mean over all nodes, with 0 below degree 2, as in NetworkX. \
    average_clustering_from_degree_2 leaves those nodes out, as Gephi does.\n\nExamples:\n  \
    mfng stats edges.csv --json\n  mfng stats trade.csv --columns buyer,seller")]
pub(super) struct Stats {
    /// An edge list, adjacency list or matrix, as text, .xlsx or .npy; or Matrix Market, METIS, DIMACS, Pajek, GML,
    /// GraphML, GEXF, SIF, DOT or node-link JSON; packed with gzip, bzip2, zip or tar, or not
    network: PathBuf,
    /// Print JSON, with arrays indexed by degree
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: ReadFlags,
}

impl Stats {
    pub fn run(self, budget: Budget) -> Outcome {
        let progress = Progress::default();
        let reading = Reading { budget, progress: &progress };
        let opened =
            watch("Reading", &progress, || Ok::<_, Failure>(reading.network(&self.network, &self.flags.options())))?;
        let (graph, account) = reported(opened)?;
        let statistics = watch("Measuring", &progress, || Statistics::measured(&graph, &progress))?;
        let counts = [
            ("nodes", statistics.nodes()),
            ("edges", statistics.edges()),
            ("isolated", statistics.nodes_of_degree(0)),
            ("wedges", statistics.totals().stars[1] as u64),
            ("triangles", statistics.triangles()),
        ];
        let ratios = [
            ("transitivity", Quantity::Transitivity, statistics.value(Quantity::Transitivity)),
            ("average_clustering", Quantity::MeanDegree, statistics.average_clustering()),
            ("average_clustering_from_degree_2", Quantity::Transitivity, statistics.average_clustering_from_degree_2()),
            ("assortativity", Quantity::Assortativity, statistics.value(Quantity::Assortativity)),
        ];
        if self.json {
            let numbers = counts
                .map(|(key, count)| (key, json!(count)))
                .into_iter()
                .chain(ratios.map(|(key, _, value)| (key, json!(value))));
            return report::print_json(numbers.chain([("read", account)]).chain(curves(&statistics)));
        }
        let mut numbers = TextTable::default();
        counts.into_iter().for_each(|(key, count)| numbers.row(key, [count.to_string()]));
        ratios.into_iter().for_each(|(key, like, value)| numbers.row(key, [report::value_of(like, value)]));
        let bins = report::readable_bins([0, statistics.max_degree()]);
        let mut curves = TextTable::with_header(&CURVES_HEADER);
        for (bin, totals) in bins.totals(&statistics).iter().enumerate() {
            curves.row(report::bin_label(&bins, bin), report::totals_row(totals, statistics.nodes() as f64));
        }
        print(&format!("{}\n{}\n{CURVES_FOOT}", numbers.text(), curves.text()))
    }
}

fn curves(statistics: &Statistics) -> [(&'static str, serde_json::Value); 3] {
    let curve = |at: &dyn Fn(u64) -> Option<f64>| json!((0..=statistics.max_degree()).map(at).collect::<Vec<_>>());
    let nodes = statistics.nodes() as f64;
    [
        ("degree_distribution", curve(&|degree| Some(statistics.nodes_of_degree(degree) as f64 / nodes))),
        ("clustering_by_degree", curve(&|degree| statistics.clustering_at(degree))),
        ("annd_by_degree", curve(&|degree| statistics.annd_at(degree))),
    ]
}

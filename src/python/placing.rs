//! A network on a model's map.

use std::sync::Arc;

use pyo3::prelude::*;

use super::call::Call;
use super::errors::{Keywords, options, value_error};
use super::model::Document;
use super::network::Network;
use crate::figure::export::Figure;
use crate::figure::twins::on_map::Placed;
use crate::figure::twins::{TwinView, Twins};
use crate::files::{Reading, document};
use crate::network::named;
use crate::operations::figure::PageOptions;
use crate::place::{self, mismatch};
use crate::sample::nodes::LookAlike;

#[pyclass(frozen, module = "mfng._native")]
pub(super) struct Placement {
    /// With the seed of the placement.
    document: document::Document,
    network: Arc<named::Network>,
    placement: place::Placement,
}

#[pymethods]
impl Placement {
    #[new]
    fn new(py: Python, call: &Call, model: &Document, network: &Network, seed: Option<u64>) -> PyResult<Self> {
        let (mut document, network) = (model.0.clone(), network.network.clone());
        document.work.seed = seed.unwrap_or(document.work.seed);
        let (work, graph) = (&document.work, &network.graph);
        let placement = call.run(py, |Reading { budget, progress }| {
            place::Placement::infer(&work.model, graph, work.seed, budget, progress).map_err(value_error)
        })?;
        mismatch(&work.model, graph).into_iter().for_each(|warning| call.notify(warning));
        Ok(Self { document, network, placement })
    }

    /// The coordinates, the rows end to end, the bits per link and by chance, and a sentence on those.
    fn parts(&self) -> (Vec<f64>, Vec<u8>, f64, Option<f64>, String) {
        let place::Placement { coordinates, digits, bits_per_link, by_chance } = self.placement.clone();
        (coordinates, digits, bits_per_link, by_chance, self.placement.verdict())
    }

    fn svg(&self, py: Python, call: &Call, keywords: &Keywords) -> PyResult<String> {
        let (page, document) = (options::<PageOptions>(keywords)?.page(), self.document.clone());
        call.run(py, |Reading { progress, .. }| {
            let sample = LookAlike::draw(&document.work.model, document.work.seed, progress).map_err(value_error)?;
            let placed = Placed { placement: self.placement.clone(), look_alike: sample.map(Arc::new), fraction: 1.0 };
            let twins = Twins { network: self.network.clone(), document, view: TwinView::OnMap(Arc::new(placed)) };
            Figure::Twins(Box::new(twins)).svg(&page, progress).map_err(value_error)
        })
    }
}

//! Components, distances and cores, as means over a few graphs of a model.

use rayon::prelude::*;

use super::Sampler;
use super::ensemble::sample_seed;
use super::plan::Plan;
use crate::model::Model;
use crate::network::Graph;
use crate::network::structure::Structure;
use crate::support::budget::Budget;
use crate::support::progress::{Cancelled, Progress};

/// Few, since the report card waits for them.
const MOST_SAMPLES: f64 = 10.0;
/// Large graphs vary little, so fewer are drawn: as many as have this many nodes and edges in all.
const NODES_AND_EDGES: f64 = 2e6;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SampledStructure {
    pub mean: Structure,
    pub samples: u32,
}

impl SampledStructure {
    /// `None` if a graph of the model does not fit the budget.
    pub fn draw(model: &Model, seed: u64, budget: Budget, progress: &Progress) -> Result<Option<Self>, Cancelled> {
        let nodes = model.nodes() as f64;
        let fits = |plan: &Plan| Graph::check_size(nodes, plan.expected_edges, plan.bytes(), budget).is_ok();
        let Some(plan) = Plan::checked(model, budget).ok().filter(fits) else { return Ok(None) };
        let samples = (NODES_AND_EDGES / (nodes + plan.expected_edges)).clamp(1.0, MOST_SAMPLES) as u32;
        let measure = |index: u32| {
            let sampler = Sampler::with_plan(plan.clone(), sample_seed(seed, index), budget, progress)?;
            Structure::of(&sampler.collect(progress)?, progress)
        };
        let all: Vec<Structure> = (0..samples).into_par_iter().map(measure).collect::<Result<_, _>>()?;
        Ok(Some(Self { mean: Structure::mean(&all), samples }))
    }
}

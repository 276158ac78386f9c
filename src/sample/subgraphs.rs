//! Small subgraphs counted in sampled graphs.

use super::ensemble::sample_seed;
use super::estimate::PooledMean;
use super::{Estimate, Sampler};
use crate::model::Model;
use crate::network::bins::Mean;
use crate::network::subgraph::{self, Subgraph};
use crate::support::budget::Budget;
use crate::support::progress::{Cancelled, Progress};
use crate::theory::counts::copies;

/// The budget of elementary operations: about what one core does in a few seconds.
const AFFORDABLE: f64 = 2e9;

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SampledSubgraphs {
    pub samples: u32,
    means: [PooledMean; 7],
}

impl SampledSubgraphs {
    /// Counts in as many of the `wanted` graphs as a few seconds allow, which may be none.
    /// `observe` sees the counts after each graph.
    pub fn draw(
        model: &Model,
        seed: u64,
        wanted: u32,
        progress: &Progress,
        mut observe: impl FnMut(&Self),
    ) -> Result<Self, Cancelled> {
        let [edges, wedges, triangles] =
            [Subgraph::Edge, Subgraph::Wedge, Subgraph::Triangle].map(|shape| copies(model, shape));
        let source_levels = 200.0 * (edges + model.nodes() as f64) + wedges + triangles * (1.0 + edges.sqrt() / 8.0);
        let mut sampled = Self::default();
        for index in 0..wanted.min((AFFORDABLE / source_levels) as u32) {
            let sampler = Sampler::cancellable(model, sample_seed(seed, index), Budget::default(), progress)?;
            let Ok(sampler) = sampler else { break };
            let counts = subgraph::count(&sampler.collect(progress)?, progress)?;
            sampled.means.iter_mut().zip(counts).for_each(|(mean, sum)| mean.add(Mean { sum, weight: 1.0 }));
            sampled.samples += 1;
            observe(&sampled);
        }
        Ok(sampled)
    }

    pub fn count(&self, shape: Subgraph) -> Option<Estimate> {
        self.means[shape as usize].estimate()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::free_model;

    #[test]
    fn sampled_counts_agree_with_the_expected_ones() {
        let model = free_model(&[0.3, 0.7], &[&[0.9, 0.3], &[0.3, 0.6]], 2, 40);
        let sampled = SampledSubgraphs::draw(&model, 1, 2000, &Progress::default(), |_| {}).unwrap();
        for shape in Subgraph::ALL {
            let (Estimate { value, error }, expected) = (sampled.count(shape).unwrap(), copies(&model, shape));
            assert!((value - expected).abs() < 4.0 * error.unwrap() && error.unwrap() < 0.02 * expected, "{shape:?}");
        }
    }
}

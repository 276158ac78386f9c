//! The nodes of a sample one by one, for files that list them.

use rand_distr::{Distribution as _, Exp1};

use super::{Part, Sampler};
use crate::model::Model;
use crate::network::Graph;
use crate::support::budget::{Budget, OverBudget};
use crate::support::progress::{Cancelled, Progress};
use crate::support::random::{self, Purpose};

impl Sampler {
    /// Calls `visit` with each node's id, digits and coordinate, in order.
    ///
    /// Only its row affects a node's links, so its place within the row is drawn here and not kept.
    pub(crate) fn for_each_node<E>(&self, mut visit: impl FnMut(u64, &[u8], f64) -> Result<(), E>) -> Result<(), E> {
        let mut generator = random::stream(self.seed, Purpose::Placement, 1);
        let measure = &self.plan.measure;
        self.for_each_row(|digits, nodes| {
            let [start, end] = measure.extent_of(digits);
            // Order statistics: the least of n uniform numbers leaves the share exp(−E / n) of the interval above it,
            // with E exponential.
            let mut ln_room = 0.0;
            nodes.clone().try_for_each(|node| {
                let gap: f64 = Exp1.sample(&mut generator);
                ln_room -= gap / (nodes.end - node) as f64;
                visit(node, digits, (start - (end - start) * libm::expm1(ln_room)).min(1f64.next_down()))
            })
        })
    }
}

/// A whole graph of a model, with each node's place on the map.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct LookAlike {
    pub graph: Graph,
    pub coordinates: Vec<f64>,
}

impl LookAlike {
    /// Holds some five million links, which can still be drawn at once.
    const MEGABYTES: u64 = 200;

    /// The graph that `mfng sample` writes, unless it is too large to be shown.
    pub fn draw(model: &Model, seed: u64, progress: &Progress) -> Result<Option<Self>, Cancelled> {
        let sampler = Sampler::cancellable(model, seed, Budget::megabytes(Self::MEGABYTES), progress)?;
        let Some(sampler) = sampler.ok().filter(|sampler| sampler.check_graph_size().is_ok()) else { return Ok(None) };
        let mut coordinates = Vec::new();
        sampler.for_each_node(|_, _, coordinate| {
            coordinates.push(coordinate);
            progress.check()
        })?;
        Ok(Some(Self { graph: sampler.collect(progress)?, coordinates }))
    }
}

/// The nodes of a sample that have a link, at two bits a node.
pub(crate) struct LinkedNodes {
    words: Vec<u64>,
    /// How many linked nodes come before each word, and then how many there are.
    before: Vec<u64>,
}

impl LinkedNodes {
    pub fn check_size(sampler: &Sampler) -> Result<(), OverBudget> {
        sampler.budget.allow("dropping the isolated nodes", sampler.plan.bytes() + sampler.nodes() as f64 / 4.0)
    }

    /// Draws the whole graph once.
    pub fn find(sampler: &Sampler, progress: &Progress) -> Result<Self, Cancelled> {
        let mut words = vec![0u64; sampler.nodes().div_ceil(64) as usize];
        sampler.stream(Part::WHOLE, <[_]>::to_vec, |edges, fraction| {
            edges
                .into_iter()
                .flat_map(<[u64; 2]>::from)
                .for_each(|node| words[(node / 64) as usize] |= 1 << (node % 64));
            progress.set_fraction(fraction);
            progress.check()
        })?;
        let mut before = vec![0];
        before.extend(words.iter().scan(0, |sum, word| {
            *sum += u64::from(word.count_ones());
            Some(*sum)
        }));
        Ok(Self { words, before })
    }

    pub fn count(&self) -> u64 {
        self.before[self.words.len()]
    }

    pub fn contains(&self, node: u64) -> bool {
        self.words[(node / 64) as usize] >> (node % 64) & 1 == 1
    }

    /// How many linked nodes come before this one.
    pub fn rank(&self, node: u64) -> u64 {
        let word = (node / 64) as usize;
        self.before[word] + u64::from((self.words[word] & ((1 << (node % 64)) - 1)).count_ones())
    }
}

//! What a placement explains of a network that has no structure beyond its degrees.

use foldhash::HashSet;
use rand::RngExt as _;

use super::{PlaceError, Placer};
use crate::model::Model;
use crate::network::Graph;
use crate::support::budget::Budget;
use crate::support::progress::{Cancelled, Progress};
use crate::support::random::{self, Purpose};

/// Each swap moves two links, so fewer than one in 20,000 is never tried.
const SWAPS_PER_LINK: usize = 5;

/// The bits per link of a shuffle of the network.
pub(crate) fn by_chance(
    model: &Model,
    graph: &Graph,
    seed: u64,
    budget: Budget,
    progress: &Progress,
) -> Result<f64, PlaceError> {
    let shuffled = shuffled(graph, seed, progress)?;
    let mut placer = Placer::new(model, &shuffled, seed, budget)?;
    while placer.fraction() < 1.0 {
        placer.sweep(progress)?;
    }
    Ok(placer.placement().bits_per_link)
}

/// A random graph with the same degrees, by swapping the ends of two links wherever that makes no loop or repeat.
pub(super) fn shuffled(graph: &Graph, seed: u64, progress: &Progress) -> Result<Graph, Cancelled> {
    let mut pairs: Vec<[u32; 2]> = graph.pairs().map(|pair| pair.map(|node| node as u32)).collect();
    let (mut present, mut generator): (HashSet<_>, _) =
        (pairs.iter().copied().collect(), random::stream(seed, Purpose::Inference, 2));
    for _ in 0..SWAPS_PER_LINK * pairs.len() {
        progress.check()?;
        let [first, second] = [0; 2].map(|_| generator.random_range(0..pairs.len() as u64) as usize);
        let ([a, b], [c, d]) = (pairs[first], pairs[second]);
        let swapped = if generator.random() { [[a, c], [b, d]] } else { [[a, d], [b, c]] };
        let swapped = swapped.map(|[u, v]| [u.min(v), u.max(v)]);
        if swapped.iter().all(|pair| pair[0] != pair[1] && !present.contains(pair)) {
            for (index, pair) in [first, second].into_iter().zip(swapped) {
                present.remove(&std::mem::replace(&mut pairs[index], pair));
                present.insert(pair);
            }
        }
    }
    Ok(Graph::from_simple(graph.nodes() as u32, pairs))
}

//! A real network on a model's map: each node's digits, inferred from its links.

mod chain;
mod chance;
mod field;
mod groups;

pub(crate) use self::chain::Placer;
pub(crate) use self::chance::by_chance;
use crate::model::Model;
use crate::network::Graph;
use crate::network::named::Network;
use crate::support::budget::{Budget, OverBudget};
use crate::support::numbers::{count, significant};
use crate::support::progress::{Cancelled, Progress};
use crate::support::random::{self, Purpose};

/// A smaller cell counts as this, so that one link which the model rules out does not rule out a whole row.
const FLOOR: f32 = 1e-4;
/// With fewer bits a link than this beyond chance, a placement explains next to nothing.
const NEXT_TO_NOTHING: f64 = 0.25;
/// A model whose graphs have more than so many times the network's links, or less than that share, is not its fit.
const MOST_LINKS_APART: f64 = 3.0;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PlaceError {
    #[error("the network has no links to place its nodes by")]
    NoLinks,
    #[error("the model has {} nodes, too few for the network’s {} linked ones; fit it to this network, at scale 1", count(*model), count(*linked))]
    TooFewNodes { model: u64, linked: u64 },
    #[error(transparent)]
    OverBudget(#[from] OverBudget),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

fn floored_cells(model: &Model) -> Vec<f32> {
    // The floor follows the largest cell, since those of a sparse block model are all small.
    let floor = (FLOOR * model.measure().max_probability() as f32).max(1e-30);
    model.measure().probabilities().iter().map(|cell| (*cell as f32).max(floor)).collect()
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Placement {
    /// The nodes' rows, end to end.
    pub digits: Vec<u8>,
    /// Each is drawn within its node's row.
    pub coordinates: Vec<f64>,
    /// How much likelier the links are than from the degrees alone.
    pub bits_per_link: f64,
    /// The same for a shuffle of the network that keeps its degrees, once that has been placed.
    pub by_chance: Option<f64>,
}

impl Placement {
    fn new(model: &Model, graph: &Graph, digits: Vec<u8>, seed: u64) -> Self {
        let key = random::derive_seed(seed, Purpose::Inference, 1);
        let within = |(row, node): (&[u8], u64)| {
            let [start, end] = model.measure().extent_of(row);
            (start + (end - start) * random::unit(key, node)).min(1f64.next_down())
        };
        let coordinates = digits.chunks(model.iterations() as usize).zip(0..).map(within).collect();
        Self { bits_per_link: bits_per_link(model, graph, &digits), digits, coordinates, by_chance: None }
    }

    /// Places the network, and beside it a shuffle of it. If `progress` is cancelled, there is no result.
    pub fn infer(
        model: &Model,
        graph: &Graph,
        seed: u64,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Self, PlaceError> {
        let mut placer = Placer::new(model, graph, seed, budget)?;
        let anneal = || {
            while placer.fraction() < 1.0 {
                placer.sweep(progress)?;
                progress.set_fraction(placer.fraction());
            }
            Ok::<_, Cancelled>(placer.placement())
        };
        let (placement, chance) = rayon::join(anneal, || by_chance(model, graph, seed, budget, progress));
        Ok(Self { by_chance: Some(chance?), ..placement? })
    }

    pub fn row(&self, node: usize) -> &[u8] {
        let levels = self.digits.len() / self.coordinates.len();
        &self.digits[node * levels..][..levels]
    }

    /// How much the placement explains, in one line.
    pub fn verdict(&self) -> String {
        let bits = |bits: f64| format!("{bits:.2}").replace('-', "−");
        let own = format!("{} bits a link beyond the degrees", bits(self.bits_per_link));
        match self.by_chance {
            Some(chance) if self.bits_per_link - chance.max(0.0) < NEXT_TO_NOTHING => {
                format!("Explains next to nothing: {own}, and {} by chance.", bits(chance))
            }
            Some(chance) => format!("Explains {own}; chance gives {}.", bits(chance)),
            None => format!("So far: {own}."),
        }
    }

    pub fn csv(&self, network: &Network) -> String {
        let line = |(node, coordinate): (usize, &f64)| {
            let digits: Vec<String> = self.row(node).iter().map(u8::to_string).collect();
            format!("{},{coordinate:?},{}\n", network.quoted_name(node), digits.join(" "))
        };
        "node,coordinate,digits\n".to_owned() + &self.coordinates.iter().enumerate().map(line).collect::<String>()
    }
}

/// A warning, if the model cannot be a fit of the network.
pub(crate) fn mismatch(model: &Model, graph: &Graph) -> Option<String> {
    let times = model.mean_degree() * model.nodes() as f64 / (2 * graph.edges().len()) as f64;
    (!(1.0 / MOST_LINKS_APART..=MOST_LINKS_APART).contains(&times)).then(|| {
        format!(
            "The model’s graphs have {} times the network’s links, so the places mean little. Fit it at scale 1.",
            significant(times, 2)
        )
    })
}

/// The log-likelihood Σ over the links of ln P − Σ over the pairs of P, less that of P = dᵤ dᵥ / 2E, for the linked nodes.
///
/// A large network has too many pairs, so their sum is estimated from every so many.
fn bits_per_link(model: &Model, graph: &Graph, digits: &[u8]) -> f64 {
    const MOST_PAIRS: usize = 1_000_000;
    let (cells, boxes, levels) = (floored_cells(model), model.measure().boxes(), model.iterations() as usize);
    let probability = |[u, v]: [usize; 2]| {
        let both = digits[u * levels..][..levels].iter().zip(&digits[v * levels..]);
        both.map(|(a, b)| f64::from(cells[usize::from(*a) * boxes + usize::from(*b)])).product::<f64>()
    };
    let (degrees, links) = (graph.degrees(), graph.edges().len() as f64);
    let by_degrees = |[u, v]: [usize; 2]| f64::from(degrees[u]) * f64::from(degrees[v]) / (2.0 * links);
    let gain: f64 = graph.pairs().map(|pair| libm::log(probability(pair).max(1e-300) / by_degrees(pair))).sum();
    let mut linked: Vec<usize> = (0..degrees.len()).filter(|node| degrees[*node] > 0).collect();
    // Files list neighbours together, which would make pairs at a fixed distance in the list unlike the others.
    linked.sort_by_cached_key(|node| random::unit(0, *node as u64).to_bits());
    let (nodes, shifts) = (linked.len(), (MOST_PAIRS / linked.len()).max(20).min(linked.len() - 1));
    let pairs = (1..=shifts).flat_map(|shift| linked.iter().zip(linked[shift..].iter().chain(&linked)));
    let excess: f64 = pairs.map(|(&u, &v)| probability([u, v]) - by_degrees([u, v])).sum();
    (gain - excess * (nodes - 1) as f64 / (2 * shifts) as f64) / links / std::f64::consts::LN_2
}

#[cfg(test)]
mod tests;

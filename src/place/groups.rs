//! Moves of all the nodes of a row at once.
//!
//! A tight community settles in whatever row it first meets, and no single node can lead it to a better one. So the
//! occupied rows are taken as the nodes of a small weighted graph, and exchange their places in an annealing of their own.

use foldhash::HashMap;
use rand::RngExt as _;

use super::field::Field;
use crate::network::Graph;
use crate::support::random::Generator;

/// The work of one annealing, in visits to a tie. Where there are more ties than this, there is none.
pub(super) const WORK: usize = 150_000;
const MOST_ROUNDS: usize = 400;
/// The first temperature for each link of a typical group. It has to melt their order.
const HEAT_PER_LINK_END: f32 = 2.0;

type Row = Vec<u8>;

/// The logarithms of a measure's cells and lengths.
pub(super) struct Logarithms {
    pub cells: Vec<f32>,
    pub lengths: Vec<f32>,
}

impl Logarithms {
    fn of_pair(&self, one: &[u8], other: &[u8]) -> f32 {
        one.iter().zip(other).map(|(a, b)| self.cells[usize::from(*a) * self.lengths.len() + usize::from(*b)]).sum()
    }

    fn of_length(&self, row: &[u8]) -> f32 {
        row.iter().map(|digit| self.lengths[usize::from(*digit)]).sum()
    }
}

pub(super) struct Groups {
    rows: Vec<Row>,
    sizes: Vec<f32>,
    /// For each group, the groups that it has links to, itself included, with the ends of those links.
    ties: Vec<Vec<(usize, f32)>>,
    link_ends: f32,
    by_row: HashMap<Row, usize>,
    of_node: Vec<usize>,
}

impl Groups {
    /// Takes each node's row, and the number of nodes that it stands for.
    pub fn new<'a>(nodes: impl Iterator<Item = (&'a [u8], f32)>, graph: &Graph) -> Self {
        let (mut rows, mut sizes, mut by_row) = (Vec::new(), Vec::new(), HashMap::<Row, usize>::default());
        let join = |(row, weight): (&[u8], f32)| {
            let group = by_row.get(row).copied().unwrap_or_else(|| {
                by_row.insert(row.to_vec(), rows.len());
                rows.push(row.to_vec());
                sizes.push(0.0);
                rows.len() - 1
            });
            sizes[group] += weight;
            group
        };
        let of_node: Vec<usize> = nodes.map(join).collect();
        let mut ends = vec![Vec::new(); rows.len()];
        graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]).for_each(|[u, v]| ends[of_node[u]].push(of_node[v] as u32));
        let count = |mut others: Vec<u32>| {
            others.sort_unstable();
            others.chunk_by(|a, b| a == b).map(|same| (same[0] as usize, same.len() as f32)).collect()
        };
        let (ties, link_ends) = (ends.into_iter().map(count).collect(), 2.0 * graph.edges().len() as f32);
        Self { rows, sizes, ties, link_ends, by_row, of_node }
    }

    /// Each node's row, end to end.
    pub fn digits(&self) -> Vec<u8> {
        self.of_node.iter().flat_map(|group| &self.rows[*group]).copied().collect()
    }

    /// Cools from the share `heat` of the melting temperature to the nodes' own, 1 / β.
    pub fn anneal(
        &mut self,
        logarithms: &Logarithms,
        field: &mut Field,
        [beta, heat]: [f32; 2],
        generator: &mut Generator,
    ) {
        let rounds = (WORK / (self.ties.iter().map(Vec::len).sum::<usize>() + field.rows() / 8)).min(MOST_ROUNDS);
        let hottest = heat * HEAT_PER_LINK_END * self.link_ends / self.rows.len() as f32;
        let below = |generator: &mut Generator, limit: usize| generator.random_range(0..limit as u32) as usize;
        for round in 0..rounds {
            let temperature = hottest * (1.0 - 1.1 * round as f32 / rounds as f32).max(0.0) + 1.0 / beta;
            field.refresh(self.rows.iter().map(Vec::as_slice).zip(self.sizes.iter().copied()));
            for group in 0..self.rows.len() {
                // The row on trial differs in one digit from the group's own, or from one that it has links to.
                let ties = &self.ties[group];
                let near =
                    if ties.is_empty() || generator.random() { group } else { ties[below(generator, ties.len())].0 };
                let mut row = self.rows[near].clone();
                let level = below(generator, row.len());
                row[level] = below(generator, logarithms.lengths.len()) as u8;
                let gain = self.gain(group, &row, logarithms, field, beta);
                if row != self.rows[group] && generator.random::<f32>() < libm::expf(gain / temperature) {
                    self.exchange(group, row);
                }
            }
        }
    }

    /// The rise in log-likelihood if `group` goes to the row `to`, and whoever is there takes its place.
    fn gain(&self, group: usize, to: &[u8], logarithms: &Logarithms, field: &Field, beta: f32) -> f32 {
        let (from, other, ln) = (&self.rows[group][..], self.by_row.get(to).copied(), |a, b| logarithms.of_pair(a, b));
        let of_links = |mover: usize, partner: Option<usize>, from, to| {
            let of_tie = |&(tied, ends): &(usize, f32)| match tied {
                _ if tied == mover => ends * (ln(to, to) - ln(from, from)) / 2.0,
                _ if Some(tied) == partner => 0.0,
                _ => ends * (ln(to, &self.rows[tied]) - ln(from, &self.rows[tied])),
            };
            self.ties[mover].iter().map(of_tie).sum::<f32>()
        };
        let links =
            of_links(group, other, from, to) + other.map_or(0.0, |other| of_links(other, Some(group), to, from));
        // For the pairs, all that changes is that so many nodes leave one row for the other.
        let moved = self.sizes[group] - other.map_or(0.0, |other| self.sizes[other]);
        let [old, new, across] = [ln(from, from), ln(to, to), ln(from, to)].map(libm::expf);
        let degree = field.degree(to, from) + across - field.degree(from, from) - old;
        let pairs = moved * degree + moved * moved * (old + new - 2.0 * across) / 2.0;
        links - pairs + moved * (logarithms.of_length(to) - logarithms.of_length(from)) / beta
    }

    fn exchange(&mut self, group: usize, row: Row) {
        let left = std::mem::replace(&mut self.rows[group], row.clone());
        self.by_row.remove(&left);
        if let Some(other) = self.by_row.insert(row, group) {
            self.by_row.insert(left.clone(), other);
            self.rows[other] = left;
        }
    }
}

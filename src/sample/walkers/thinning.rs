//! Picks the two nodes of each walker that has reached a cell, and keeps some of the pairs as edges.
//!
//! A pair is hit at least once with probability 1 − exp(−rate). It is then kept with probability p / (1 − exp(−rate)),
//! so it becomes an edge with probability exactly p. Lewis and Shedler, "Simulation of nonhomogeneous Poisson processes
//! by thinning", 1979.

use std::ops::Range;

use fearless_simd::dispatch;
use rand::RngExt as _;
use rand::distr::uniform::{UniformInt, UniformSampler as _};

use super::Walkers;
use crate::sample::plan::Plan;
use crate::sample::tree::Tree;
use crate::support::random::Generator;
use crate::support::vectors::instructions;

/// How many walkers ahead the nodes of a cell are prefetched.
const LOOKAHEAD: usize = 24;
/// A shortcut is taken only with this much to spare, so that rounding cannot make it differ from the full test.
const SURELY: f64 = 1.0 - 1e-12;

impl Walkers {
    pub(super) fn thin(&mut self, tree: Tree, generator: &mut Generator, edges: &mut Vec<(u64, u64)>) {
        dispatch!(instructions(), _ => match tree.plan.has_tails() {
            true => self.thin_with::<true>(tree, generator, edges),
            false => self.thin_with::<false>(tree, generator, edges),
        });
    }

    #[inline(always)]
    fn thin_with<const HAS_TAILS: bool>(&mut self, tree: Tree, generator: &mut Generator, edges: &mut Vec<(u64, u64)>) {
        let (Tree { plan, placement, .. }, sources) = (tree, &self.sources[..]);
        let mut hit = self.hit.set_for(self.count);
        let mut own_generator = generator.clone();
        let mut ahead = self.walking.iter();
        ahead.by_ref().take(LOOKAHEAD).for_each(|walker| placement.starts.prefetch(walker.prefix as usize));
        for walker in &self.walking {
            ahead.next().into_iter().for_each(|walker| placement.starts.prefetch(walker.prefix as usize));
            let (source, cell) = (&sources[walker.source as usize], walker.prefix as usize);
            let targets = placement.starts.nodes_in(cell);
            if targets.is_empty() {
                continue;
            }
            let u = one_of(source.nodes.clone(), &mut own_generator);
            let v = match HAS_TAILS {
                true => placement.pick_by_tail(targets, own_generator.random::<f64>()),
                false => one_of(targets, &mut own_generator),
            };
            // The candidates for one pair come from one subtree, so no other source's walkers are between them.
            if u >= v || !hit.insert(walker.source, (u, v)) {
                continue;
            }
            let mut odds = Odds { boost: walker.boost, of_tails: 1.0, envelope: 1.0 };
            if HAS_TAILS {
                let tail = placement.tail(v);
                odds.of_tails = plan.tail_probability(source.tail, tail);
                odds.envelope = source.weight * plan.tail_weight(tail);
            }
            let mark = own_generator.random::<f64>();
            debug_assert!(odds.keep(mark, plan, [source.cell, cell]) || !odds.surely_keep(mark));
            if odds.surely_keep(mark) || odds.keep(mark, plan, [source.cell, cell]) {
                edges.push((u, v));
            }
        }
        *generator = own_generator;
    }
}

/// With c the probability of its two cells, a pair has p = c × `of_tails` and the rate c × `boost` × `envelope`.
#[derive(Clone, Copy)]
struct Odds {
    boost: f64,
    of_tails: f64,
    envelope: f64,
}

impl Odds {
    /// 1 − exp(−rate) ≤ rate, so a `mark` below p / rate keeps the pair. That settles most pairs, and c cancels in it.
    #[inline(always)]
    fn surely_keep(self, mark: f64) -> bool {
        mark * self.boost * self.envelope < self.of_tails * SURELY
    }

    #[cold]
    fn keep(self, mark: f64, plan: &Plan, [source, target]: [usize; 2]) -> bool {
        let of_cells = plan.cell_probability(source, target);
        let (probability, rate) = (of_cells * self.of_tails, self.boost * of_cells * self.envelope);
        debug_assert!(probability <= -libm::expm1(-rate) * (1.0 + 1e-9), "thinning cannot raise a probability");
        mark * rate < probability || mark * -libm::expm1(-rate) < probability
    }
}

/// What `random_range` gives, in a form that is inlined.
#[inline(always)]
fn one_of(nodes: Range<u64>, generator: &mut Generator) -> u64 {
    UniformInt::<u64>::sample_single_inclusive(nodes.start, nodes.end - 1, generator).unwrap_or(nodes.start)
}

//! Draws the edges from a run of nodes to all later nodes.
//!
//! The tree of targets is opened wherever links are many or likely. Under a closed subtree,
//! candidates arrive as a Poisson process, each walking down to its target. A pair that is hit at
//! least once is then kept with the chance that makes its total exactly p. In an opened cell the
//! pairs are jumped over geometrically instead (Batagelj and Brandes, 2005).

use std::ops::Range;

use rand::RngExt as _;
use rand_distr::Exp1;

use super::level::MAX_RADIX;
use super::placement::{Placement, Run};
use super::plan::Plan;
use super::tables::Tables;
use crate::support::random::Generator;

/// Up to this bound B on p, the rate (1 + B) p is at least the −ln(1 − p) that a pair needs.
const LIKELY: f64 = 0.5;
/// With more expected candidates than this, opening a subtree is cheaper than walking down it.
const MANY: f64 = 6.0;
/// Below this a jump would be too long for a float to land on every pair.
const SMALLEST_JUMPED: f64 = 1.0 / (1u64 << 36) as f64;

/// The targets under a prefix of `depth` symbols.
#[derive(Clone, Copy)]
struct Subtree {
    depth: usize,
    prefix: usize,
    /// The product of the prefix's probabilities with the source.
    probability: f64,
}

/// The source's cell at one level.
#[derive(Clone, Copy, Default)]
struct Step {
    symbol: usize,
    /// The cell number below this level.
    rest: usize,
    /// The largest product that the levels below this one, and the tail, can give.
    bound_below: f64,
}

pub(super) struct Linker<'a> {
    plan: &'a Plan,
    placement: &'a Placement,
    tables: &'a Tables,
    generator: Generator,
    /// How much rate must pass before the next candidate. One clock serves all subtrees.
    clock: f64,
    steps: Vec<Step>,
    /// Source, target, and the probability of their cells.
    hits: Vec<(u64, u64, f64)>,
    edges: Vec<(u64, u64)>,
}

impl<'a> Linker<'a> {
    pub fn new(plan: &'a Plan, placement: &'a Placement, tables: &'a Tables, mut generator: Generator) -> Self {
        let steps = vec![Step::default(); plan.cell_levels.len()];
        Self {
            plan,
            placement,
            tables,
            clock: generator.sample(Exp1),
            generator,
            steps,
            hits: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub fn into_edges(self) -> Vec<(u64, u64)> {
        self.edges
    }

    pub fn link(&mut self, source: &Run) {
        let mut bound_below: f64 =
            self.plan.tail_symbols(source.tail).map(|(level, symbol)| level.row_maxima[symbol]).product();
        for (index, level) in self.plan.cell_levels.iter().enumerate().rev() {
            let symbol = self.plan.symbol(source.cell, index);
            self.steps[index] = Step { symbol, rest: source.cell % self.plan.strides[index], bound_below };
            bound_below *= level.row_maxima[symbol];
        }
        self.open(source, Subtree { depth: 0, prefix: 0, probability: 1.0 }, true);
    }

    /// Visits the children of `tree`. If it holds the source, those before the source are left out.
    fn open(&mut self, source: &Run, tree: Subtree, holds_source: bool) {
        let Step { symbol, rest, bound_below } = self.steps[tree.depth];
        let level = &self.plan.cell_levels[tree.depth];
        let weights = self.tables.children(self.plan, tree.depth, tree.prefix, rest);
        let is_last = tree.depth + 1 == self.steps.len();
        let sources = (source.nodes.end - source.nodes.start) as f64;
        let first = if holds_source { symbol } else { 0 };
        for (b, (p, weight)) in level.row(symbol).iter().zip(weights).enumerate().skip(first) {
            let child = Subtree {
                depth: tree.depth + 1,
                prefix: tree.prefix * level.radix + b,
                probability: tree.probability * p,
            };
            let per_source = child.probability * source.weight * weight;
            if per_source == 0.0 {
                continue;
            }
            // No single pair can be likelier than all of them together.
            let bound = (child.probability * bound_below).min(per_source);
            let expected = per_source * sources;
            let child_holds_source = holds_source && b == symbol;
            if !is_last && (child_holds_source || bound > LIKELY || expected > MANY) {
                self.open(source, child, child_holds_source);
            } else if is_last
                && (bound > LIKELY || (expected > 1.0 && bound > SMALLEST_JUMPED && !self.plan.has_tails()))
            {
                self.jump(source, child, child.probability * bound_below);
            } else if self.clock < expected * (1.0 + bound) {
                self.scatter(source, child, expected, 1.0 + bound);
            } else {
                self.clock -= expected * (1.0 + bound);
            }
        }
    }

    /// Draws Poisson candidates under `tree` at `boost` times their odds, and thins them.
    fn scatter(&mut self, source: &Run, tree: Subtree, expected: f64, boost: f64) {
        self.hits.clear();
        while self.clock < expected * boost {
            self.clock += self.generator.sample::<f64, _>(Exp1);
            let cell = self.walk(tree);
            let u = if source.nodes.end - source.nodes.start == 1 {
                source.nodes.start
            } else {
                self.generator.random_range(source.nodes.clone())
            };
            let v = self.placement.pick(cell.prefix, &mut self.generator);
            if u < v {
                self.hits.push((u, v, cell.probability));
            }
        }
        self.clock -= expected * boost;
        self.hits.sort_unstable_by_key(|hit| (hit.0, hit.1));
        self.hits.dedup_by_key(|hit| (hit.0, hit.1));
        for &(u, v, of_cells) in &self.hits {
            let tail = self.placement.tail(v);
            let probability = of_cells * self.plan.tail_probability(source.tail, tail);
            let rate = boost * of_cells * source.weight * self.plan.tail_weight(tail);
            let mark: f64 = self.generator.random();
            // The pair was hit with chance 1 − exp(−rate), which the rate itself bounds cheaply.
            if mark * rate < probability || mark * -libm::expm1(-rate) < probability {
                self.edges.push((u, v));
            }
        }
    }

    /// Goes down to a cell, with odds in proportion to its candidates.
    fn walk(&mut self, mut tree: Subtree) -> Subtree {
        let mut sums = [0.0; MAX_RADIX];
        for (step, level) in self.steps.iter().zip(&self.plan.cell_levels).skip(tree.depth) {
            let row = level.row(step.symbol);
            let mut total = 0.0;
            for ((sum, p), weight) in
                sums.iter_mut().zip(row).zip(self.tables.children(self.plan, tree.depth, tree.prefix, step.rest))
            {
                total += p * weight;
                *sum = total;
            }
            let mark = self.generator.random::<f64>() * total;
            let b = sums[..level.radix - 1].iter().filter(|sum| **sum <= mark).count();
            tree = Subtree {
                depth: tree.depth + 1,
                prefix: tree.prefix * level.radix + b,
                probability: tree.probability * row[b],
            };
        }
        tree
    }

    /// Jumps over the pairs with one cell at the rate `bound`, which is exact unless there are tails.
    fn jump(&mut self, source: &Run, cell: Subtree, bound: f64) {
        let Range { start, end } = self.placement.nodes_in(cell.prefix);
        let first_target = start.max(source.nodes.start + 1);
        let width = end.saturating_sub(first_target);
        let pairs = (source.nodes.end - source.nodes.start) * width;
        let mean_gap = -1.0 / libm::log1p(-bound);
        let mut position = 0u64;
        loop {
            position = position.saturating_add((self.generator.sample::<f64, _>(Exp1) * mean_gap) as u64);
            if position >= pairs {
                return;
            }
            let (u, v) = (source.nodes.start + position / width, first_target + position % width);
            position += 1;
            let is_kept = u < v
                && (!self.plan.has_tails()
                    || self.generator.random::<f64>() * bound
                        < cell.probability * self.plan.tail_probability(source.tail, self.placement.tail(v)));
            if is_kept {
                self.edges.push((u, v));
            }
        }
    }
}

//! The three curves over wide bins, by table look-up: the inner loop of a fit to a network.
//!
//! How a class's nodes spread over the bins depends on its mean degree and hardly on N. That spread is
//! tabulated once, on a grid in ln(mean degree), so the cost of a model does not grow with its largest degree.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x4};

use super::binned::integrate;
use super::classes::Class;
use super::{DegreeLaw, Variant};
use crate::network::bins::Bins;
use crate::support::vectors::instructions;

/// Nodes with a lower ln(mean degree) count as isolated.
const GRID_START: f64 = -14.0;
/// Interpolating over this step is off by about 0.1 % in a bin.
const GRID_STEP: f64 = 0.025;
/// A bin that gets a smaller share of a class's nodes is left out of that row of the table.
const NEGLIGIBLE: f64 = 1e-6;
/// A class is skipped if the logarithm of its expected number of nodes is below this.
const LN_FEWEST_NODES: f64 = -9.0;

/// What the nodes of a bin add up to, as shares of all nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BinSums {
    pub mass: f64,
    pub clustering: f64,
    pub annd: f64,
}

/// The table's entries for one interval of the grid.
#[derive(Clone, Debug)]
struct Row {
    first_bin: usize,
    /// For each bin, at both ends of the interval: its probability p as the lanes (p, p, p, p × mean degree). They are
    /// multiplied by a class's weight, its clustering, and the intercept and slope of its ANND.
    entries: Vec<[[f64; 4]; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct BinTable {
    bins: usize,
    rows: Vec<Row>,
}

impl BinTable {
    /// For models of about `nodes` nodes. `bins` start at degree 1, and the last takes all higher degrees too.
    pub fn new(bins: &Bins, nodes: u64) -> Self {
        let law = DegreeLaw::new(nodes, Variant::Exact);
        let (top, bins) = (2.0 * bins.span().end as f64 + 10.0, bins.clone().with_last_bin_through(nodes));
        let spread = |point: usize| {
            let reach = ((GRID_START + point as f64 * GRID_STEP).exp() / law.partners()).min(1.0);
            let mut spread = vec![[0.0; 4]; bins.len()];
            integrate(law, &bins, &Class { reach, ln_reach: reach.ln(), ..Class::WHOLE }, 1, |bin, degree, mass| {
                let [chance, .., links] = spread[bin];
                spread[bin] = [chance + mass, chance + mass, chance + mass, links + mass * degree as f64];
            });
            spread
        };
        let points: Vec<_> = (0..=((top.ln() - GRID_START) / GRID_STEP) as usize).map(spread).collect();
        let row = |pair: &[Vec<[f64; 4]>]| {
            let matters = |bin: &usize| pair[0][*bin][0] + pair[1][*bin][0] > NEGLIGIBLE;
            let [first_bin, last_bin] =
                [(0..bins.len()).find(matters), (0..bins.len()).rfind(matters)].map(|bin| bin.unwrap_or(0));
            Row { first_bin, entries: (first_bin..=last_bin).map(|bin| [pair[0][bin], pair[1][bin]]).collect() }
        };
        Self { bins: bins.len(), rows: points.windows(2).map(row).collect() }
    }

    pub fn bins(&self) -> usize {
        self.bins
    }

    pub fn sums(&self, law: DegreeLaw, classes: &[Class]) -> Vec<BinSums> {
        let mut sums = vec![[0.0; 4]; self.bins];
        dispatch!(instructions(), simd => self.add_classes(simd, law, classes, &mut sums));
        let named =
            |[mass, clustering, intercept, slope]: [f64; 4]| BinSums { mass, clustering, annd: intercept + slope };
        sums.into_iter().map(named).collect()
    }

    #[inline(always)]
    fn add_classes<S: Simd>(&self, simd: S, law: DegreeLaw, classes: &[Class], sums: &mut [[f64; 4]]) {
        let ln_nodes = law.partners().ln();
        let (offset, least_weight) = (ln_nodes - GRID_START, LN_FEWEST_NODES - ln_nodes);
        for class in classes {
            let place = ((class.ln_reach + offset) * (1.0 / GRID_STEP)).min(self.rows.len() as f64 - 0.5);
            if place < 0.0 || class.ln_weight < least_weight {
                continue;
            }
            let (row, along) = (&self.rows[place as u32 as usize], place - f64::from(place as u32));
            let annd = law.annd(class);
            let factors =
                f64x4::load_array(simd, [1.0, class.clustering, annd.intercept, annd.slope]) * class.ln_weight.exp();
            let (lower, upper) = (factors * (1.0 - along), factors * along);
            for (sum, entry) in sums[row.first_bin..].iter_mut().zip(&row.entries) {
                let added = f64x4::load_array(simd, entry[0]) * lower + f64x4::load_array(simd, entry[1]) * upper;
                *sum = (f64x4::load_array(simd, *sum) + added).to_array();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::{assert_close, free_model};
    use crate::theory::Theory;

    #[test]
    fn the_table_agrees_with_the_theory_degree_by_degree() {
        let model = free_model(&[0.1, 0.3, 0.6], &[&[1.0, 0.6, 0.3], &[0.6, 0.7, 0.0], &[0.3, 0.0, 0.2]], 5, 9000);
        let (theory, bins) = (Theory::new(&model, Variant::Exact), Bins::logarithmic(1, 100, 8.0));
        let sums = BinTable::new(&bins, 9000).sums(theory.law, theory.classes());
        for (range, sums) in bins.with_last_bin_through(8999).ranges().zip(sums) {
            let degrees: Vec<_> = range.map(|degree| theory.at_degree(degree)).collect();
            let sum = |of: fn(&crate::AtDegree) -> Option<f64>| {
                degrees.iter().filter_map(|at| Some(at.probability * of(at)?)).sum::<f64>()
            };
            assert_close(sums.mass, sum(|_| Some(1.0)), 5e-3);
            assert_close(sums.annd, sum(|at| at.annd), 5e-3);
            if degrees[0].clustering.is_some() {
                assert_close(sums.clustering, sum(|at| at.clustering), 5e-3);
            }
        }
    }
}

//! What becomes of a measure as k grows while N holds the mean degree, and the paper's two cures.

use rand::RngExt as _;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::binned::BinnedDegrees;
use super::classes::{Class, Digits};
use super::{DegreeLaw, Variant};
use crate::model::{Form, MAX_NODES, MIN_NODES, Measure};
use crate::network::bins::Bins;
use crate::support::random::{self, Purpose};

/// The number of random measures that are averaged.
pub(crate) const RANDOM_MEASURES: u64 = 1000;

/// The paper proposes two ways to keep nodes from falling isolated, and leaves their strength open.
/// A fixed constant would soon swamp W and a fixed power cures nothing, so both follow k.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct IsolationRemedies {
    /// W becomes c + (1 − c) W, with the c that gives this share of the links.
    pub constant: f64,
    /// W is raised to the power k^(−`power`).
    pub power: f64,
}

impl IsolationRemedies {
    /// Past this share of the links, the constant would hide the measure.
    pub const MOST_CONSTANT: f64 = 0.5;

    pub fn within_limits(self) -> Self {
        Self { constant: self.constant.clamp(0.0, Self::MOST_CONSTANT), power: self.power.clamp(0.0, 1.0) }
    }
}

/// A measure at a fixed mean degree.
#[derive(Clone, Copy)]
pub(crate) struct Growth<'a> {
    pub measure: &'a Measure,
    pub mean_degree: f64,
    pub cures: IsolationRemedies,
    pub variant: Variant,
}

/// The model at one k.
pub(crate) struct Generation {
    /// ln N, since N outgrows any integer.
    pub ln_nodes: f64,
    law: DegreeLaw,
    /// Only their weight and reach are valid, which is all that degrees need.
    classes: Vec<Class>,
}

impl Growth<'_> {
    pub fn at(&self, iterations: u32) -> Generation {
        let k = f64::from(iterations);
        let exponent = k.powf(-self.cures.power);
        let raised = self.measure.probabilities().iter().map(|p| p.powf(exponent)).collect();
        let measure = Measure::from_valid_parts(self.measure.lengths().to_vec(), raised, Form::Free);
        let (share, ln_density) = (self.cures.constant, k * measure.density().ln());
        let ln_partners = self.mean_degree.ln() - ln_density + (share * ln_density.exp_m1()).ln_1p();
        let itself = f64::from(u8::from(self.variant == Variant::Exact));
        // Above the largest N, the binomial equals the Poisson to rounding, so N can be capped if each class keeps its
        // mean.
        let nodes = ((ln_partners.exp() + itself).round() as u64).clamp(MIN_NODES, MAX_NODES);
        let law = DegreeLaw::new(nodes, self.variant);
        let mut classes = Digits::of(&measure).classes(iterations);
        for class in &mut classes {
            let relative = share + (1.0 - share) * (class.ln_reach - ln_density).exp();
            class.reach = (self.mean_degree * relative / law.partners()).min(1.0);
            class.ln_reach = class.reach.ln();
        }
        Generation { ln_nodes: if nodes < MAX_NODES { (nodes as f64).ln() } else { ln_partners }, law, classes }
    }

    /// At each k up to `last`, the mean of ln N and of the isolated fraction over random measures
    /// with as many boxes. As in the paper, their boxes are equal and their probabilities sum to 1.
    pub fn of_random_measures(&self, last: u32) -> Vec<[f64; 2]> {
        let boxes = self.measure.boxes();
        let of_one = |index: u64| {
            let mut generator = random::stream(0, Purpose::RandomMeasure, index);
            let drawn: Vec<f64> = (0..boxes * boxes).map(|_| 1.0 - generator.random::<f64>()).collect();
            let mirrored = (0..drawn.len()).map(|cell| drawn[cell.min(cell % boxes * boxes + cell / boxes)]);
            let measure = Measure::from_valid_parts(vec![1.0; boxes], mirrored.collect(), Form::Normalized);
            let generations = (1..=last).map(|k| Growth { measure: &measure, ..*self }.at(k));
            generations.map(|generation| [generation.ln_nodes, generation.isolated()]).collect()
        };
        let all: Vec<Vec<[f64; 2]>> = (0..RANDOM_MEASURES).into_par_iter().map(of_one).collect();
        let mean = |k: usize, part: usize| all.iter().map(|one| one[k][part]).sum::<f64>() / all.len() as f64;
        (0..last as usize).map(|k| [mean(k, 0), mean(k, 1)]).collect()
    }
}

impl Generation {
    fn mean(&self, of: impl Fn(&Class) -> f64) -> f64 {
        self.classes.iter().map(|class| class.ln_weight.exp() * of(class)).sum()
    }

    pub fn isolated(&self) -> f64 {
        self.mean(|class| (self.law.partners() * self.law.ln_miss(class)).exp()).min(1.0)
    }

    /// The geometric mean of the nodes' expected degrees: ⟨d⟩ (g/ω)ᵏ without a cure.
    pub fn typical_degree(&self) -> f64 {
        if self.classes.iter().all(Class::can_link) { self.mean(|class| self.law.mean(class).ln()).exp() } else { 0.0 }
    }

    /// The greatest degree of any class that holds more than `share` of the nodes.
    pub fn largest_degree(&self, share: f64) -> u64 {
        let common = self.classes.iter().filter(|class| class.ln_weight > share.ln());
        common.map(|class| self.law.bulk(class, class.ln_weight - share.ln())[1]).max().unwrap_or(0)
    }

    /// The share of nodes in each bin.
    pub fn masses(&self, bins: &Bins) -> Vec<f64> {
        BinnedDegrees::new(self.law, bins.clone()).masses(&self.classes)
    }
}

/// g: the geometric mean of w, where ω is its plain mean. The paper calls it α.
pub(crate) fn typical_reach(measure: &Measure) -> f64 {
    measure.lengths().iter().enumerate().map(|(a, length)| measure.reach(a).powf(*length)).product()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::model::tests::{assert_close, free_model};
    use crate::theory::Theory;

    fn model() -> Model {
        free_model(&[0.2, 0.3, 0.5], &[&[0.6, 0.1, 0.24], &[0.1, 0.4, 0.06], &[0.24, 0.06, 0.02]], 4, 5000)
    }

    fn growth(model: &Model, cures: IsolationRemedies) -> Growth<'_> {
        Growth { measure: model.measure(), mean_degree: model.mean_degree(), cures, variant: Variant::Exact }
    }

    #[test]
    fn each_generation_is_the_model_with_the_n_that_holds_the_mean_degree() {
        let (model, bins) = (model(), Bins::logarithmic(0, 300, 5.0));
        for k in [4, 11, 18] {
            let grown = model.with_iterations(k).with_mean_degree(model.mean_degree());
            let (generation, theory) =
                (growth(&model, IsolationRemedies::default()).at(k), Theory::new(&grown, Variant::Exact));
            assert_close(generation.ln_nodes.exp(), grown.nodes() as f64, 1e-9);
            assert_close(generation.isolated(), theory.at_degree(0).probability, 1e-8);
            for (mass, expected) in generation.masses(&bins).into_iter().zip(theory.binned(&bins)) {
                assert!((mass - expected.mass).abs() < 1e-8);
            }
            let ratio = typical_reach(model.measure()) / model.measure().density();
            assert_close(generation.typical_degree(), model.mean_degree() * ratio.powi(k as i32), 1e-9);
        }
    }

    #[test]
    fn the_cures_match_the_full_matrix_changed_as_the_paper_says() {
        let (model, cures, k) = (model(), IsolationRemedies { constant: 0.2, power: 0.3 }, 5);
        let (measure, exponent) = (model.measure(), 5f64.powf(-0.3));
        let digits = |row: usize| (0..k).map(move |place| row / 3usize.pow(place) % 3);
        let lengths: Vec<f64> = (0..243).map(|row| digits(row).map(|a| measure.lengths()[a]).product()).collect();
        let entry = |i, j| digits(i).zip(digits(j)).map(|(a, b)| measure.probability(a, b)).product::<f64>();
        let mean = |of: &dyn Fn(usize) -> f64| (0..243).map(|row| lengths[row] * of(row)).sum::<f64>();
        let reaches: Vec<f64> = (0..243).map(|i| mean(&|j| entry(i, j).powf(exponent))).collect();
        let density = mean(&|row| reaches[row]);
        let constant = 0.2 * density / (0.8 + 0.2 * density);
        let cured = |reach: f64| constant + (1.0 - constant) * reach;
        assert_close(constant / cured(density), 0.2, 1e-12);
        let nodes = model.mean_degree() / cured(density);
        let generation = Growth { variant: Variant::Paper, ..growth(&model, cures) }.at(k);
        assert_close(generation.ln_nodes.exp(), nodes.round(), 1e-9);
        assert_close(generation.isolated(), mean(&|row| (-nodes * cured(reaches[row])).exp()), 1e-9);
    }

    #[test]
    fn random_measures_grow_by_m_squared_and_lose_their_nodes() {
        let measure = Measure::uniform(4, Form::Normalized);
        let growth = Growth {
            measure: &measure,
            mean_degree: 62.5,
            cures: IsolationRemedies::default(),
            variant: Variant::Paper,
        };
        let means = growth.of_random_measures(11);
        assert_close(means[0][0].exp(), 1000.0, 1e-9);
        assert_close(means[10][0].exp(), 1000.0 * 16f64.powi(10), 1e-9);
        assert!(means.is_sorted_by(|a, b| a[1] < b[1]) && means[10][1] > 1e-3);
        assert_close(growth.at(11).isolated(), (-62.5f64).exp(), 1e-9);
    }
}

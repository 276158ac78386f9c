//! The statistics of a model that an energy needs, computed into one flat list.

use std::cell::OnceCell;

use crate::fit::target::Property;
use crate::model::Model;
use crate::network::Quantity;
use crate::network::bins::Bins;
use crate::theory::bin_table::BinTable;
use crate::theory::binned::BinnedDegrees;
use crate::theory::classes::{Class, Digits};
use crate::theory::clustering::{shared_histogram, weighted_clustering};
use crate::theory::connectivity::{second_eigenvalue, stranded_nodes};
use crate::theory::{DegreeLaw, Variant, counts};

/// Clustering and ANND are undefined in a bin that the model leaves empty. Adding this many nodes with the data's
/// values keeps the energy smooth, and penalises only the bin's count.
const PHANTOM_NODES: f64 = 1e-3;

/// One number of a model or several. An undefined one is NaN.
#[derive(Clone, Debug)]
pub(in crate::fit) enum Observable {
    /// The share of nodes in each of the bins listed in `places`, then in all other degrees.
    Degrees {
        bins: Bins,
        places: Vec<usize>,
        is_linked_only: bool,
    },
    /// Clustering or ANND in each of the bins listed in `places`, then the number of nodes in each.
    ByDegree {
        property: Property,
        bins: Bins,
        places: Vec<usize>,
    },
    /// The share of nodes at each centre, then elsewhere, then the mean clustering.
    ClusteringDistribution {
        centres: Vec<f64>,
    },
    /// Each bin's nodes, then each bin's clustering, then each bin's ANND, then the linked nodes.
    /// `data` has each bin's clustering and ANND in the network.
    Network {
        table: BinTable,
        data: Vec<[f64; 2]>,
    },
    Value(Quantity),
    LinkedShare,
    /// The mean degree at the end of a link. Isolated nodes do not change it.
    DegreeAtLinkEnd,
    /// The geometric mean of the nodes' expected degrees.
    TypicalDegree,
    SecondEigenvalue,
    StrandedNodes,
}

impl Observable {
    fn numbers(&self) -> usize {
        match self {
            Self::Degrees { places, .. } => places.len() + 1,
            Self::ByDegree { places, .. } => 2 * places.len(),
            Self::ClusteringDistribution { centres } => centres.len() + 2,
            Self::Network { table, .. } => 3 * table.bins() + 1,
            _ => 1,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::fit) struct Observables(Vec<Observable>);

impl Observables {
    /// Returns where its first number will be in the flat list.
    pub fn add(&mut self, observable: Observable) -> usize {
        let first = self.0.iter().map(Observable::numbers).sum();
        self.0.push(observable);
        first
    }
}

/// Works out observables for one model after another, keeping what they share.
#[derive(Default)]
pub(in crate::fit) struct Observer {
    /// For each observable that has bins, those bins prepared for the last N.
    prepared: Vec<Option<BinnedDegrees>>,
    values: Vec<f64>,
}

/// One model, with what several observables need of it.
struct ObservedModel<'a> {
    model: &'a Model,
    law: DegreeLaw,
    digits: Digits,
    classes: OnceCell<Vec<Class>>,
    linked_share: OnceCell<f64>,
}

impl ObservedModel<'_> {
    fn classes(&self) -> &[Class] {
        self.classes.get_or_init(|| self.digits.classes(self.model.iterations()))
    }

    fn linked_share(&self) -> f64 {
        *self.linked_share.get_or_init(|| self.law.linked_share(self.classes()))
    }

    fn expected(&self, quantity: Quantity) -> f64 {
        counts::expected(self.model, &self.digits, quantity).unwrap_or(f64::NAN)
    }

    fn binned<'a>(&self, bins: &Bins, prepared: &'a mut Option<BinnedDegrees>) -> &'a BinnedDegrees {
        prepared.take_if(|binned| binned.law() != self.law);
        prepared.get_or_insert_with(|| BinnedDegrees::new(self.law, bins.clone()))
    }

    fn observe(&self, observable: &Observable, prepared: &mut Option<BinnedDegrees>, values: &mut Vec<f64>) {
        let (first, nodes) = (values.len(), self.model.nodes() as f64);
        match observable {
            Observable::Degrees { bins, places, is_linked_only } => {
                let masses = self.binned(bins, prepared).masses(self.classes());
                let scale = if *is_linked_only { 1.0 / self.linked_share() } else { 1.0 };
                // Without gaps this is a plain copy, which is far quicker.
                if places.len() == masses.len() {
                    values.extend(masses.iter().map(|mass| mass * scale));
                } else {
                    values.extend(places.iter().map(|&place| masses[place] * scale));
                }
                values.push(rest_of(&values[first..]));
            }
            Observable::ByDegree { property, bins, places } => {
                let totals = self.binned(bins, prepared).totals(self.classes());
                values.extend(places.iter().map(|&place| property.mean_in(&totals[place]).unwrap_or(0.0)));
                values.extend(places.iter().map(|&place| nodes * totals[place].mass));
            }
            Observable::ClusteringDistribution { centres } => {
                values.extend(shared_histogram(centres, weighted_clustering(self.classes())));
                values.push(rest_of(&values[first..]));
                values.push(weighted_clustering(self.classes()).map(|(value, weight)| value * weight).sum());
            }
            Observable::Network { table, data } => {
                let (sums, phantom) = (table.sums(self.law, self.classes()), PHANTOM_NODES / nodes);
                let bins = || sums.iter().zip(data);
                values.extend(sums.iter().map(|sums| nodes * sums.mass));
                let linked: f64 = values[first..].iter().sum();
                // The table has just summed the linked nodes, so reuse that and save a pass over the classes.
                self.linked_share.get_or_init(|| (linked / nodes).clamp(1e-300, 1.0));
                values.extend(bins().map(|(sums, data)| (sums.clustering + phantom * data[0]) / (sums.mass + phantom)));
                values.extend(bins().map(|(sums, data)| (sums.annd + phantom * data[1]) / (sums.mass + phantom)));
                values.push(linked);
            }
            Observable::Value(Quantity::IsolatedFraction) => values.push(1.0 - self.linked_share()),
            Observable::Value(quantity) => values.push(self.expected(*quantity)),
            Observable::LinkedShare => values.push(self.linked_share()),
            Observable::DegreeAtLinkEnd => {
                values.push(1.0 + self.expected(Quantity::Wedges) / self.expected(Quantity::Edges))
            }
            Observable::TypicalDegree => {
                let digits = self.digits.0.iter().zip(self.model.measure().lengths());
                let ln_reach: f64 = digits.map(|(digit, length)| length * digit.ln_reach).sum();
                values.push(nodes * (f64::from(self.model.iterations()) * ln_reach).exp());
            }
            Observable::SecondEigenvalue => values.push(second_eigenvalue(self.model.measure(), &self.digits)),
            Observable::StrandedNodes => values.push(stranded_nodes(self.model, &self.digits)),
        }
        debug_assert_eq!(values.len() - first, observable.numbers());
    }
}

/// 1 minus the sum of `shares`. Four partial sums let the additions overlap.
fn rest_of(shares: &[f64]) -> f64 {
    let (chunks, rest) = shares.as_chunks::<4>();
    let sums = chunks.iter().fold([0.0; 4], |sums, chunk| std::array::from_fn(|lane| sums[lane] + chunk[lane]));
    (1.0 - sums.iter().chain(rest).sum::<f64>()).max(0.0)
}

impl Observer {
    pub fn observe(&mut self, observables: &Observables, model: &Model) -> &[f64] {
        let subject = ObservedModel {
            model,
            law: DegreeLaw::new(model.nodes(), Variant::Exact),
            digits: Digits::of(model.measure()),
            classes: OnceCell::new(),
            linked_share: OnceCell::new(),
        };
        self.prepared.resize_with(observables.0.len(), || None);
        self.values.clear();
        for (observable, prepared) in observables.0.iter().zip(&mut self.prepared) {
            subject.observe(observable, prepared, &mut self.values);
        }
        &self.values
    }
}

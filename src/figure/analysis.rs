//! The numbers behind the three plots: the theory's, and the samples'.

use crate::files::view::{ClusteringMode, Pin, Theories, View};
use crate::fit::target::{Goal, Property, Target};
use crate::model::Model;
use crate::network::Quantity;
use crate::network::bins::{BinTotals, Bins};
use crate::sample::Estimate;
use crate::sample::ensemble::{BinEstimates, ClassMeans, Ensemble};
use crate::theory::clustering::{Band, shared_histogram, weighted_clustering};
use crate::theory::{Theory, Variant};

pub(crate) const LOG_BINS_PER_DECADE: f64 = 10.0;
const CLUSTERING_BINS: u32 = 24;

/// The inputs of an [`Analysis`]. It is recomputed only when they change.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct AnalysisInputs {
    pub model: Model,
    theories: Theories,
    clustering: ClusteringInputs,
    has_components: bool,
    pub pinned: Vec<Pin>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
enum ClusteringInputs {
    ByDegree,
    ByRow,
    /// On the target's own bins if there is one, so that the two can be compared.
    Distribution {
        is_log: bool,
        centres: Option<Vec<f64>>,
    },
}

fn target_centres(targets: &[Target]) -> Option<Vec<f64>> {
    targets.iter().find_map(|target| match &target.goal {
        Goal::Curve(curve) if curve.property == Property::Clustering => {
            Some(curve.points().ok()?.iter().map(|point| point[0]).collect())
        }
        _ => None,
    })
}

impl AnalysisInputs {
    pub fn new(model: &Model, targets: &[Target], view: &View) -> Self {
        let clustering = match view.clustering_mode {
            ClusteringMode::ByDegree => ClusteringInputs::ByDegree,
            ClusteringMode::ByRow => ClusteringInputs::ByRow,
            ClusteringMode::Distribution => {
                ClusteringInputs::Distribution { is_log: view.clustering.log_x, centres: target_centres(targets) }
            }
        };
        Self {
            model: model.clone(),
            theories: view.theory,
            clustering,
            has_components: view.components,
            pinned: view.pinned.clone(),
        }
    }

    /// The number of classes of rows, to which the time of the analysis is proportional.
    pub fn classes(&self) -> u64 {
        self.model.classes() + self.pinned.iter().map(|pin| pin.model.classes()).sum::<u64>()
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Clustering {
    ByDegree,
    ByRow(Vec<Band>),
    Distribution { centres: Vec<f64>, shares: Vec<f64> },
}

/// The theory's curves and numbers, ready to plot.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Analysis {
    pub question: AnalysisInputs,
    /// The fine binning, then the logarithmic one. They depend on the model alone.
    pub binnings: [Bins; 2],
    /// For each theory on show, the main one first, its totals over each binning.
    pub by_degree: Vec<(Variant, [Vec<BinTotals>; 2])>,
    pub clustering: Clustering,
    pub headline: [Option<f64>; 5],
    pub isolated: f64,
    /// The components of the degree distribution over each binning, if the view shows them.
    pub components: [Vec<Vec<f64>>; 2],
    /// One for each pin of the question.
    pub pinned: Vec<Self>,
}

impl Analysis {
    pub fn new(question: AnalysisInputs) -> Self {
        let mut theory = Theory::new(&question.model, Variant::Exact);
        let binnings = binnings(&theory);
        let variants: &[Variant] = if question.theories == Theories::Both {
            &[Variant::Paper, Variant::Exact]
        } else {
            &[question.theories.main()]
        };
        let mut by_degree = Vec::new();
        for &variant in variants {
            theory.set_variant(variant);
            by_degree.insert(0, (variant, binnings.each_ref().map(|bins| theory.binned(bins))));
        }
        let clustering = match &question.clustering {
            ClusteringInputs::ByDegree => Clustering::ByDegree,
            ClusteringInputs::ByRow => Clustering::ByRow(theory.clustering_by_band()),
            ClusteringInputs::Distribution { is_log, centres } => {
                let centres = centres.clone().unwrap_or_else(|| clustering_centres(&theory, *is_log));
                Clustering::Distribution {
                    shares: shared_histogram(&centres, weighted_clustering(theory.classes())),
                    centres,
                }
            }
        };
        let headline = Quantity::HEADLINE.map(|quantity| theory.value(quantity));
        let components =
            binnings.each_ref().map(|bins| if question.has_components { theory.components(bins) } else { Vec::new() });
        let isolated = theory.at_degree(0).probability;
        let mut analysis =
            Self { question, binnings, by_degree, clustering, headline, isolated, components, pinned: Vec::new() };
        analysis.pinned =
            analysis.question.pinned.iter().map(|pin| analysis.beside(pin.model.clone(), &pin.targets)).collect();
        analysis
    }

    /// The main curves of another model, with any targets of its own, to be drawn with these.
    pub fn beside(&self, model: Model, targets: &[Target]) -> Self {
        let mut question = AnalysisInputs { model, has_components: false, pinned: Vec::new(), ..self.question.clone() };
        // Shares are per bin, so they can be compared only on the same bins.
        if let (ClusteringInputs::Distribution { centres: wanted, .. }, Clustering::Distribution { centres, .. }) =
            (&mut question.clustering, &self.clustering)
        {
            *wanted = target_centres(targets).or(Some(centres.clone()));
        }
        Self::new(question)
    }

    /// One of the [`Quantity::HEADLINE`] numbers.
    pub fn value(&self, quantity: Quantity) -> Option<f64> {
        self.headline[Quantity::HEADLINE.iter().position(|known| *known == quantity)?]
    }
}

fn binnings(theory: &Theory) -> [Bins; 2] {
    let [first, last] = theory.degree_range((1e-4 / theory.model().nodes() as f64).max(1e-12));
    let last = last.max(4);
    let first = if first < last / 10 { 0 } else { first };
    let fine = match last - first {
        ..3000 => Bins::each(first, last),
        _ if first > 0 => Bins::even(first, last, 600),
        _ => Bins::logarithmic(0, last, (600.0 / (last as f64).log10()).min(100.0)),
    };
    // A narrow distribution far from zero would fill only a bin or two of the usual width.
    let coarse = if first > 0 { Bins::even(first, last, 60) } else { Bins::logarithmic(0, last, LOG_BINS_PER_DECADE) };
    [fine, coarse]
}

fn clustering_centres(theory: &Theory, is_log: bool) -> Vec<f64> {
    let [least, most] = theory.clustering_range(1e-3);
    let most = if most > 1e-290 { most } else { 1.0 };
    let steps = (0..=CLUSTERING_BINS).map(|step| f64::from(step) / f64::from(CLUSTERING_BINS));
    if is_log {
        let (low, high) = (least.max(most * 1e-8) / 1.5, most * 1.5);
        return steps.map(|step| low * (high / low).powf(step)).collect();
    }
    steps.map(|step| step * (most * 1.2).min(1.0)).collect()
}

/// The sampled curves and numbers so far, ready to plot.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Sampled {
    pub samples: u32,
    pub binnings: [Bins; 2],
    pub by_degree: [Vec<BinEstimates>; 2],
    pub bands: Vec<Option<Estimate>>,
    /// The mean clustering of each class of rows, for a histogram on any bins.
    pub classes: ClassMeans,
    pub headline: [Option<Estimate>; 5],
}

impl Sampled {
    /// `ensemble` must have been made with `binnings`.
    pub fn of(ensemble: &Ensemble, binnings: &[Bins; 2]) -> Self {
        Self {
            samples: ensemble.samples(),
            binnings: binnings.clone(),
            by_degree: [0, 1].map(|binning| ensemble.by_degree(binning)),
            bands: ensemble.clustering_by_band(),
            classes: ensemble.class_means(),
            headline: Quantity::HEADLINE.map(|quantity| ensemble.value(quantity)),
        }
    }
}

//! The single numbers that describe a graph or a model.

use serde::{Deserialize, Serialize};

use crate::support::variants;

/// A statistic that is one number. See [`Statistics`](super::Statistics) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The mean number of links of a node.
    MeanDegree,
    /// The share of nodes without links.
    IsolatedFraction,
    /// The number of links.
    Edges,
    /// The number of pairs of links that share a node.
    Wedges,
    /// The number of triples of links that share a node.
    ThreeStars,
    /// The number of sets of four links that share a node.
    FourStars,
    /// The number of triples of nodes that are all linked.
    Triangles,
    /// The number of sets of four nodes that are all linked.
    FourCliques,
    /// Three times the triangles over the wedges.
    Transitivity,
    /// The correlation of the degrees at the two ends of a link.
    Assortativity,
}

impl Quantity {
    pub(crate) const ALL: [Self; 10] = variants::all();

    /// Those that the window always shows.
    pub(crate) const HEADLINE: [Self; 5] =
        [Self::MeanDegree, Self::Edges, Self::IsolatedFraction, Self::Transitivity, Self::Assortativity];

    /// Key, label and meaning.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::MeanDegree => ["mean_degree", "Mean degree", "How many links a node has, on average."],
            Self::IsolatedFraction => {
                ["isolated_fraction", "Isolated nodes", "The share of nodes that have no link at all."]
            }
            Self::Edges => ["edges", "Links", "How many links a graph has. The theory gives the mean over all graphs."],
            Self::Wedges => ["wedges", "Wedges", "How many pairs of links share a node."],
            Self::ThreeStars => ["three_stars", "3-stars", "How many sets of three links share a node."],
            Self::FourStars => ["four_stars", "4-stars", "How many sets of four links share a node."],
            Self::Triangles => ["triangles", "Triangles", "How many sets of three nodes are all linked to each other."],
            Self::FourCliques => {
                ["four_cliques", "4-cliques", "How many sets of four nodes are all linked to each other."]
            }
            Self::Transitivity => [
                "transitivity",
                "Transitivity",
                "The chance that two links that share a node are closed into a triangle.",
            ],
            Self::Assortativity => [
                "assortativity",
                "Assortativity",
                "From −1 to +1. Positive when hubs link to hubs, negative when they link to small nodes.",
            ],
        }
    }

    /// The error completes a sentence that begins with the key.
    pub(crate) fn of_key(key: &str) -> Result<Self, String> {
        let unknown = || format!("is not known; the names are {}", Self::ALL.map(Self::key).join(", "));
        Self::ALL.into_iter().find(|quantity| quantity.key() == key).ok_or_else(unknown)
    }

    /// The name in JSON and on the command line.
    pub(crate) fn key(self) -> &'static str {
        self.words()[0]
    }

    pub(crate) fn label(self) -> &'static str {
        self.words()[1]
    }

    /// For the theory's value, which no single graph need have.
    pub(crate) fn expected_label(self) -> &'static str {
        if self == Self::Edges { "Expected links" } else { self.label() }
    }

    pub(crate) fn meaning(self) -> &'static str {
        self.words()[2]
    }

    pub(crate) fn why_undefined(self) -> &'static str {
        match self {
            Self::Transitivity => "there are no wedges",
            Self::Assortativity => "all linked nodes have the same degree",
            Self::FourCliques => "4-cliques are not counted in graphs",
            _ => "there are no nodes",
        }
    }
}

/// Counts that add up over graphs, so that ratios of them can be pooled.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub graphs: f64,
    pub nodes: f64,
    pub isolated: f64,
    /// With one to four leaves. One leaf counts the ends of edges.
    pub stars: [f64; 4],
    pub triangles: f64,
    /// Over both ends of every edge, the product of the two degrees.
    pub end_products: f64,
}

impl Totals {
    /// These totals plus `times` the other.
    pub fn plus(self, other: &Self, times: f64) -> Self {
        Self {
            graphs: self.graphs + times * other.graphs,
            nodes: self.nodes + times * other.nodes,
            isolated: self.isolated + times * other.isolated,
            stars: std::array::from_fn(|index| self.stars[index] + times * other.stars[index]),
            triangles: self.triangles + times * other.triangles,
            end_products: self.end_products + times * other.end_products,
        }
    }

    pub fn value(&self, quantity: Quantity) -> Option<f64> {
        let [ends, wedges, three_stars, four_stars] = self.stars;
        let (sum, over) = match quantity {
            Quantity::MeanDegree => (ends, self.nodes),
            Quantity::IsolatedFraction => (self.isolated, self.nodes),
            Quantity::Edges => (ends / 2.0, self.graphs),
            Quantity::Wedges => (wedges, self.graphs),
            Quantity::ThreeStars => (three_stars, self.graphs),
            Quantity::FourStars => (four_stars, self.graphs),
            Quantity::Triangles => (self.triangles, self.graphs),
            Quantity::FourCliques => return None,
            Quantity::Transitivity => (3.0 * self.triangles, wedges),
            Quantity::Assortativity => {
                let mean = 1.0 + 2.0 * wedges / ends;
                let variance = 1.0 + 6.0 * (wedges + three_stars) / ends - mean * mean;
                let is_regular = variance <= 1e-14 * mean * mean;
                (self.end_products / ends - mean * mean, if is_regular { 0.0 } else { variance })
            }
        };
        (over > 0.0).then(|| sum / over)
    }
}

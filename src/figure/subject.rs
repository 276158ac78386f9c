//! The names of the views.

use crate::files::view::{Slot, Stage};

/// The views that can be drawn from a model file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Subject {
    /// The generating measure
    Measure,
    /// The link probability at iteration k
    Map,
    /// The maps at k = 1, 2, 3, … side by side
    Levels,
    /// The map as boxes with height
    Relief,
    /// Nodes and links on the map
    Links,
    /// A force-directed drawing of one graph
    Network,
    /// What happens as k grows at a fixed mean degree
    Growth,
    /// Expected and sampled counts of small subgraphs
    Subgraphs,
    /// One number, or the fit's energy, over one or two knobs
    Landscape,
    /// The degree distribution
    Degree,
    /// Clustering, by degree, by row or as a distribution
    Clustering,
    /// The mean degree of a node's neighbours
    Annd,
    /// The last three in one row
    Curves,
}

impl Subject {
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as clap::ValueEnum>::value_variants().iter().copied()
    }

    pub fn of_stage(stage: Stage) -> Self {
        match stage {
            Stage::Map | Stage::Candidates => Self::Map,
            Stage::Levels => Self::Levels,
            Stage::Relief => Self::Relief,
            Stage::Links => Self::Links,
            Stage::Network => Self::Network,
            Stage::Growth => Self::Growth,
            Stage::Subgraphs => Self::Subgraphs,
            Stage::Landscape => Self::Landscape,
        }
    }

    pub fn of_slot(slot: Slot) -> Self {
        match slot {
            Slot::Degree => Self::Degree,
            Slot::Clustering => Self::Clustering,
            Slot::Annd => Self::Annd,
        }
    }

    /// The plots that it holds.
    pub fn slots(self) -> impl Iterator<Item = Slot> {
        Slot::ALL.into_iter().filter(move |slot| self == Self::Curves || Self::of_slot(*slot) == self)
    }

    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Measure => ["measure", "Generating measure"],
            Self::Map => ["map", "Link probability"],
            Self::Levels => ["levels", "Level by level"],
            Self::Relief => ["relief", "Link probability in relief"],
            Self::Links => ["links", "From map to graph"],
            Self::Network => ["network", "The network"],
            Self::Growth => ["growth", "Growth with k"],
            Self::Subgraphs => ["subgraphs", "Small subgraphs"],
            Self::Landscape => ["landscape", "Landscape"],
            Self::Curves => ["curves", "The three plots in a row"],
            Self::Degree => ["degree", "Degree distribution"],
            Self::Clustering => ["clustering", "Clustering"],
            Self::Annd => ["annd", "Neighbours’ mean degree"],
        }
    }

    /// As on the command line.
    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub fn label(self) -> &'static str {
        self.words()[1]
    }
}

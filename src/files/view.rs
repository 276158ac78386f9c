//! How a model is looked at. It is saved with the model, and figures follow it.

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::model::point::Viewport;
use crate::theory::Variant;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Theories {
    #[default]
    Exact,
    Paper,
    Both,
}

impl Theories {
    /// The theory of the main line and the headline numbers.
    pub fn main(self) -> Variant {
        if self == Self::Paper { Variant::Paper } else { Variant::Exact }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ClusteringMode {
    #[default]
    ByDegree,
    ByRow,
    Distribution,
}

/// One of the three places for a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Degree,
    Clustering,
    Annd,
}

impl Slot {
    pub const ALL: [Self; 3] = [Self::Degree, Self::Clustering, Self::Annd];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PlotView {
    pub log_x: bool,
    pub log_y: bool,
    pub log_bins: bool,
    /// The ranges of x and y, if the user has zoomed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zoom: Option<[[f64; 2]; 2]>,
}

impl PlotView {
    pub const LOGARITHMIC: Self = Self { log_x: true, log_y: true, log_bins: true, zoom: None };
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct View {
    pub theory: Theories,
    pub samples: u32,
    pub degree: PlotView,
    pub clustering: PlotView,
    pub annd: PlotView,
    pub clustering_mode: ClusteringMode,
    pub log_colours: bool,
    /// The part of the map on show, if the user has zoomed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<Viewport>,
}

impl Default for View {
    fn default() -> Self {
        let plot = PlotView::default();
        Self {
            theory: Theories::Exact,
            samples: 100,
            degree: plot,
            clustering: plot,
            annd: plot,
            clustering_mode: ClusteringMode::ByDegree,
            log_colours: true,
            map: None,
        }
    }
}

impl View {
    pub fn plot(&self, slot: Slot) -> PlotView {
        [self.degree, self.clustering, self.annd][slot as usize]
    }

    pub fn plot_mut(&mut self, slot: Slot) -> &mut PlotView {
        match slot {
            Slot::Degree => &mut self.degree,
            Slot::Clustering => &mut self.clustering,
            Slot::Annd => &mut self.annd,
        }
    }

    pub fn set_all_plots(&mut self, plot: PlotView) {
        Slot::ALL.into_iter().for_each(|slot| *self.plot_mut(slot) = plot);
    }

    pub fn viewport(&self, model: &Model) -> Viewport {
        self.map.as_ref().map_or_else(|| Viewport::whole(model), |viewport| viewport.adapted(model))
    }
}

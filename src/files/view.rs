//! How a model is looked at. It is saved with the model, and figures follow it.

use serde::{Deserialize, Serialize};

use super::document::Work;
use crate::fit::target::Target;
use crate::model::Model;
use crate::model::knob::Knob;
use crate::model::point::Viewport;
use crate::network::Quantity;
use crate::support::variants;
use crate::theory::Variant;
use crate::theory::growth::IsolationRemedies;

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

/// What the middle panel shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stage {
    #[default]
    Map,
    Levels,
    Relief,
    Links,
    Network,
    Growth,
    Subgraphs,
    Landscape,
    Candidates,
}

impl Stage {
    pub const ALL: [Self; 9] = variants::all();
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
pub(crate) enum GrowthPlot {
    Nodes,
    #[default]
    Isolated,
    Degrees,
    Typical,
    Dimensions,
    Spectrum,
}

impl GrowthPlot {
    pub const ALL: [Self; 6] = variants::all();

    /// A short name, and a title.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::Nodes => ["N", "Nodes at a fixed mean degree"],
            Self::Isolated => ["Isolated", "Isolated nodes at a fixed mean degree"],
            Self::Degrees => ["Degrees", "Degree distributions at a fixed mean degree"],
            Self::Typical => ["Typical", "Typical against mean degree"],
            Self::Dimensions => ["D(q)", "Generalised dimensions"],
            Self::Spectrum => ["f(α)", "Multifractal spectrum"],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct GrowthView {
    pub plot: GrowthPlot,
    /// The largest k.
    pub last: u32,
    pub cures: IsolationRemedies,
}

impl Default for GrowthView {
    fn default() -> Self {
        Self { plot: GrowthPlot::default(), last: 11, cures: IsolationRemedies::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct NetworkView {
    /// In a drawing of radius 1.
    pub centre: [f32; 2],
    pub zoom: f32,
    pub selected: Option<u32>,
}

impl Default for NetworkView {
    fn default() -> Self {
        Self { centre: [0.0; 2], zoom: 1.0, selected: None }
    }
}

impl NetworkView {
    /// The same view, with the drawing in sight.
    pub fn within_limits(self) -> Self {
        let zoom = self.zoom.clamp(1.0, 60.0);
        let room = 1.0 - 1.0 / zoom;
        Self { centre: self.centre.map(|part| part.clamp(-room, room)), zoom, ..self }
    }
}

/// What a landscape maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Height {
    Energy,
    #[serde(untagged)]
    Number(Quantity),
}

impl Height {
    pub fn all() -> impl Iterator<Item = Self> {
        Quantity::ALL.into_iter().map(Self::Number).chain([Self::Energy])
    }

    /// The name in JSON and on the command line.
    pub fn key(self) -> &'static str {
        if let Self::Number(quantity) = self { quantity.key() } else { "energy" }
    }

    pub fn label(self) -> &'static str {
        if let Self::Number(quantity) = self { quantity.expected_label() } else { "Energy" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LandscapeView {
    pub across: Knob,
    /// Without it, the landscape is a line.
    pub up: Option<Knob>,
    pub value: Height,
    /// The ranges of the two knobs, if the user has zoomed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zoom: Option<[[f64; 2]; 2]>,
}

impl Default for LandscapeView {
    fn default() -> Self {
        let value = Height::Number(Quantity::Transitivity);
        Self { across: Knob::Cell(0, 0), up: Some(Knob::Cell(0, 1)), value, zoom: None }
    }
}

impl LandscapeView {
    pub fn knobs(self) -> impl Iterator<Item = Knob> {
        [self.across].into_iter().chain(self.up)
    }
}

/// One of the three places for a plot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray)]
pub(crate) enum Slot {
    Degree,
    Clustering,
    Annd,
}

impl Slot {
    pub const ALL: [Self; 3] = variants::all();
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

/// More curves could not be told apart by their colours.
pub(crate) const MOST_PINS: usize = 5;

/// A model whose curves and targets stay on the plots for comparison.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(Serialize, Deserialize))]
pub(crate) struct Pin {
    pub model: Model,
    pub name: Option<String>,
    /// As they are compared.
    pub targets: Vec<Target>,
}

impl Pin {
    pub fn of(work: &Work) -> Self {
        Self { model: work.model.clone(), name: work.name.clone(), targets: work.compared_targets() }
    }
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
    /// The measure's cells are drawn all alike, with the lengths as a bar.
    pub equal_cells: bool,
    /// They keep their true sizes, however thin. With neither, they are alike only if a box would hide.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub true_cells: bool,
    /// The part of the map on show, if the user has zoomed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<Viewport>,
    pub stage: Stage,
    /// If the levels are shown in motion, how far they have come: 1.5 is halfway from k = 1 to 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    /// How far the relief is turned and tilted, in degrees.
    pub relief: [f64; 2],
    /// The two nodes whose link is explained.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pair: Option<[u32; 2]>,
    pub network: NetworkView,
    pub growth: GrowthView,
    pub landscape: LandscapeView,
    /// The degree distribution is shown as the stack of its components.
    pub components: bool,
    #[serde(with = "super::model_file::pins", skip_serializing_if = "Vec::is_empty")]
    pub pinned: Vec<Pin>,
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
            equal_cells: false,
            true_cells: false,
            map: None,
            stage: Stage::Map,
            step: None,
            relief: [-32.0, 34.0],
            pair: None,
            network: NetworkView::default(),
            growth: GrowthView::default(),
            landscape: LandscapeView::default(),
            components: false,
            pinned: Vec::new(),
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

    /// Whether the measure's cells are to be all alike, if the user has said.
    pub fn chosen_equal_cells(&self) -> Option<bool> {
        (self.equal_cells || self.true_cells).then_some(self.equal_cells)
    }

    pub fn set_all_plots(&mut self, plot: PlotView) {
        Slot::ALL.into_iter().for_each(|slot| *self.plot_mut(slot) = plot);
    }

    pub fn viewport(&self, model: &Model) -> Viewport {
        self.map.as_ref().map_or_else(|| Viewport::whole(model), |viewport| viewport.adapted(model))
    }
}

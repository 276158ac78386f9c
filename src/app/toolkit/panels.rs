//! Which panels the user has asked to see, and how large.

use serde::{Deserialize, Serialize};

use crate::files::lesson::{LessonStep, Part, Spot};
use crate::files::view::Slot;

/// A panel that fills the window is magnified until the window measures this many points, up to a limit.
const PRESENTED_SIZE: egui::Vec2 = egui::vec2(900.0, 560.0);
const MOST_MAGNIFICATION: f32 = 2.0;

/// As shares of the window, where the user has dragged a panel's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct PanelSizes {
    pub model_width: Option<f32>,
    /// Of the column at the right, which holds the plots or the open fit.
    pub plots_width: Option<f32>,
    /// Of the row at the bottom, which holds the other of the two.
    pub fit_height: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum Panel {
    Model,
    Stage,
    Plots,
    Plot(Slot),
    Fit,
}

/// The layout of the panels. It is neither saved nor undone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::app) struct Panels {
    /// The panel that has the whole window, for presenting.
    pub filling: Option<Panel>,
    /// Overrides the user's preference during a lesson.
    pub is_fit_open: Option<bool>,
    /// Which parts the lesson's step hides, indexed by [`Part`].
    pub hidden: [bool; 6],
    /// Whether it hides the sliders of m, k and N.
    pub hides_sizes: bool,
}

impl Panels {
    /// Shows what a step uses.
    pub fn for_step(step: &LessonStep) -> Self {
        let names_fit = step.panels.as_ref().is_some_and(|parts| parts.contains(&Part::Fit));
        Self {
            filling: None,
            is_fit_open: Some(names_fit || matches!(step.point_at, Some(Spot::Fit | Spot::Anneal))),
            hides_sizes: step.sizes == Some(false),
            hidden: Part::ALL.map(|part| step.panels.as_ref().is_some_and(|parts| !parts.contains(&part))),
        }
    }

    pub fn shows(&self, part: Part) -> bool {
        !self.hidden[part as usize]
    }

    pub fn bring_back(&mut self, part: Part) {
        self.hidden[part as usize] = false;
    }

    /// The plots that are not hidden.
    pub fn slots(&self) -> Vec<Slot> {
        let parts = Slot::ALL.into_iter().zip([Part::Degree, Part::Clustering, Part::Annd]);
        parts.filter(|(_, part)| self.shows(*part)).map(|(slot, _)| slot).collect()
    }

    /// The zoom factor for a window of `size` points, in steps of 0.1.
    pub fn magnification(&self, size: egui::Vec2) -> f32 {
        let tenths = (10.0 * size / PRESENTED_SIZE).min_elem().floor();
        self.filling.map_or(1.0, |_| (tenths / 10.0).clamp(1.0, MOST_MAGNIFICATION))
    }
}

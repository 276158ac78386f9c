//! Which panels the user has asked to see. None of it is saved or undone.

use crate::files::lesson::Spot;
use crate::files::view::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Panel {
    Model,
    Stage,
    Plots,
    Plot(Slot),
    Fit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Panels {
    /// The panel that has the whole window, for presenting.
    pub filling: Option<Panel>,
    /// Where the picture and the plots have to share one place.
    pub prefers_plots: bool,
    /// The plot that must be in sight where not all three fit.
    pub plot: usize,
    /// A lesson opens and closes the drawer without touching the user's preference.
    pub is_fit_open: Option<bool>,
}

impl Panels {
    /// Brings what a lesson points at into sight.
    pub fn reveal(&mut self, spot: Option<Spot>) {
        let plot = [Spot::Degree, Spot::Clustering, Spot::Annd].into_iter().position(|plot| Some(plot) == spot);
        self.prefers_plots = plot.is_some() || matches!(spot, Some(Spot::Anneal | Spot::Fit | Spot::Theory));
        (self.filling, self.plot) = (None, plot.unwrap_or(0));
    }
}

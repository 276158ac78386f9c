//! Axes that stay calm while their curves move.

use super::axis::Axis;
use super::plot::Plot;

/// The share of its way that an axis goes in one frame of a run.
const GLIDE: f64 = 0.12;

/// What is moving the curves of a plot.
#[derive(Clone, Copy)]
pub(crate) enum Motion {
    None,
    /// A target is being drawn on it, so its axes must stay exactly as they are.
    Drawing,
    Drag,
    Run,
}

/// The axes that a plot had in the last frame.
#[derive(Default)]
pub(crate) struct SteadyAxes {
    shown: Option<[Axis; 2]>,
    /// Whether they are on their way, and so need another frame.
    pub is_gliding: bool,
}

impl SteadyAxes {
    pub fn as_shown(&self, plot: Plot) -> Plot {
        let Some([x, y]) = self.shown.clone() else { return plot };
        Plot { x, y, ..plot }
    }

    /// In a drag or a run, axes move as seldom as they can, and then glide after the curves, a step a frame.
    pub fn steady(&mut self, mut plot: Plot, motion: Motion) -> Plot {
        self.is_gliding = false;
        for (axis, shown) in [&mut plot.x, &mut plot.y].into_iter().zip(self.shown.iter().flatten()) {
            if (&axis.label, axis.is_log) != (&shown.label, shown.is_log) {
                break;
            }
            let [low, high] = axis.range.map(|end| shown.fraction(end));
            let (is_within, is_filled) = (low > -0.02 && high < 1.02, high - low > 0.75);
            let ends = match motion {
                Motion::None => continue,
                Motion::Drawing => [0.0, 1.0],
                // A curve that is dragged smaller is to be seen shrinking.
                Motion::Drag if is_within && high - low > 0.3 => [0.0, 1.0],
                Motion::Drag => [2.0 * GLIDE * low, 1.0 + 2.0 * GLIDE * (high - 1.0)],
                Motion::Run if is_within && is_filled => [0.0, 1.0],
                Motion::Run => [GLIDE * low, 1.0 + GLIDE * (high - 1.0)],
            };
            self.is_gliding |= ends != [0.0, 1.0];
            axis.range = if ends == [0.0, 1.0] { shown.range } else { ends.map(|end| shown.value_at(end)) };
        }
        self.shown = Some([plot.x.clone(), plot.y.clone()]);
        plot
    }
}

//! Where the panels go.

use egui::Rect;

use crate::app::theme::{GAP, ROW};

const MENU_BAR_HEIGHT: f32 = 36.0;
/// What the model panel needs under its square, with the headline numbers as a list.
const MODEL_PANEL_EXTRA: f32 = 320.0;

pub(super) struct Layout {
    pub menu_bar: Rect,
    pub model: Rect,
    pub map: Rect,
    pub plots: Rect,
    pub fit: Rect,
    /// The headline numbers fit under the measure. Otherwise they go above the map.
    pub has_headline_list: bool,
}

impl Layout {
    /// The plots keep the full height, so that they stay readable while the fit is open.
    pub fn new(window: Rect, is_fit_open: bool) -> Self {
        let (menu_bar, below) =
            window.shrink2(egui::vec2(GAP, 0.0)).split_top_bottom_at_y(window.top() + MENU_BAR_HEIGHT);
        let body = below.with_max_y(below.bottom() - GAP);
        let plots = body.with_min_x(body.right() - (0.31 * body.width()).max(320.0).round());
        let work = body.with_max_x(plots.left() - GAP);
        let fit_height = if is_fit_open { (0.32 * body.height()).clamp(220.0, 440.0).round() } else { ROW + 2.0 * GAP };
        let fit = work.with_min_y(work.bottom() - fit_height);
        let top = work.with_max_y(fit.top() - GAP);
        let model = top.with_max_x(top.left() + (0.22 * body.width()).clamp(272.0, 520.0).round());
        let map = top.with_min_x(model.right() + GAP);
        Self {
            menu_bar,
            model,
            map,
            plots,
            fit,
            has_headline_list: model.height() >= 0.8 * model.width() + MODEL_PANEL_EXTRA,
        }
    }
}

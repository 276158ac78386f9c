//! Where the panels go.

use egui::Rect;

use crate::app::panels::{Panel, Panels};
use crate::app::theme::{GAP, ROW, TIGHT};

pub(super) const MENU_BAR_HEIGHT: f32 = 36.0;
/// What the model panel needs under its square, with the headline numbers as a list.
const MODEL_PANEL_EXTRA: f32 = 300.0;
/// With less height the open fit shows only its status, until it is made to fill the window.
const LOWEST_WITH_DRAWER: f32 = 470.0;
/// In a narrower window the picture and the plots take turns.
pub(super) const THREE_COLUMNS: f32 = 930.0;

#[derive(Default)]
pub(super) struct Layout {
    pub model: Option<Rect>,
    pub stage: Option<Rect>,
    pub plots: Option<Rect>,
    pub fit: Option<Rect>,
    /// The headline numbers fit under the measure. Otherwise they go above the picture.
    pub has_headline_list: bool,
}

impl Layout {
    /// Where there is room, the plots keep the full height, so that they stay readable while the fit is open.
    pub fn new(body: Rect, panels: &Panels, is_fit_open: bool) -> Self {
        let (whole, alone) = (Some(body), Self { has_headline_list: true, ..Self::default() });
        match panels.filling {
            Some(Panel::Model) => return Self { model: whole, ..alone },
            Some(Panel::Stage) => return Self { stage: whole, ..alone },
            Some(Panel::Plots | Panel::Plot(_)) => return Self { plots: whole, ..alone },
            Some(Panel::Fit) => return Self { fit: whole, ..alone },
            None => {}
        }
        let has_drawer = body.height() >= LOWEST_WITH_DRAWER;
        let open_height =
            if has_drawer { (0.32 * body.height()).clamp(220.0, 440.0).round() } else { 2.5 * ROW + 2.0 * GAP + TIGHT };
        let (top, fit) =
            body.split_top_bottom_at_y(body.bottom() - if is_fit_open { open_height } else { ROW + 2.0 * GAP });
        let top = top.with_max_y(top.bottom() - GAP);
        let model = top.with_max_x(top.left() + (0.22 * body.width()).clamp(272.0, 520.0).round());
        let rest = top.with_min_x(model.right() + GAP);
        let has_headline_list = model.height() >= 0.7 * model.width() + MODEL_PANEL_EXTRA;
        let shared = Self { model: Some(model), fit: Some(fit), has_headline_list, ..Self::default() };
        if body.width() < THREE_COLUMNS {
            return if panels.prefers_plots {
                Self { plots: Some(rest), ..shared }
            } else {
                Self { stage: Some(rest), ..shared }
            };
        }
        let plots = body.with_min_x(body.right() - (0.31 * body.width()).max(320.0).round());
        let [stage, fit] = [rest, fit].map(|rect| Some(rect.with_max_x(plots.left() - GAP)));
        Self { stage, fit, plots: Some(plots), ..shared }
    }
}

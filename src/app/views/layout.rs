//! Where the panels go, and the edges between them that can be dragged.

use egui::{CursorIcon, Rect, Sense, Ui, WidgetInfo};

use super::{Screen, model_panel};
use crate::app::command::Command;
use crate::app::toolkit::panels::{Panel, PanelSizes, Panels};
use crate::app::toolkit::theme::{GAP, ROW, TIGHT, Theme};
use crate::files::lesson::Part;

pub(super) const MENU_BAR_HEIGHT: f32 = 36.0;
/// With less height the open fit shows only its status, until it is made to fill the window.
const LOWEST_WITH_DRAWER: f32 = 470.0;
/// In a narrower window, the picture and the plots share one column.
pub(super) const THREE_COLUMNS: f32 = 980.0;
/// In a window this high, such as an upright tablet, they stand one above the other there. Otherwise they take turns.
const TWO_ROWS: f32 = 960.0;
/// The picture's share of that column's height. It leaves room for three plots.
const STACKED_STAGE_SHARE: f32 = 0.47;
/// The least width of a column, and the least height of a row.
const NARROWEST: f32 = 308.0;
const LOWEST: f32 = 200.0;
/// At 1440 × 900 these leave the measure 400 points, with the fit open or not.
const MODEL_SHARE: f32 = 0.298;
const PLOTS_SHARE: f32 = 0.268;
const FIT_SHARE: f32 = 0.292;
/// The height at which the drawer's traces are legible, and the largest share of the window that it may take for that.
const READABLE_FIT: f32 = 250.0;
const MOST_FIT_SHARE: f32 = 0.38;

#[derive(Default)]
pub(super) struct Layout {
    pub model: Option<Rect>,
    pub stage: Option<Rect>,
    pub plots: Option<Rect>,
    pub fit: Option<Rect>,
    /// The panel that has the headline numbers: under the measure if they fit, or else at the top of the next.
    pub headline: Option<Panel>,
    /// The gaps that can be dragged, in the order of [`PanelSizes`].
    edges: [Option<Rect>; 3],
}

/// `share` of `whole`, but at least `least`. If possible it leaves `rest` over.
fn length(share: f32, whole: f32, least: f32, rest: f32) -> f32 {
    (share * whole).min(whole - rest).max(least).round()
}

/// Whether the window has room for only one of the picture and the plots.
pub(super) fn is_taking_turns(window: Rect) -> bool {
    window.width() - 2.0 * GAP < THREE_COLUMNS && window.height() < TWO_ROWS
}

impl Layout {
    /// Where there is room, the plots keep the full height, so that they stay readable while the fit is open.
    pub fn new(window: Rect, body: Rect, panels: &Panels, sizes: PanelSizes, is_fit_open: bool) -> Self {
        let (whole, mut layout) = (Some(body), Self::default());
        match panels.filling {
            Some(Panel::Model) => return Self { model: whole, headline: Some(Panel::Model), ..layout },
            Some(Panel::Stage) => return Self { stage: whole, ..layout },
            Some(Panel::Plots | Panel::Plot(_)) => return Self { plots: whole, ..layout },
            Some(Panel::Fit) => return Self { fit: whole, ..layout },
            None => {}
        }
        let (has_model, mut has_stage) = (panels.shows(Part::Measure), panels.shows(Part::Picture));
        let mut has_plots = !panels.slots().is_empty();
        if has_stage && has_plots && is_taking_turns(window) {
            (has_stage, has_plots) = (!panels.prefers_plots, panels.prefers_plots);
        }
        let (mut rest, is_stacked) = (body, has_stage && has_plots && body.width() < THREE_COLUMNS);
        if has_stage && has_plots && !is_stacked {
            let others = (NARROWEST + GAP) * if has_model { 2.0 } else { 1.0 };
            let width = length(sizes.plots_width.unwrap_or(PLOTS_SHARE), body.width(), NARROWEST, others);
            let plots = body.with_min_x(body.right() - width);
            rest.max.x = plots.left() - GAP;
            (layout.plots, layout.edges[1]) =
                (Some(plots), Some(body.with_min_x(rest.right()).with_max_x(plots.left())));
        }
        if !(has_model || has_stage || has_plots) {
            return Self { fit: whole, ..layout };
        }
        if panels.shows(Part::Fit) {
            let is_drawer = is_fit_open && body.height() >= LOWEST_WITH_DRAWER;
            let usual = (READABLE_FIT / body.height()).clamp(FIT_SHARE, MOST_FIT_SHARE);
            let height = match is_fit_open {
                _ if is_drawer => length(sizes.fit_height.unwrap_or(usual), body.height(), LOWEST + 2.0 * GAP, LOWEST),
                true => 2.5 * ROW + 2.0 * GAP + TIGHT,
                false => ROW + 2.0 * GAP,
            };
            let fit = rest.with_min_y(rest.bottom() - height);
            rest.max.y = fit.top() - GAP;
            layout.fit = Some(fit);
            layout.edges[2] = is_drawer.then(|| fit.with_min_y(rest.bottom()).with_max_y(fit.top()));
        }
        if has_model && (has_stage || has_plots) {
            let others = body.width() - rest.width() + NARROWEST + GAP;
            let width = length(sizes.model_width.unwrap_or(MODEL_SHARE), body.width(), NARROWEST, others);
            let model = rest.with_max_x(rest.left() + width);
            rest.min.x = model.right() + GAP;
            (layout.model, layout.edges[0]) =
                (Some(model), Some(rest.with_min_x(model.right()).with_max_x(rest.left())));
        }
        if is_stacked {
            let plots = rest.with_min_y(rest.top() + (STACKED_STAGE_SHARE * rest.height()).round() + GAP);
            (layout.plots, rest.max.y) = (Some(plots), plots.top() - GAP);
        }
        let (place, panel) = match (has_stage, has_plots) {
            (true, _) => (&mut layout.stage, Panel::Stage),
            (false, true) => (&mut layout.plots, Panel::Plots),
            (false, false) => (&mut layout.model, Panel::Model),
        };
        *place = Some(rest);
        let has_list = layout.model.is_some_and(|model| model.height() >= model_panel::height_with_list(model.width()));
        Self { headline: has_model.then_some(if has_list { Panel::Model } else { panel }), ..layout }
    }

    /// Lets the gaps be dragged. A double click puts one back.
    pub fn splitters(&self, ui: &Ui, screen: &mut Screen, body: Rect) {
        let before = screen.app.preferences.panel_sizes;
        let mut sizes = before;
        let shares = [&mut sizes.model_width, &mut sizes.plots_width, &mut sizes.fit_height];
        let names = ["Edge of the measure", "Edge of the plots", "Edge of the fit"];
        for (index, ((edge, share), name)) in self.edges.iter().zip(shares).zip(names).enumerate() {
            let Some(edge) = *edge else { continue };
            let axis = index / 2;
            let response = ui
                .interact(edge, ui.scope_id().with(name), Sense::CLICK | Sense::DRAG)
                .on_hover_and_drag_cursor([CursorIcon::ResizeHorizontal, CursorIcon::ResizeVertical][axis]);
            response.widget_info(|| WidgetInfo::labeled(egui::Role::Splitter, true, name));
            let is_active = response.hovered() || response.dragged();
            let grip = [egui::vec2(3.0, 28.0), egui::vec2(28.0, 3.0)][axis];
            let ink = Theme::of(ui).muted().gamma_multiply(if is_active { 1.0 } else { 0.3 });
            ui.painter().rect_filled(Rect::from_center_size(edge.center(), grip), 1.5, ink);
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
                let from_the_side =
                    if index == 0 { pointer[axis] - body.min[axis] } else { body.max[axis] - pointer[axis] };
                *share = Some((from_the_side - GAP / 2.0) / body.size()[axis]);
            }
            share.take_if(|_| response.double_clicked());
        }
        screen.commands.extend((sizes != before).then_some(Command::SetPanelSizes(sizes)));
    }
}

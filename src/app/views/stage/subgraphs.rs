//! The table of subgraph counts, and a plot of how they change as k grows.

use egui::{Sense, Ui, WidgetInfo, vec2};

use super::{Screen, caption};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{GAP, Theme};
use crate::app::views::plot_canvas;
use crate::figure::subgraphs::TABLE_HEIGHT;

const WIDEST_TABLE: f32 = 900.0;
const LOWEST_PLOT: f32 = 120.0;

pub(super) fn show(ui: &mut Ui, screen: &Screen) {
    let Some(table) = &screen.app.background_views.subgraphs else { return };
    let wants_samples = screen.document().view.samples > 0 && !screen.app.fitting.is_moving();
    if wants_samples && table.sampled.samples == 0 && !screen.app.background_views.is_counting() {
        caption(ui, "These graphs are too large to count in. The theory still holds.");
    }
    let size = vec2(ui.available_width().min(WIDEST_TABLE), ui.available_height().min(TABLE_HEIGHT));
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, table.cells().concat().join(" ")));
    response.on_hover_text(
        "Copies of each shape in a graph: expected, and the mean over the samples with its standard error. \
         The last column is the limit of the copies per node, as k grows while N holds the mean degree.",
    );
    paint(ui.painter(), &table.shapes(paint::area(rect), &Theme::of(ui).palette));
    ui.add_space(GAP);
    if ui.available_height() > LOWEST_PLOT {
        let plot = table.plot();
        let canvas = plot_canvas::show(ui, ui.available_rect_before_wrap(), &plot, false);
        plot_canvas::show_values(ui, &canvas, &plot);
    }
}

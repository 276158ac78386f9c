//! The table of subgraph counts, and a plot of how they change as k grows.

use egui::{Sense, Ui, WidgetInfo, vec2};

use super::{Cached, Screen, caption};
use crate::app::job::Latest;
use crate::app::results::derived::SampleKey;
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{GAP, Theme};
use crate::app::views::plot_canvas::{self, Drag};
use crate::figure::subgraphs::{SubgraphTable, TABLE_HEIGHT};
use crate::fit::target::Target;
use crate::model::Model;
use crate::sample::subgraphs::SampledSubgraphs;

const WIDEST_TABLE: f32 = 900.0;
const LOWEST_PLOT: f32 = 120.0;

pub(super) type State = Cached<(Model, Vec<Target>), SubgraphTable>;

pub(super) fn show(ui: &mut Ui, screen: &Screen, state: &mut State, sampled: &Latest<SampleKey, SampledSubgraphs>) {
    let mut table = state
        .get((screen.work().model.clone(), screen.work().targets.clone()), |(model, targets)| {
            SubgraphTable::new(model, targets)
        })
        .clone();
    table.sampled = sampled.current().copied().unwrap_or_default();
    if sampled.asked().is_some_and(|asked| asked.samples > 0) && table.sampled.samples == 0 && !sampled.is_busy() {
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
        plot_canvas::show(ui, &table.plot(), Drag::Passes);
    }
}

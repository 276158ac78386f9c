//! The measure, with what it does to a node's degree, and the sliders of m, k and N.

use egui::{Rect, Ui, Vec2, vec2};

use super::layout::LEAST_MEASURE;
use super::{Screen, measure_editor};
use crate::app::command::{Action, Command, Exportable};
use crate::app::run::Fitting;
use crate::app::toolkit::panels::{Panel, Panels};
use crate::app::toolkit::theme::{GAP, PADDING, READOUT, ROW, TIGHT};
use crate::app::toolkit::widgets::{SliderRow, muted, readout, split_row, within};
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::model::{Form, MAX_BOXES, MAX_ITERATIONS, MAX_NODES, MIN_NODES, max_iterations};
use crate::operations::tuning::Tuning;

const SLIDER: f32 = ROW + TIGHT;
const WIDEST_SLIDERS: f32 = 560.0;

/// How much larger the panel is than the measure's square.
pub(super) fn margins(panels: &Panels) -> Vec2 {
    let sliders = if panels.hides_sizes { 0.0 } else { 2.0 * SLIDER };
    measure_editor::MARGINS + vec2(2.0 * PADDING, 2.0 * GAP + SLIDER + READOUT + sliders)
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut measure_editor::State, fitting: &Fitting) {
    let most = ui.available_size() + 2.0 * vec2(PADDING, GAP) - margins(&screen.panels);
    // In a low panel the readout gives its room to the measure, and its first line takes the place of the title.
    let has_readout = most.y >= LEAST_MEASURE.min(most.x);
    let height = most.y + if has_readout { 0.0 } else { READOUT };
    let side = most.x.min(height).floor().max(GAP);
    let lines = state.explanation(screen, ui.available_width());
    let title = |ui: &mut Ui, screen: &mut Screen| match screen.focus.filter(|_| !has_readout) {
        Some(_) => drop(ui.label(&lines[0])),
        None => drop(ui.heading(Subject::Measure.label())),
    };
    split_row(ui, screen, title, |ui, screen| {
        screen.figure_menu(ui, Subject::Measure.label(), (Panel::Model, Exportable::View(Subject::Measure)), settings);
    });
    let (mut room, spare) = (ui.available_rect_before_wrap(), height - side);
    let description = screen.work().description.as_ref().filter(|_| spare >= SLIDER + 2.5 * ROW);
    let has_own_rows = spare >= SLIDER && !screen.panels.hides_sizes;
    room.min.y +=
        if description.is_some() { 0.0 } else { (spare - if has_own_rows { SLIDER } else { 0.0 }) / 2.0 }.floor();
    let size = Vec2::splat(side) + measure_editor::MARGINS;
    let block = egui::Align2::CENTER_TOP.align_size_within_rect(size, room);
    measure_editor::show(ui, screen, state, block, fitting);
    room.min.y = block.bottom();
    if has_readout {
        readout(ui, room.with_max_y(room.top() + READOUT), lines);
        room.min.y += READOUT + TIGHT;
    }
    within(ui, "sizes", room.shrink2(vec2((room.width() - WIDEST_SLIDERS).max(0.0) / 2.0, 0.0)), |ui| {
        if !screen.panels.hides_sizes {
            sizes(ui, screen, has_own_rows);
        }
        if let Some(description) = description {
            ui.add_space(TIGHT);
            ui.label(muted(ui, description));
        }
    });
}

fn settings(ui: &mut Ui, screen: &mut Screen) {
    let model = &screen.work().model;
    for (form, label, tooltip) in [
        (Form::Normalized, "Normalized", "All cells sum to 1, as in the paper."),
        (Form::Free, "Free", "Each cell may be anything from 0 to 1, which allows far denser graphs."),
    ] {
        if ui.radio(model.measure().form() == form, label).on_hover_text(tooltip).clicked() {
            screen.tune(Tuning::Model(model.with_measure(model.measure().with_form(form))));
        }
    }
    ui.separator();
    for (choice, label) in
        [(None, "Equal cells if a box is thin"), (Some(true), "Equal cells"), (Some(false), "True sizes")]
    {
        if ui.radio(screen.document.view.chosen_equal_cells() == choice, label).clicked() {
            screen.change_view(|view| {
                (view.equal_cells, view.true_cells) = (choice == Some(true), choice == Some(false))
            });
        }
    }
    ui.separator();
    screen.menu_items(ui, &[Action::Presets, Action::RandomMeasure, Action::Kernel]);
    ui.separator();
}

/// Unless each `has_own_row`, m and k share one.
fn sizes(ui: &mut Ui, screen: &mut Screen, has_own_row: bool) {
    let (model, size) = (&screen.work().model, vec2(ui.available_width(), ROW));
    let [first, second] = [(); 2].map(|()| ui.allocate_space(size).1);
    let halves = [first.with_max_x(first.center().x - GAP), first.with_min_x(first.center().x)];
    let rects = if has_own_row { [first, second, ui.allocate_space(size).1] } else { [halves[0], halves[1], second] };
    let mut row = |rect: Rect, spot: Spot, row: SliderRow, value: u64, tuning: fn(u64) -> Tuning| {
        let row = if rect.width() < size.x { row.with_short_field() } else { row }.logarithmic();
        screen.mark(ui, spot, rect.expand2(vec2(TIGHT, 2.0)));
        let entered = within(ui, spot, rect, |ui| row.show_whole(ui, value));
        entered.into_iter().for_each(|entered| screen.ask_or_refuse(entered.map(|value| Command::Tune(tuning(value)))));
    };
    let (boxes, tooltip) = (
        model.measure().boxes(),
        "How many intervals each axis is cut into. More split the widest; fewer merge the most alike.",
    );
    let slider = SliderRow::new("Boxes m", tooltip, 1.0..=MAX_BOXES as f64).limited();
    row(rects[0], Spot::Boxes, slider, boxes as u64, |boxes| Tuning::Boxes(boxes as usize));
    let tooltip = "How many copies of the measure are multiplied together. At 1 the map is the measure itself.";
    let slider = SliderRow::new("Iterations k", tooltip, 1.0..=max_iterations(boxes).into())
        .allowing(1.0..=MAX_ITERATIONS.into());
    row(rects[1], Spot::Iterations, slider, model.iterations().into(), |iterations| {
        Tuning::Iterations(iterations as u32)
    });
    let tooltip = "How many nodes are dropped on the map. Type any number up to 1e18.";
    let slider = SliderRow::new("Nodes N", tooltip, 10.0..=1e8).allowing(MIN_NODES as f64..=MAX_NODES as f64);
    row(rects[2], Spot::Nodes, slider, model.nodes(), Tuning::Nodes);
}

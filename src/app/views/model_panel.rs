//! The left panel: the measure, and the controls under it.

use egui::Ui;

use super::{Screen, headline, measure_editor};
use crate::app::command::{Action, Command, Exportable};
use crate::app::editing::tuning::HeldBy;
use crate::app::toolkit::panels::Panel;
use crate::app::toolkit::theme::{GAP, PADDING, ROW, TIGHT};
use crate::app::toolkit::widgets::{
    Entry, SliderRow, muted, segmented, small_toggle, split_row, typed_number, typed_whole, value_field, within,
};
use crate::figure::measure::lengths_height;
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::files::view::View;
use crate::model::{Form, MAX_BOXES, MAX_ITERATIONS, MAX_NODES, MIN_NODES, max_iterations};
use crate::network::Quantity;
use crate::support::numbers::{count, short};

/// From this width on, m and k share a row.
const TWO_SLIDERS: f32 = 380.0;
const CONTROLS_WIDTH: f32 = 300.0;
/// In a lower panel the controls scroll.
const SMALLEST_SQUARE: f32 = 150.0;

fn controls_height(width: f32) -> f32 {
    (ROW + TIGHT) * if width >= TWO_SLIDERS { 4.0 } else { 5.0 }
}

/// The panel height, at this width, from which the headline numbers fit under the measure without shrinking it much.
pub(super) fn height_with_list(width: f32) -> f32 {
    let inside = width - 2.0 * PADDING;
    2.0 * GAP
        + ROW
        + TIGHT
        + 0.9 * inside
        + lengths_height(&View::default())
        + controls_height(inside)
        + headline::LIST_HEIGHT
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut measure_editor::State, has_headline: bool) {
    split_row(
        ui,
        screen,
        |ui, screen| measure_editor::heading(ui, screen),
        |ui, screen| {
            ui.spacing_mut().item_spacing.x = 2.0;
            screen.figure_menu(ui, Subject::Measure.label(), Panel::Model, |ui, screen| {
                screen.export_items(ui, Exportable::View(Subject::Measure));
                ui.separator();
                [Action::CopyJson, Action::CopyNumPy, Action::CopyLatex, Action::Paste, Action::Kernel]
                    .into_iter()
                    .for_each(|action| screen.menu_item(ui, action));
            });
            screen
                .action_with(ui, Action::Redo, egui::Button::new("↪").frame_when_inactive(false))
                .accessible_name("Redo the edit");
            screen
                .action_with(ui, Action::Undo, egui::Button::new("↩").frame_when_inactive(false))
                .accessible_name("Undo the edit");
            let tooltip = "Draw all cells at one size, with the lengths as a bar under them.";
            screen.change_view(|view| _ = small_toggle(ui, &mut view.equal_cells, "equal", "Equal cells", tooltip));
        },
    );
    let (room, lengths) = (ui.available_rect_before_wrap(), lengths_height(&screen.document().view));
    if room.width() > room.height() + CONTROLS_WIDTH / 2.0 && room.width() > 2.0 * CONTROLS_WIDTH {
        let side = (room.height() - lengths).min(room.width() - CONTROLS_WIDTH - 3.0 * GAP).floor();
        let both = room.shrink2(egui::vec2((room.width() - side - CONTROLS_WIDTH - 3.0 * GAP) / 2.0, 0.0));
        within(ui, "square", both.with_max_x(both.left() + side), |ui| measure_editor::show(ui, screen, state, side));
        return within(ui, "controls", both.with_min_x(both.right() - CONTROLS_WIDTH), |ui| controls(ui, screen, true));
    }
    let below = lengths + controls_height(room.width()) + if has_headline { headline::LIST_HEIGHT } else { 0.0 };
    let side = (room.height() - below).min(room.width()).max(SMALLEST_SQUARE).floor();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        measure_editor::show(ui, screen, state, side);
        controls(ui, screen, has_headline);
    });
}

fn controls(ui: &mut Ui, screen: &mut Screen, has_headline: bool) {
    sizes(ui, screen);
    mean_degree(ui, screen);
    switches(ui, screen);
    if has_headline {
        headline::list(ui, screen);
    }
    if let Some(description) = screen.work().description.as_ref().filter(|_| ui.available_height() > 3.0 * ROW) {
        ui.add_space(GAP);
        ui.label(muted(ui, description));
    }
}

fn sizes(ui: &mut Ui, screen: &mut Screen) {
    let model = &screen.work().model;
    let is_shared = ui.available_width() >= TWO_SLIDERS;
    let (_, first) = ui.allocate_space(egui::vec2(ui.available_width(), ROW));
    let mut next_row = || ui.allocate_space(first.size()).1;
    let [left, right] = [first.with_max_x(first.center().x - GAP - TIGHT), first.with_min_x(first.center().x - TIGHT)];
    let rects = if is_shared { [left, right, next_row()] } else { [first, next_row(), next_row()] };
    let mut places = [Spot::Boxes, Spot::Iterations, Spot::Nodes].into_iter().zip(rects);
    let mut row = |row: SliderRow, value: u64, allowed: [u64; 2], command: fn(u64) -> Command| {
        let Some((spot, rect)) = places.next() else { return };
        let row = if rect.width() < first.width() { row.with_short_field() } else { row }.whole().logarithmic();
        screen.mark(ui, spot, rect.expand2(egui::vec2(TIGHT, 2.0)));
        match within(ui, spot, rect, |ui| row.show(ui, value as f64, &count(value))) {
            Some(Entry::Slid(slid)) => screen.ask(command(slid.round() as u64)),
            Some(Entry::Typed(text)) => {
                screen.ask_or_refuse(typed_whole(row.label, &text, allowed[0]..=allowed[1]).map(command))
            }
            None => {}
        }
    };
    let boxes = model.measure().boxes();
    let tooltip = "How many intervals each axis is cut into. More split the widest; fewer merge the most alike.";
    row(SliderRow::new("Boxes m", tooltip, 1.0..=MAX_BOXES as f64), boxes as u64, [1, MAX_BOXES as u64], |boxes| {
        Command::SetBoxes(boxes as usize)
    });
    let tooltip = "How many copies of the measure are multiplied together. At 1 the map is the measure itself.";
    let slider = SliderRow::new("Iterations k", tooltip, 1.0..=f64::from(max_iterations(boxes)));
    row(slider, model.iterations().into(), [1, MAX_ITERATIONS.into()], |iterations| {
        Command::SetIterations(iterations as u32)
    });
    let tooltip = "How many nodes are dropped on the map. Type any number up to 1e18.";
    row(SliderRow::new("Nodes N", tooltip, 10.0..=1e8), model.nodes(), [MIN_NODES, MAX_NODES], Command::SetNodes);
}

fn mean_degree(ui: &mut Ui, screen: &mut Screen) {
    let (work, quantity) = (screen.work(), Quantity::MeanDegree);
    let held_by = HeldBy::of(work, quantity);
    let hold = |ui: &mut Ui, screen: &mut Screen| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        let mut is_held = held_by.is_some();
        let checkbox =
            ui.checkbox(&mut is_held, "Hold degree").on_hover_text("Keep the mean degree as it is through your edits.");
        if checkbox.accessible_name("Hold mean degree").changed() {
            screen.ask(Command::Hold(quantity, is_held.then_some(HeldBy::Nodes)));
        }
        for (choice, text, tooltip) in [
            (HeldBy::Nodes, "by N", "N makes up for each edit."),
            (HeldBy::Measure, "by cells", "N stays as it is, and the other cells make up for each edit."),
        ] {
            if held_by.is_some() && small_toggle(ui, &mut (held_by == Some(choice)), text, text, tooltip) {
                screen.ask(Command::Hold(quantity, Some(choice)));
            }
        }
    };
    split_row(ui, screen, hold, |ui, screen| {
        let (degree, is_by_measure) = (work.model.mean_degree(), held_by == Some(HeldBy::Measure));
        let shown = if (0.01..1e5).contains(&degree) { short(degree) } else { format!("{degree:.0e}") };
        let (field, typed) =
            value_field(ui, "Mean degree value", &shown, if ui.available_width() > 310.0 { 84.0 } else { 56.0 });
        field.on_hover_text(format!(
            "The mean degree. Type one, and {} to give it.",
            if is_by_measure { "the cells change" } else { "N changes" }
        ));
        screen.commands.extend(typed.map(|text| {
            let by_nodes = || typed_number("Mean degree", &text).map(Command::SetMeanDegree);
            if is_by_measure { headline::typed(quantity, &text) } else { by_nodes() }.unwrap_or_else(Command::Refuse)
        }));
    });
}

fn switches(ui: &mut Ui, screen: &mut Screen) {
    let work = screen.work();
    let forms = [
        (Form::Normalized, "Normalized", "All cells sum to 1, as in the paper."),
        (Form::Free, "Free", "Each cell may be anything from 0 to 1, which allows far denser graphs."),
    ];
    let form = |ui: &mut Ui, screen: &mut Screen| {
        segmented(ui, work.model.measure().form(), &forms)
            .into_iter()
            .for_each(|form| screen.ask(Command::SetForm(form)))
    };
    split_row(ui, screen, form, |ui, screen| {
        let width = if ui.available_width() > 330.0 { 84.0 } else { 0.0 };
        ui.spacing_mut().item_spacing.x = TIGHT;
        for (action, label) in [(Action::Presets, "Presets"), (Action::RandomMeasure, "Random")] {
            screen.action_with(ui, action, egui::Button::new(label).min_size(egui::vec2(width, 0.0)));
        }
    });
}

//! The left panel: the measure, and the controls under it.

use egui::Ui;

use super::{Screen, headline, measure_editor, menu_bar};
use crate::app::command::{Action, Command, Exportable};
use crate::app::panels::Panel;
use crate::app::theme::{GAP, ROW, TIGHT};
use crate::app::widgets::{
    Entry, SliderRow, muted, segmented, split_row, typed_number, typed_whole, value_field, within,
};
use crate::figure::measure::LENGTHS_HEIGHT;
use crate::figure::subject::Subject;
use crate::files::lesson::Spot;
use crate::model::{Form, MAX_BOXES, MAX_ITERATIONS, MAX_NODES, MIN_NODES, max_iterations};
use crate::support::numbers::{count, short};

const CONTROLS_HEIGHT: f32 = 5.0 * (ROW + TIGHT) + TIGHT;
const CONTROLS_WIDTH: f32 = 300.0;
const SMALLEST_SQUARE: f32 = 108.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut measure_editor::State, has_headline: bool) {
    split_row(
        ui,
        screen,
        |ui, _| drop(ui.heading(if ui.available_width() > 150.0 { Subject::Measure.label() } else { "Measure" })),
        |ui, screen| {
            ui.spacing_mut().item_spacing.x = TIGHT;
            screen.figure_menu(ui, Subject::Measure.label(), Panel::Model, |ui, screen| {
                screen.export_items(ui, Exportable::View(Subject::Measure));
                ui.separator();
                [Action::CopyJson, Action::CopyNumPy, Action::CopyLatex, Action::PasteMatrix, Action::Kernel]
                    .into_iter()
                    .for_each(|action| screen.menu_item(ui, action));
            });
            screen
                .action_with(ui, Action::Redo, egui::Button::new("↪").frame_when_inactive(false))
                .accessible_name("Redo the edit");
            screen
                .action_with(ui, Action::Undo, egui::Button::new("↩").frame_when_inactive(false))
                .accessible_name("Undo the edit");
        },
    );
    let room = ui.available_rect_before_wrap();
    if room.width() > room.height() + CONTROLS_WIDTH / 2.0 && room.width() > 2.0 * CONTROLS_WIDTH {
        let side = (room.height() - LENGTHS_HEIGHT).min(room.width() - CONTROLS_WIDTH - 3.0 * GAP).floor();
        let both = room.shrink2(egui::vec2((room.width() - side - CONTROLS_WIDTH - 3.0 * GAP) / 2.0, 0.0));
        within(ui, "square", both.with_max_x(both.left() + side), |ui| measure_editor::show(ui, screen, state, side));
        return within(ui, "controls", both.with_min_x(both.right() - CONTROLS_WIDTH), |ui| controls(ui, screen, true));
    }
    let below = LENGTHS_HEIGHT + CONTROLS_HEIGHT + if has_headline { headline::LIST_HEIGHT } else { 0.0 };
    let side = room.width().min(room.height() - below).max(SMALLEST_SQUARE).floor();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        measure_editor::show(ui, screen, state, side);
        controls(ui, screen, has_headline);
    });
}

fn controls(ui: &mut Ui, screen: &mut Screen, has_headline: bool) {
    sizes(ui, screen);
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
    let mut spots = [Spot::Boxes, Spot::Iterations, Spot::Nodes].into_iter();
    let mut row = |row: SliderRow, value: u64, allowed: [u64; 2], command: fn(u64) -> Command| {
        let row = row.whole().logarithmic();
        let rect = egui::Rect::from_min_size(ui.cursor().min, egui::vec2(ui.available_width(), ROW));
        spots.next().into_iter().for_each(|spot| screen.mark(ui, spot, rect.expand2(egui::vec2(GAP - 2.0, 2.0))));
        match row.show(ui, value as f64, &count(value)) {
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

fn switches(ui: &mut Ui, screen: &mut Screen) {
    let work = screen.work();
    let hold = |ui: &mut Ui, screen: &mut Screen| {
        let mut is_held = work.held_mean_degree.is_some();
        if ui
            .checkbox(&mut is_held, "Hold degree")
            .on_hover_text("Let N follow your edits, so that the mean degree stays as it is.")
            .accessible_name("Hold mean degree")
            .changed()
        {
            screen.ask(Command::HoldMeanDegree(is_held));
        }
    };
    split_row(ui, screen, hold, |ui, screen| {
        let is_roomy = ui.available_width() > 270.0;
        let random = egui::Button::new("Random").min_size(egui::vec2(if is_roomy { 84.0 } else { 0.0 }, 0.0));
        screen.action_with(ui, Action::RandomMeasure, random);
        let degree = work.model.mean_degree();
        let shown = if (0.01..1e5).contains(&degree) { short(degree) } else { format!("{degree:.0e}") };
        let (field, typed) = value_field(ui, "Mean degree value", &shown, 56.0);
        field.on_hover_text("The mean degree. Type one, and N changes to give it.");
        typed
            .into_iter()
            .for_each(|text| screen.ask_or_refuse(typed_number("Mean degree", &text).map(Command::SetMeanDegree)));
    });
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
        let button = egui::Button::new("Presets ▾").min_size(egui::vec2(84.0, 0.0));
        egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
            menu_bar::preset_items(ui, screen);
            ui.separator();
            screen.menu_item(ui, Action::Kernel);
        });
    });
}

//! The fit. Shut, it is a row that offers targets. Open, it is a column: the run, the targets with their card, and traces.

mod controls;
mod status;
mod tables;
mod target_editor;
mod targets;
mod traces;

use egui::{Button, RichText, Ui};

pub(super) use self::tables::verdict_colour;
use super::{Screen, ViewState};
use crate::app::command::Action;
use crate::app::results::derived::Derived;
use crate::app::run::Fitting;
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{muted, panel_menu, quiet_button, split_row, within};
use crate::fit::advice::Advice;

const INVITATION: &str = "Choose the degrees that you want, and watch annealing tune the measure to them.";
/// In the shut fit, the width of what stands before the choice of targets.
const TITLE_WIDTH: f32 = 220.0;

#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub fitting: &'a Fitting,
    pub derived: &'a Derived,
    /// Other sizes, if those on screen cannot hold the targets.
    pub offer: Option<&'a Advice>,
    pub is_open: bool,
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState, inputs: Inputs) {
    if !inputs.is_open {
        return shut(ui, screen, state, inputs.fitting);
    }
    split_row(
        ui,
        screen,
        |ui, screen| title(ui, screen, "▾ Fit"),
        |ui, screen| {
            ui.spacing_mut().item_spacing.x = 0.0;
            panel_menu(ui, quiet_button("Settings ▾"), |ui| controls::settings(ui, screen, inputs.fitting));
            egui::containers::menu::MenuButton::from_button(quiet_button("Add a target ▾"))
                .ui(ui, |ui| targets::add_menu(ui, screen, state));
        },
    );
    ui.horizontal(|ui| controls::run_buttons(ui, screen, inputs.fitting));
    let scroll = egui::ScrollArea::vertical().auto_shrink([false, true]).min_scrolled_height(ROW);
    scroll.show(ui, |ui| {
        targets::show(ui, screen, &mut state.selected_target, inputs.derived);
        ui.add_space(TIGHT);
        status::show(ui, screen, inputs);
    });
    traces::show(ui, screen, inputs.fitting);
}

fn title(ui: &mut Ui, screen: &mut Screen, text: &str) {
    let button = Button::new(RichText::new(text).heading()).frame(false);
    screen.action_with(ui, Action::ToggleFit, button).accessible_name(Action::ToggleFit.words()[0]);
}

fn shut(ui: &mut Ui, screen: &mut Screen, state: &mut ViewState, fitting: &Fitting) {
    let room = ui.max_rect();
    let (words, choices) = if room.width() < 3.0 * TITLE_WIDTH {
        room.split_top_bottom_at_y(room.top() + ROW + TIGHT)
    } else {
        room.split_left_right_at_x(room.left() + TITLE_WIDTH)
    };
    within(ui, "words", words.with_max_x(words.right() - GAP), |ui| {
        ui.horizontal(|ui| match screen.can(Action::Anneal) {
            true => (title(ui, screen, "▸ Fit"), controls::anneal_button(ui, screen, fitting)).0,
            false => drop(ui.heading("Fit to a target")),
        });
        if ui.available_height() > 2.0 * ROW {
            ui.label(muted(ui, INVITATION));
        }
    });
    within(ui, "choices", choices, |ui| targets::first_choice(ui, screen, state));
}

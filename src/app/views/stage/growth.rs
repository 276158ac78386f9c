//! The growth plots, with sliders for the paper's two remedies against isolated nodes.

use egui::Ui;

use super::{Screen, caption};
use crate::app::command::Command;
use crate::app::job::Latest;
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{SliderRow, panel_menu, segmented, within};
use crate::app::views::plot_canvas::{self, Drag};
use crate::figure::growth::GrowthInputs;
use crate::figure::hints::Focus;
use crate::figure::plot::Plot;
use crate::figure::steady_axes::{Motion, SteadyAxes};
use crate::files::view::{GrowthPlot, GrowthView};
use crate::model::MAX_ITERATIONS;
use crate::theory::growth::IsolationRemedies;

/// In a lower panel the sliders go into a menu.
const ROOMY: f32 = 340.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, axes: &mut SteadyAxes, growth: &Latest<GrowthInputs, Plot>) {
    let (mut view, mut outcome) = (screen.document.view.growth, Ok(()));
    let (has_sliders, is_roomy) =
        (!matches!(view.plot, GrowthPlot::Dimensions | GrowthPlot::Spectrum), ui.available_height() > ROOMY);
    ui.horizontal(|ui| {
        if ui.available_width() < 440.0 {
            ui.menu_button(format!("{} ▾", view.plot.words()[0]), |ui| choices(ui, &mut view));
        } else {
            choices(ui, &mut view);
        }
        if has_sliders && !is_roomy {
            panel_menu(ui, egui::Button::new("Cures ▾"), |ui| outcome = sliders(ui, &mut view));
        }
    });
    let mut room = ui.available_rect_before_wrap();
    if has_sliders && is_roomy {
        let (above, below) = room.split_top_bottom_at_y(room.bottom() - 3.0 * ROW - 2.0 * TIGHT);
        outcome = within(ui, "cures", below, |ui| sliders(ui, &mut view));
        room = above.with_max_y(above.bottom() - GAP);
    }
    within(ui, "plot", room, |ui| {
        let Some((question, plot)) = growth.last() else { return caption(ui, "Working it out…") };
        if growth.is_overdue() {
            ui.set_opacity(0.5);
        }
        let is_tuning = matches!(screen.focus, Some(Focus::Cell(..) | Focus::Boundary(_) | Focus::Number(_)));
        let plot = &axes.steady(
            plot.clone(),
            if is_tuning && ui.ctx().dragged_id().is_some() { Motion::Drag } else { Motion::None },
        );
        if axes.is_gliding {
            ui.ctx().request_repaint();
        }
        caption(ui, &question.caption());
        plot_canvas::legend(ui, &plot.legend());
        plot_canvas::show(ui, plot, Drag::Passes);
    });
    screen.change_view(|all| all.growth = view);
    screen.commands.extend(outcome.err().map(Command::Refuse));
}

fn choices(ui: &mut Ui, view: &mut GrowthView) {
    let options = GrowthPlot::ALL.map(|plot| (plot, plot.words()[0], plot.words()[1]));
    view.plot = segmented(ui, view.plot, &options).unwrap_or(view.plot);
}

fn sliders(ui: &mut Ui, view: &mut GrowthView) -> Result<(), String> {
    let constant =
        "The paper’s first cure: W becomes c + (1 − c) W. The slider sets the share of all links that c gives.";
    let power = "The paper’s second cure: W is raised to a power. Here it is k to the −β, and the slider sets β. At 0.5 the spread of degrees stops growing.";
    let last = SliderRow::new("Up to k", "The last iteration that is plotted.", 2.0..=MAX_ITERATIONS.into()).limited();
    let outcomes = [
        last.show_whole(ui, view.last.into()).map_or(Ok(()), |last| last.map(|last| view.last = last as u32)),
        SliderRow::new("Constant", constant, 0.0..=IsolationRemedies::MOST_CONSTANT)
            .limited()
            .edit(ui, &mut view.cures.constant),
        SliderRow::new("Power β", power, 0.0..=1.0).limited().edit(ui, &mut view.cures.power),
    ];
    outcomes.into_iter().collect()
}

//! The growth plots, with sliders for the paper's two remedies against isolated nodes.

use egui::Ui;

use super::{Screen, caption};
use crate::app::command::Command;
use crate::app::toolkit::theme::{GAP, ROW, TIGHT};
use crate::app::toolkit::widgets::{SliderRow, segmented, within};
use crate::app::views::plot_canvas::{self, SteadyAxes};
use crate::figure::hints::Focus;
use crate::files::view::{GrowthPlot, GrowthView};
use crate::model::MAX_ITERATIONS;
use crate::theory::growth::IsolationRemedies;

/// In a lower panel the sliders go into a menu.
const ROOMY: f32 = 340.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, axes: &mut SteadyAxes) {
    let mut view = screen.document().view.growth;
    let has_sliders = !matches!(view.plot, GrowthPlot::Dimensions | GrowthPlot::Spectrum);
    let is_roomy = ui.available_height() > ROOMY;
    let mut outcome = Ok(());
    ui.horizontal(|ui| {
        if ui.available_width() < 440.0 {
            ui.menu_button(format!("{} ▾", view.plot.words()[0]), |ui| choices(ui, &mut view));
        } else {
            choices(ui, &mut view);
        }
        if has_sliders && !is_roomy {
            crate::app::toolkit::widgets::panel_menu(ui, "Cures ▾", |ui| outcome = sliders(ui, &mut view));
        }
    });
    let mut room = ui.available_rect_before_wrap();
    if has_sliders && is_roomy {
        let (above, below) = room.split_top_bottom_at_y(room.bottom() - 3.0 * ROW - 2.0 * TIGHT);
        outcome = within(ui, "cures", below, |ui| sliders(ui, &mut view));
        room = above.with_max_y(above.bottom() - GAP);
    }
    let growth = &screen.app.background_views.growth;
    within(ui, "plot", room, |ui| {
        let Some((question, plot)) = growth.last() else { return caption(ui, "Working it out…") };
        if growth.is_overdue() {
            ui.set_opacity(0.5);
        }
        // While the measure is dragged, the curve is to move and not the axes.
        let is_tuning = matches!(screen.app.focus, Some((Focus::Cell(..) | Focus::Boundary(_) | Focus::Number(_), _)));
        let plot = &axes.steady(plot.clone(), is_tuning && ui.ctx().dragged_id().is_some(), false);
        caption(ui, &question.caption());
        plot_canvas::legend(ui, &plot.legend());
        let canvas = plot_canvas::show(ui, ui.available_rect_before_wrap(), plot, false);
        plot_canvas::show_values(ui, &canvas, plot);
    });
    screen.change_view(|all| all.growth = view);
    screen.commands.extend(outcome.err().map(Command::Refuse));
}

fn choices(ui: &mut Ui, view: &mut GrowthView) {
    let options = GrowthPlot::ALL.map(|plot| (plot, plot.words()[0], plot.words()[1]));
    view.plot = segmented(ui, view.plot, &options).unwrap_or(view.plot);
}

fn sliders(ui: &mut Ui, view: &mut GrowthView) -> Result<(), String> {
    let mut last = f64::from(view.last);
    let constant =
        "The paper’s first cure: W becomes c + (1 − c) W. The slider sets the share of all links that c gives.";
    let power = "The paper’s second cure: W is raised to a power. Here it is k to the −β, and the slider sets β. At 0.5 the spread of degrees stops growing.";
    let outcomes = [
        SliderRow::new("Up to k", "The last iteration that is plotted.", 2.0..=MAX_ITERATIONS.into())
            .whole()
            .edit(ui, &mut last),
        SliderRow::new("Constant", constant, 0.0..=IsolationRemedies::MOST_CONSTANT).edit(ui, &mut view.cures.constant),
        SliderRow::new("Power β", power, 0.0..=1.0).edit(ui, &mut view.cures.power),
    ];
    (view.last, view.cures) = ((last as u32).clamp(2, MAX_ITERATIONS), view.cures.within_limits());
    outcomes.into_iter().collect()
}

//! The last few steps of a slow run, the newest first.

use egui::{Align2, Ui, vec2};

use super::Screen;
use crate::app::toolkit::paint::{colour, font_id};
use crate::app::toolkit::theme::{TIGHT, Theme};
use crate::figure::scene::Font;
use crate::fit::chain::{MetropolisStep, Move};
use crate::model::knob::Knob;
use crate::support::numbers::{grouped, percent, significant};

const LINE_HEIGHT: f32 = 14.0;
const HEADINGS: [&str; 5] = ["step", "tried", "ΔE", "chance", ""];
/// Where each column ends, as a share of the width.
const COLUMN_ENDS: [f32; 5] = [0.16, 0.44, 0.72, 0.93, 1.0];

/// The log's height: whole lines, at most `most`. It is 0 for a single step, which the status line explains.
pub(super) fn height(screen: &Screen, most: f32) -> f32 {
    if screen.app.fitting.steps_on_show().len() < 2 {
        0.0
    } else {
        (most / LINE_HEIGHT).floor().min(13.0) * LINE_HEIGHT + TIGHT
    }
}

fn cells(number: u64, step: &MetropolisStep) -> [String; 5] {
    let tried = match step.tried {
        Move::Cell(a, b) => Knob::cell(a, b).symbol(),
        Move::Boundary(after) => format!("boundary {after}"),
        Move::Nodes => "N".to_owned(),
    };
    let rise = step.to.energy - step.from.energy;
    let rise = format!("{}{}", if rise > 0.0 { "+" } else { "" }, significant(rise, 2));
    [grouped(number), tried, rise, percent(step.chance), if step.accepted { "✓" } else { "✗" }.to_owned()]
}

pub(super) fn show(ui: &mut Ui, screen: &Screen) {
    let theme = Theme::of(ui);
    let lines = (ui.available_height() / LINE_HEIGHT) as usize;
    if lines == 0 {
        return;
    }
    ui.painter().hline(ui.max_rect().x_range(), ui.max_rect().top() + 1.0, (1.0, theme.control[1]));
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.add_space(TIGHT);
    let steps = screen.app.fitting.steps_on_show().iter().rev().map(|(number, step)| {
        // A step uphill that is accepted is what sets annealing apart, so it stands out.
        let ink = match (step.accepted, step.to.energy > step.from.energy) {
            (true, true) => colour(theme.palette.sampled),
            (true, false) => theme.text(),
            (false, _) => theme.muted(),
        };
        (cells(*number, step), ink)
    });
    for (cells, ink) in [(HEADINGS.map(str::to_owned), theme.muted())].into_iter().chain(steps).take(lines) {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), LINE_HEIGHT), egui::Sense::hover());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, format!("Log: {}", cells.join(" "))));
        for (text, end) in cells.iter().zip(COLUMN_ENDS) {
            ui.painter().text(rect.lerp_inside(vec2(end, 0.5)), Align2::RIGHT_CENTER, text, font_id(Font::TICK), ink);
        }
    }
}

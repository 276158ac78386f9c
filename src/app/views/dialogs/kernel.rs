//! A measure from a typed kernel W(x, y).

use egui::{Ui, vec2};

use super::{CANCEL, Screen, buttons};
use crate::app::command::Command;
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{TIGHT, Theme};
use crate::app::toolkit::widgets::{Cached, SliderRow, muted, row_label};
use crate::figure::measure::Heatmap;
use crate::model::{MAX_BOXES, Measure};

const PREVIEW: f32 = 200.0;
const EXAMPLES: [[&str; 2]; 4] = [
    ["Near each other", "exp(-6 * abs(x - y))"],
    ["By rank", "x * y"],
    ["Growing", "1 - max(x, y)"],
    ["On a ring", "cos(pi * (x - y))^8"],
];

pub(super) struct State {
    text: String,
    boxes: u64,
    measure: Cached<(String, usize), Result<Measure, String>>,
}

impl Default for State {
    fn default() -> Self {
        Self { text: EXAMPLES[0][1].to_owned(), boxes: 12, measure: Cached::default() }
    }
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    ui.heading("Measure from a kernel");
    ui.label(muted(ui, "A symmetric function from the unit square to [0, 1]. Each cell becomes its mean there."));
    ui.horizontal(|ui| {
        row_label(ui, "W(x, y) =");
        ui.add(egui::TextEdit::singleline(&mut state.text).desired_width(f32::INFINITY).char_limit(300))
            .accessible_name("Kernel");
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = TIGHT;
        for [name, formula] in EXAMPLES {
            if ui.button(name).on_hover_text(formula).clicked() {
                formula.clone_into(&mut state.text);
            }
        }
    });
    let grid = SliderRow::new("Grid m", "How many equal intervals each axis is cut into.", 1.0..=MAX_BOXES as f64);
    screen.commands.extend(grid.limited().edit_whole(ui, &mut state.boxes).err().map(Command::Refuse));
    let made = state
        .measure
        .get((state.text.clone(), state.boxes as usize), |(text, boxes)| Measure::from_kernel(text, *boxes));
    let side = PREVIEW.min(ui.ctx().content_rect().height() - 330.0).max(60.0);
    let (_, room) = ui.allocate_space(vec2(ui.available_width(), side));
    let theme = Theme::of(ui);
    match made {
        Ok(measure) => {
            let square = paint::area(room.with_max_y(room.top() + side)).square();
            paint(ui.painter(), &Heatmap::new(measure, square, &screen.document.view).tiles(&theme.palette));
            buttons(ui, screen, [("Use it", Command::SetKernel(measure.clone())), CANCEL]);
        }
        Err(cause) => {
            ui.place(
                room,
                egui::Label::new(egui::RichText::new(format!("No measure: {cause}.")).color(theme.error)).wrap(),
            );
            buttons(ui, screen, [CANCEL]);
        }
    }
}

//! The levels side by side, or one step in motion.

use std::sync::Arc;

use egui::{Button, Ui, vec2};

use super::{Cached, Screen, caption, look, picture};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{GAP, ROW, Theme};
use crate::app::toolkit::widgets::{SliderRow, primary_button, within};
use crate::figure::levels;
use crate::figure::map::MapStyle;
use crate::figure::scene::Picture;
use crate::model::Model;

const SECONDS_A_STEP: f64 = 4.0;

#[derive(Default)]
pub(super) struct State {
    pub pictures: Cached<(Model, MapStyle), Vec<Arc<Picture>>>,
    is_playing: bool,
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    let (model, step) = (&screen.work().model, screen.document.view.step);
    caption(
        ui,
        if step.is_some() {
            "Each box becomes a copy of the measure, times its own probability."
        } else {
            levels::CAPTION
        },
    );
    let room = ui.available_rect_before_wrap();
    let (above, below) = room.split_top_bottom_at_y(room.bottom() - ROW);
    let area = paint::area(above).inset([0.0, 0.0, 0.0, GAP]);
    picture(ui, paint::rect(area), "The levels", false);
    let shapes = if let Some(step) = step {
        levels::step(model, step, area, &look(ui, screen, 1.0))
    } else {
        let look = look(ui, screen, levels::squares(levels::shown(model).len(), area)[0].width());
        let pictures = state.pictures.get((model.clone(), look), |(model, look)| levels::pictures(model, look));
        levels::side_by_side(model, pictures, area, &Theme::of(ui).palette)
    };
    paint(ui.painter(), &shapes);
    let step = within(ui, "player", below, |ui| {
        ui.horizontal(|ui| player(ui, state, step, levels::last_step(model).into())).inner
    });
    screen.change_view(|view| view.step = step);
}

/// Playing stops at each whole level, so that it can be talked about.
fn player(ui: &mut Ui, state: &mut State, step: Option<f64>, last: f64) -> Option<f64> {
    let (sign, label) = if state.is_playing { ("▮▮", "Pause the step") } else { ("▶", "Play a step") };
    let is_pressed = ui
        .add(primary_button(ui, &format!("{sign}  {label}")).min_size(vec2(132.0, 0.0)))
        .accessible_name(label)
        .clicked();
    let mut step = step.map(|step| step.clamp(1.0, last));
    if is_pressed {
        state.is_playing ^= true;
        step = Some(step.filter(|step| *step < last).unwrap_or(1.0));
    }
    let Some(mut position) = step else {
        state.is_playing = false;
        return None;
    };
    if state.is_playing {
        let end = (position.floor() + 1.0).min(last);
        position = (position + f64::from(ui.input(|input| input.stable_dt).min(0.25)) / SECONDS_A_STEP).min(end);
        state.is_playing = position < end;
        ui.ctx().request_repaint();
    }
    let slider = SliderRow::new("Step", "Drag to go through the steps by hand.", 1.0..=last.max(2.0));
    if let Some(slid) = slider.slider(ui, position, ui.available_width() - 104.0) {
        (position, state.is_playing) = (slid, false);
    }
    (!ui.add(Button::new("Side by side")).clicked()).then_some(position)
}

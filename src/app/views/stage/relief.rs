//! The relief, to turn with the mouse.

use egui::Ui;

use super::{Cached, Gesture, Screen, caption, look, picture};
use crate::app::toolkit::paint::{self, paint};
use crate::figure::map::MapStyle;
use crate::figure::relief::{self, TILTS};
use crate::figure::scene::{Area, Shape};
use crate::files::view::View;
use crate::model::Model;

const DEGREES_PER_POINT: f32 = 0.4;
const POINTS_PER_KEY: f32 = 15.0;

pub(super) type State = Cached<(Model, [f64; 2], Area, MapStyle), Vec<Shape>>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    let model = &screen.work().model;
    caption(ui, &format!("{} Drag to turn.", relief::caption(model)));
    let response = picture(ui, ui.available_rect_before_wrap(), "Relief of the link probability", true)
        .on_hover_cursor(egui::CursorIcon::Grab);
    let gesture = Gesture::on(ui, &response);
    let moved = (response.drag_delta() + POINTS_PER_KEY * gesture.arrows) * DEGREES_PER_POINT;
    let [turn, tilt] = screen.document.view.relief;
    let angles = if gesture.resets {
        View::default().relief
    } else {
        [(turn - f64::from(moved.x)) % 360.0, (tilt + f64::from(moved.y)).clamp(TILTS[0], TILTS[1])]
    };
    screen.change_view(|view| view.relief = angles);
    let key = (model.clone(), angles, paint::area(response.rect), look(ui, screen, 1.0));
    paint(ui.painter(), state.get(key, |(model, angles, area, look)| relief::shapes(model, *angles, *area, look)));
}

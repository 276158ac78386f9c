//! The link probability at iteration k, to zoom, pan and read.

use egui::{Color32, Pos2, Rect, Response, Stroke, Ui, Vec2, vec2};

use super::{Cached, Gesture, Screen, look, picture, zoom_badge};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{ROW, Theme};
use crate::app::toolkit::widgets::{muted, within};
use crate::figure::hints::Focus;
use crate::figure::map::{MARGINS, Map, MapStyle, Product, size_in_boxes};
use crate::figure::scene::Font;
use crate::model::Model;
use crate::model::point::{Point, Viewport};

const HOVER_HEIGHT: f32 = 1.5 * ROW;

pub(super) type State = Cached<(Model, Viewport, MapStyle), Map>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    let document = screen.document();
    let model = &document.work.model;
    let room = ui.available_rect_before_wrap();
    let square = paint::rect(Map::square(paint::area(room.with_max_y(room.bottom() - HOVER_HEIGHT))));
    let spare = ((room.height() - HOVER_HEIGHT - square.height() - MARGINS[1] - MARGINS[3]).max(0.0) / 2.0).floor();
    let square = square.translate(vec2(0.0, spare));
    let response = picture(ui, square, "Map of the link probability");
    let before = document.view.viewport(model);
    let mut viewport = navigate(ui, &response, model, before.clone());
    let key = (model.clone(), viewport.clone(), look(ui, screen, square.width()));
    let map = state.get(key, |(model, viewport, look)| Map::new(model, viewport, look));
    paint(ui.painter(), &map.shapes(paint::area(square), &Theme::of(ui).palette));
    let pointer = response.hover_pos().filter(|pointer| square.contains(*pointer));
    let product = pointer.or(response.has_focus().then(|| square.center())).map(|pointer| {
        let points @ [column, row] = &viewport.points_at(model, offset(square, pointer));
        outline_box(ui, square, pointer, model, &viewport, points);
        screen.pointed = Some(Focus::Rows(row.digits().to_vec()));
        Product::of(model, row.digits(), column.digits())
    });
    if zoom_badge(ui, square, 1.0 / viewport.span) {
        viewport = Viewport::whole(model);
    }
    if viewport != before {
        screen.change_view(|view| view.map = (viewport.span < 1.0).then_some(viewport));
    }
    let line = Rect::from_x_y_ranges(room.x_range(), room.bottom() - spare - HOVER_HEIGHT..=room.bottom());
    within(ui, "hover line", line, |ui| hover_line(ui, model, product));
}

/// From the centre of the square, in units of its side.
fn offset(square: Rect, place: Pos2) -> [f64; 2] {
    <[f32; 2]>::from((place - square.center()) / square.width()).map(f64::from)
}

fn navigate(ui: &Ui, response: &Response, model: &Model, mut viewport: Viewport) -> Viewport {
    let (gesture, square) = (Gesture::on(ui, response), response.rect);
    if response.hovered() && viewport.span < 1.0 {
        ui.ctx().set_cursor_icon(if response.dragged() { egui::CursorIcon::Grabbing } else { egui::CursorIcon::Grab });
    }
    let pan = 0.1 * gesture.arrows - response.drag_delta() / square.width();
    if pan != Vec2::ZERO {
        viewport = viewport.panned(model, [pan.x.into(), pan.y.into()]);
    }
    if gesture.ln_zoom != 0.0 {
        let pivot = response.hover_pos().map_or([0.0; 2], |pointer| offset(square, pointer));
        viewport = viewport.zoomed(model, f64::from(gesture.ln_zoom).exp(), pivot);
    }
    if gesture.resets { Viewport::whole(model) } else { viewport }
}

/// Frames the box under the pointer, and marks its row and column at the edges.
fn outline_box(ui: &Ui, square: Rect, pointer: Pos2, model: &Model, viewport: &Viewport, points: &[Point; 2]) {
    let [across, down] = [0, 1].map(|axis| {
        let [start, end] = points[axis]
            .row_extent(model)
            .map(|distance| pointer[axis] + (distance / viewport.span).clamp(-2.0, 2.0) as f32 * square.width());
        start.min(pointer[axis] - 0.5)..=end.max(pointer[axis] + 0.5)
    });
    let (painter, rect) = (ui.painter_at(square), Rect::from_x_y_ranges(across, down));
    for band in [
        rect.with_min_x(square.left()).with_max_x(rect.left()),
        rect.with_min_y(rect.bottom()).with_max_y(square.bottom()),
    ] {
        painter.rect_filled(band, 0.0, Color32::from_white_alpha(36));
    }
    painter.rect_stroke(rect, 0.0, Stroke::new(3.0, Color32::from_black_alpha(140)), egui::StrokeKind::Outside);
    painter.rect_stroke(rect, 0.0, Stroke::new(1.5, Color32::WHITE), egui::StrokeKind::Outside);
}

fn hover_line(ui: &mut Ui, model: &Model, product: Option<Product>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 0.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    ui.vertical_centered(|ui| {
        let Some(product) = product else {
            let size = size_in_boxes(model).map_or(String::new(), |size| format!(": {size}"));
            ui.label(format!("Link probability at k = {}{size}", model.iterations()));
            let hint = if ui.available_width() > 520.0 {
                "Drag a cell of the measure up or down, or a divider sideways. Scroll on the map to zoom."
            } else {
                "Drag a cell of the measure. Scroll here to zoom."
            };
            return drop(ui.label(muted(ui, hint).small()));
        };
        ui.label(product.within(ui.available_width()));
        let size = Font::LABEL.fitted(&product.place, ui.available_width()).size;
        ui.label(muted(ui, product.place).size(size));
    });
}

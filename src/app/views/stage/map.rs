//! The link probability at iteration k, to zoom, pan and read.

use egui::{Color32, Pos2, Rect, Response, Stroke, Ui, Vec2, vec2};

use super::{Cached, Gesture, Screen, lit_rows, look, picture, zoom_badge};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{READOUT, Theme};
use crate::app::toolkit::widgets::readout;
use crate::figure::factors::Product;
use crate::figure::hints::Focus;
use crate::figure::map::{BARE_MARGINS, Map, MapStyle, size_in_boxes, veil};
use crate::model::Model;
use crate::model::point::{Point, Viewport, spell};

pub(super) type State = Cached<(Model, Viewport, MapStyle), Map>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    let (model, view, palette) = (&screen.work().model, &screen.document.view, &Theme::of(ui).palette);
    let room = ui.available_rect_before_wrap();
    let inside = paint::area(room.with_max_y(room.bottom() - READOUT)).inset(BARE_MARGINS);
    let square =
        paint::rect(inside.square()).translate(vec2(0.0, ((inside.height() - inside.width()).max(0.0) / 2.0).floor()));
    let (response, before) =
        (picture(ui, square, "Map of the link probability", view.map.is_some()), view.viewport(model));
    let mut viewport = navigate(ui, &response, model, before.clone());
    let key = (model.clone(), viewport.clone(), look(ui, screen, square.width()));
    let map = state.get(key, |(model, viewport, look)| Map::new(model, viewport, look));
    paint(ui.painter(), &map.shapes(paint::area(square), false, palette));
    let size = size_in_boxes(model).map_or(String::new(), |size| format!(": {size}"));
    let hint = if view.map.is_some() {
        map.axis_titles(paint::area(square)).join(";  ")
    } else {
        "Point at a box for its product. Scroll to zoom.".to_owned()
    };
    let mut lines = [format!("Link probability at k = {}{size}", model.iterations()), hint];
    let pointer = response.hover_pos().filter(|pointer| square.contains(*pointer));
    if let Some(lit) =
        lit_rows(screen).filter(|lit| pointer.is_none() && (!response.has_focus() || matches!(lit, Focus::Class(_))))
    {
        paint(ui.painter(), &[veil(model, &viewport, lit, paint::area(square), palette)]);
        let order =
            if matches!(lit, Focus::Class(_)) { "with the digits {}, in any order" } else { "that begin with {}" };
        lines[1] = format!("Lit: the rows {}", order.replace("{}", &spell(lit.digits().unwrap_or_default())));
    } else if let Some(pointer) = pointer.or(response.has_focus().then(|| square.center())) {
        let points @ [column, row] = &viewport.points_at(model, offset(square, pointer));
        outline_box(ui, square, pointer, model, &viewport, points);
        screen.pointed = Some(Focus::Rows(row.digits().to_vec()));
        let place = format!("row {}, column {}", spell(row.digits()), spell(column.digits()));
        lines = [Product::of_box(model, row.digits(), column.digits()).within(room.width()), place];
    }
    if zoom_badge(ui, square, 1.0 / viewport.span) {
        viewport = Viewport::whole(model);
    }
    if viewport != before {
        screen.change_view(|view| view.map = (viewport.span < 1.0).then_some(viewport));
    }
    readout(ui, room.with_min_y(square.bottom() + BARE_MARGINS[3] + 2.0), lines);
}

/// From the centre of the square, in units of its side.
fn offset(square: Rect, place: Pos2) -> [f64; 2] {
    <[f32; 2]>::from((place - square.center()) / square.width()).map(f64::from)
}

pub(super) fn navigate(ui: &Ui, response: &Response, model: &Model, mut viewport: Viewport) -> Viewport {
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

//! The drawing of the network, to zoom into and pick nodes from.

use egui::{Pos2, Response, Sense, Ui, Vec2};

use super::{Gesture, Screen, caption, lit_rows, picture, zoom_badge};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::{muted, pointer_tooltip};
use crate::figure::hints::Focus;
use crate::figure::network::Drawing;
use crate::files::view::NetworkView;
use crate::model::point::{Point, spell};
use crate::support::numbers::counted;
use crate::theory::clustering::plotted_digits;

/// How near to a node the pointer must be to pick it, in points.
const REACH: f32 = 7.0;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, drawing: &Drawing) {
    let living = &drawing.living;
    caption(ui, &drawing.caption());
    let area = paint::area(ui.available_rect_before_wrap());
    let [above, key] = Drawing::parts(area);
    let response = picture(ui, paint::rect(above), "Drawing of the network", true);
    let mut view = navigate(ui, &response, screen.document.view.network);
    let places = drawing.places(&view, above);
    let nearest = |place: Pos2, reach: f32| {
        let distances = places.iter().map(|node| place.distance(node.into())).enumerate();
        distances.filter(|node| node.1 < reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|node| node.0)
    };
    let hovered = response.hover_pos().filter(|_| !response.dragged()).and_then(|pointer| nearest(pointer, REACH));
    if response.clicked() {
        // With keyboard focus and no pointer, pick the node nearest to the centre.
        let chosen = if response.hovered() { hovered } else { nearest(response.rect.center(), f32::INFINITY) };
        view.selected = chosen.map(|node| node as u32).filter(|node| Some(*node) != view.selected);
    }
    if let Some(node) = hovered {
        screen.pointed = Some(Focus::Rows(living.row(node).to_vec()));
        pointer_tooltip(ui, response.id, |ui| {
            let links = counted(living.degrees[node].into(), "link");
            ui.label(format!("Node at {:.3}, in row {}: {links}", living.coordinates[node], spell(living.row(node))));
            ui.label(muted(ui, "Click to see its neighbours."));
        });
    }
    let bar = ui.interact(paint::rect(key).expand(4.0), response.id.with("rows"), Sense::hover());
    bar.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Colours of the rows"));
    if let Some(pointer) = bar.hover_pos() {
        let point = Point::at(&living.model, f64::from((pointer.x - key.left) / key.width()).clamp(0.0, 1.0));
        screen.pointed = Some(Focus::Rows(point.digits()[..plotted_digits(&living.model) as usize].to_vec()));
    }
    paint(ui.painter(), &drawing.shapes(&view, lit_rows(screen), area, &Theme::of(ui).palette));
    if zoom_badge(ui, response.rect, view.zoom.into()) {
        view = NetworkView { selected: view.selected, ..NetworkView::default() };
    }
    screen.change_view(|all| all.network = view);
}

pub(super) fn navigate(ui: &Ui, response: &Response, view: NetworkView) -> NetworkView {
    let (gesture, area) = (Gesture::on(ui, response), paint::area(response.rect));
    if gesture.resets {
        return NetworkView::default();
    }
    let zoomed = NetworkView { zoom: view.zoom * gesture.ln_zoom.exp(), ..view }.within_limits();
    let [before, after] = [view, zoomed].map(|view| Drawing::scale(&view, area));
    let pivot = response.hover_pos().map_or(Vec2::ZERO, |pointer| pointer - response.rect.center());
    let shift = pivot / before - pivot / after + (40.0 * gesture.arrows - response.drag_delta()) / after;
    NetworkView { centre: (Vec2::from(view.centre) + shift).into(), ..zoomed }.within_limits()
}

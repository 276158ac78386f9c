//! Nodes and links on the map, with a pair to pick.

use std::sync::Arc;

use egui::{Ui, WidgetInfo};

use super::{Cached, Gesture, Screen, caption, lit_rows, look, picture};
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::Theme;
use crate::figure::hints::Focus;
use crate::figure::links;
use crate::figure::map::MapStyle;
use crate::figure::scene::Picture;
use crate::model::Model;
use crate::sample::living::LiveGraph;

/// How near to a dot the pointer must be to pick it, in points.
const REACH: f32 = 3.0;

pub(super) type State = Cached<(Model, MapStyle), Arc<Picture>>;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, living: &LiveGraph) {
    caption(ui, &living.caption());
    let area = paint::area(ui.available_rect_before_wrap());
    let square = paint::rect(links::square(area));
    let response = picture(ui, square, "Links on the map", true).on_hover_cursor(egui::CursorIcon::Crosshair);
    let before = links::pair_on_show(living, screen.document.view.pair);
    let arrows = Gesture::on(ui, &response).arrows;
    let mut pair = [0, 1].map(|axis| links::next_along(living, before[axis], before[1 - axis], arrows[axis]));
    if let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) {
        let place = <[f32; 2]>::from((pointer - square.min) / square.width()).map(f64::from);
        let near = links::pair_near(living, place, f64::from(REACH / square.width()));
        screen.pointed = Some(Focus::Rows(living.row(near[1]).to_vec()));
        if response.clicked() || response.dragged() {
            pair = near;
        }
    }
    if pair != before {
        screen.change_view(|view| view.pair = Some(pair.map(|node| node as u32)));
    }
    let backdrop = state.get((living.model.clone(), look(ui, screen, square.width())), |(model, look)| {
        links::whole_backdrop(model, look)
    });
    paint(ui.painter(), &links::shapes(living, backdrop, pair, lit_rows(screen), area, &Theme::of(ui).palette));
    let words =
        ui.interact(paint::rect(area).with_min_y(square.bottom()), response.id.with("words"), egui::Sense::hover());
    words.widget_info(|| {
        WidgetInfo::labeled(egui::Role::Label, true, links::explanation(living, pair, f32::INFINITY).join(" "))
    });
    words.on_hover_text(
        "Click on the map to pick two nodes. Each pair has one random number, its coin, which no edit changes.",
    );
}

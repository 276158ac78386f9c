//! The wall of candidates: a small map for each chain of a run, and at its end for each fit that is about as good.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Align2, Rect, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::{Cached, Screen, caption, look};
use crate::app::command::Command;
use crate::app::run::Fitting;
use crate::app::toolkit::paint::{self, font_id, paint};
use crate::app::toolkit::theme::{GAP, Theme};
use crate::app::views::fit::verdict_colour;
use crate::figure::hints::Focus;
use crate::figure::map::{self, MapStyle};
use crate::figure::scene::{Font, Picture, Shape};
use crate::figure::series::Role;
use crate::model::Model;
use crate::model::point::Viewport;

/// The room under a map for its two lines of text.
const LABEL_HEIGHT: f32 = 30.0;
const LARGEST_SIDE: f32 = 440.0;
/// A label needs this much width. Where there is no room for all the chains, the first are shown.
const LEAST_SIDE: f32 = 52.0;

/// Each chain's map.
#[derive(Default)]
pub(super) struct State(HashMap<usize, Cached<(Model, MapStyle), Arc<Picture>>>);

/// The number of columns with which `count` maps are largest in `room`, and their side.
fn grid(count: usize, room: Rect) -> (usize, f32) {
    let side = |columns: usize| {
        let rows = count.div_ceil(columns) as f32;
        ((room.width() + GAP) / columns as f32 - GAP).min((room.height() + GAP / 2.0) / rows - LABEL_HEIGHT - GAP / 2.0)
    };
    let columns = (1..=count).max_by(|a, b| side(*a).total_cmp(&side(*b))).unwrap_or(1);
    (columns, side(columns).min(LARGEST_SIDE).floor())
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, fitting: &Fitting) {
    let theme = Theme::of(ui);
    let (candidates, on_show) = (fitting.candidates(), &screen.work().model);
    let text = match candidates.len() {
        0 => "Press Anneal. Each chain of the run then appears here, with its map.",
        _ if fitting.is_under_way() => "The best measure of each chain so far. Click one to put it on show.",
        1 => "No other chain found a different measure that fits about as well.",
        _ => "Different measures that fit about as well. Point at one for its curves, or click to take it.",
    };
    caption(ui, text);
    let room = ui.available_rect_before_wrap().shrink(3.0);
    let count = (1..=candidates.len()).rfind(|count| grid(*count, room).1 >= LEAST_SIDE).unwrap_or(0);
    let (columns, side) = grid(count.max(1), room);
    let pitch = vec2((room.width() - side) / (columns - 1).max(1) as f32, side + LABEL_HEIGHT + GAP / 2.0);
    let pitch = vec2(pitch.x.min(side + 3.0 * GAP), pitch.y);
    let left = room.center().x - (side + pitch.x * (columns - 1) as f32) / 2.0;
    let look = MapStyle { lit: None, ..look(ui, screen, side) };
    let live = fitting.latest().filter(|_| fitting.is_under_way());
    let first = candidates.iter().position(|candidate| live.is_some_and(|live| live.chain == candidate.chain));
    // The chain on show stays in sight.
    let skipped = first.map_or(0, |first| (first + 1).saturating_sub(count));
    for (index, candidate) in candidates.iter().skip(skipped).take(count).enumerate() {
        let live = live.filter(|live| live.chain == candidate.chain);
        let model = live.map_or(&candidate.found.model, |live| &live.current.model);
        let corner = egui::pos2(left, room.top()) + pitch * vec2((index % columns) as f32, (index / columns) as f32);
        let square = Rect::from_min_size(corner.round(), vec2(side, side));
        let (boxes, iterations) = (model.measure().boxes(), model.iterations());
        let sizes =
            if side > 74.0 { format!("m = {boxes}, k = {iterations}") } else { format!("m {boxes}  k {iterations}") };
        let miss = candidate.miss.map_or(String::new(), |miss| miss.to_string());

        let response =
            ui.interact(square.with_max_y(square.bottom() + LABEL_HEIGHT), ui.scope_id().with(index), Sense::click());
        let name = format!("Candidate {}", index + 1);
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &name));
        let draw = |(model, look): &(Model, MapStyle)| map::picture(model, &Viewport::whole(model), look).0;
        let picture = state.0.entry(candidate.chain).or_default().get((model.clone(), look), draw).clone();
        paint(ui.painter(), &[Shape::Picture { area: paint::area(square), picture }]);
        for (text, ink, below) in [(&sizes, theme.text(), 10.0), (&miss, verdict_colour(ui, candidate.verdict), 23.0)] {
            ui.painter().text(
                square.center_bottom() + vec2(0.0, below),
                Align2::CENTER_CENTER,
                text,
                font_id(Font::TICK),
                ink,
            );
        }
        let is_pointed_at = response.hovered() || response.has_focus();
        if model == on_show || is_pointed_at {
            let ink = if model == on_show { paint::colour(theme.palette.theory) } else { theme.text() };
            ui.painter().rect_stroke(square.expand(1.0), 0.0, (2.0, ink), StrokeKind::Outside);
        }
        if is_pointed_at && model != on_show {
            let name = format!("candidate with m = {boxes}, k = {iterations}");
            screen.pointed = Some(Focus::Models(vec![(name, Role::Fit(1), model.clone())]));
        }
        if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
            screen.ask(Command::ChooseChain(candidate.chain));
        }
    }
}

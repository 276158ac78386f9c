//! A real network beside its look-alike: on the map, or as two drawings.

use std::sync::Arc;

use egui::{Rect, Response, Ui, Vec2};

use super::{Cached, Screen, look, map, network, picture, zoom_badge};
use crate::app::command::Command;
use crate::app::results::twins::TwinResults;
use crate::app::toolkit::paint::{self, paint};
use crate::app::toolkit::theme::{READOUT, ROW, TIGHT, Theme};
use crate::app::toolkit::widgets::{pointer_tooltip, readout, within};
use crate::figure::hints::Focus;
use crate::figure::map::MapStyle;
use crate::figure::twins::drawn::{self, Side};
use crate::figure::twins::on_map::{self, Placed};
use crate::figure::twins::{self, Pane};
use crate::files::view::NetworkView;
use crate::model::Model;
use crate::model::point::Viewport;
use crate::network::named::Network;
use crate::support::numbers::{counted, percent};

/// How near to a dot the pointer must be to pick it, in points.
const REACH: f32 = 5.0;
/// How many nodes are named for a box of the measure, and how many neighbours at most.
const NAMED_IN_A_BOX: usize = 6;
const NAMED_NEIGHBOURS: usize = 30;

/// A result in a cache's key, which is the same only if it is the very same one.
struct Same<T>(Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

type Drawn = ([Same<Side>; 2], NetworkView, MapStyle);
type InBoxes = (Same<Placed>, Vec<u8>);
type OnMap = (Same<Network>, Option<Same<Placed>>, Model, Viewport, Vec<usize>, MapStyle);

#[derive(Default)]
pub(super) struct State {
    on_map: Cached<OnMap, [Pane; 2]>,
    drawn: Cached<Drawn, [Pane; 2]>,
    in_box: Cached<InBoxes, Vec<Vec<usize>>>,
    query: String,
}

/// The places of the two squares, and of what stands under them.
struct Parts {
    pictures: Rect,
    squares: [Rect; 2],
    words: Rect,
    controls: Rect,
}

impl Parts {
    fn of(ui: &Ui) -> Self {
        let room = ui.available_rect_before_wrap();
        let pictures = room.with_max_y((room.bottom() - READOUT - ROW - 2.0 * TIGHT).max(room.top()));
        let squares = twins::squares(paint::area(pictures)).map(paint::rect);
        let words = room.with_min_y(squares[1].bottom() + TIGHT).with_max_y(squares[1].bottom() + TIGHT + READOUT);
        let top = words.bottom() + TIGHT;
        let controls = egui::Align2::CENTER_TOP
            .align_size_within_rect(egui::vec2(room.width().min(280.0), ROW), room.with_min_y(top));
        Self { pictures, squares, words, controls }
    }

    fn pictures(&self, ui: &Ui, names: [&str; 2]) -> [Response; 2] {
        [0, 1].map(|index| picture(ui, self.squares[index], names[index], true))
    }

    /// Where the pointer rests in the network's own square, as shares of it.
    fn pointer(own: &Response) -> Option<Vec2> {
        own.hover_pos().filter(|_| !own.dragged()).map(|pointer| (pointer - own.rect.min) / own.rect.width())
    }
}

impl State {
    /// The field that finds a node by name, and a button with this label. Returns whether that was clicked.
    fn controls(
        &mut self,
        ui: &mut Ui,
        screen: &mut Screen,
        rect: Rect,
        network: &Network,
        button: Option<&str>,
    ) -> bool {
        let row = |ui: &mut Ui| {
            let is_clicked = button.is_some_and(|label| ui.add_sized([96.0, ROW], egui::Button::new(label)).clicked());
            let field =
                egui::TextEdit::singleline(&mut self.query).hint_text("Find a node").desired_width(f32::INFINITY);
            if ui.add(field.char_limit(200)).accessible_name("Find a node").changed() {
                let found = Some(self.query.trim()).filter(|name| !name.is_empty()).and_then(|name| network.find(name));
                screen.change_view(|view| view.network.selected = found.map(|node| node as u32));
            }
            is_clicked
        };
        within(ui, "find", rect, |ui| ui.horizontal(row).inner)
    }

    fn select(&mut self, screen: &mut Screen, node: Option<usize>) {
        self.query.clear();
        screen.change_view(|view| {
            view.network.selected = node.map(|node| node as u32).filter(|node| Some(*node) != view.network.selected)
        });
    }

    /// What to say if no node is selected, and the field is not empty.
    fn not_found(&self) -> Option<String> {
        (!self.query.trim().is_empty()).then(|| format!("No node has “{}” in its name.", self.query.trim()))
    }
}

fn selected(screen: &Screen, network: &Network) -> Option<usize> {
    screen.document.view.network.selected.map(|node| node as usize).filter(|node| *node < network.names.len())
}

fn list(network: &Network, nodes: impl Iterator<Item = usize>) -> String {
    let names: Vec<&str> = nodes.take(NAMED_NEIGHBOURS).map(|node| network.names[node].as_str()).collect();
    if names.is_empty() { "no node".to_owned() } else { names.join(", ") }
}

fn linked_to(network: &Network, node: usize) -> String {
    format!("Linked to {}", list(network, network.neighbours(node)))
}

pub(super) fn on_map(
    ui: &mut Ui,
    screen: &mut Screen,
    state: &mut State,
    network: &Arc<Network>,
    results: &TwinResults,
) {
    let (model, parts, node) = (&screen.work().model, Parts::of(ui), selected(screen, network));
    let (before, placed) =
        (screen.document.view.viewport(model), results.placed().and_then(|placed| placed.as_ref().ok()));
    let responses = parts.pictures(ui, ["The network on the map", "A sample on the map"]);
    let mut viewport = responses.iter().fold(before.clone(), |view, response| map::navigate(ui, response, model, view));
    let mut boxes = match screen.lit {
        Some(&Focus::Cell(a, b)) => vec![a as u8, b as u8],
        Some(Focus::Rows(digits)) if digits.len() == 1 => digits.clone(),
        _ => Vec::new(),
    };
    boxes.dedup();
    let in_boxes = placed.filter(|_| !boxes.is_empty()).map(|placed| {
        let most = |digit: &u8| placed.most_in(&network.graph, *digit, NAMED_IN_A_BOX);
        state.in_box.get((Same(placed.clone()), boxes.clone()), |(_, boxes)| boxes.iter().map(most).collect()).clone()
    });
    let marked = in_boxes.as_ref().map_or(node.as_slice().to_vec(), |nodes| nodes.concat());
    let style = MapStyle { lit: None, ..look(ui, screen, parts.squares[0].width()) };
    let key = (Same(network.clone()), placed.cloned().map(Same), model.clone(), viewport.clone(), marked, style);
    let panes = state.on_map.get(key, |(_, _, model, viewport, marked, style)| {
        on_map::panes(network, placed.map(Arc::as_ref), model, viewport, marked, style)
    });
    paint(ui.painter(), &twins::shapes(panes, paint::area(parts.pictures), &Theme::of(ui).palette));
    if let Some((placed, pointer)) = placed.zip(Parts::pointer(&responses[0])) {
        let (place, reach) = ([pointer.x.into(), pointer.y.into()], f64::from(REACH / parts.squares[0].width()));
        let link = placed.link_near(&network.graph, model, &viewport, place, reach);
        if let Some([column, row]) = link {
            pointer_tooltip(ui, responses[0].id, |ui| {
                [row, column].into_iter().for_each(|node| _ = ui.label(placed.describe(network, model, node)))
            });
        }
        if responses[0].clicked() {
            state.select(screen, link.map(|[_, row]| row));
        }
    }
    let lines = match (results.placed(), in_boxes, node) {
        (None, ..) if results.is_placing() => ["Placing the nodes…".to_owned(), String::new()],
        (None, ..) => ["The nodes are placed once the model is at rest.".to_owned(), String::new()],
        (Some(Err(cause)), ..) => ["The nodes cannot be placed:".to_owned(), cause.clone()],
        (_, Some(nodes), _) => [0, 1].map(|index| {
            let line = |digit: &u8| format!("Most in box {digit}: {}", list(network, nodes[index].iter().copied()));
            boxes.get(index).map_or(String::new(), line)
        }),
        (Some(Ok(placed)), _, Some(node)) => [placed.describe(network, model, node), linked_to(network, node)],
        (Some(Ok(placed)), ..) => {
            let hint = match placed.placement.by_chance {
                Some(_) => "Point at a dot for its nodes. Scroll to zoom both.".to_owned(),
                None if !results.is_placing() => format!("Stopped at {}.", percent(placed.fraction)),
                None if placed.fraction < 1.0 => {
                    format!("Annealing the nodes’ digits: {:.0} %", 100.0 * placed.fraction)
                }
                None => "Placing a shuffle of the network, to see what chance gives…".to_owned(),
            };
            [placed.placement.verdict(), state.not_found().unwrap_or(hint)]
        }
    };
    readout(ui, parts.words, lines);
    let button = placed.map(|_| if results.is_placing() { "Stop placing" } else { "Place again" });
    if state.controls(ui, screen, parts.controls, network, button) {
        screen.ask(Command::StopOrReplayPlacing);
    }
    if zoom_badge(ui, parts.squares[1], 1.0 / viewport.span) {
        viewport = Viewport::whole(model);
    }
    if viewport != before {
        screen.change_view(|view| view.map = (viewport.span < 1.0).then_some(viewport));
    }
}

pub(super) fn drawn(ui: &mut Ui, screen: &mut Screen, state: &mut State, network: &Network, results: &TwinResults) {
    let (parts, sides, before) = (Parts::of(ui), results.sides(), screen.document.view.network);
    let responses = parts.pictures(ui, ["Drawing of the network", "Drawing of a look-alike"]);
    let mut view = responses.iter().fold(before, |view, response| network::navigate(ui, response, view));
    let key = (sides.clone().map(Same), view, MapStyle { lit: None, ..look(ui, screen, parts.squares[0].width()) });
    let panes = state.drawn.get(key, |(_, view, style)| drawn::panes(network, &sides, view, style));
    paint(ui.painter(), &twins::shapes(panes, paint::area(parts.pictures), &Theme::of(ui).palette));
    if zoom_badge(ui, parts.squares[1], view.zoom.into()) {
        view = NetworkView { selected: view.selected, ..NetworkView::default() };
    }
    screen.change_view(|all| all.network = view);
    let describe =
        |node: usize| format!("{}: {}", network.names[node], counted(network.neighbours(node).count() as u64, "link"));
    if let Some(pointer) = Parts::pointer(&responses[0]) {
        let node =
            sides[0].node_near(&drawn::places(&sides, &view)[0], pointer.into(), REACH / parts.squares[0].width());
        node.into_iter().for_each(|node| pointer_tooltip(ui, responses[0].id, |ui| _ = ui.label(describe(node))));
        if responses[0].clicked() {
            state.select(screen, node);
        }
    }
    let hint = state.not_found().unwrap_or("Point at a node for its name. Scroll to zoom both.".to_owned());
    let lines = selected(screen, network)
        .map_or([drawn::caption(&sides), hint], |node| [describe(node), linked_to(network, node)]);
    readout(ui, parts.words, lines);
    state.controls(ui, screen, parts.controls, network, None);
}

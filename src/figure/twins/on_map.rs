//! A network's links as dots on the map, where its nodes were placed, beside those of a sample.

use std::cmp::Reverse;
use std::sync::Arc;

use super::raster::Raster;
use super::{Pane, sizes};
use crate::figure::colours::{Colour, Palette};
use crate::figure::links::backdrop;
use crate::figure::map::MapStyle;
use crate::model::Model;
use crate::model::point::{Viewport, spell};
use crate::network::Graph;
use crate::network::named::Network;
use crate::place::Placement;
use crate::sample::nodes::LookAlike;
use crate::support::numbers::{counted, short};

const DOT: Colour = Colour::hex(0xffffff);
/// The map is dimmed until the dots stand out from it.
const DIMMING: f32 = 0.78;

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Placed {
    pub placement: Placement,
    /// `None` if it is too large to draw.
    pub look_alike: Option<Arc<LookAlike>>,
    /// How much of the annealing is done.
    pub fraction: f64,
}

/// From coordinates on the map to shares of the square on show.
fn frame(model: &Model, viewport: &Viewport) -> impl Fn([f64; 2]) -> [f64; 2] + use<> {
    let (centre, span) = (viewport.coordinates(model), viewport.span);
    move |place| [0, 1].map(|axis| (place[axis] - centre[axis]) / span + 0.5)
}

fn both_ways(graph: &Graph) -> impl Iterator<Item = [usize; 2]> {
    graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]])
}

/// The links of the `marked` nodes stand out. Before anything is `placed`, both panes show the bare map.
pub(crate) fn panes(
    network: &Network,
    placed: Option<&Placed>,
    model: &Model,
    viewport: &Viewport,
    marked: &[usize],
    look: &MapStyle,
) -> [Pane; 2] {
    let (map, side, frame) = (backdrop(model, viewport, DIMMING, look), look.side as f32, frame(model, viewport));
    // The network sets the size of a dot for both, so that equal densities look equal.
    let room = side / (network.graph.edges().len() as f32 * viewport.span as f32).max(1.0).sqrt();
    let radius = (0.11 * room).clamp(0.5, (side / 150.0).max(1.0));
    let opacity = (0.075 * room / radius).clamp(0.1, 0.8);
    let dotted = |graph: &Graph, coordinates: &[f64], marked: &[usize]| {
        let (mut raster, marker) = (Raster::over(&map), Palette::DARK.target);
        let place = |pair: [usize; 2]| frame(pair.map(|node| coordinates[node])).map(|part| part as f32 * side);
        both_ways(graph).for_each(|pair| raster.dot(place(pair), radius, DOT, opacity));
        for &node in marked.iter().filter(|node| **node < coordinates.len()) {
            let y = place([node; 2])[1];
            raster.line([[0.0, y], [side, y]], marker, 0.6);
        }
        let own = both_ways(graph).filter(|pair| marked.contains(&pair[1]));
        own.for_each(|pair| raster.dot(place(pair), radius + side / 220.0, marker, 1.0));
        raster.finish()
    };
    let size_of =
        |graph: &Graph| sizes(graph.degrees().iter().filter(|degree| **degree > 0).count(), graph.edges().len());
    let sample = placed.and_then(|placed| placed.look_alike.as_ref());
    let missing = if placed.is_some() { "too large to draw" } else { "" };
    [
        Pane {
            heading: [network.name.clone(), size_of(&network.graph)],
            picture: placed.map_or(map.clone(), |placed| dotted(&network.graph, &placed.placement.coordinates, marked)),
        },
        Pane {
            heading: [
                "A sample of the model".to_owned(),
                sample.map_or(missing.to_owned(), |sample| size_of(&sample.graph)),
            ],
            picture: sample.map_or(map.clone(), |sample| dotted(&sample.graph, &sample.coordinates, &[])),
        },
    ]
}

impl Placed {
    /// The column's node and the row's, of the dot within `reach` of a `place` in the unit square on show.
    pub fn link_near(
        &self,
        graph: &Graph,
        model: &Model,
        viewport: &Viewport,
        place: [f64; 2],
        reach: f64,
    ) -> Option<[usize; 2]> {
        let frame = frame(model, viewport);
        let distance = |pair: [usize; 2]| {
            let [x, y] = frame(pair.map(|node| self.placement.coordinates[node]));
            (x - place[0]).abs().max((y - place[1]).abs())
        };
        let near = both_ways(graph).map(|pair| (pair, distance(pair))).filter(|dot| dot.1 < reach);
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|dot| dot.0)
    }

    /// A node's digits, and its degree beside the one that they promise.
    pub fn describe(&self, network: &Network, model: &Model, node: usize) -> String {
        let (row, degree) = (self.placement.row(node), network.neighbours(node).count() as u64);
        let reach: f64 = row.iter().map(|digit| model.measure().reach(usize::from(*digit))).product();
        let expected = short((model.nodes() - 1) as f64 * reach);
        format!("{}: digits {}, {} for {expected} expected", network.names[node], spell(row), counted(degree, "link"))
    }

    /// The nodes that have `digit` most often, and among equals the best linked.
    pub fn most_in(&self, graph: &Graph, digit: u8, how_many: usize) -> Vec<usize> {
        let times = |node: usize| self.placement.row(node).iter().filter(|own| **own == digit).count();
        let ranks = graph.degrees().into_iter().enumerate().map(|(node, degree)| Reverse((times(node), degree, node)));
        let mut ranks: Vec<_> = ranks.filter(|rank| rank.0.0 > 0 && rank.0.1 > 0).collect();
        ranks.sort_unstable();
        ranks.into_iter().take(how_many).map(|rank| rank.0.2).collect()
    }
}

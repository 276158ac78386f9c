//! A network and a look-alike as force-directed drawings, with the same layout, scale and colours.

use std::cmp::Reverse;
use std::sync::Arc;

use super::raster::Raster;
use super::{Pane, sizes};
use crate::figure::map::MapStyle;
use crate::figure::scene::Place;
use crate::files::view::NetworkView;
use crate::network::Graph;
use crate::network::layout::Layout;
use crate::network::named::Network;
use crate::network::neighbours::Neighbours;
use crate::network::structure::for_each_component;

const MOST_NODES: usize = 20_000;
const MOST_LINKS: usize = 200_000;

/// The linked nodes of one graph, laid out. The default stands for a graph that is awaited.
#[derive(Clone, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Side {
    graph: Option<Arc<Graph>>,
    /// Each drawn node's number in the whole graph, and its degree there.
    nodes: Vec<(usize, u32)>,
    pub layout: Layout,
    /// The whole graph's size, or why there is none.
    heading: String,
    is_thinned: bool,
}

/// The best-linked nodes, as many as the limits allow.
fn best_linked(graph: &Graph, degrees: &[u32], [most_nodes, most_links]: [usize; 2]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..degrees.len()).filter(|node| degrees[*node] > 0).collect();
    order.sort_by_key(|node| Reverse(degrees[*node]));
    order.truncate(most_nodes);
    let mut entries: Vec<usize> = graph.induced(&order).pairs().map(|[_, later]| later).collect();
    entries.sort_unstable();
    order.truncate(entries.get(most_links).copied().unwrap_or(most_nodes));
    order
}

impl Side {
    pub fn new(whole: &Graph) -> Self {
        let degrees = whole.degrees();
        let kept = best_linked(whole, &degrees, [MOST_NODES, MOST_LINKS]);
        // In the order of a search, neighbours start near each other. That leaves out nodes with no link among these.
        let mut order = Vec::new();
        let neighbours = Neighbours::of(&whole.induced(&kept));
        for_each_component(&neighbours, |component| order.extend(component.iter().map(|node| kept[*node as usize])));
        let (graph, mut layout) = (whole.induced(&order), Layout::default());
        layout.radius = 12.0 * (order.len() as f32 + 9.0).sqrt();
        layout.stir(&(0..order.len()).map(|node| node as f64 / order.len() as f64).collect::<Vec<_>>());
        let is_thinned = graph.edges().len() < whole.edges().len();
        Self {
            nodes: order.into_iter().map(|node| (node, degrees[node])).collect(),
            layout,
            heading: sizes(degrees.iter().filter(|degree| **degree > 0).count(), whole.edges().len()),
            is_thinned,
            graph: Some(Arc::new(graph)),
        }
    }

    pub fn missing(why: &str) -> Self {
        Self { heading: why.to_owned(), ..Self::default() }
    }

    /// Moves the layout on by one step. Returns whether it has settled.
    pub fn advance(&mut self) -> bool {
        let Some(graph) = self.graph.as_ref().filter(|_| !self.layout.is_settled()) else { return true };
        self.layout.step(graph, &graph.degrees(), &[]);
        false
    }

    /// The node, as the whole graph numbers it, within `reach` of a place. `places` are from [`places`].
    pub fn node_near(&self, places: &[Place], [x, y]: Place, reach: f32) -> Option<usize> {
        let distances = places.iter().map(|place| (place[0] - x).hypot(place[1] - y)).zip(&self.nodes);
        distances.filter(|node| node.0 < reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, node)| node.0)
    }

    pub(super) fn csv(&self, network: &Network) -> String {
        let line = |(&(node, degree), [x, y]): (&(usize, u32), &Place)| {
            format!("{},{degree},{x},{y}\n", network.quoted_name(node))
        };
        "node,degree,x,y\n".to_owned() + &self.nodes.iter().zip(&self.layout.places).map(line).collect::<String>()
    }
}

pub(crate) fn caption(sides: &[Arc<Side>; 2]) -> String {
    if sides.iter().any(|side| side.is_thinned) {
        "Each is thinned to its best-linked nodes: at most 20,000, with 200,000 links.".to_owned()
    } else {
        "All linked nodes, at one scale. Colour and size show the degree.".to_owned()
    }
}

/// Where the nodes of each side are, in a unit square.
pub(crate) fn places(sides: &[Arc<Side>; 2], view: &NetworkView) -> [Vec<Place>; 2] {
    let extent = sides
        .iter()
        .flat_map(|side| side.layout.places.as_flattened())
        .fold(60.0, |most: f32, part| most.max(part.abs()));
    let NetworkView { centre, zoom, .. } = view.within_limits();
    let place = |place: &Place| [0, 1].map(|axis| 0.5 + 0.5 * zoom * (0.96 * place[axis] / extent - centre[axis]));
    sides.each_ref().map(|side| side.layout.places.iter().map(place).collect())
}

/// For both, the network's largest degree sets the colours, and the larger graph the weight of dots and lines.
pub(crate) fn panes(network: &Network, sides: &[Arc<Side>; 2], view: &NetworkView, look: &MapStyle) -> [Pane; 2] {
    let (palette, pixels, zoom) = (&look.palette, look.side as f32, view.within_limits().zoom);
    let largest = sides[0].nodes.iter().map(|node| node.1).max().unwrap_or(0).max(2) as f32;
    let most = |count: fn(&Side) -> usize| count(&sides[0]).max(count(&sides[1])) as f32 + 1.0;
    let (nodes, links) =
        (most(|side| side.nodes.len()), most(|side| side.graph.as_ref().map_or(0, |graph| graph.edges().len())));
    let size = (0.12 * pixels * zoom.sqrt() / nodes.sqrt()).clamp(0.55, (pixels / 90.0).max(0.55));
    let opacity = (0.04 * pixels * zoom.sqrt() / links.sqrt()).clamp(0.03, 0.5);
    let places = places(sides, view);
    [0, 1].map(|index| {
        let (side, mut raster) =
            (&sides[index], Raster::plain(look.side, palette.background.towards(palette.grid, 0.3)));
        let place = |node: usize| places[index][node].map(|part| part * pixels);
        let pairs = || side.graph.iter().flat_map(|graph| graph.pairs());
        pairs().for_each(|pair| raster.line(pair.map(place), palette.muted, opacity));
        let mut order: Vec<usize> = (0..side.nodes.len()).collect();
        order.sort_by_key(|node| side.nodes[*node].1);
        for node in order {
            let along = ((side.nodes[node].1 as f32).ln() / largest.ln()).min(1.0);
            raster.dot(place(node), size * (1.0 + 1.8 * along * along), palette.shade(along.into()), 0.95);
        }
        let selected = side.nodes.iter().position(|node| index == 0 && Some(node.0 as u32) == view.selected);
        for pair in pairs().filter(|pair| selected.is_some_and(|node| pair.contains(&node))) {
            raster.line(pair.map(place), palette.text, 0.8);
            pair.into_iter().for_each(|node| raster.dot(place(node), size + 1.0, palette.text, 1.0));
        }
        selected.into_iter().for_each(|node| raster.dot(place(node), 2.0 * size + 2.5, palette.sampled, 1.0));
        Pane {
            heading: [
                [&network.name, "A look-alike"][index].to_owned()
                    + if side.is_thinned { ": its best-linked nodes" } else { "" },
                if side.heading.is_empty() { "being drawn…" } else { &side.heading }.to_owned(),
            ],
            picture: raster.finish(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_best_linked_nodes_within_both_limits() {
        // A clique of five, with a leaf on each of its nodes, and two isolated nodes.
        let pairs = (0..5).flat_map(|u| (0..u).map(move |v| [v, u]).chain([[u, u + 5]]));
        let graph = Graph::from_simple(12, pairs.collect());
        let kept = |limits| best_linked(&graph, &graph.degrees(), limits);
        assert_eq!([[99, 99], [6, 99], [99, 11], [99, 9]].map(|limits| kept(limits).len()), [10, 6, 6, 4]);
        assert_eq!(kept([5, 99]), [0, 1, 2, 3, 4]);
        assert!(Side::new(&graph).nodes.len() == 10 && !Side::new(&graph).is_thinned);
    }
}

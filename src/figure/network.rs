//! The living graph as a force-directed drawing, its nodes coloured by row.

use std::fmt::Write as _;
use std::sync::Arc;

use super::colours::{Colour, Palette};
use super::hints::Focus;
use super::scene::{Anchor, Area, Font, Pen, Place, Shape};
use crate::files::view::NetworkView;
use crate::model::Model;
use crate::model::point::spell;
use crate::network::layout::Layout;
use crate::sample::living::LiveGraph;

const KEY_HEIGHT: f32 = 30.0;

pub(crate) fn node_colour(living: &LiveGraph, node: usize, palette: &Palette) -> Colour {
    palette.of_row(living.row(node), living.model.measure().boxes())
}

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Drawing {
    pub living: Arc<LiveGraph>,
    pub layout: Layout,
}

impl Drawing {
    /// The drawing of a model, going on from an earlier drawing's places if the nodes are the same.
    pub fn new(model: &Model, seed: u64, earlier: Option<Self>) -> Self {
        let mut layout = match earlier.filter(|earlier| earlier.living.seed == seed) {
            Some(earlier) if earlier.is_of(model, seed) => return earlier,
            earlier => earlier.map(|earlier| earlier.layout).unwrap_or_default(),
        };
        let living = Arc::new(LiveGraph::new(model, seed));
        layout.stir(&living.coordinates);
        Self { living, layout }
    }

    pub fn is_of(&self, model: &Model, seed: u64) -> bool {
        self.living.model == *model && self.living.seed == seed
    }

    pub fn caption(&self) -> String {
        self.living.caption() + if self.living.degrees.contains(&0) { " Isolated nodes form the ring." } else { "" }
    }

    /// Runs the layout until it settles, or until `goes_on` returns false.
    pub fn advanced_while(mut self, mut goes_on: impl FnMut() -> bool) -> Self {
        while !self.layout.is_settled() && goes_on() {
            self.layout.step(&self.living.graph, &self.living.degrees, &self.living.coordinates);
        }
        self
    }

    /// The part of the whole figure's `area` that holds the graph, and the bar of rows under it.
    pub fn parts(area: Area) -> [Area; 2] {
        let width = (area.width() - 120.0).clamp(1.0, 360.0);
        [
            area.inset([0.0, 0.0, 0.0, KEY_HEIGHT]),
            Area::sized([area.centre()[0] - width / 2.0, area.bottom - 18.0], [width, 12.0]),
        ]
    }

    /// Points on screen for one unit of the view, in which the whole drawing has radius 1.
    pub fn scale(view: &NetworkView, picture: Area) -> f32 {
        (picture.width().min(picture.height()) / 2.0 - 4.0).max(1.0) * view.within_limits().zoom
    }

    pub fn places(&self, view: &NetworkView, picture: Area) -> Vec<Place> {
        let (scale, centre) = (Self::scale(view, picture), view.within_limits().centre);
        let place = |place: &Place| {
            [0, 1].map(|axis| picture.centre()[axis] + scale * (place[axis] / self.layout.radius - centre[axis]))
        };
        self.layout.places.iter().map(place).collect()
    }

    /// Nodes in the rows that are `lit` stand out, and so do the selected one and its neighbours.
    pub fn shapes(&self, view: &NetworkView, lit: Option<&Focus>, area: Area, palette: &Palette) -> Vec<Shape> {
        let ([picture, key], living) = (Self::parts(area), self.living.as_ref());
        let places = self.places(view, picture);
        let selected = view.selected.map(|node| node as usize).filter(|node| *node < living.nodes());
        let own_links = || living.graph.pairs().filter(|pair| selected.is_some_and(|node| pair.contains(&node)));
        let mut is_lit: Vec<bool> =
            (0..living.nodes()).map(|node| lit.is_some_and(|lit| lit.lights_row(living.row(node)))).collect();
        own_links().flatten().chain(selected).for_each(|node| is_lit[node] = true);
        let has_focus = selected.is_some() || lit.is_some();
        let scale = Self::scale(view, picture);
        let opacity = (0.055 * scale / (living.graph.edges().len() as f32).sqrt()).clamp(0.04, 0.55);
        let ends = |pair: [usize; 2]| pair.map(|node| places[node]);
        let faint = palette.muted.faded(if has_focus { 0.5 * opacity } else { opacity });
        let mut shapes = vec![
            Shape::Segments { ends: living.graph.pairs().map(ends).collect(), colour: faint },
            Shape::Segments { ends: own_links().map(ends).collect(), colour: palette.text.faded(0.8) },
        ];
        let typical = (2 * living.graph.edges().len()) as f32 / living.nodes() as f32 + 1.0;
        let size = (0.3 * scale / (living.nodes() as f32).sqrt() / view.within_limits().zoom.sqrt()).clamp(1.3, 6.0);
        let radius = |node: usize| size * ((living.degrees[node] as f32 + 0.5) / typical).powf(0.3).clamp(0.55, 3.0);
        // Lit nodes and hubs come last, so that they lie on top.
        let rank = |node: usize| u64::from(is_lit[node]) << 63 | u64::from(living.degrees[node]) << 32 | node as u64;
        let mut order: Vec<u64> = (0..living.nodes()).map(rank).collect();
        order.sort_unstable();
        shapes.reserve(order.len());
        for node in order.into_iter().map(|rank| rank as u32 as usize) {
            let (place, colour) = (places[node], node_colour(living, node, palette));
            if is_lit[node] {
                let ring = if selected == Some(node) { 3.0 } else { 1.0 };
                shapes.push(Shape::Dot { place, radius: radius(node) + ring, colour: palette.text });
            }
            let colour = if has_focus && !is_lit[node] { colour.towards(palette.background, 0.6) } else { colour };
            shapes.push(Shape::Dot { place, radius: radius(node), colour });
        }
        let mut all = vec![Shape::Clipped { area: picture, shapes }];
        all.extend(key_shapes(&living.model, lit, key, palette));
        all
    }

    /// Every node, with the nodes that it links to.
    pub fn csv(&self) -> String {
        let mut neighbours = vec![String::new(); self.living.nodes()];
        for [u, v] in self.living.graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]) {
            let _ = write!(neighbours[u], " {v}");
        }
        let row = |(node, [x, y]): (usize, &Place)| {
            let (coordinate, row) = (self.living.coordinates[node], spell(self.living.row(node)));
            format!("{node},{coordinate:?},{row},{x},{y},{}\n", neighbours[node].trim_start())
        };
        "node,coordinate,row,x,y,neighbours\n".to_owned()
            + &self.layout.places.iter().enumerate().map(row).collect::<String>()
    }
}

/// The axis of the map, with each row in its colour.
fn key_shapes(model: &Model, lit: Option<&Focus>, key: Area, palette: &Palette) -> Vec<Shape> {
    let part = |[start, end]: [f64; 2]| Area::between(key.at([start, 0.0]), key.at([end, 1.0]));
    let (boxes, digits) = (model.measure().boxes(), model.iterations().min(2) as usize);
    let tiles = (0..boxes.pow(digits as u32)).map(|index| {
        let row = &[(index / boxes) as u8, (index % boxes) as u8][2 - digits..];
        (part(model.measure().extent_of(row)), palette.of_row(row, boxes))
    });
    let label = |x: f32, text: &str, anchor| Shape::text([x, key.centre()[1]], text, anchor, Font::TICK, palette.muted);
    let mut shapes = vec![
        Shape::Tiles(tiles.collect()),
        label(key.left - 6.0, "row at 0", Anchor::End),
        label(key.right + 6.0, "1", Anchor::Start),
    ];
    if let Some(Focus::Rows(digits)) = lit {
        let Area { left, top, right, bottom } = part(model.measure().extent_of(digits)).inset([-1.0, -2.0, -1.0, -2.0]);
        let places = vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
        shapes.push(Shape::Line { places, pen: Pen::solid(palette.text, 1.5) });
    }
    shapes
}

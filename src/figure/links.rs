//! From map to graph: nodes as ticks on both axes, links as dots, and the coin of one pair.

use std::sync::Arc;

use super::colours::{Colour, Palette};
use super::factors::Product;
use super::hints::Focus;
use super::map::{MapStyle, picture};
use super::network::node_colour;
use super::scene::{Anchor, Area, Font, Pen, Picture, Place, Shape};
use crate::model::Model;
use crate::model::point::{Viewport, spell};
use crate::sample::living::LiveGraph;
use crate::support::numbers::short;

const TICK_LENGTH: f32 = 9.0;
const TICK_ROOM: f32 = 16.0;
const LINE_HEIGHT: f32 = 18.0;
const EXPLANATION_HEIGHT: f32 = 3.0 * LINE_HEIGHT + 8.0;
/// The dots lie on a darkened map in either theme.
const DOT: Colour = Colour::hex(0xffffff);

/// The square of the map when the whole figure has `area`.
pub(crate) fn square(area: Area) -> Area {
    area.inset([TICK_ROOM, TICK_ROOM, TICK_ROOM, EXPLANATION_HEIGHT]).square()
}

pub(crate) fn whole_backdrop(model: &Model, look: &MapStyle) -> Arc<Picture> {
    backdrop(model, &Viewport::whole(model), 0.55, look)
}

/// The map, with the share `dimming` of the way to black.
pub(super) fn backdrop(model: &Model, viewport: &Viewport, dimming: f32, look: &MapStyle) -> Arc<Picture> {
    let (bright, _) = picture(model, viewport, look);
    let pixels = bright.pixels.iter().map(|pixel| pixel.towards(Palette::DARK.background, dimming)).collect();
    Arc::new(Picture { side: bright.side, pixels })
}

/// The pair that was picked, or else a linked one, so that there is always something to read.
pub(crate) fn pair_on_show(living: &LiveGraph, picked: Option<[u32; 2]>) -> [usize; 2] {
    let picked = picked.map(|pair| pair.map(|node| node as usize));
    let valid = picked.filter(|&[u, v]| u != v && u.max(v) < living.nodes());
    valid.or_else(|| living.graph.pairs().next()).unwrap_or([0, 1])
}

/// The link whose dot is within `reach` of a place on the unit square, or else the nearest two nodes.
pub(crate) fn pair_near(living: &LiveGraph, place: [f64; 2], reach: f64) -> [usize; 2] {
    let gap = |node: usize, axis: usize| (living.coordinates[node] - place[axis]).abs();
    let distance = |pair: &[usize; 2]| gap(pair[0], 0).max(gap(pair[1], 1));
    let dots = living.graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]);
    dots.filter(|pair| distance(pair) < reach).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_else(|| {
        let nearest = |axis: usize, other: Option<usize>| {
            (0..living.nodes())
                .filter(|node| Some(*node) != other)
                .min_by(|a, b| gap(*a, axis).total_cmp(&gap(*b, axis)))
                .unwrap_or(0)
        };
        let column = nearest(0, None);
        [column, nearest(1, Some(column))]
    })
}

/// `pair` gives the column's node, then the row's. Nodes in the rows that are `lit` stand out.
pub(crate) fn shapes(
    living: &LiveGraph,
    backdrop: &Arc<Picture>,
    pair: [usize; 2],
    lit: Option<&Focus>,
    area: Area,
    palette: &Palette,
) -> Vec<Shape> {
    let square = square(area);
    let place = |[u, v]: [usize; 2]| square.at([living.coordinates[u], living.coordinates[v]]);
    let speck = |[x, y]: Place, size: [f32; 2]| Area::sized([x - size[0] / 2.0, y - size[1] / 2.0], size);
    let links = living.graph.edges().len().max(1) as f32;
    let size = (0.15 * square.width() / links.sqrt()).clamp(1.0, 3.5);
    let dot = DOT.faded((15_000.0 / links).clamp(0.45, 0.95));
    let dots = living.graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]);
    let mut tiles: Vec<(Area, Colour)> = dots.map(|pair| (speck(place(pair), [size; 2]), dot)).collect();
    let opacity = (square.width() / living.nodes() as f32).clamp(0.15, 1.0);
    for node in 0..living.nodes() {
        let is_lit = lit.is_some_and(|lit| lit.lights_row(living.row(node)));
        let colour = if is_lit { palette.text } else { node_colour(living, node, palette).faded(opacity) };
        let ([x, y], away) = (place([node; 2]), 3.0 + TICK_LENGTH / 2.0);
        tiles.push((speck([x, square.top - away], [1.0, TICK_LENGTH]), colour));
        tiles.push((speck([square.left - away, y], [TICK_LENGTH, 1.0]), colour));
    }
    let mut shapes = vec![Shape::Picture { area: square, picture: backdrop.clone() }, Shape::Tiles(tiles)];
    let [x, y] = place(pair);
    let [across, down] = pair.map(|node| living.model.measure().extent_of(living.row(node)));
    let ([left, top], [right, bottom]) = (square.at([across[0], down[0]]), square.at([across[1], down[1]]));
    let (marker, is_linked) = (Palette::DARK.target, living.are_linked(pair[0], pair[1]));
    let line = |places: Vec<Place>| Shape::Line { places, pen: Pen::solid(marker, 1.25) };
    shapes.extend([
        line(vec![[x, square.top - TICK_ROOM], [x, y], [square.left - TICK_ROOM, y]]),
        line(vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]),
        Shape::Dot { place: [x, y], radius: 4.5, colour: marker },
        Shape::Dot { place: [x, y], radius: 3.0, colour: if is_linked { DOT } else { Palette::DARK.background } },
    ]);
    for (index, text) in explanation(living, pair, area.width()).into_iter().enumerate() {
        let place = [area.centre()[0], square.bottom + 6.0 + (index as f32 + 0.5) * LINE_HEIGHT];
        let colour = [palette.muted, palette.text, if is_linked { palette.target } else { palette.text }][index];
        shapes.push(Shape::text(place, &text, Anchor::Middle, Font::BODY.fitted(&text, area.width()), colour));
    }
    shapes
}

/// The digits, the product and the coin.
pub(crate) fn explanation(living: &LiveGraph, [column, row]: [usize; 2], width: f32) -> [String; 3] {
    let product = Product::of_box(&living.model, living.row(row), living.row(column));
    let node = |name: &str, node: usize| {
        let digits = spell(living.row(node));
        let shown = if digits.len() > 20 { format!("{}…", &digits[..18]) } else { digits };
        format!("{name} = {:.3} has digits {shown}", living.coordinates[node])
    };
    let coin = short(living.coin(column, row));
    let chance = match living.boost {
        1.0 => "that".to_owned(),
        boost => format!("{} times that", short(boost)),
    };
    let verdict = if living.are_linked(column, row) {
        format!("The coin fell on {coin}, below {chance}: linked.")
    } else {
        format!("The coin fell on {coin}, above {chance}: no link.")
    };
    [format!("{};  {}", node("x", column), node("y", row)), product.within(width), verdict]
}

/// The node beside `node` on the axis in a direction, passing over `other`.
pub(crate) fn next_along(living: &LiveGraph, node: usize, other: usize, direction: f32) -> usize {
    let ahead = |candidate: usize| (living.coordinates[candidate] - living.coordinates[node]) * f64::from(direction);
    let candidates = (0..living.nodes()).filter(|&candidate| candidate != other && ahead(candidate) > 0.0);
    candidates.min_by(|a, b| ahead(*a).total_cmp(&ahead(*b))).unwrap_or(node)
}

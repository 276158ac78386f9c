//! Small pictures without axes, for the buttons that choose a target.

use super::colours::Palette;
use super::scene::{Area, Pen, Shape};
use crate::fit::target::Goal;

/// The shape of a target's degree distribution.
pub(crate) fn degrees(goal: &Goal, area: Area, palette: &Palette) -> Vec<Shape> {
    let shares = goal.degree_shares().unwrap_or_default();
    let [last, highest] = [0, 1].map(|axis| shares.iter().map(|point| point[axis]).fold(f64::MIN_POSITIVE, f64::max));
    let places: Vec<_> = shares.iter().map(|[degree, share]| area.at([degree / last, 1.0 - share / highest])).collect();
    let spans = places.iter().map(|&[x, y]| [x, y, area.bottom]).collect();
    vec![
        Shape::Band { spans, colour: palette.target.faded(0.16) },
        Shape::Line { places, pen: Pen::solid(palette.target, 2.0) },
    ]
}

/// An emblem of a network: a hub, two triangles and some leaves.
pub(crate) fn network(area: Area, palette: &Palette) -> Vec<Shape> {
    const NODES: [[f64; 2]; 8] =
        [[0.45, 0.5], [0.2, 0.15], [0.1, 0.6], [0.32, 0.92], [0.58, 0.08], [0.72, 0.62], [0.92, 0.3], [0.9, 0.9]];
    const LINKS: [[usize; 2]; 9] = [[0, 1], [0, 2], [1, 2], [0, 3], [0, 4], [0, 5], [5, 6], [5, 7], [6, 7]];
    let pen = Pen::solid(palette.target.faded(0.6), 1.5);
    let links = LINKS.map(|ends| Shape::Line { places: ends.map(|node| area.at(NODES[node])).into(), pen });
    links
        .into_iter()
        .chain(NODES.map(|node| Shape::Dot { place: area.at(node), radius: 3.5, colour: palette.target }))
        .collect()
}

//! The construction: the maps at k = 1, 2, 3, … side by side, and one step in motion.

use std::sync::Arc;

use super::colours::{Colour, Palette};
use super::map::{MapStyle, colour_scale, picture};
use super::scene::{Anchor, Area, Font, Picture, Shape};
use crate::model::Model;
use crate::model::map::Boxes;
use crate::model::point::Viewport;

pub(crate) const CAPTION: &str = "Each level has its own colour scale.";
const GAP: f32 = 12.0;
const LABEL_HEIGHT: f32 = 22.0;
/// The most rows in an animated step. With more, the boxes would be too small to follow.
const MOST_ROWS_IN_A_STEP: usize = 150;
/// The share of a step's duration for which one copy of the measure is moving.
const FLIGHT: f64 = 0.35;

/// The first levels, at least four, and always the model's own.
pub(crate) fn shown(model: &Model) -> Vec<Model> {
    let first = (1..=model.iterations().clamp(4, 6)).map(|k| if k == 6 { model.iterations() } else { k });
    first.map(|k| model.with_iterations(k)).collect()
}

/// The largest squares that `count` levels can have in `area`, centred.
pub(crate) fn squares(count: usize, area: Area) -> Vec<Area> {
    let side_with = |columns: usize| {
        let (across, down) = (columns as f32, count.div_ceil(columns) as f32);
        ((area.width() + GAP) / across - GAP).min((area.height() + GAP) / down - GAP - LABEL_HEIGHT).floor().max(1.0)
    };
    let columns = (1..=count).max_by(|a, b| side_with(*a).total_cmp(&side_with(*b))).unwrap_or(1);
    let (side, [x, y]) = (side_with(columns), area.centre());
    let pitch = [side + GAP, side + GAP + LABEL_HEIGHT];
    let left = x - (columns as f32 * pitch[0] - GAP) / 2.0;
    let top = y - (count.div_ceil(columns) as f32 * pitch[1] - GAP) / 2.0 + LABEL_HEIGHT;
    let corner = |index: usize| [left + (index % columns) as f32 * pitch[0], top + (index / columns) as f32 * pitch[1]];
    (0..count).map(|index| Area::sized(corner(index).map(f32::round), [side; 2])).collect()
}

/// Each has its own colour scale, since the probabilities fall by decades from one to the next.
pub(crate) fn pictures(model: &Model, look: &MapStyle) -> Vec<Arc<Picture>> {
    shown(model).iter().map(|level| picture(level, &Viewport::whole(level), look).0).collect()
}

pub(crate) fn side_by_side(model: &Model, pictures: &[Arc<Picture>], area: Area, palette: &Palette) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for ((level, picture), square) in shown(model).iter().zip(pictures).zip(squares(pictures.len(), area)) {
        let (is_own, y) = (level.iterations() == model.iterations(), square.top - LABEL_HEIGHT / 2.0);
        let font = Font { size: 13.0, is_strong: is_own };
        shapes.extend([
            Shape::Picture { area: square, picture: picture.clone() },
            Shape::text([square.left, y], format!("k = {}", level.iterations()), Anchor::Start, font, palette.text),
        ]);
        let size = super::map::size_in_boxes(level).filter(|size| Font::TICK.width_of(size) + 48.0 < square.width());
        shapes.extend(size.map(|size| Shape::text([square.right, y], size, Anchor::End, Font::TICK, palette.muted)));
    }
    shapes
}

/// The last k that steps can reach. It is 1 if even the first step has too many boxes.
pub(crate) fn last_step(model: &Model) -> u32 {
    let fits = |k: &u32| model.with_iterations(*k).rows_up_to(MOST_ROWS_IN_A_STEP).is_some();
    (1..=model.iterations().clamp(3, 6)).rfind(fits).unwrap_or(1)
}

/// At `position` 1.5, half of the boxes of k = 1 have become those of k = 2.
pub(crate) fn step(model: &Model, position: f64, area: Area, look: &MapStyle) -> Vec<Shape> {
    let (palette, last) = (&look.palette, last_step(model));
    if last == 1 {
        return vec![Shape::text(
            area.centre(),
            "A step can be watched with up to 12 boxes.",
            Anchor::Middle,
            Font::LABEL,
            palette.muted,
        )];
    }
    let from = (position as u32).clamp(1, last - 1);
    let time = (position - f64::from(from)).clamp(0.0, 1.0);
    let [measure, before, after] = [1, from, from + 1].map(|k| Boxes::of(model.measure(), k));
    let [of_measure, of_before, of_after] = [(&measure, 1), (&before, from), (&after, from + 1)].map(|(boxes, k)| {
        boxes
            .probabilities
            .iter()
            .copied()
            .map(colour_scale(&boxes.probabilities, k, look.is_log).painter(palette))
            .collect::<Vec<Colour>>()
    });
    let side = (area.height() - LABEL_HEIGHT).min((area.width() - 3.0 * GAP) / 1.3).max(1.0);
    let [x, y] = area.centre();
    let source = Area::sized([x - 0.65 * side - 1.5 * GAP, y + (LABEL_HEIGHT - side) / 2.0], [0.3 * side; 2]);
    let square = Area::sized([source.right + 3.0 * GAP, source.top], [side; 2]);
    let part = |boxes: &Boxes, within: Area, index: usize| {
        let [column, row] = [index % boxes.rows(), index / boxes.rows()];
        Area::between(
            within.at([boxes.edges[column], boxes.edges[row]]),
            within.at([boxes.edges[column + 1], boxes.edges[row + 1]]),
        )
    };
    let mut resting: Vec<(Area, Colour)> =
        (0..of_measure.len()).map(|cell| (part(&measure, source, cell), of_measure[cell])).collect();
    let mut flying = Vec::new();
    for (index, &colour) in of_before.iter().enumerate() {
        let leaves_at = (1.0 - FLIGHT) * index as f64 / (of_before.len() - 1).max(1) as f64;
        let along = ((time - leaves_at) / FLIGHT + 1e-9).min(1.0) as f32;
        let (home, eased) = (part(&before, square, index), along * along * (3.0 - 2.0 * along));
        let copy = source.towards(home, eased);
        let tiles = (0..of_measure.len()).map(|cell| {
            let boxes = measure.rows();
            let [column, row] =
                [index % before.rows() * boxes + cell % boxes, index / before.rows() * boxes + cell / boxes];
            (part(&measure, copy, cell), of_measure[cell].towards(of_after[row * after.rows() + column], eased * eased))
        });
        if along >= 1.0 {
            resting.extend(tiles);
            continue;
        }
        resting.push((home, colour));
        if along > 1e-6 {
            flying.push((copy.inset([-1.0; 4]), palette.text));
            flying.extend(tiles);
        }
    }
    // Copies that left first lie on top, since they are the smallest.
    let each = of_measure.len() + 1;
    resting.extend(flying.chunks(each).rev().flatten());
    let title = match time {
        0.0 | 1.0 => format!("k = {}", from + time as u32),
        _ => format!("k = {from} → {}", from + 1),
    };
    let label = |area: Area, text: String| {
        Shape::text([area.left, area.top - LABEL_HEIGHT / 2.0], text, Anchor::Start, Font::BODY, palette.text)
    };
    vec![Shape::Tiles(resting), label(source, "measure".to_owned()), label(square, title)]
}

//! The generating measure as a heatmap, with cells of their true widths or all alike.

use super::colours::{ColourScale, Palette};
use super::scene::{Anchor, Area, Font, Shape};
use crate::files::view::View;
use crate::model::Measure;
use crate::support::numbers::{power_of_ten, scientific, significant};

/// The most that a logarithmic colour scale spans, so that one tiny cell does not make the others look alike.
const DECADES: f64 = 4.0;
/// The bar of lengths under equal cells starts and ends this far below the square.
const BAR: [f32; 2] = [9.0, 23.0];

pub(crate) fn colour_scale(measure: &Measure, is_log: bool) -> ColourScale {
    ColourScale::covering(measure.probabilities(), is_log, DECADES)
}

/// The room under the square for the lengths and their handles.
pub(crate) fn lengths_height(view: &View) -> f32 {
    if view.equal_cells { BAR[1] + 11.0 } else { 22.0 }
}

/// A measure, laid out in a square.
#[derive(Clone, Copy)]
pub(crate) struct Heatmap<'a> {
    pub measure: &'a Measure,
    pub square: Area,
    pub view: &'a View,
}

/// Ways to write a probability, the fullest first, each with the size of its type.
fn spellings(value: f64) -> [(String, f32); 8] {
    let full = |digits: usize| match scientific(value, digits) {
        (mantissa, exponent) if exponent < -3 => format!("{mantissa}×{}", power_of_ten(exponent)),
        _ => significant(value, digits),
    };
    let terse = |digits: usize| match scientific(value, digits) {
        (mantissa, exponent) if exponent < -3 => format!("{mantissa}e{exponent}"),
        _ => full(digits).replace("0.", "."),
    };
    [
        (full(3), 13.0),
        (full(3), 11.5),
        (full(2), 11.5),
        (full(2), 10.0),
        (terse(2), 10.0),
        (terse(2), 9.0),
        (terse(1), 10.0),
        (terse(1), 8.5),
    ]
}

impl Heatmap<'_> {
    /// Row `a`, column `b`.
    pub fn cell(&self, a: usize, b: usize) -> Area {
        let edge = |index: usize| {
            if self.view.equal_cells {
                index as f64 / self.measure.boxes() as f64
            } else {
                self.measure.boundary(index)
            }
        };
        Area::between(self.square.at([b, a].map(edge)), self.square.at([b + 1, a + 1].map(edge)))
    }

    /// Where a boundary is on the axis of true lengths under the square.
    pub fn boundary_x(&self, after: usize) -> f32 {
        self.square.at([self.measure.boundary(after), 0.0])[0]
    }

    /// The bottom of the cells, or of the bar under them.
    pub fn foot(&self) -> f32 {
        self.square.bottom + if self.view.equal_cells { BAR[1] } else { 0.0 }
    }

    /// The coloured cells alone.
    pub fn tiles(&self, palette: &Palette) -> Vec<Shape> {
        let (paint, boxes) = (colour_scale(self.measure, self.view.log_colours).painter(palette), self.measure.boxes());
        let tile = |(a, b): (usize, usize)| {
            let area = self.cell(a, b);
            // A seam between cells, unless it would swallow a narrow one.
            let [across, down] = [area.width(), area.height()].map(|side| (side / 24.0).min(1.0));
            Shape::Fill {
                area: area.inset([across, down, across, down]),
                colour: paint(self.measure.probability(a, b)),
            }
        };
        (0..boxes).flat_map(|a| (0..boxes).map(move |b| (a, b))).map(tile).collect()
    }

    /// The cells' labels, in type no smaller than `smallest`. A cell and its mirror get the same text, rotated in the
    /// narrow one if necessary.
    pub fn labels(&self, smallest: f32, palette: &Palette) -> Vec<Shape> {
        let paint = colour_scale(self.measure, self.view.log_colours).painter(palette);
        let mut shapes = Vec::new();
        for (a, b) in self.measure.cells() {
            let (probability, area) = (self.measure.probability(a, b), self.cell(a, b));
            let [short, long] = [area.width().min(area.height()), area.width().max(area.height())];
            let choices = spellings(probability).map(|(text, size)| (text, Font { size, is_strong: false }));
            let fits = |(text, font): &(String, Font), room: f32| {
                font.size >= smallest && font.width_of(text) + (font.size - 5.0) <= room && font.size + 2.0 <= short
            };
            // Prefer horizontal text in both cells, unless that leaves fewer than two digits.
            let level = choices[..5].iter().find(|choice| fits(choice, short));
            let Some(choice @ (text, font)) = level.or_else(|| choices.iter().find(|choice| fits(choice, long))) else {
                continue;
            };
            for area in [area, self.cell(b, a)].into_iter().take(if a == b { 1 } else { 2 }) {
                let anchor = if fits(choice, area.width()) { Anchor::Middle } else { Anchor::Upright };
                shapes.push(Shape::text(area.centre(), text, anchor, *font, paint(probability).ink()));
            }
        }
        shapes
    }

    /// The lengths under the square. Equal cells get a bar that shows them to scale.
    pub fn lengths(&self, palette: &Palette) -> Vec<Shape> {
        let (mut shapes, bottom) = (Vec::new(), self.square.bottom);
        for (index, length) in self.measure.lengths().iter().enumerate() {
            let [left, right] = [index, index + 1].map(|after| self.boundary_x(after));
            let mut label = ([(left + right) / 2.0, bottom + 11.0], 12.0, palette.muted);
            if self.view.equal_cells {
                let (column, segment) =
                    (self.cell(0, index), Area::between([left, bottom + BAR[0]], [right, bottom + BAR[1]]));
                let shade =
                    |strength: f32| palette.background.towards(palette.muted, strength * [0.42, 0.2][index % 2]);
                let funnel = [[column.left, bottom], [column.right, bottom], [right, segment.top], [left, segment.top]];
                shapes.extend([Shape::Facets(vec![(funnel, shade(0.7))]), Shape::Tiles(vec![(segment, shade(1.0))])]);
                label = (segment.centre(), 2.0, palette.text);
            }
            let (text, (place, margin, ink)) = (significant(*length, 2), label);
            if Font::TICK.width_of(&text) + margin <= right - left {
                shapes.push(Shape::text(place, text, Anchor::Middle, Font::TICK, ink));
            }
        }
        shapes
    }
}

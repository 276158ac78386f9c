//! The generating measure as a heatmap whose cells have their true widths.

use super::colours::{ColourScale, Palette};
use super::scene::{Anchor, Area, Font, Shape};
use crate::model::Measure;
use crate::support::numbers::{power_of_ten, scientific, significant};

/// The room under the square for the lengths.
pub(crate) const LENGTHS_HEIGHT: f32 = 22.0;
const DECADES: f64 = 4.0;

pub(crate) fn colour_scale(measure: &Measure, is_log: bool) -> ColourScale {
    ColourScale::covering(measure.probabilities(), is_log, DECADES)
}

/// Row `a`, column `b`, within the measure's `square`.
pub(crate) fn cell_area(measure: &Measure, square: Area, a: usize, b: usize) -> Area {
    let ([left, top], [right, bottom]) = (
        square.at([b, a].map(|index| measure.boundary(index))),
        square.at([b, a].map(|index| measure.boundary(index + 1))),
    );
    Area { left, top, right, bottom }
}

/// The most exact way to write `value` that fits `area`, if any does.
fn fitting_label(value: f64, area: Area) -> Option<(String, Font)> {
    let with_digits = |digits: usize| match scientific(value, digits) {
        (mantissa, exponent) if exponent < -3 => format!("{mantissa}×{}", power_of_ten(exponent)),
        _ => significant(value, digits),
    };
    let choices = [(3, 13.0), (3, 11.5), (2, 11.5), (2, 10.0), (1, 10.0)]
        .map(|(digits, size)| (with_digits(digits), Font { size, is_strong: false }));
    choices
        .into_iter()
        .find(|(text, font)| font.width_of(text) + 5.0 <= area.width() && font.size + 3.0 <= area.height())
}

/// The cells with their probabilities, and the lengths beneath.
pub(crate) fn shapes(measure: &Measure, square: Area, is_log: bool, palette: &Palette) -> Vec<Shape> {
    let paint = colour_scale(measure, is_log).painter(palette);
    let mut shapes = Vec::new();
    for b in 0..measure.boxes() {
        for a in 0..measure.boxes() {
            let (area, probability) = (cell_area(measure, square, a, b), measure.probability(a, b));
            // A seam between cells, unless it would swallow a narrow one.
            let [across, down] = [area.width(), area.height()].map(|side| (side / 8.0).min(1.0));
            let colour = paint(probability);
            shapes.push(Shape::Fill { area: area.inset([across, down, across, down]), colour });
            shapes.extend(
                fitting_label(probability, area)
                    .map(|(text, font)| Shape::text(area.centre(), text, Anchor::Middle, font, colour.ink())),
            );
        }
        let column = cell_area(measure, square, 0, b);
        let text = significant(measure.lengths()[b], 2);
        if Font::TICK.width_of(&text) + 12.0 <= column.width() {
            shapes.push(Shape::text(
                [column.centre()[0], square.bottom + LENGTHS_HEIGHT / 2.0],
                text,
                Anchor::Middle,
                Font::TICK,
                palette.muted,
            ));
        }
    }
    shapes
}

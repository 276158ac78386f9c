//! The link probability at iteration k, with its axes and colour bar.

use std::sync::Arc;

use super::axis::Axis;
use super::colours::{Colour, ColourScale, Palette};
use super::scene::{Anchor, Area, Font, Picture, Shape};
use crate::model::Model;
use crate::model::map::pixel_means;
use crate::model::point::{Viewport, spell};
use crate::support::numbers::{count, short, short_from_ln};

/// Room for the axes and the colour bar at the left, top, right and bottom.
pub(crate) const MARGINS: [f32; 4] = [58.0, 6.0, 82.0, 40.0];
const BAR_WIDTH: f32 = 10.0;
/// Below this span, ticks count from the centre of the view.
const ABSOLUTE_SPAN: f64 = 0.01;

/// How a map is turned into pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MapStyle {
    pub side: usize,
    /// The colour scale spans the pixel means at this resolution. Finer pixels have wider extremes, so an export uses
    /// the screen's resolution here, to get the screen's colours.
    pub range_side: usize,
    pub is_log: bool,
    pub palette: Palette,
    /// The highlighted cell of the measure. Boxes whose product does not use it are dimmed.
    pub lit: Option<(usize, usize)>,
}

pub(crate) fn colour_scale(values: &[f64], iterations: u32, is_log: bool) -> ColourScale {
    ColourScale::covering(values, is_log, (3.0 + 1.5 * f64::from(iterations)).min(12.0))
}

/// `unlit` is 1 where the lit cell plays no part.
pub(crate) fn veiled(colour: Colour, unlit: f64, palette: &Palette) -> Colour {
    colour.towards(palette.background.towards(palette.muted, 0.3), 0.92 * (unlit * unlit) as f32)
}

pub(crate) fn picture(model: &Model, viewport: &Viewport, look: &MapStyle) -> (Arc<Picture>, ColourScale) {
    let means = pixel_means(model, viewport, look.side);
    let of_range = (look.range_side != look.side).then(|| pixel_means(model, viewport, look.range_side));
    let scale = colour_scale(of_range.as_ref().unwrap_or(&means), model.iterations(), look.is_log);
    let mut pixels = scale.paint_all(&means, &look.palette);
    if let Some(cell) = look.lit {
        let unlit = pixel_means(&model.with_measure(model.measure().marking(cell)), viewport, look.side);
        pixels.iter_mut().zip(unlit).for_each(|(pixel, unlit)| *pixel = veiled(*pixel, unlit, &look.palette));
    }
    (Arc::new(Picture { side: look.side, pixels }), scale)
}

/// `27 × 27 boxes`, while that is easy to read.
pub(crate) fn size_in_boxes(model: &Model) -> Option<String> {
    model.rows_up_to(99_999_999).map(|rows| format!("{0} × {0} boxes", count(rows as u64)))
}

#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub picture: Arc<Picture>,
    scale: ColourScale,
    /// Across, then down.
    axes: [Axis; 2],
}

impl Map {
    pub fn new(model: &Model, viewport: &Viewport, look: &MapStyle) -> Self {
        let (picture, scale) = picture(model, viewport, look);
        let (centre, half) = (viewport.coordinates(model), viewport.span / 2.0);
        let axes = [(0, "x"), (1, "y")].map(|(index, name)| match centre[index] {
            centre if viewport.span >= ABSOLUTE_SPAN => {
                Axis::new(&format!("coordinate {name}"), false, [centre - half, centre + half])
            }
            centre => Axis::new(
                &format!("offset from {name} ≈ {centre:.*}", (2.0 - viewport.span.log10()).min(9.0) as usize),
                false,
                [-half, half],
            ),
        });
        Self { picture, scale, axes }
    }

    /// The square that the picture takes when the whole figure has `area`.
    pub fn square(area: Area) -> Area {
        area.inset(MARGINS).square()
    }

    pub fn shapes(&self, square: Area, palette: &Palette) -> Vec<Shape> {
        let mut shapes = vec![Shape::Picture { area: square, picture: self.picture.clone() }];
        let label = |place, text: String, anchor| Shape::text(place, text, anchor, Font::TICK, palette.muted);
        let [across, down] = self.axes.each_ref().map(|axis| axis.ticks(square.width() / 70.0));
        for tick in across.marks {
            let [x, y] = square.at([self.axes[0].fraction(tick.value), 1.0]);
            shapes.push(Shape::hairline([x, y], [x, y + 4.0], palette.muted));
            shapes.extend(tick.text.map(|text| label([x, y + 13.0], text, Anchor::Middle)));
        }
        for tick in down.marks {
            let [x, y] = square.at([0.0, self.axes[1].fraction(tick.value)]);
            shapes.push(Shape::hairline([x, y], [x - 4.0, y], palette.muted));
            shapes.extend(tick.text.map(|text| label([x - 7.0, y], text, Anchor::End)));
        }
        let [middle_x, middle_y] = square.centre();
        shapes.push(Shape::text(
            [middle_x, square.bottom + 29.0],
            across.label,
            Anchor::Middle,
            Font::LABEL,
            palette.muted,
        ));
        shapes.push(Shape::text(
            [square.left - MARGINS[0] + 9.0, middle_y],
            down.label,
            Anchor::Upright,
            Font::LABEL,
            palette.muted,
        ));
        shapes.extend(colour_bar(&self.scale, square, palette));
        shapes
    }
}

/// A bar to the right of `square`, with a swatch for zero under it if that occurs.
pub(crate) fn colour_bar(scale: &ColourScale, square: Area, palette: &Palette) -> Vec<Shape> {
    let whole = Area::sized([square.right + 10.0, square.top], [BAR_WIDTH, square.height()]);
    let bar = whole.inset([0.0, 0.0, 0.0, if scale.has_zero { 2.0 * BAR_WIDTH } else { 0.0 }]);
    let label =
        |y: f32, text: String| Shape::text([bar.right + 7.0, y], text, Anchor::Start, Font::TICK, palette.muted);
    let mut shapes = vec![Shape::Ramp { area: bar }];
    let ticks = scale.axis.ticks(bar.height() / 50.0);
    for tick in ticks.marks {
        let [x, y] = bar.at([1.0, 1.0 - scale.axis.fraction(tick.value)]);
        shapes.push(Shape::hairline([x, y], [x + if tick.text.is_some() { 4.0 } else { 2.5 }, y], palette.muted));
        shapes.extend(
            tick.text
                .filter(|text| Font::TICK.width_of(text) < 42.0 && (!scale.is_clipped || y < bar.bottom - 18.0))
                .map(|text| label(y, text)),
        );
    }
    if scale.is_clipped {
        shapes.push(label(bar.bottom - 5.0, "or less".to_owned()));
    }
    if scale.has_zero {
        let swatch = Area { top: whole.bottom - BAR_WIDTH, ..whole };
        shapes.extend([Shape::Fill { area: swatch, colour: palette.zero }, label(swatch.centre()[1], "0".to_owned())]);
    }
    let name = Shape::text(
        [square.right + MARGINS[2] - 6.0, bar.centre()[1]],
        format!("probability{}", ticks.label),
        Anchor::Upright,
        Font::LABEL,
        palette.muted,
    );
    shapes.push(name);
    shapes
}

/// Where a box is, and its probability spelled out as a product.
pub(crate) struct Product {
    pub place: String,
    /// One factor for each digit.
    in_full: String,
    /// Equal factors gathered into powers, for when the other is too long.
    in_powers: String,
}

impl Product {
    /// The fullest way to write it that fits `width`.
    pub fn within(&self, width: f32) -> String {
        let fits = |text: &str| Font::BODY.width_of(text) < width;
        let mut text = if fits(&self.in_full) { &self.in_full } else { &self.in_powers }.clone();
        // Keep the result, and shorten the list of factors.
        while let Some((factors, result)) = text.rsplit_once(" = ").filter(|_| !fits(&text)) {
            let Some((kept, _)) = factors.trim_end_matches(" × …").rsplit_once(" × ") else { break };
            text = format!("{kept} × … = {result}");
        }
        text
    }

    pub fn of(model: &Model, row: &[u8], column: &[u8]) -> Self {
        let factors: Vec<f64> =
            row.iter().zip(column).map(|(&a, &b)| model.measure().probability(a.into(), b.into())).collect();
        let result = short_from_ln(factors.iter().map(|factor| factor.ln()).sum());
        let written = |factor: f64| {
            if (0.0..1e-3).contains(&factor) && factor > 0.0 { format!("({})", short(factor)) } else { short(factor) }
        };
        let equation = |terms: Vec<String>| {
            if factors.len() == 1 { result.clone() } else { format!("{} = {result}", terms.join(" × ")) }
        };
        let mut sorted = factors.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let power = |equal: &[f64]| {
            written(equal[0])
                + &if equal.len() > 1 { crate::support::numbers::raised(equal.len() as i32) } else { String::new() }
        };
        Self {
            place: format!("row {}, column {}", spell(row), spell(column)),
            in_full: equation(factors.iter().copied().map(written).collect()),
            in_powers: equation(sorted.chunk_by(|a, b| a == b).map(power).collect()),
        }
    }
}

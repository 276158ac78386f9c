//! The link probability at iteration k, with its axes and colour bar.

use std::sync::Arc;

use super::axis::Axis;
use super::colours::{Colour, ColourScale, Palette};
use super::hints::Focus;
use super::scene::{Anchor, Area, Font, Picture, Shape};
use crate::model::Model;
use crate::model::map::pixel_means;
use crate::model::point::Viewport;
use crate::support::numbers::count;

/// Room for the axes and the colour bar at the left, top, right and bottom.
pub(crate) const MARGINS: [f32; 4] = [58.0, 6.0, 82.0, 40.0];
/// The same without the axes' titles, as in the window.
pub(crate) const BARE_MARGINS: [f32; 4] = [42.0, 8.0, 62.0, 22.0];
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

/// The mean of each pixel. At the edge of an empty box that is large enough to see, a pixel goes wholly to the side that
/// covers most of it: on a logarithmic scale, a partly empty pixel would look like a rim.
fn pixel_values(model: &Model, viewport: &Viewport, side: usize) -> Vec<f64> {
    let (mut means, measure) = (pixel_means(model, viewport, side), model.measure());
    let thinnest = measure.lengths().iter().copied().fold(1.0, f64::min);
    let is_visible = |k: &u32| thinnest.powi(*k as i32) / viewport.span * side as f64 >= 2.0;
    if let Some(k) = (1..=model.iterations()).rfind(is_visible).filter(|_| measure.probabilities().contains(&0.0)) {
        let support = model.with_measure(measure.support()).with_iterations(k);
        for (mean, covered) in means.iter_mut().zip(pixel_means(&support, &viewport.adapted(&support), side)) {
            *mean = if covered < 0.5 { 0.0 } else { *mean / covered };
        }
    }
    means
}

pub(crate) fn picture(model: &Model, viewport: &Viewport, look: &MapStyle) -> (Arc<Picture>, ColourScale) {
    let means = pixel_values(model, viewport, look.side);
    let of_range = (look.range_side != look.side).then(|| pixel_values(model, viewport, look.range_side));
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

    /// The titles of the two axes, with any offset or power of ten that their ticks leave out.
    pub fn axis_titles(&self, square: Area) -> [String; 2] {
        self.axes.each_ref().map(|axis| axis.ticks(square.width() / 70.0).label)
    }

    /// It needs [`MARGINS`] around `square` if it `has_titles`, and otherwise [`BARE_MARGINS`].
    pub fn shapes(&self, square: Area, has_titles: bool, palette: &Palette) -> Vec<Shape> {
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
        if has_titles {
            let title = |place, text: String, anchor| Shape::text(place, text, anchor, Font::LABEL, palette.muted);
            shapes.push(title([square.centre()[0], square.bottom + 29.0], across.label, Anchor::Middle));
            shapes.push(title([square.left - MARGINS[0] + 9.0, square.centre()[1]], down.label, Anchor::Upright));
        }
        shapes.extend(colour_bar(&self.scale, square, has_titles, palette));
        shapes
    }
}

/// A bar to the right of `square`, with a swatch for zero under it if that occurs.
pub(crate) fn colour_bar(scale: &ColourScale, square: Area, has_title: bool, palette: &Palette) -> Vec<Shape> {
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
    let (place, text, anchor) = if has_title {
        ([square.right + MARGINS[2] - 6.0, bar.centre()[1]], format!("probability{}", ticks.label), Anchor::Upright)
    } else {
        ([bar.left + 6.0, square.bottom + 15.0], ticks.label.trim_matches([' ', '(', ')']).to_owned(), Anchor::Start)
    };
    shapes.push(Shape::text(place, text, anchor, Font::LABEL, palette.muted));
    shapes
}

/// Dims the rows of a map in `square` that are not among those `lit`.
pub(crate) fn veil(model: &Model, viewport: &Viewport, lit: &Focus, square: Area, palette: &Palette) -> Shape {
    /// Rows may be thinner than a line of pixels, so each line is probed in several places.
    const PROBES: usize = 4;
    let lines = square.height() as usize;
    let is_unlit = |probe: &usize| {
        let offset = (*probe as f64 + 0.5) / (PROBES * lines) as f64 - 0.5;
        !lit.lights_row(viewport.centre[1].moved(model, offset * viewport.span).digits())
    };
    let line = |index: usize| {
        let unlit = (PROBES * index..PROBES * (index + 1)).filter(is_unlit).count() as f32 / PROBES as f32;
        let area = Area::sized([square.left, square.top + index as f32], [square.width(), 1.0]);
        (area, palette.background.faded(0.85 * unlit.powi(4)))
    };
    Shape::Tiles((0..lines).map(line).collect())
}

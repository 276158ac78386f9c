//! A number, or the fit's energy, as a map over two knobs or a line over one.

mod contours;
pub(crate) mod survey;

use std::sync::Arc;

use self::survey::{Grid, Survey};
use super::axis::Axis;
use super::colours::{Colour, Palette, height_colour};
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Pen, Picture, Place, Shape};
use super::series::{Datum, Role, Series};
use crate::files::view::Height;
use crate::fit::history::History;
use crate::model::Model;
use crate::model::knob::Knob;
use crate::network::Quantity;

const PIXELS: usize = 288;
/// The room for the colour bar, to the right of the map.
const BAR_ROOM: f32 = 76.0;
const BAR_WIDTH: f32 = 10.0;
/// Heights that differ by more than this factor get a logarithmic scale, over a limited number of decades.
const LOGARITHMIC_RATIO: f64 = 12.0;
const MOST_DECADES: i32 = 8;
/// The approximate number of labelled contours. Minor ones are drawn between them, up to a limit.
const CONTOURS: f32 = 14.0;
const MOST_CONTOURS: usize = 22;
const EXTREME_SHARE: f64 = 0.02;
/// Where there is no model, or the number is undefined.
const VOID: Colour = Colour::hex(0x7d848f);

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct Contour {
    /// From 0 to 1 on the scale of heights.
    level: f64,
    label: Option<String>,
    pieces: Vec<[[f64; 2]; 2]>,
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Landscape {
    pub survey: Survey,
    pub grid: Grid,
    scale: Axis,
    /// Whether there are heights below the scale, and above it.
    is_clipped: [bool; 2],
    contours: Vec<Contour>,
    /// With two knobs.
    picture: Option<Arc<Picture>>,
}

impl std::fmt::Debug for Landscape {
    fn fmt(&self, text: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(text, "Landscape of {:?}", self.survey)
    }
}

/// The scale of heights, and whether any lie below and above it. A map leaves out outliers, which would use up its
/// colours; a line plot keeps them.
fn scale_of(height: Height, grid: &Grid) -> (Axis, [bool; 2]) {
    let mut heights: Vec<f64> = grid.heights.iter().flatten().copied().collect();
    heights.sort_by(f64::total_cmp);
    let extremes = [heights.first(), heights.last()].map(|end| end.copied().unwrap_or(f64::NAN));
    let left_out = if grid.stops[1].len() > 1 { (EXTREME_SHARE * heights.len() as f64) as usize } else { 0 };
    // Never clip the lowest energies, since they are what a fit looks for.
    let kept = &heights[if height == Height::Energy { 0 } else { left_out }..heights.len() - left_out];
    let [least, most] = [kept.first(), kept.last()].map(|end| end.copied().unwrap_or(f64::NAN));
    let least_positive = kept.iter().copied().find(|height| *height > 0.0).unwrap_or(f64::INFINITY);
    let is_log = match height {
        Height::Number(Quantity::Assortativity | Quantity::IsolatedFraction) => false,
        _ => most > LOGARITHMIC_RATIO * least_positive,
    };
    let least = if is_log { least_positive.max(most / 10f64.powi(MOST_DECADES)) } else { least };
    // Widen the scale of a flat landscape, or rounding errors would look like terrain.
    let margin = if most - least < 1e-9 * most.abs().max(1e-3) { 0.1 * most.abs().max(1e-3) } else { 0.0 };
    let range = [least - margin, most + margin];
    (Axis::new(&height.label().to_lowercase(), is_log, range), [extremes[0] < range[0], extremes[1] > range[1]])
}

/// Draws a chain's path as dots joined by lines. A longer path gets fainter lines, so that the landscape stays
/// visible. The colours suit a dark map, which it is in both themes.
fn footprints(path: &Series, plot: &Plot, inside: Area) -> Vec<Shape> {
    let place = |datum: &Datum| Some(Plot::place(inside, [plot.x.fraction(datum.x), plot.y.fraction(datum.y?)]));
    let (places, colour): (Vec<Option<Place>>, _) =
        (path.data.iter().map(place).collect(), path.role.pen(&Palette::DARK).colour);
    let ends: Vec<[Place; 2]> = places.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?])).collect();
    let length: f32 = ends.iter().map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).sum();
    let pen = Pen::solid(colour.faded((2.0 * inside.width() / length).clamp(0.08, 1.0)), 1.5);
    let lines = ends.into_iter().map(|ends| Shape::Line { places: ends.into(), pen });
    lines.chain(places.iter().flatten().map(|&place| Shape::Dot { place, radius: 1.7, colour })).collect()
}

/// The fractions of the axes at a place `within` a pixel. Pixels are counted from the bottom left.
fn fractions_in(pixel: [usize; 2], within: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (pixel[axis] as f64 + within[axis]) / PIXELS as f64)
}

/// The share of a pixel where a model exists, from four samples on a rotated grid, which suits level and upright edges.
fn share_with_models(survey: &Survey, pixel: [usize; 2]) -> f32 {
    let samples = [[0.125, 0.375], [0.375, 0.875], [0.625, 0.125], [0.875, 0.625]];
    let has_model = |within: &&[f64; 2]| survey.model_at(&survey.place_at(fractions_in(pixel, **within))).is_some();
    samples.iter().filter(has_model).count() as f32 / samples.len() as f32
}

impl Landscape {
    pub fn new(survey: Survey, grid: Grid) -> Self {
        let (scale, is_clipped) = scale_of(survey.height(), &grid);
        let level = |height: f64| scale.fraction(height).clamp(0.0, 1.0);
        // There is no model between two values of k.
        let stepped = survey.axes.iter().position(|(knob, _)| *knob == Knob::Iterations).map(|axis| grid.stepped(axis));
        let drawn = stepped.as_ref().unwrap_or(&grid);
        let levels: Vec<Option<f64>> = drawn.heights.iter().map(|height| height.map(level)).collect();
        let mut ticks = scale.ticks(CONTOURS).marks;
        let has_room = ticks.len() <= MOST_CONTOURS;
        ticks.retain(|tick| has_room || tick.text.is_some());
        let contours = ticks.into_iter().map(|tick| {
            let level = scale.fraction(tick.value);
            Contour { level, label: tick.text, pieces: contours::contour(&levels, drawn.stops[0].len(), level) }
        });
        let pixel = |index: usize| {
            let pixel = [index % PIXELS, PIXELS - 1 - index / PIXELS];
            match drawn.height_at(fractions_in(pixel, [0.5; 2]), level) {
                None => VOID,
                Some((level, 1.0)) => height_colour(level),
                Some((level, share)) if !grid.is_final => VOID.towards(height_colour(level), share as f32),
                // Even the finest grid would give steps where the measures end, so ask for them.
                Some((level, _)) => VOID.towards(height_colour(level), share_with_models(&survey, pixel)),
            }
        };
        let picture = (survey.axes.len() == 2)
            .then(|| Arc::new(Picture { side: PIXELS, pixels: (0..PIXELS * PIXELS).map(pixel).collect() }));
        let contours = contours.collect();
        Self { contours, picture, survey, grid, scale, is_clipped }
    }

    pub fn title(&self) -> String {
        let knobs: Vec<String> = self.survey.axes.iter().map(|(knob, _)| knob.symbol()).collect();
        format!("{} over {}", self.survey.height().label(), knobs.join(" and "))
    }

    /// Where a model lies on the plot: at its two knobs, or on the line.
    fn datum(&self, model: &Model) -> Option<Datum> {
        let on_axis = |(value, (_, axis)): (f64, &(_, Axis))| value.clamp(axis.range[0], axis.range[1]);
        let place: Vec<f64> = self.survey.place_of(model)?.into_iter().zip(&self.survey.axes).map(on_axis).collect();
        Some(Datum::new(place[0], place.get(1).copied().or_else(|| self.height_at(&place))))
    }

    /// Whether a model lies within the axes.
    pub fn shows(&self, model: &Model) -> bool {
        let is_within = |(value, (_, axis)): (f64, &(_, Axis))| (-1e-9..=1.0 + 1e-9).contains(&axis.fraction(value));
        self.survey.place_of(model).is_some_and(|place| place.into_iter().zip(&self.survey.axes).all(is_within))
    }

    /// Between the points of the grid, at these values of the knobs.
    pub fn height_at(&self, place: &[f64]) -> Option<f64> {
        let fractions =
            [0, 1].map(|index| self.survey.axes.get(index).map_or(0.0, |(_, axis)| axis.fraction(place[index])));
        let position =
            |height: f64| self.scale.position(if self.scale.is_log { height.max(f64::MIN_POSITIVE) } else { height });
        let (position, share) = self.grid.height_at(fractions, position)?;
        (share == 1.0 || self.survey.model_at(place).is_some()).then(|| self.scale.value(position))
    }

    /// A chain's path over the landscape, leaving out models with another number of boxes.
    pub fn path(&self, name: &str, role: Role, history: &History) -> Series {
        let data = history.snapshots().iter().map(|snapshot| self.datum(&snapshot.current.model));
        Series::new(name, role, data.map(|datum| datum.unwrap_or(Datum::new(self.survey.axes[0].1.range[0], None))))
    }

    /// The axes with the `paths`, and with one knob the line of heights.
    pub fn plot(&self, paths: &[Series]) -> Plot {
        let (x, mut series) = (self.survey.axes[0].1.clone(), paths.to_vec());
        let y = self.survey.axes.get(1).map(|(_, axis)| axis.clone()).unwrap_or_else(|| {
            let line = self.grid.stops[0].iter().zip(&self.grid.heights).map(|(x, height)| Datum::new(*x, *height));
            series.insert(0, Series::new(&self.scale.label, Role::Theory, line));
            Axis::around(&self.scale.label, self.scale.is_log, self.scale.range.into_iter())
        });
        let note = self.grid.heights.iter().all(Option::is_none).then(|| "It is undefined everywhere here.".to_owned());
        Plot { title: self.title(), x, y, series, note }
    }

    /// The part of the whole figure's `area` that the axes enclose.
    pub fn data_area(&self, area: Area) -> Area {
        Plot::data_area(area.inset([0.0, 4.0, if self.picture.is_some() { BAR_ROOM } else { 0.0 }, 0.0]))
    }

    /// With `model` as a dot if it is in view, and one at the end of each path.
    pub fn shapes(&self, model: &Model, paths: &[Series], area: Area, palette: &Palette) -> Vec<Shape> {
        let (plot, inside) = (self.plot(paths), self.data_area(area));
        let mut shapes = plot.frame(inside, palette);
        if let Some(picture) = &self.picture {
            shapes.push(Shape::Picture { area: inside, picture: picture.clone() });
            shapes.extend(self.contour_shapes(inside));
            shapes.extend(self.colour_bar(inside, palette));
            shapes.extend(paths.iter().flat_map(|path| footprints(path, &plot, inside)));
        } else {
            shapes.extend(plot.data_shapes(inside, palette));
        }
        let [dark, light] = [Palette::DARK.background, Palette::LIGHT.background];
        let ends = paths.iter().filter_map(|path| Some((*path.data.last()?, path.role.pen(&Palette::DARK).colour)));
        for (datum, middle) in ends.chain(self.datum(model).filter(|_| self.shows(model)).map(|datum| (datum, light))) {
            let Some(y) = datum.y else { continue };
            let place = Plot::place(inside, [plot.x.fraction(datum.x), plot.y.fraction(y)]);
            let rings = if middle == light {
                [(7.5, dark), (6.0, light), (3.0, dark)]
            } else {
                [(7.0, dark), (6.0, light), (4.5, middle)]
            };
            shapes.extend(rings.map(|(radius, colour)| Shape::Dot { place, radius, colour }));
        }
        shapes
    }

    fn contour_shapes(&self, inside: Area) -> Vec<Shape> {
        let (mut shapes, mut labelled) = (Vec::new(), Vec::<Place>::new());
        let clear_of_edges = inside.inset([24.0, 12.0, 24.0, 12.0]);
        for Contour { level, label, pieces } in &self.contours {
            let ink = height_colour(*level).ink();
            let mut ends: Vec<[Place; 2]> =
                pieces.iter().map(|piece| piece.map(|end| Plot::place(inside, end))).collect();
            let is_within =
                |a: Place, b: Place, reach: [f32; 2]| (0..2).all(|axis| (a[axis] - b[axis]).abs() < reach[axis]);
            let is_free = |place: &Place| {
                clear_of_edges.contains(*place) && !labelled.iter().any(|other| is_within(*place, *other, [44.0, 16.0]))
            };
            // The label goes near the middle of the line, which leaves a gap for it.
            let from_the_middle = ends[ends.len() / 2..].iter().chain(ends[..ends.len() / 2].iter().rev());
            let place = from_the_middle.map(|piece| piece[0]).find(is_free).filter(|_| ends.len() > 12);
            if let Some((place, label)) = place.zip(label.as_ref()) {
                let reach = [Font::TICK.width_of(label) / 2.0 + 3.0, 8.0];
                ends.retain(|piece| !piece.iter().any(|end| is_within(*end, place, reach)));
                labelled.push(place);
                shapes.push(Shape::text(place, label, Anchor::Middle, Font::TICK, ink));
            }
            shapes.insert(0, Shape::Segments { ends, colour: ink.faded(if label.is_some() { 0.55 } else { 0.25 }) });
        }
        shapes
    }

    fn colour_bar(&self, inside: Area, palette: &Palette) -> Vec<Shape> {
        let bar = Area::sized([inside.right + 10.0, inside.top], [BAR_WIDTH, inside.height()]);
        let [below, above] = self.is_clipped.map(|is_clipped| if is_clipped { BAR_WIDTH } else { 0.0 });
        let bar = bar.inset([0.0, above, 0.0, below]);
        // A pointed end of the colour bar shows that heights go beyond it.
        let point = |level: f64, tip: f32| {
            let [left, right, middle] = [0.0, 1.0, 0.5].map(|across| bar.at([across, 1.0 - level]));
            ([left, right, [middle[0], middle[1] + tip], [middle[0], middle[1] + tip]], height_colour(level))
        };
        let band = |step: u8| {
            let [low, high] = [step, step + 1].map(|step| f64::from(step) / 128.0);
            (Area::between(bar.at([0.0, 1.0 - high]), bar.at([1.0, 1.0 - low])), height_colour((low + high) / 2.0))
        };
        let mut shapes = vec![
            Shape::Facets(vec![point(0.0, below), point(1.0, -above)]),
            Shape::Tiles((0..128).map(band).collect()),
        ];
        let mut last_label = f32::INFINITY;
        for Contour { level, label, .. } in &self.contours {
            let [x, y] = bar.at([1.0, 1.0 - level]);
            shapes.push(Shape::hairline([x, y], [x + 4.0, y], palette.muted));
            if let Some(label) = label.as_ref().filter(|_| last_label - y > Font::TICK.size + 2.0) {
                shapes.push(Shape::text([x + 7.0, y], label, Anchor::Start, Font::TICK, palette.muted));
                last_label = y;
            }
        }
        let (place, name) = ([inside.right + BAR_ROOM + 1.0, bar.centre()[1]], self.scale.ticks(CONTOURS).label);
        shapes.push(Shape::text(place, name, Anchor::Upright, Font::LABEL, palette.muted));
        shapes
    }
}

//! The generating measure as a heatmap, with cells of their true widths or all alike.

use super::colours::{ColourScale, Palette};
use super::scene::{Anchor, Area, Font, Shape};
use crate::files::view::View;
use crate::model::Measure;
use crate::support::numbers::significant;

/// The most that a logarithmic colour scale spans, so that one tiny cell does not make the others look alike.
const DECADES: f64 = 4.0;
/// A narrower cell has no room for its number.
const NARROWEST_CELL: f32 = 32.0;
/// The height of the funnels that lead from equal cells to their true lengths, and of the bar of those.
const BAR: [f32; 2] = [7.0, 6.0];
pub(crate) const BAR_HEIGHT: f32 = BAR[0] + BAR[1];
/// The room under the square for the written lengths.
pub(crate) const LENGTHS_HEIGHT: f32 = 20.0;
/// Numbers lose digits before their type gets smaller than this.
const COMFORTABLE_TYPE: f32 = 11.5;
const LARGEST_TYPE: f32 = 15.0;

pub(crate) fn colour_scale(measure: &Measure, is_log: bool) -> ColourScale {
    ColourScale::covering(measure.probabilities(), is_log, DECADES)
}

/// Whether a measure in a square of this `side` gets equal cells: as the user chose, or else if a box is too thin to
/// be read.
pub(crate) fn has_equal_cells(measure: &Measure, side: f32, view: &View) -> bool {
    let thinnest = measure.lengths().iter().copied().fold(1.0, f64::min) as f32;
    let would_hide = thinnest * side < NARROWEST_CELL.min(0.9 * side / measure.boxes() as f32);
    view.chosen_equal_cells().unwrap_or(would_hide)
}

/// The one way in which all the numbers of a table are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NumberFormat {
    Decimal { places: usize, has_leading_zero: bool },
    Scientific { places: usize },
}

impl NumberFormat {
    /// The formats that suit probabilities, the fullest first.
    pub fn for_all(values: &[f64]) -> Vec<Self> {
        let first_place = |value: f64| (-value.log10()).ceil().max(1.0) as usize;
        let places = || values.iter().copied().filter(|value| *value > 0.0).map(first_place);
        let [of_largest, of_smallest] = [places().min(), places().max()].map(|place| place.unwrap_or(1));
        // The largest has at least two digits. The smallest gets as many, if that takes only a few more places.
        let wanted = (of_smallest + 1).clamp(of_largest + 2, of_largest + 3).min(6);
        let decimals = (of_largest + 1..=wanted)
            .rev()
            .flat_map(|places| [true, false].map(|has_leading_zero| Self::Decimal { places, has_leading_zero }));
        decimals.chain([1, 0].map(|places| Self::Scientific { places })).collect()
    }

    pub fn write(self, value: f64) -> String {
        match self {
            _ if value == 0.0 || value == 1.0 => value.to_string(),
            Self::Scientific { places } => format!("{value:.places$e}"),
            Self::Decimal { places, has_leading_zero } => match format!("{value:.places$}") {
                text if text.starts_with('1') => "≈1".to_owned(),
                text if text.trim_matches(['0', '.']).is_empty() => "≈0".to_owned(),
                text => text[usize::from(!has_leading_zero)..].to_owned(),
            },
        }
    }
}

/// A measure, laid out in a square.
#[derive(Clone, Copy)]
pub(crate) struct Heatmap<'a> {
    pub measure: &'a Measure,
    pub square: Area,
    pub is_log: bool,
    pub has_equal_cells: bool,
}

impl<'a> Heatmap<'a> {
    pub fn new(measure: &'a Measure, square: Area, view: &View) -> Self {
        Self {
            measure,
            square,
            is_log: view.log_colours,
            has_equal_cells: has_equal_cells(measure, square.width(), view),
        }
    }

    /// Row `a`, column `b`.
    pub fn cell(&self, a: usize, b: usize) -> Area {
        let edge = |index: usize| {
            if self.has_equal_cells { index as f64 / self.measure.boxes() as f64 } else { self.measure.boundary(index) }
        };
        Area::between(self.square.at([b, a].map(edge)), self.square.at([b + 1, a + 1].map(edge)))
    }

    /// Where a boundary is on the axis of true lengths under the square.
    pub fn boundary_x(&self, after: usize) -> f32 {
        self.square.at([self.measure.boundary(after), 0.0])[0]
    }

    /// The bottom of the cells, or of the bar under them.
    pub fn foot(&self) -> f32 {
        self.square.bottom + if self.has_equal_cells { BAR_HEIGHT } else { 0.0 }
    }

    fn all_cells(&self) -> impl Iterator<Item = (Area, f64)> {
        let boxes = self.measure.boxes();
        (0..boxes * boxes)
            .map(move |index| (self.cell(index / boxes, index % boxes), self.measure.probabilities()[index]))
    }

    /// The coloured cells alone.
    pub fn tiles(&self, palette: &Palette) -> Vec<Shape> {
        let paint = colour_scale(self.measure, self.is_log).painter(palette);
        let tile = |(area, probability): (Area, f64)| {
            // A seam between cells, unless it would swallow a narrow one.
            let [across, down] = [area.width(), area.height()].map(|side| (side / 24.0).min(1.0));
            Shape::Fill { area: area.inset([across, down, across, down]), colour: paint(probability) }
        };
        self.all_cells().map(tile).collect()
    }

    /// Marks some cells, and their mirrors, by cutting off a corner.
    pub fn cut_corners(&self, cells: &[(usize, usize)], palette: &Palette) -> Shape {
        let cut = |(a, b): (usize, usize)| {
            let cell @ Area { right, top, .. } = self.cell(a, b);
            let size = (0.3 * cell.width().min(cell.height())).min(14.0);
            ([[right - size, top], [right, top], [right, top + size], [right - size, top]], palette.background)
        };
        let known = cells.iter().filter(|(a, b)| *a.max(b) < self.measure.boxes());
        Shape::Facets(known.flat_map(|&(a, b)| [(a, b), (b, a)]).map(cut).collect())
    }

    /// The cells' numbers, level, in one format and one size of at least `smallest`. Cells too thin for that get none.
    pub fn labels(&self, smallest: f32, palette: &Palette) -> Vec<Shape> {
        let sides = (0..self.measure.boxes()).map(|a| self.cell(a, a).width());
        let room = sides.filter(|side| *side >= 2.0 * smallest).fold(self.square.width(), f32::min);
        let cells: Vec<_> = self.all_cells().filter(|(area, _)| area.width().min(area.height()) > room - 0.5).collect();
        let size_for = |format: NumberFormat| {
            let width = |&(_, value): &(Area, f64)| Font { size: 1.0, is_strong: false }.width_of(&format.write(value));
            (2.0 * (0.82 * room) / cells.iter().map(width).fold(1.0, f32::max)).floor() / 2.0
        };
        let formats = NumberFormat::for_all(self.measure.probabilities());
        let first_with = |least: f32| {
            formats.iter().map(|format| (*format, size_for(*format))).find(|(_, size)| *size >= least.max(smallest))
        };
        // Two places cannot tell most cells apart, so small type comes before them.
        let is_full = |&(format, _): &(NumberFormat, f32)| matches!(format, NumberFormat::Decimal { places: 3.., .. });
        let Some((format, size)) = first_with(COMFORTABLE_TYPE).filter(is_full).or_else(|| first_with(smallest)) else {
            return Vec::new();
        };
        let paint = colour_scale(self.measure, self.is_log).painter(palette);
        let font = Font { size: size.min(LARGEST_TYPE), is_strong: false };
        let label = |(area, value): (Area, f64)| {
            Shape::text(area.centre(), format.write(value), Anchor::Middle, font, paint(value).ink())
        };
        cells.into_iter().map(label).collect()
    }

    /// Under equal cells, a bar that shows the lengths to scale. It starts `lower` down from the square.
    pub fn bar(&self, lower: f32, palette: &Palette) -> Vec<Shape> {
        let top = self.square.bottom + lower;
        let part = |index: usize| {
            let ([left, right], column) = ([index, index + 1].map(|after| self.boundary_x(after)), self.cell(0, index));
            let segment = Area::between([left, top + BAR[0]], [right, top + BAR_HEIGHT]);
            let shade = |strength: f32| palette.background.towards(palette.muted, strength * [0.5, 0.22][index % 2]);
            let funnel = [[column.left, top], [column.right, top], [right, segment.top], [left, segment.top]];
            [Shape::Facets(vec![(funnel, shade(0.7))]), Shape::Tiles(vec![(segment, shade(1.0))])]
        };
        (0..self.measure.boxes()).filter(|_| self.has_equal_cells).flat_map(part).collect()
    }

    /// Each length, written under its column, and then the bar.
    pub fn lengths(&self, palette: &Palette) -> Vec<Shape> {
        let label = |(index, length): (usize, &f64)| {
            let (column, text) = (self.cell(0, index), significant(*length, 2));
            let fits = |text: &String| Font::TICK.width_of(text) <= column.width();
            let text = [text.clone(), text.replacen("0.", ".", 1)].into_iter().find(fits)?;
            let place = [column.centre()[0], self.square.bottom + LENGTHS_HEIGHT / 2.0];
            Some(Shape::text(place, text, Anchor::Middle, Font::TICK, palette.muted))
        };
        self.measure.lengths().iter().enumerate().filter_map(label).chain(self.bar(LENGTHS_HEIGHT, palette)).collect()
    }
}

/// A handle under a boundary is at most this wide.
const HANDLE_WIDTH: f32 = 14.0;

impl Heatmap<'_> {
    pub fn handle_width(&self) -> f32 {
        HANDLE_WIDTH.min(self.square.width() / self.measure.boxes() as f32)
    }

    /// Each handle is as near to its boundary as it can be without touching the next.
    pub fn handle_places(&self) -> Vec<f32> {
        let (width, square) = (self.handle_width(), self.square);
        // Overlapping handles merge into a block, placed to minimise their displacement (pool adjacent violators).
        let mut blocks: Vec<(f32, f32)> = Vec::new();
        let first_place = |(wishes, count): (f32, f32)| {
            (wishes / count).min(square.right - (count - 0.5) * width).max(square.left + width / 2.0)
        };
        for after in 1..self.measure.boxes() {
            let mut block = (self.boundary_x(after), 1.0);
            while let Some((wishes, count)) =
                blocks.pop_if(|last| first_place(*last) + last.1 * width > first_place(block))
            {
                block = (wishes + block.0 - block.1 * count * width, count + block.1);
            }
            blocks.push(block);
        }
        let places =
            |block: (f32, f32)| (0..block.1 as usize).map(move |index| first_place(block) + index as f32 * width);
        blocks.into_iter().flat_map(places).collect()
    }
}

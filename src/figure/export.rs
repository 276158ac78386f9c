//! A view as a file: SVG, PNG, or its numbers as CSV.

use std::path::Path;

use super::colours::Palette;
use super::map::{self, Map};
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Shape};
use super::{measure, svg};
use crate::files::view::{Slot, View};
use crate::files::{Fault, FileError, atomic, extension_of};
use crate::model::Model;
use crate::model::map::pixel_means;

const PADDING: f32 = 12.0;
const TITLE_HEIGHT: f32 = 26.0;
/// The side of the map in points. It has three pixels to each, as the PNG does.
const SQUARE: f32 = 400.0;
const MAP_PIXELS: usize = 1200;
const CSV_MAP_PIXELS: usize = 256;
const PLOT_SIZE: [f32; 2] = [480.0, 320.0];

/// The views that can be drawn from a model file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Subject {
    /// The generating measure
    Measure,
    /// The link probability at iteration k
    Map,
    /// The degree distribution
    Degree,
    /// Clustering, by degree, by row or as a distribution
    Clustering,
    /// The mean degree of a node's neighbours
    Annd,
}

impl Subject {
    pub const ALL: [Self; 5] = [Self::Measure, Self::Map, Self::Degree, Self::Clustering, Self::Annd];

    pub fn of_slot(slot: Slot) -> Self {
        [Self::Degree, Self::Clustering, Self::Annd][slot as usize]
    }

    pub fn slot(self) -> Option<Slot> {
        Slot::ALL.into_iter().find(|slot| Self::of_slot(*slot) == self)
    }

    /// As on the command line.
    pub fn name(self) -> &'static str {
        ["measure", "map", "degree", "clustering", "annd"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Generating measure", "Link probability", "Degree distribution", "Clustering", "Neighbours’ mean degree"]
            [self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FigureFormat {
    Svg,
    Png,
    Csv,
}

impl FigureFormat {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Png, Self::Csv];

    pub fn extension(self) -> &'static str {
        ["svg", "png", "csv"][self as usize]
    }

    pub fn of(path: &Path) -> Result<Self, FileError> {
        let known = Self::ALL.into_iter().find(|format| format.extension() == extension_of(path));
        known.ok_or_else(|| FileError::new(path, Fault::new("the name must end in .svg, .png or .csv")))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Measure(Model, View),
    Map(Model, View),
    Plot(Plot),
}

impl Figure {
    /// `plot` is asked only if the subject is one.
    pub fn new(subject: Subject, model: &Model, view: &View, plot: impl FnOnce(Slot) -> Plot) -> Self {
        match subject.slot() {
            Some(slot) => Self::Plot(plot(slot)),
            None if subject == Subject::Map => Self::Map(model.clone(), view.clone()),
            None => Self::Measure(model.clone(), view.clone()),
        }
    }

    pub fn save(&self, path: &Path, palette: &Palette) -> Result<(), FileError> {
        let bytes = match FigureFormat::of(path)? {
            FigureFormat::Svg => self.svg(palette).into_bytes(),
            FigureFormat::Png => svg::to_png(&self.svg(palette)).map_err(|fault| FileError::new(path, fault))?,
            FigureFormat::Csv => self.csv().into_bytes(),
        };
        atomic::write_bytes(path, &bytes)
    }

    pub fn svg(&self, palette: &Palette) -> String {
        let corner = [PADDING, PADDING + TITLE_HEIGHT];
        let [left, top, right, bottom] = map::MARGINS;
        let (title, title_x, size, mut shapes) = match self {
            Self::Plot(plot) => {
                let area = Area::sized([PADDING, corner[1] - 6.0], PLOT_SIZE);
                (plot.title.clone(), Plot::data_area(area).left, [area.right, area.bottom], plot.shapes(area, palette))
            }
            Self::Map(model, view) => {
                let area = Area::sized(corner, [left + SQUARE + right, top + SQUARE + bottom]);
                let map = Map::new(model, &view.viewport(model), MAP_PIXELS, view.log_colours, palette);
                (
                    format!("Link probability at k = {}", model.iterations()),
                    area.left + left,
                    [area.right, area.bottom],
                    map.shapes(Map::square(area), palette),
                )
            }
            Self::Measure(model, view) => {
                let square = Area::sized([PADDING, corner[1] + top], [0.8 * SQUARE; 2]);
                let mut shapes = measure::shapes(model.measure(), square, view.log_colours, palette);
                shapes.extend(map::colour_bar(
                    &measure::colour_scale(model.measure(), view.log_colours),
                    square,
                    palette,
                ));
                let foot = square.bottom + measure::LENGTHS_HEIGHT;
                shapes.push(Shape::text(
                    [square.centre()[0], foot + 7.0],
                    "lengths of the intervals",
                    Anchor::Middle,
                    Font::LABEL,
                    palette.muted,
                ));
                ("Generating measure".to_owned(), PADDING, [square.right + right, foot + 14.0], shapes)
            }
        };
        let size = size.map(|side| side + PADDING);
        shapes.insert(0, Shape::Fill { area: Area::sized([0.0; 2], size), colour: palette.background });
        shapes.push(Shape::text([title_x, PADDING + 9.0], &title, Anchor::Start, Font::TITLE, palette.text));
        svg::document(&title, size, &shapes)
    }

    /// A plot's points; the measure's matrix; or the map's means on a grid, as a matrix.
    pub fn csv(&self) -> String {
        let matrix = |values: &[f64], side: usize| {
            values
                .chunks(side)
                .map(|row| row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",") + "\n")
                .collect()
        };
        match self {
            Self::Plot(plot) => plot.csv(),
            Self::Measure(model, _) => matrix(model.measure().probabilities(), model.measure().boxes()),
            Self::Map(model, view) => {
                matrix(&pixel_means(model, &view.viewport(model), CSV_MAP_PIXELS), CSV_MAP_PIXELS)
            }
        }
    }
}

//! A view as a file: SVG, PNG, or its numbers as CSV.

use std::io::Write as _;
use std::path::Path;
use std::sync::Arc;

use super::growth::GrowthInputs;
use super::landscape::Landscape;
use super::landscape::survey::Survey;
use super::network::Drawing;
use super::page::{Page, RESOLUTIONS_DPI, SLIDE};
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Shape};
use super::series::Series;
use super::sheet::{Sheet, SheetLayout};
use super::subgraphs::SubgraphTable;
use super::subject::Subject;
use super::twins::Twins;
use super::{levels, relief, svg};
use crate::files::document::Document;
use crate::files::view::Slot;
use crate::files::{Fault, FileError, extension_of, storage};
use crate::model::Model;
use crate::model::map::pixel_means;
use crate::model::point::Viewport;
use crate::sample::subgraphs::SampledSubgraphs;
use crate::support::progress::Progress;
use crate::support::variants;

const PADDING: f32 = 6.0;
const SLIDE_PADDING: f32 = 12.0;
const TITLE_HEIGHT: f32 = 22.0;
const CAPTION_HEIGHT: f32 = 17.0;
const CSV_MAP_PIXELS: usize = 256;
/// Three plots with their axes need this much width, in millimetres.
const NARROWEST_ROW: f64 = 120.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum FigureFormat {
    Svg,
    Png,
    Csv,
}

impl FigureFormat {
    pub const ALL: [Self; 3] = variants::all();

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Csv => "csv",
        }
    }

    pub fn of(path: &Path) -> Result<Self, FileError> {
        let known = Self::ALL.into_iter().find(|format| format.extension() == extension_of(path));
        known.ok_or_else(|| FileError::new(path, Fault::new("the name must end in .svg, .png or .csv")))
    }
}

/// What the window has on screen, so that a file can show the same.
#[derive(Clone, Debug, Default)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct OnScreen {
    /// The network, as it is laid out.
    pub drawing: Option<Drawing>,
    /// The side of the map in pixels, which decides the range of its colours.
    pub map_side: Option<usize>,
    /// With the paths of any chains.
    pub landscape: Option<(Arc<Landscape>, Vec<Series>)>,
}

/// A figure's data. Drawing it may be slow, and so is left to a job.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Figure {
    Plot(Plot),
    Row(Box<[Plot; 3]>),
    Twins(Box<Twins>),
    /// Any other view.
    View(Subject, Box<Document>, OnScreen),
}

impl OnScreen {
    /// The drawing on screen if it is of this document, or else a settled one.
    fn laid_out(&self, Document { work, .. }: &Document, progress: &Progress) -> Drawing {
        let current = self.drawing.as_ref().filter(|drawing| drawing.is_of(&work.model, work.seed));
        current
            .cloned()
            .unwrap_or_else(|| Drawing::new(&work.model, work.seed, None).advanced_while(|| !progress.is_cancelled()))
    }

    /// The landscape on screen, or else the document's, in its finest grid.
    fn surveyed(&self, document: &Document, progress: &Progress) -> Result<Landscape, Fault> {
        let (survey, grid) = match &self.landscape {
            Some((shown, _)) => (shown.survey.clone(), Some(shown.grid.clone()).filter(|grid| grid.is_final)),
            None => (Survey::new(document).map_err(Fault::new)?, None),
        };
        let grid = grid.map_or_else(|| survey.explore(progress, |_| {}), Ok)?;
        Ok(Landscape::new(survey, grid))
    }
}

fn subgraphs(Document { work, view }: &Document, progress: &Progress) -> Result<SubgraphTable, Fault> {
    let mut table = SubgraphTable::new(&work.model, &work.targets);
    table.sampled = SampledSubgraphs::draw(&work.model, work.seed, view.samples, progress, |_| {})?;
    Ok(table)
}

impl Figure {
    /// `plot` is asked only for the plots that the subject holds.
    pub fn new(subject: Subject, document: &Document, on_screen: OnScreen, mut plot: impl FnMut(Slot) -> Plot) -> Self {
        match subject.slots().next() {
            Some(_) if subject == Subject::Curves => Self::Row(Box::new(Slot::ALL.map(plot))),
            Some(slot) => Self::Plot(plot(slot)),
            None => Self::View(subject, Box::new(document.clone()), on_screen),
        }
    }

    pub fn save(&self, path: &Path, page: &Page, progress: &Progress) -> Result<(), FileError> {
        let dpi = page.dpi.clamp(*RESOLUTIONS_DPI.start(), *RESOLUTIONS_DPI.end());
        let bytes = match FigureFormat::of(path)? {
            FigureFormat::Svg => self.svg(page, progress).map(String::into_bytes),
            FigureFormat::Png => self.svg(page, progress).and_then(|svg| svg::to_png(&svg, dpi)),
            FigureFormat::Csv => self.csv(progress).map(String::into_bytes),
        };
        let bytes = bytes.map_err(|fault| FileError::new(path, fault))?;
        storage::write(path, progress, |file| Ok(file.write_all(&bytes)?))
    }

    /// Refuses a page that is too narrow.
    pub fn check(&self, page: &Page) -> Result<(), Fault> {
        if matches!(self, Self::Row(_)) && !page.is_slide && page.width_mm.is_some_and(|width| width < NARROWEST_ROW) {
            return Err(Fault::new(format!("three plots in a row need a width of at least {NARROWEST_ROW} mm")));
        }
        Ok(())
    }

    pub fn svg(&self, page: &Page, progress: &Progress) -> Result<String, Fault> {
        self.check(page)?;
        let words = if page.has_title { TITLE_HEIGHT + CAPTION_HEIGHT } else { 0.0 };
        let sheets = SheetLayout {
            width: page.width().map(|width| width - 2.0 * padding(page)),
            height: page.is_slide.then_some(SLIDE[1] - 2.0 * SLIDE_PADDING - words),
            palette: page.palette(),
        };
        let (subject, document, on_screen) = match self {
            Self::Plot(plot) => return Ok(printed(sheets.plot(plot.clone()), page)),
            Self::Row(plots) => return Ok(printed(sheets.row(plots), page)),
            Self::Twins(twins) => return Ok(printed(sheets.twins(twins), page)),
            Self::View(subject, document, on_screen) => (subject, document, on_screen),
        };
        // Without a window, use about the map's size in a window of the default size.
        let range_side = on_screen.map_side.unwrap_or(if *subject == Subject::Levels { 280 } else { 480 });
        let Document { work, .. } = document.as_ref();
        let landscape;
        let sheet = match subject {
            Subject::Map => sheets.map(document, range_side),
            Subject::Levels => sheets.levels(document, range_side),
            Subject::Relief => sheets.relief(document),
            Subject::Links => {
                sheets.links(document, Drawing::new(&work.model, work.seed, on_screen.drawing.clone()), range_side)
            }
            Subject::Network => sheets.network(document, on_screen.laid_out(document, progress)),
            Subject::Growth => sheets.growth(document),
            Subject::Subgraphs => sheets.subgraphs(subgraphs(document, progress)?),
            Subject::Landscape => {
                landscape = on_screen.surveyed(document, progress)?;
                sheets.landscape(&landscape, &work.model, on_screen.landscape.as_ref().map_or(&[], |shown| &shown.1))
            }
            _ => sheets.measure(document),
        };
        Ok(printed(sheet, page))
    }

    /// The points of a plot, the matrix of a picture, or the nodes of a graph.
    pub fn csv(&self, progress: &Progress) -> Result<String, Fault> {
        let matrix = |values: &[f64]| -> String {
            let line = |row: &[f64]| row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",") + "\n";
            values.chunks(values.len().isqrt()).map(line).collect()
        };
        let (subject, document, on_screen) = match self {
            Self::Plot(plot) => return Ok(plot.csv()),
            Self::Row(plots) => return Ok(plots.each_ref().map(Plot::csv).join("\n")),
            Self::Twins(twins) => return Ok(twins.csv()),
            Self::View(subject, document, on_screen) => (subject, document, on_screen),
        };
        let model = &document.work.model;
        let of_level = |level: &Model| matrix(&pixel_means(level, &Viewport::whole(level), CSV_MAP_PIXELS));
        Ok(match subject {
            Subject::Map => matrix(&pixel_means(model, &document.view.viewport(model), CSV_MAP_PIXELS)),
            Subject::Levels => levels::shown(model).iter().map(of_level).collect::<Vec<_>>().join("\n"),
            Subject::Relief => matrix(&relief::boxes(model).probabilities),
            Subject::Links | Subject::Network => on_screen.laid_out(document, progress).csv(),
            Subject::Growth => GrowthInputs::new(document).plot().csv(),
            Subject::Subgraphs => subgraphs(document, progress)?.csv(),
            Subject::Landscape => on_screen.surveyed(document, progress)?.grid.csv(),
            _ => matrix(model.measure().probabilities()),
        })
    }
}

fn padding(page: &Page) -> f32 {
    if page.is_slide { SLIDE_PADDING } else { PADDING }
}

/// The SVG of a sheet on its page, with its title and caption if the page has them. On a slide it is centred.
fn printed(Sheet { title, caption, size, draw }: Sheet, page: &Page) -> String {
    let (palette, padding) = (page.palette(), padding(page));
    let (mut words, mut top) = (Vec::new(), padding);
    let width = if page.is_slide { SLIDE[0] - 2.0 * padding } else { size[0] };
    let captions = caption.iter().flat_map(|caption| Font::LABEL.wrapped(caption, width));
    let titles =
        Font::TITLE.wrapped(&title, width).into_iter().map(|line| (line, Font::TITLE, palette.text, TITLE_HEIGHT));
    let lines = titles.chain(captions.map(|line| (line, Font::LABEL, palette.muted, CAPTION_HEIGHT)));
    for (text, font, ink, height) in lines.filter(|_| page.has_title) {
        words.push(Shape::text([padding, top + 8.0], text, Anchor::Start, font, ink));
        top += height;
    }
    let whole = if page.is_slide { SLIDE } else { [size[0] + 2.0 * padding, top + size[1] + padding] };
    let area = Area::sized([(whole[0] - size[0]) / 2.0, (top + whole[1] - padding - size[1]) / 2.0], size);
    let background = Shape::Fill { area: Area::sized([0.0; 2], whole), colour: palette.background };
    svg::document(&title, whole, page, &[vec![background], words, draw(area)].concat())
}

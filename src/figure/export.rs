//! A view as a file: SVG, PNG, or its numbers as CSV.

use std::io::Write as _;
use std::path::Path;

use super::colours::Palette;
use super::growth::GrowthQuestion;
use super::map::{self, Look, Map};
use super::network::Drawing;
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Shape};
use super::subgraphs::{SubgraphTable, TABLE_HEIGHT};
use super::subject::Subject;
use super::{levels, links, measure, relief, svg};
use crate::files::document::Document;
use crate::files::view::{Slot, Stage};
use crate::files::{Fault, FileError, atomic, extension_of};
use crate::model::map::pixel_means;
use crate::model::point::Viewport;
use crate::sample::subgraphs::SampledSubgraphs;
use crate::support::progress::{Progress, to_completion};

const PADDING: f32 = 12.0;
const LINE_HEIGHT: f32 = 22.0;
/// The side of the map in points. It has three pixels to each, as the PNG does.
const SQUARE: f32 = 400.0;
const MAP_PIXELS: usize = 1200;
const CSV_MAP_PIXELS: usize = 256;
const PLOT_SIZE: [f32; 2] = [480.0, 320.0];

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

/// A figure that is ready to be drawn, however long that takes.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Plot(Plot),
    Measure(Document),
    /// With the network as it is laid out on screen, if it is.
    Stage(Stage, Document, Option<Drawing>),
}

/// What goes under the title, and how large it is.
struct Sheet {
    title: String,
    caption: Option<String>,
    size: [f32; 2],
    draw: Box<dyn FnOnce(Area) -> Vec<Shape>>,
}

impl Sheet {
    fn new(title: &str, size: [f32; 2], draw: impl FnOnce(Area) -> Vec<Shape> + 'static) -> Self {
        Self { title: title.to_owned(), caption: None, size, draw: Box::new(draw) }
    }

    fn of_plot(plot: Plot, palette: Palette) -> Self {
        Self::new(&plot.title.clone(), PLOT_SIZE, move |area| plot.shapes(area, &palette))
    }

    fn captioned(self, caption: String) -> Self {
        Self { caption: Some(caption), ..self }
    }

    fn of_measure(Document { work, view }: Document, palette: Palette) -> Self {
        let side = 0.8 * SQUARE;
        Self::new(
            Subject::Measure.label(),
            [side + map::MARGINS[2], side + measure::LENGTHS_HEIGHT + 20.0],
            move |area| {
                let (square, measure) = (Area::sized([area.left, area.top + 6.0], [side; 2]), work.model.measure());
                let mut shapes = measure::shapes(measure, square, view.log_colours, &palette);
                shapes.extend(map::colour_bar(&measure::colour_scale(measure, view.log_colours), square, &palette));
                let foot = [square.centre()[0], area.bottom - 7.0];
                shapes.push(Shape::text(foot, "lengths of the intervals", Anchor::Middle, Font::LABEL, palette.muted));
                shapes
            },
        )
    }

    fn of_stage(stage: Stage, document: &Document, drawing: Option<&Drawing>, palette: Palette) -> Self {
        let (model, view) = (document.work.model.clone(), document.view.clone());
        let look = Look { side: MAP_PIXELS, is_log: view.log_colours, palette, lit: None };
        let title = Subject::of_stage(stage).label();
        let at_k = format!("{title} at k = {}", model.iterations());
        match (stage, view.step) {
            (Stage::Map, _) => {
                let [left, top, right, bottom] = map::MARGINS;
                let map = Map::new(&model, &view.viewport(&model), &look);
                Self::new(&at_k, [left + SQUARE + right, top + SQUARE + bottom], move |area| {
                    map.shapes(Map::square(area), &palette)
                })
            }
            (Stage::Levels, Some(step)) => {
                Self::new(title, [556.0, SQUARE + 22.0], move |area| levels::step(&model, step, area, &look))
            }
            (Stage::Levels, None) => {
                let pictures = levels::pictures(&model, &Look { side: 600, ..look });
                let size = [if pictures.len() == 4 { 412.0 } else { 624.0 }, 456.0];
                Self::new(title, size, move |area| levels::side_by_side(&model, &pictures, area, &palette))
                    .captioned(levels::CAPTION.to_owned())
            }
            (Stage::Relief, _) => {
                let caption = relief::caption(&model);
                Self::new(&at_k, [560.0, SQUARE], move |area| relief::shapes(&model, view.relief, area, &look))
                    .captioned(caption)
            }
            (Stage::Links, _) => {
                let living = Drawing::new(&model, document.work.seed, drawing.cloned()).living;
                let (caption, pair) = (living.caption(), links::pair_on_show(&living, view.pair));
                let draw =
                    move |area| links::shapes(&living, &links::backdrop(&model, &look), pair, None, area, &palette);
                Self::new(title, [500.0, 546.0], draw).captioned(caption)
            }
            (Stage::Network, _) => {
                let drawing = laid_out(document, drawing);
                let caption = drawing.caption();
                Self::new(title, [520.0, 550.0], move |area| drawing.shapes(&view.network, None, area, &palette))
                    .captioned(caption)
            }
            (Stage::Growth, _) => {
                let question = GrowthQuestion::new(document);
                Self::of_plot(question.plot(), palette).captioned(question.caption())
            }
            (Stage::Subgraphs, _) => {
                let table = subgraphs(document);
                Self::new(title, [540.0, TABLE_HEIGHT + 280.0], move |area| {
                    let mut shapes = table.shapes(area, &palette);
                    shapes.extend(table.plot().shapes(area.inset([0.0, TABLE_HEIGHT + PADDING, 0.0, 0.0]), &palette));
                    shapes
                })
            }
        }
    }
}

/// The drawing on screen if it is of this document, or else a settled one.
fn laid_out(Document { work, .. }: &Document, on_screen: Option<&Drawing>) -> Drawing {
    let current = on_screen.filter(|drawing| drawing.is_of(&work.model, work.seed));
    current.cloned().unwrap_or_else(|| Drawing::new(&work.model, work.seed, None).flowed(|| true))
}

fn subgraphs(Document { work, view }: &Document) -> SubgraphTable {
    let mut table = SubgraphTable::new(&work.model);
    table.sampled =
        to_completion(|progress| SampledSubgraphs::draw(&work.model, work.seed, view.samples, progress, |_| {}));
    table
}

impl Figure {
    /// `plot` is asked only if the subject is one of the three plots.
    pub fn new(
        subject: Subject,
        document: &Document,
        drawing: Option<&Drawing>,
        plot: impl FnOnce(Slot) -> Plot,
    ) -> Self {
        match (subject.slot(), Stage::ALL.into_iter().find(|stage| Subject::of_stage(*stage) == subject)) {
            (Some(slot), _) => Self::Plot(plot(slot)),
            (_, Some(stage)) => Self::Stage(stage, document.clone(), drawing.cloned()),
            _ => Self::Measure(document.clone()),
        }
    }

    pub fn save(&self, path: &Path, palette: &Palette, progress: &Progress) -> Result<(), FileError> {
        let bytes = match FigureFormat::of(path)? {
            FigureFormat::Svg => self.svg(palette).into_bytes(),
            FigureFormat::Png => svg::to_png(&self.svg(palette)).map_err(|fault| FileError::new(path, fault))?,
            FigureFormat::Csv => self.csv().into_bytes(),
        };
        atomic::write(path, progress, |file| Ok(file.write_all(&bytes)?))
    }

    pub fn svg(&self, palette: &Palette) -> String {
        let Sheet { title, caption, size, draw } = match self {
            Self::Plot(plot) => Sheet::of_plot(plot.clone(), *palette),
            Self::Measure(document) => Sheet::of_measure(document.clone(), *palette),
            Self::Stage(stage, document, drawing) => Sheet::of_stage(*stage, document, drawing.as_ref(), *palette),
        };
        let area = Area::sized([PADDING, PADDING + LINE_HEIGHT * if caption.is_some() { 2.0 } else { 1.0 }], size);
        let page = [area.right + PADDING, area.bottom + PADDING];
        let mut shapes = vec![
            Shape::Fill { area: Area::sized([0.0; 2], page), colour: palette.background },
            Shape::text([PADDING, PADDING + 8.0], &title, Anchor::Start, Font::TITLE, palette.text),
        ];
        let place = [PADDING, PADDING + 6.0 + LINE_HEIGHT];
        shapes.extend(
            caption.map(|text| {
                Shape::text(place, &text, Anchor::Start, Font::LABEL.fitted(&text, size[0]), palette.muted)
            }),
        );
        shapes.extend(draw(area));
        svg::document(&title, page, &shapes)
    }

    /// The points of a plot, the matrix of a picture, or the nodes of a graph.
    pub fn csv(&self) -> String {
        let matrix = |values: &[f64]| -> String {
            let line = |row: &[f64]| row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",") + "\n";
            values.chunks(values.len().isqrt()).map(line).collect()
        };
        let (stage, document @ Document { work, view }, drawing) = match self {
            Self::Plot(plot) => return plot.csv(),
            Self::Measure(document) => return matrix(document.work.model.measure().probabilities()),
            Self::Stage(stage, document, drawing) => (stage, document, drawing.as_ref()),
        };
        let of_level = |level: &crate::Model| matrix(&pixel_means(level, &Viewport::whole(level), CSV_MAP_PIXELS));
        match stage {
            Stage::Map => matrix(&pixel_means(&work.model, &view.viewport(&work.model), CSV_MAP_PIXELS)),
            Stage::Levels => levels::shown(&work.model).iter().map(of_level).collect::<Vec<_>>().join("\n"),
            Stage::Relief => matrix(&relief::boxes(&work.model).probabilities),
            Stage::Links | Stage::Network => laid_out(document, drawing).csv(),
            Stage::Growth => GrowthQuestion::new(document).plot().csv(),
            Stage::Subgraphs => subgraphs(document).csv(),
        }
    }
}

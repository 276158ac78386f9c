//! Each view, laid out for a file at any width.

use super::colours::Palette;
use super::growth::GrowthInputs;
use super::landscape::Landscape;
use super::map::{self, Map, MapStyle};
use super::measure::{self, Heatmap};
use super::network::Drawing;
use super::page::SMALLEST_TYPE;
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Shape};
use super::series::Series;
use super::subgraphs::{SubgraphTable, TABLE_HEIGHT};
use super::subject::Subject;
use super::twins::{self, Twins};
use super::{legend, levels, links, relief};
use crate::files::document::Document;
use crate::model::Model;

/// A map has about this many pixels to a unit: 350 to the inch.
const PIXELS_PER_UNIT: f32 = 3.0;
const MOST_PIXELS: f32 = 2400.0;
const GAP: f32 = 12.0;

type Draw<'a> = Box<dyn FnOnce(Area) -> Vec<Shape> + 'a>;

/// A view's title, caption and size, and the function that draws it.
pub(super) struct Sheet<'a> {
    pub title: String,
    pub caption: Option<String>,
    pub size: [f32; 2],
    pub draw: Draw<'a>,
}

/// Lays views out as sheets, for one width and palette.
#[derive(Clone, Copy)]
pub(super) struct SheetLayout {
    /// By default each view has its own.
    pub width: Option<f32>,
    /// The height that there is, on a slide.
    pub height: Option<f32>,
    pub palette: Palette,
}

impl<'a> Sheet<'a> {
    fn new(title: &str, size: [f32; 2], draw: impl FnOnce(Area) -> Vec<Shape> + 'a) -> Self {
        Self { title: title.to_owned(), caption: None, size, draw: Box::new(draw) }
    }

    fn captioned(self, caption: String) -> Self {
        Self { caption: Some(caption), ..self }
    }
}

impl SheetLayout {
    /// The chosen width or else the `usual` one, with a height of so many `times` that, and `more`. On a slide it is
    /// narrowed until it fits.
    fn size(self, usual: f32, times: f32, more: f32) -> [f32; 2] {
        let width =
            self.width.unwrap_or(usual).min(self.height.map_or(f32::INFINITY, |height| (height - more) / times));
        [width, (times * width + more).round()]
    }

    /// The same for a view that can take any shape, and so fills a slide.
    fn free_size(self, usual: f32, times: f32, more: f32) -> [f32; 2] {
        self.width.zip(self.height).map_or(self.size(usual, times, more), Into::into)
    }

    /// For a picture `side` units wide, whose colours span what they do at `range_side` pixels.
    fn look(self, document: &Document, side: f32, range_side: usize) -> MapStyle {
        let side = (PIXELS_PER_UNIT * side).clamp(1.0, MOST_PIXELS) as usize;
        MapStyle { side, range_side, is_log: document.view.log_colours, palette: self.palette, lit: None }
    }

    pub fn plot<'a>(self, plot: Plot) -> Sheet<'a> {
        Sheet::new(&plot.title.clone(), self.free_size(480.0, 0.52, 70.0), move |area| plot.shapes(area, &self.palette))
    }

    /// The plots side by side, lettered, under one legend.
    pub fn row(self, plots: &[Plot; 3]) -> Sheet<'_> {
        Sheet::new(Subject::Curves.label(), self.free_size(790.0, 0.22, 70.0), move |area| {
            let mut entries: Vec<_> = plots.iter().flat_map(Plot::legend).collect();
            entries.sort_by_key(|&(name, role)| (role, name));
            entries.dedup();
            let corner = [Plot::data_area(area).left, area.top];
            let (mut shapes, height) = legend::shapes(&entries, corner, area.right - corner[0], &self.palette);
            let pitch = (area.width() + GAP) / 3.0;
            for (index, (plot, letter)) in plots.iter().zip(["a", "b", "c"]).enumerate() {
                let corner = [area.left + index as f32 * pitch, area.top + height + 6.0];
                let inside = Plot::data_area(Area::between(corner, [corner[0] + pitch - GAP, area.bottom]));
                shapes.extend(plot.frame(inside, &self.palette));
                shapes.extend(plot.data_shapes(inside, &self.palette));
                shapes.push(Shape::text(
                    [corner[0] + 2.0, inside.top],
                    letter,
                    Anchor::Start,
                    Font::TITLE,
                    self.palette.text,
                ));
            }
            shapes
        })
    }

    pub fn measure(self, Document { work, view }: &Document) -> Sheet<'_> {
        let below = measure::LENGTHS_HEIGHT + 22.0 - map::MARGINS[2];
        let side = self.size(402.0, 1.0, below)[0] - map::MARGINS[2];
        let has_equal_cells = measure::has_equal_cells(work.model.measure(), side, view);
        let size = self.size(402.0, 1.0, below + if has_equal_cells { measure::BAR_HEIGHT } else { 0.0 });
        Sheet::new(Subject::Measure.label(), size, move |area| {
            let square = Area::sized([area.left, area.top + 6.0], [size[0] - map::MARGINS[2]; 2]);
            let heatmap = Heatmap { has_equal_cells, ..Heatmap::new(work.model.measure(), square, view) };
            let palette = &self.palette;
            let bar = map::colour_bar(&measure::colour_scale(heatmap.measure, view.log_colours), square, true, palette);
            let foot = [square.centre()[0], area.bottom - 7.0];
            let name = Shape::text(foot, "lengths of the intervals", Anchor::Middle, Font::LABEL, palette.muted);
            [heatmap.tiles(palette), heatmap.labels(SMALLEST_TYPE, palette), heatmap.lengths(palette), bar, vec![name]]
                .concat()
        })
    }

    pub fn map(self, document: &Document, range_side: usize) -> Sheet<'_> {
        let ([left, top, right, bottom], model) = (map::MARGINS, &document.work.model);
        let size = self.size(540.0, 1.0, top + bottom - left - right);
        let map =
            Map::new(model, &document.view.viewport(model), &self.look(document, size[0] - left - right, range_side));
        Sheet::new(&at_k(Subject::Map, model), size, move |area| {
            map.shapes(area.inset(map::MARGINS).square(), true, &self.palette)
        })
    }

    pub fn levels(self, document: &Document, range_side: usize) -> Sheet<'_> {
        let (model, title) = (&document.work.model, Subject::Levels.label());
        if let Some(step) = document.view.step {
            let look = self.look(document, 1.0, 1);
            return Sheet::new(title, self.free_size(556.0, 0.77, -6.0), move |area| {
                levels::step(model, step, area, &look)
            });
        }
        let (columns, usual) = if levels::shown(model).len() == 4 { (2.0, 412.0) } else { (3.0, 624.0) };
        let size = self.free_size(usual, 2.0 / columns, 44.0);
        let pictures = levels::pictures(model, &self.look(document, size[0] / columns, range_side));
        Sheet::new(title, size, move |area| levels::side_by_side(model, &pictures, area, &self.palette))
            .captioned(levels::CAPTION.to_owned())
    }

    pub fn relief(self, document: &Document) -> Sheet<'_> {
        let (model, look) = (&document.work.model, self.look(document, 1.0, 1));
        let draw = move |area| relief::shapes(model, document.view.relief, area, &look);
        Sheet::new(&at_k(Subject::Relief, model), self.free_size(560.0, 0.72, 0.0), draw)
            .captioned(relief::caption(model))
    }

    pub fn links(self, document: &Document, drawing: Drawing, range_side: usize) -> Sheet<'_> {
        let (living, size) = (drawing.living, self.free_size(500.0, 1.0, 46.0));
        let (caption, pair) = (living.caption(), links::pair_on_show(&living, document.view.pair));
        let backdrop = links::whole_backdrop(&document.work.model, &self.look(document, size[0], range_side));
        let draw = move |area| links::shapes(&living, &backdrop, pair, None, area, &self.palette);
        Sheet::new(Subject::Links.label(), size, draw).captioned(caption)
    }

    pub fn network(self, document: &Document, drawing: Drawing) -> Sheet<'_> {
        let caption = drawing.caption();
        let draw = move |area| drawing.shapes(&document.view.network, None, area, &self.palette);
        Sheet::new(Subject::Network.label(), self.free_size(520.0, 1.0, 30.0), draw).captioned(caption)
    }

    pub fn twins(self, figure: &Twins) -> Sheet<'_> {
        let ([title, caption], size) =
            (figure.words(), self.size(790.0, 0.5, twins::HEADING_HEIGHT - twins::GAP / 2.0));
        let panes = figure.panes(&self.look(&figure.document, size[0] / 2.0, 480));
        Sheet::new(&title, size, move |area| twins::shapes(&panes, area, &self.palette)).captioned(caption)
    }

    pub fn growth(self, document: &Document) -> Sheet<'_> {
        let question = GrowthInputs::new(document);
        self.plot(question.plot()).captioned(question.caption())
    }

    pub fn subgraphs<'a>(self, table: SubgraphTable) -> Sheet<'a> {
        Sheet::new(Subject::Subgraphs.label(), self.free_size(540.0, 0.35, TABLE_HEIGHT + 90.0), move |area| {
            let plot = table.plot().shapes(area.inset([0.0, TABLE_HEIGHT + GAP, 0.0, 0.0]), &self.palette);
            [table.shapes(area, &self.palette), plot].concat()
        })
    }

    pub fn landscape<'a>(self, landscape: &'a Landscape, model: &'a Model, paths: &'a [Series]) -> Sheet<'a> {
        let size = if landscape.survey.axes.len() == 2 {
            self.size(540.0, 0.85, -60.0)
        } else {
            self.free_size(480.0, 0.52, 50.0)
        };
        Sheet::new(&landscape.title(), size, move |area| {
            let entries: Vec<_> = paths.iter().map(|path| (path.name.as_str(), path.role)).collect();
            let (key, height) =
                legend::shapes(&entries, [landscape.data_area(area).left, area.top], area.width(), &self.palette);
            let below = area.inset([0.0, if paths.is_empty() { 0.0 } else { height }, 0.0, 0.0]);
            [key, landscape.shapes(model, paths, below, &self.palette)].concat()
        })
    }
}

fn at_k(subject: Subject, model: &Model) -> String {
    format!("{} at k = {}", subject.label(), model.iterations())
}

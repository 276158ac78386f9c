//! `mfng figure`

use std::path::PathBuf;

use super::terminal::notify;
use super::{Failure, Outcome, compare, open_model, whole, whole_within};
use crate::figure::analysis::{Analysis, Question, Sampled};
use crate::figure::curves::Curves;
use crate::figure::export::{Figure, FigureFormat, OnScreen};
use crate::figure::landscape::survey::Survey;
use crate::figure::page::{Page, RESOLUTIONS_DPI, WIDTHS_MM};
use crate::figure::series::Role;
use crate::figure::subject::Subject;
use crate::files::document::Document;
use crate::files::storage;
use crate::files::view::{ClusteringMode, GrowthPlot, Height, LandscapeView, Theories};
use crate::model::knob::Knob;
use crate::sample::ensemble::{Ensemble, MAX_SAMPLES};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scale {
    Linear,
    Log,
}

/// Draw a view of a model as SVG or PNG, or write its numbers as CSV; no display is needed
#[derive(clap::Args)]
#[command(
    after_help = "What is not set here follows the view that the explorer saved in the model file.\n\nExamples:\n  mfng figure degree model.json -o degree.svg --x log --y log --bins log --width-mm 85\n  mfng figure landscape model.json --across p1,2 --up k --value transitivity -o landscape.png"
)]
pub(super) struct DrawFigure {
    /// What to draw
    #[arg(value_enum)]
    view: Subject,
    /// A model file
    model: PathBuf,
    /// A .svg, .png or .csv file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many graphs to draw for the dots; 0 for none [default: the model file's, or 100]
    #[arg(long, value_name = "S", value_parser = whole_within(0, MAX_SAMPLES.into()))]
    samples: Option<u64>,
    /// The same seed gives the same dots [default: the model file's, or 1]
    #[arg(long, value_name = "S", value_parser = whole)]
    seed: Option<u64>,
    /// Which formulas to draw
    #[arg(long, value_enum)]
    theory: Option<Theories>,
    /// The scale of a plot's horizontal axis
    #[arg(long, value_enum, value_name = "SCALE")]
    x: Option<Scale>,
    /// The scale of a plot's vertical axis
    #[arg(long, value_enum, value_name = "SCALE")]
    y: Option<Scale>,
    /// Whether degrees are pooled into bins that widen
    #[arg(long, value_enum, value_name = "SCALE")]
    bins: Option<Scale>,
    /// The scale of a map's colours
    #[arg(long, value_enum, value_name = "SCALE")]
    colours: Option<Scale>,
    /// Which clustering plot to draw
    #[arg(long, value_enum, value_name = "PLOT")]
    clustering: Option<ClusteringMode>,
    /// Which growth plot to draw
    #[arg(long, value_enum, value_name = "PLOT")]
    growth: Option<GrowthPlot>,
    /// Draw the degree distribution as the stack of its components
    #[arg(long)]
    components: bool,
    /// Draw the measure's cells all alike, with the lengths as a bar
    #[arg(long)]
    equal_cells: bool,
    /// The landscape's horizontal knob: pA,B (a cell), lA (a length), k or N, with A and B counted from 1
    #[arg(long, value_name = "KNOB")]
    across: Option<Knob>,
    /// Its vertical knob. With --across alone, the landscape is a line
    #[arg(long, value_name = "KNOB")]
    up: Option<Knob>,
    /// What the landscape maps: a number of `analyze`, or `energy` if the file has targets
    #[arg(long, value_name = "NAME", value_parser = height)]
    value: Option<Height>,
    /// The printed width in millimetres. Type is 7 to 9 points at any width
    #[arg(long, value_name = "W", value_parser = width)]
    width_mm: Option<f64>,
    /// The resolution of a PNG, which the file records
    #[arg(long, default_value_t = Page::default().dpi, value_parser = whole_within(*RESOLUTIONS_DPI.start(), *RESOLUTIONS_DPI.end()))]
    dpi: u64,
    /// Put a title above the figure
    #[arg(long)]
    title: bool,
    /// Light on dark, for slides
    #[arg(long)]
    dark: bool,
}

fn height(text: &str) -> Result<Height, String> {
    let names = || Height::all().map(Height::key).collect::<Vec<_>>().join(", ");
    Height::all().find(|height| height.key() == text).ok_or_else(|| format!("the names are {}", names()))
}

fn width(text: &str) -> Result<f64, String> {
    let complaint = || format!("it must be a number from {} to {}", WIDTHS_MM.start(), WIDTHS_MM.end());
    text.parse().ok().filter(|width| WIDTHS_MM.contains(width)).ok_or_else(complaint)
}

impl DrawFigure {
    pub fn run(self, budget: Budget) -> Outcome {
        FigureFormat::of(&self.output).map_err(|error| Failure::BadUsage(error.to_string()))?;
        let Document { mut work, mut view } = open_model(&self.model)?;
        work.seed = self.seed.unwrap_or(work.seed);
        storage::check_writable(&self.output)?;
        let set =
            |is_log: &mut bool, scale: Option<Scale>| *is_log = scale.map_or(*is_log, |scale| scale == Scale::Log);
        set(&mut view.log_colours, self.colours);
        view.samples = self.samples.map_or(view.samples, |samples| samples as u32);
        view.theory = self.theory.unwrap_or(view.theory);
        view.clustering_mode = self.clustering.unwrap_or(view.clustering_mode);
        for slot in self.view.slots() {
            let plot = view.plot_mut(slot);
            set(&mut plot.log_x, self.x);
            set(&mut plot.log_y, self.y);
            set(&mut plot.log_bins, self.bins);
        }
        view.components |= self.components;
        view.growth.plot = self.growth.unwrap_or(view.growth.plot);
        view.equal_cells |= self.equal_cells;
        let saved = view.landscape;
        view.landscape = LandscapeView {
            across: self.across.unwrap_or(saved.across),
            up: self.up.or(saved.up.filter(|_| self.across.is_none())),
            value: self.value.unwrap_or(saved.value),
            zoom: saved.zoom.filter(|_| self.across.or(self.up).is_none()),
        };
        let document = Document { work, view };
        if self.view == Subject::Landscape {
            Survey::new(&document).map_err(Failure::BadInput)?;
        }
        let Document { work, view } = &document;
        let mut numbers = None;
        let figure = Figure::new(self.view, &document, OnScreen::default(), |slot| {
            let (analysis, sampled) = numbers.get_or_insert_with(|| theory_and_dots(&document, budget));
            let sampled = sampled.as_ref().map(|sampled| (sampled, Role::Sampled));
            Curves { analysis, sampled, targets: &work.compared_targets(), view }.plot(slot)
        });
        let page = Page { width_mm: self.width_mm, dpi: self.dpi, has_title: self.title, is_dark: self.dark };
        Ok(figure.save(&self.output, &page, &Progress::default())?)
    }
}

fn theory_and_dots(document @ Document { work, view }: &Document, budget: Budget) -> (Analysis, Option<Sampled>) {
    let analysis = Analysis::new(Question::new(&work.model, &work.targets, view));
    let sampled = dots(document, &analysis, budget);
    if let Err(Failure::BadInput(cause)) = &sampled {
        notify(&format!("The figure has no dots: {cause}."));
    }
    (analysis, sampled.ok().flatten())
}

fn dots(Document { work, view }: &Document, analysis: &Analysis, budget: Budget) -> Result<Option<Sampled>, Failure> {
    if view.samples == 0 {
        return Ok(None);
    }
    let mut ensemble = Ensemble::new(&work.model, work.seed, &analysis.binnings, budget)?;
    if ensemble.is_streamed {
        return Err(Failure::BadInput("its graphs are past the memory budget (--memory raises it)".to_owned()));
    }
    compare::draw(&mut ensemble, view.samples)?;
    Ok(Some(Sampled::of(&ensemble, &analysis.binnings)))
}

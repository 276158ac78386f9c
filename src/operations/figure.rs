//! A figure of a saved model, with its dots sampled, as the command line and Python ask for it.

use crate::figure::analysis::{Analysis, AnalysisInputs, Sampled};
use crate::figure::curves::Curves;
use crate::figure::export::{Figure, OnScreen};
use crate::figure::landscape::survey::Survey;
use crate::figure::page::{Page, RESOLUTIONS_DPI, WIDTHS_MM};
use crate::figure::series::Role;
use crate::figure::subject::Subject;
use crate::files::document::Document;
use crate::files::view::{ClusteringMode, GrowthPlot, Height, LandscapeView, Theories};
use crate::files::{Fault, Setting};
use crate::model::knob::Knob;
use crate::sample::ensemble::{Ensemble, MAX_SAMPLES};
use crate::support::budget::Budget;
use crate::support::numbers::{whole_argument as whole, whole_argument_within as whole_within};
use crate::support::progress::Progress;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scale {
    Linear,
    Log,
}

// What to change in the view that the model file holds. Clap would print a doc comment here as help.
#[derive(clap::Args)]
pub(crate) struct FigureOptions {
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
    /// Draw the measure's cells all alike, even if no box is too thin to read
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
    #[command(flatten)]
    pub page: PageOptions,
}

#[derive(clap::Args)]
pub(crate) struct PageOptions {
    /// The printed width in millimetres. On paper, type is 7 to 9 points at any width
    #[arg(long, value_name = "W", value_parser = width)]
    width_mm: Option<f64>,
    /// The resolution of a PNG, which the file records
    #[arg(long, default_value_t = Page::default().dpi, value_parser = whole_within(*RESOLUTIONS_DPI.start(), *RESOLUTIONS_DPI.end()))]
    dpi: u64,
    /// Put a title above the figure
    #[arg(long)]
    title: bool,
    /// Make it 16:9, with type that reads from the back of a room
    #[arg(long)]
    slide: bool,
    /// Light on dark
    #[arg(long)]
    dark: bool,
}

impl PageOptions {
    pub fn page(&self) -> Page {
        Page { width_mm: self.width_mm, dpi: self.dpi, has_title: self.title, is_dark: self.dark, is_slide: self.slide }
    }
}

fn height(text: &str) -> Result<Height, String> {
    let names = || Height::all().map(Height::key).collect::<Vec<_>>().join(", ");
    Height::all().find(|height| height.key() == text).ok_or_else(|| format!("the names are {}", names()))
}

fn width(text: &str) -> Result<f64, String> {
    let complaint = || format!("it must be a number from {} to {}", WIDTHS_MM.start(), WIDTHS_MM.end());
    text.parse().ok().filter(|width| WIDTHS_MM.contains(width)).ok_or_else(complaint)
}

impl FigureOptions {
    /// The figure, and why it has no dots if it should have them.
    pub fn figure(
        &self,
        subject: Subject,
        document: Document,
        budget: Budget,
        progress: &Progress,
    ) -> Result<(Figure, Option<Fault>), Fault> {
        let document = self.applied_to(subject, document);
        if subject == Subject::Landscape {
            Survey::new(&document).map_err(Fault::new)?;
        }
        let Document { work, view } = &document;
        let mut numbers = None;
        let figure = Figure::new(subject, &document, OnScreen::default(), |slot| {
            let (analysis, sampled) = numbers.get_or_insert_with(|| {
                let analysis = Analysis::new(AnalysisInputs::new(&work.model, &work.targets, view));
                let sampled = dots(&document, &analysis, budget, progress);
                (analysis, sampled)
            });
            let sampled = sampled.iter().flatten().next().map(|sampled| (sampled, Role::Sampled));
            Curves { analysis, sampled, name: work.name.as_deref(), targets: &work.compared_targets(), view }.plot(slot)
        });
        progress.check()?;
        Ok((figure, numbers.and_then(|(_, sampled)| sampled.err())))
    }

    fn applied_to(&self, subject: Subject, Document { mut work, mut view }: Document) -> Document {
        work.seed = self.seed.unwrap_or(work.seed);
        let set =
            |is_log: &mut bool, scale: Option<Scale>| *is_log = scale.map_or(*is_log, |scale| scale == Scale::Log);
        set(&mut view.log_colours, self.colours);
        view.samples = self.samples.map_or(view.samples, |samples| samples as u32);
        view.theory = self.theory.unwrap_or(view.theory);
        view.clustering_mode = self.clustering.unwrap_or(view.clustering_mode);
        for slot in subject.slots() {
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
        Document { work, view }
    }
}

fn dots(
    Document { work, view }: &Document,
    analysis: &Analysis,
    budget: Budget,
    progress: &Progress,
) -> Result<Option<Sampled>, Fault> {
    if view.samples == 0 {
        return Ok(None);
    }
    let mut ensemble = Ensemble::new(&work.model, work.seed, &analysis.binnings, budget)?;
    if ensemble.is_streamed {
        return Err(Fault::new("its graphs are past the memory budget").remedied_by(Setting::Memory));
    }
    ensemble.grow_to(view.samples, progress, |_| {})?;
    Ok(Some(Sampled::of(&ensemble, &analysis.binnings)))
}

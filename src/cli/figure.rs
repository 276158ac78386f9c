//! `mfng figure`

use std::path::PathBuf;

use super::terminal::notify;
use super::{Failure, Outcome, compare, open_model, whole, whole_within};
use crate::figure::analysis::{Analysis, Question, Sampled};
use crate::figure::colours::Palette;
use crate::figure::curves::Curves;
use crate::figure::export::{Figure, FigureFormat};
use crate::figure::series::Role;
use crate::figure::subject::Subject;
use crate::files::atomic;
use crate::files::document::Document;
use crate::files::view::{ClusteringMode, GrowthPlot, Theories};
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
    after_help = "What is not set here follows the view that the explorer saved in the model file.\n\nExample:\n  mfng figure degree model.json -o degree.svg --x log --y log --bins log"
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
    /// Light on dark, for slides
    #[arg(long)]
    dark: bool,
}

impl DrawFigure {
    pub fn run(self, budget: Budget) -> Outcome {
        FigureFormat::of(&self.output).map_err(|error| Failure::BadUsage(error.to_string()))?;
        let Document { mut work, mut view } = open_model(&self.model)?;
        work.seed = self.seed.unwrap_or(work.seed);
        atomic::check_writable(&self.output)?;
        let set =
            |is_log: &mut bool, scale: Option<Scale>| *is_log = scale.map_or(*is_log, |scale| scale == Scale::Log);
        set(&mut view.log_colours, self.colours);
        view.samples = self.samples.map_or(view.samples, |samples| samples as u32);
        view.theory = self.theory.unwrap_or(view.theory);
        view.clustering_mode = self.clustering.unwrap_or(view.clustering_mode);
        if let Some(plot) = self.view.slot().map(|slot| view.plot_mut(slot)) {
            set(&mut plot.log_x, self.x);
            set(&mut plot.log_y, self.y);
            set(&mut plot.log_bins, self.bins);
        }
        view.components |= self.components;
        view.growth.plot = self.growth.unwrap_or(view.growth.plot);
        let document = Document { work, view };
        let Document { work, view } = &document;
        let figure = Figure::new(self.view, &document, None, |slot| {
            let analysis = Analysis::new(Question::new(&work.model, &work.targets, view));
            let sampled = match dots(&document, &analysis, budget) {
                Err(Failure::BadInput(cause)) => {
                    notify(&format!("The figure has no dots: {cause}."));
                    None
                }
                drawn => drawn.ok().flatten(),
            };
            Curves {
                analysis: &analysis,
                sampled: sampled.as_ref().map(|sampled| (sampled, Role::Sampled)),
                targets: &work.compared_targets(),
                view,
            }
            .plot(slot)
        });
        Ok(figure.save(&self.output, if self.dark { &Palette::DARK } else { &Palette::LIGHT }, &Progress::default())?)
    }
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

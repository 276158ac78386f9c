//! `mfng figure`

use std::path::PathBuf;

use super::terminal::{notify, watch};
use super::{Failure, Outcome, open_model};
use crate::figure::export::FigureFormat;
use crate::figure::subject::Subject;
use crate::files::storage;
use crate::operations::figure::FigureOptions;
use crate::support::budget::Budget;
use crate::support::progress::Progress;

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
    #[command(flatten)]
    options: FigureOptions,
}

impl DrawFigure {
    pub fn run(self, budget: Budget) -> Outcome {
        FigureFormat::of(&self.output).map_err(|error| Failure::BadUsage(error.to_string()))?;
        let (document, progress) = (open_model(&self.model)?, Progress::default());
        storage::check_writable(&self.output)?;
        let (figure, missing_dots) =
            watch("Sampling", &progress, || self.options.figure(self.view, document, budget, &progress))?;
        if let Some(Failure::BadInput(cause)) = missing_dots.map(Failure::from) {
            notify(&format!("The figure has no dots: {cause}."));
        }
        Ok(figure.save(&self.output, &self.options.page(), &progress)?)
    }
}

//! `mfng fit`

mod report;
mod targets;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use self::report::Report;
use super::signals::interruptible;
use super::terminal::{notify, with_bar};
use super::{Failure, Outcome, open_model, whole, whole_within};
use crate::files::document::Document;
use crate::files::{self, Reading, storage};
use crate::fit::annealer::Annealer;
use crate::fit::card::Card;
use crate::fit::driver;
use crate::fit::schedule::ROUNDS;
use crate::fit::settings::{Energy, MAX_STEPS, Method, Search, Settings};
use crate::fit::target::{Target, has_network};
use crate::model::{Form, Measure, Model};
use crate::sample::structure::SampledStructure;
use crate::support::budget::Budget;
use crate::support::numbers::parse_typed;
use crate::support::progress::{Progress, to_completion};

const DEFAULT_NODES: u64 = 10_000;
const DEFAULT_SECONDS: f64 = 4.5;
const NETWORK_SECONDS: f64 = 9.0;

/// Anneal a measure towards targets, and save the best model found
#[derive(clap::Args)]
#[command(after_help = "Ctrl-C or SIGTERM stops early and still saves the best model.\n\nExamples:\n  \
    mfng fit --degrees 'd^-2' --range 1..200 --free -o model.json\n  \
    mfng fit --network edges.csv -o model.json\n  \
    mfng fit --value mean_degree=8 --value assortativity=-0.2 --free -o model.json")]
pub(super) struct Fit {
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// m, the number of boxes [default: found by search]
    #[arg(long, value_name = "M", value_parser = whole)]
    boxes: Option<u64>,
    /// k, the number of iterations [default: found by search]
    #[arg(long, value_name = "K", value_parser = whole)]
    iterations: Option<u64>,
    /// N, the number of nodes [default: 10,000, or found by search for --network]
    #[arg(long, value_name = "N", value_parser = whole)]
    nodes: Option<u64>,
    /// Let each probability be anything from 0 to 1; they otherwise sum to 1, as in the paper
    #[arg(long)]
    free: bool,
    /// Start from this model, with its locks, steps and other settings, and its targets if none are given
    #[arg(long, value_name = "MODEL")]
    start: Option<PathBuf>,
    /// How long to anneal at most [default: 4.5, or 9 for --network]
    #[arg(long, value_name = "S", value_parser = seconds, conflicts_with = "steps")]
    seconds: Option<f64>,
    /// How many steps each chain takes at most; with a seed, the result is the same on any number of threads
    #[arg(long, value_name = "S", value_parser = whole_within(1, MAX_STEPS))]
    steps: Option<u64>,
    /// How to anneal [default: replicas]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// What to minimise [default: likeness, or paper for the classic method]
    #[arg(long, value_enum)]
    energy: Option<Energy>,
    /// The first and last temperature, such as 0.01..1e-5 [default: set from the energy]
    #[arg(long, value_name = "A..B", value_parser = targets::range)]
    temperature: Option<[f64; 2]>,
    /// Seeds the moves [default: 1]
    #[arg(long, value_name = "S", value_parser = whole)]
    seed: Option<u64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    targets: targets::Targets,
}

fn seconds(text: &str) -> Result<f64, String> {
    parse_typed(text)
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e9)
        .ok_or_else(|| "expected a positive number of seconds, up to 1e9".to_owned())
}

impl Fit {
    pub fn run(self, budget: Budget) -> Outcome {
        let (targets, read) = self.targets.read(Reading { budget, progress: &Progress::default() })?;
        let mut document = self.document(targets)?;
        let work = &mut document.work;
        let annealer = Annealer::new(&work.problem())?;
        storage::check_writable(&self.output)?;
        let (progress, began) = (interruptible(), Instant::now());
        let seconds =
            self.seconds.unwrap_or(if has_network(&work.targets) { NETWORK_SECONDS } else { DEFAULT_SECONDS });
        let mut annealer = with_bar("Annealing", &progress, |bar| {
            let observe = |annealer: &mut Annealer| {
                progress.set_fraction(f64::from(annealer.round()) / f64::from(ROUNDS));
                if !bar.is_hidden() {
                    bar.set_message(format!("(best {:.4})", annealer.best(&progress).energy));
                }
            };
            match work.fit.steps {
                Some(steps) => driver::run_steps(annealer, steps, &progress, observe),
                None => driver::run_for(annealer, Duration::from_secs_f64(seconds), &progress, observe),
            }
        });
        if progress.is_cancelled() {
            notify("Interrupted. The best model so far is saved.");
        }
        let best = annealer.result(&progress);
        work.take_fitted(best.model);
        files::write_document(&self.output, &document)?;
        let work = &document.work;
        let mut card = Card::new(&work.model, &work.compared_targets())?;
        if card.needs_samples() {
            let sampled = to_completion(|progress| SampledStructure::draw(&work.model, work.seed, budget, progress));
            card = card.with_samples(sampled.as_ref());
        }
        let report = Report { work, read, card, energy: best.energy, steps: annealer.step(), time: began.elapsed() };
        report.print(&self.output, self.json)
    }

    /// The starting model with its targets and settings.
    fn document(&self, targets: Vec<Target>) -> Result<Document, Failure> {
        let mut document = match &self.start {
            Some(path) => open_model(path)?,
            None => {
                let mut document = Document::new(Model::new(Measure::uniform(4, Form::Normalized), 3, DEFAULT_NODES)?);
                document.work.fit.search = Search { boxes: true, iterations: true, ..Search::default() };
                document
            }
        };
        // A network widens the search, unless the starting file was set up for a fit and says what to search.
        let is_set_up =
            self.start.is_some() && (document.work.fit != Settings::default() || !document.work.targets.is_empty());
        let saved_search = is_set_up.then_some(document.work.fit.search);
        for target in &targets {
            document.aim_at(target.goal.clone());
        }
        let work = &mut document.work;
        work.fit.search = saved_search.unwrap_or(work.fit.search);
        if !targets.is_empty() {
            work.targets = targets;
        }
        if work.targets.is_empty() {
            return Err(Failure::BadUsage(
                "give a target: --degrees, --clustering, --clustering-by-degree, --annd, --value or --network"
                    .to_owned(),
            ));
        }
        work.model = self.sized(&work.model)?;
        let fit = &mut work.fit;
        fit.search.boxes &= self.boxes.is_none();
        fit.search.iterations &= self.iterations.is_none();
        fit.search.nodes &= self.nodes.is_none();
        fit.method = self.method.unwrap_or(fit.method);
        fit.energy = self.energy.or(fit.energy);
        fit.steps = self.steps.or(fit.steps).filter(|_| self.seconds.is_none());
        fit.temperatures = self.temperature.or(fit.temperatures);
        work.seed = self.seed.unwrap_or(work.seed);
        Ok(document)
    }

    fn sized(&self, model: &Model) -> Result<Model, Failure> {
        let mut measure = model.measure().with_form(if self.free { Form::Free } else { model.measure().form() });
        if let Some(boxes) = self.boxes {
            if !(1..=crate::model::MAX_BOXES as u64).contains(&boxes) {
                return Err(Failure::BadInput(format!("--boxes is {boxes}, but must be from 1 to 32")));
            }
            measure = measure.with_boxes(boxes as usize);
        }
        let iterations =
            self.iterations.map_or(model.iterations(), |iterations| u32::try_from(iterations).unwrap_or(u32::MAX));
        Ok(Model::new(measure, iterations, self.nodes.unwrap_or(model.nodes()))?)
    }
}

//! Whether the sizes of a model can hold its targets, and which sizes can. A short trial fit finds out.

use rayon::prelude::*;

use super::advice::{Advice, Remedy, obstacle};
use super::candidates::Candidate;
use super::card::Verdict;
use super::chain::Chain;
use super::request::Problem;
use super::settings::{Search, Settings};
use super::starts::Starts;
use super::target::has_network;
use crate::model::{Form, Model};
use crate::support::progress::Progress;
use crate::support::random::{self, Purpose};

/// The chains and steps of a trial. A quick one that ends close settles the matter, and only a thorough one says no.
const QUICK: (u64, u64) = (4, 1500);
const THOROUGH: (u64, u64) = (12, 8000);
/// A model with more classes of rows is too slow to try: at once, and in the background.
const MOST_CLASSES: [u64; 2] = [130, 1500];

/// Sizes that would bring a fit closer than those of `problem`, if it keeps its own.
pub(crate) fn offer(problem: &Problem, progress: &Progress) -> Option<Advice> {
    let (start, targets) = (&problem.start, problem.settings.as_compared(&problem.targets));
    let is_open = problem.search() != Search::default() || has_network(&targets) || start.classes() > MOST_CLASSES[1];
    let obstacle = obstacle(start, &targets).filter(|_| !problem.search().nodes);
    if obstacle.is_some() || is_open || !problem.settings.locks.is_empty() {
        return obstacle;
    }
    let own = |effort| Some(trial(problem, start, Search::default(), effort, progress)?.verdict);
    let own = own(QUICK).filter(|verdict| *verdict == Verdict::Close).or_else(|| own(THOROUGH))?;
    if own == Verdict::Close {
        return None;
    }
    let of_paper = [3, 4].map(|boxes| (Remedy::paper(boxes, 3).applied_to(start), Search::default()));
    let searches =
        [false, true].map(|form| (start.clone(), Search { boxes: true, iterations: true, nodes: false, form }));
    let mut tried = Vec::new();
    for (start, search) in of_paper.into_iter().chain(searches) {
        let candidate = trial(problem, &start, search, THOROUGH, progress)?;
        let will_do = candidate.verdict == Verdict::Close && candidate.found.model.iterations() > 1;
        tried.push(candidate);
        if will_do {
            break;
        }
    }
    let best = tried.into_iter().min_by(Candidate::rank).filter(|best| best.verdict < own)?;
    let reason = format!("A trial at these sizes gave only a {own} fit, and at others a {} one.", best.verdict);
    Some(Advice { reason, remedy: Some(Remedy::sizes_of(&best.found.model)) })
}

/// Whether the start is a multifractal whose sizes plainly hold the targets. It answers within a frame or two.
pub(crate) fn is_in_reach(problem: &Problem) -> bool {
    let start = &problem.start;
    start.iterations() >= 3
        && start.classes() <= MOST_CLASSES[0]
        && trial(problem, start, Search::default(), QUICK, &Progress::default())
            .is_some_and(|best| best.verdict == Verdict::Close)
}

/// The best that a few chains find by basin hopping. `None` if the problem is not valid, or the trial is cancelled.
fn trial(
    problem: &Problem,
    start: &Model,
    search: Search,
    (chains, steps): (u64, u64),
    progress: &Progress,
) -> Option<Candidate> {
    let search = Search { form: search.form && start.measure().form() == Form::Normalized, ..search };
    let problem = Problem {
        start: start.clone(),
        targets: problem.settings.as_compared(&problem.targets),
        settings: Settings { search: Some(search), ..Settings::default() },
        seed: problem.seed,
    };
    let (evaluator, starts) = (problem.evaluator().ok()?, Starts::new(&problem));
    let run = |index: u64| {
        let mut generator = random::stream(problem.seed, Purpose::Annealing, 2 + index);
        let space = starts.random(index.is_multiple_of(4), &mut generator);
        let mut chain = Chain::new(space, evaluator.clone(), generator);
        (0..steps).take_while(|_| !progress.is_cancelled()).for_each(|_| chain.hop(&starts));
        Candidate::judged(0, chain.best, &problem, &starts)
    };
    let found: Vec<Candidate> = (0..chains).into_par_iter().map(run).collect();
    found.into_iter().min_by(Candidate::rank).filter(|_| !progress.is_cancelled())
}

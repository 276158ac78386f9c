//! Starting points for chains and descents: random models, and kicks, which are large random moves from a good model.

use std::ops::RangeInclusive;

use rand::RngExt as _;
use rand::seq::IndexedRandom as _;

use super::evaluator::ScoredModel;
use super::moves::{normal, spread_size};
use super::request::Problem;
use super::schedule::between;
use super::settings::{Energy, Locks, Search};
use super::space::{Position, Space};
use super::target::{Goal, wanted_mean_degree, weighted};
use crate::model::{Form, Measure, Model, class_count};
use crate::support::random::Generator;

/// Bounds k for few boxes, where the limit on classes does not.
const MOST_SEARCHED_ITERATIONS: u32 = 24;
/// With far more rows than nodes, a graph takes minutes to draw. So a network's fit has at most so many rows, or so many
/// for each linked node.
const MOST_ROWS: f64 = 2.7e8;
const MOST_ROWS_PER_LINKED: f64 = 30.0;
/// A fit may add isolated nodes to a network, but each sample has to place them all.
pub(super) const MOST_NODES_PER_LINKED: f64 = 10.0;
/// The range of m for starts with k = 1, where each box adds one peak to the degrees and a long tail needs many. The
/// normalized form gets sparser with each iteration, so some targets can be reached only at k = 1.
const BOXES_AT_ONE_LEVEL: RangeInclusive<usize> = 8..=16;

/// What a level costs, as a share of the energy; and what it costs that k = 2 hardly looks fractal.
const PRICE_OF_A_LEVEL: f64 = 0.005;
const PRICE_OF_TWO_LEVELS: f64 = 0.25;

/// The probability that a kick is a fresh random start; and, if it is not, that it changes m or k by one.
const FRESH_KICKS: f64 = 0.1;
const RESIZING_KICKS: f64 = 0.5;
/// A kick raises all cells to within this many natural logarithms of the largest, since smaller ones have no gradient
/// to recover by. A redrawn cell lies within the second depth.
const DEAD_DEPTH: f64 = 9.0;
const REDRAWN_DEPTH: f64 = 5.0;

/// What a search is for, which decides the sizes worth trying. Larger models fit a little better, and take far longer.
#[derive(Clone, Copy, PartialEq)]
enum TargetKind {
    PaperEnergy,
    Curves,
    Network,
}

impl TargetKind {
    /// The range of m for a random start. Kicks may go one box further.
    fn boxes(self) -> RangeInclusive<usize> {
        // A network sets so many targets at once that few boxes never win.
        match self {
            Self::PaperEnergy => 2..=5,
            Self::Curves => 2..=6,
            Self::Network => 4..=10,
        }
    }

    /// The share of the energy that one more box must save. Less cannot be seen on one curve, but can on a network's
    /// three.
    fn price_of_a_box(self) -> f64 {
        if self == Self::Network { 0.01 } else { 0.08 }
    }

    /// The most classes in a random start. Kicks may go to 1.5 times that. A larger look-alike needs more levels to
    /// keep its clustering.
    fn most_classes(self, scale: f64) -> u64 {
        if self == Self::Network { (400.0 * (1.0 + scale.log10().max(0.0))) as u64 } else { 200 }
    }
}

pub(super) struct Starts {
    start: Model,
    search: Search,
    locks: Locks,
    kind: TargetKind,
    most_classes: u64,
    most_rows: f64,
    /// The least and greatest N, if it is searched.
    nodes: Option<[f64; 2]>,
    /// The mean degree that the targets ask for, if they determine it.
    mean_degree: Option<f64>,
}

impl Starts {
    pub fn new(problem: &Problem) -> Self {
        let (Problem { start, targets, settings, .. }, search) = (problem, problem.search());
        let linked = weighted(targets).find_map(Goal::linked_nodes);
        let nodes = start.nodes() as f64;
        let range = linked.map_or([(nodes / 1e3).max(2.0), (nodes * 1e3).min(1e18)], |linked| {
            [linked.max(2.0), MOST_NODES_PER_LINKED * linked.max(2.0)]
        });
        let kind = match settings.energy() {
            _ if linked.is_some() => TargetKind::Network,
            Energy::Paper => TargetKind::PaperEnergy,
            Energy::Likeness => TargetKind::Curves,
        };
        Self {
            start: start.clone(),
            search,
            locks: settings.locks.clone(),
            kind,
            most_classes: kind.most_classes(weighted(targets).map(Goal::scale).fold(1.0, f64::max)),
            most_rows: linked.map_or(f64::INFINITY, |linked| MOST_ROWS.max(MOST_ROWS_PER_LINKED * linked)),
            nodes: search.nodes.then_some(range),
            mean_degree: wanted_mean_degree(targets, start.nodes()),
        }
    }

    pub fn space(&self, model: &Model) -> Space {
        Space::new(model, &self.locks, self.nodes)
    }

    /// The energy, raised for each box and level, so that the simplest multifractal among equally good models wins.
    pub fn priced(&self, found: &ScoredModel) -> f64 {
        let (boxes, levels) = (found.model.measure().boxes() as i32, found.model.iterations());
        let depth = if levels == 2 { PRICE_OF_TWO_LEVELS } else { PRICE_OF_A_LEVEL * f64::from(levels) };
        found.energy * (1.0 + self.kind.price_of_a_box()).powi(boxes) * (1.0 + depth)
    }

    /// How many of a run's chains look for a block model, with k = 1, in case nothing deeper is close.
    pub fn flat_chains(&self) -> usize {
        match self.kind {
            _ if !self.search.iterations => 0,
            TargetKind::Curves => 5,
            _ => 2,
        }
    }

    /// A random model that keeps the locks, with about the mean degree that the targets ask for. If k is searched,
    /// `is_flat` says whether it is 1.
    pub fn random(&self, is_flat: bool, generator: &mut Generator) -> Space {
        let form = if self.search.form { Form::Free } else { self.start.measure().form() };
        let is_graded = is_flat
            && self.kind == TargetKind::Curves
            && form == Form::Normalized
            && self.search.boxes
            && generator.random_bool(0.7);
        let mut model = if is_graded {
            self.start.with_iterations(1).with_measure(graded(generator))
        } else {
            self.of_random_size(form, is_flat, generator)
        };
        if let Some([least, most]) = self.nodes {
            let usual = if self.kind == TargetKind::Network { least } else { model.nodes() as f64 };
            model = model.with_nodes((usual * generator.random_range(1.0..2.0)).clamp(least, most) as u64);
        }
        let density = self.mean_degree.unwrap_or(self.start.mean_degree()) / model.nodes() as f64;
        let density = density.powf(1.0 / f64::from(model.iterations()));
        let may_thin = is_graded || (self.kind == TargetKind::Curves && generator.random_bool(0.5));
        let thinned = may_thin.then(|| thinned(model.measure(), density)).flatten();
        model = model.with_measure(thinned.unwrap_or_else(|| model.measure().with_density(density)));
        if !self.locks.is_empty() {
            let locked = self.space(&self.start.with_iterations(model.iterations()));
            model = locked.model_at(&locked.position_of(&model));
        }
        self.space(&model)
    }

    fn of_random_size(&self, form: Form, is_flat: bool, generator: &mut Generator) -> Model {
        let boxes =
            if self.search.boxes { generator.random_range(self.kind.boxes()) } else { self.start.measure().boxes() };
        let mut measure = Measure::random(boxes, form, generator);
        // Most real networks have communities, which take a heavy diagonal and several levels.
        let has_communities = self.kind == TargetKind::Network && generator.random_bool(0.8);
        if has_communities {
            measure.cells().for_each(|(a, b)| measure.scale_cell(a, b, if a == b { 10.0 } else { 0.3 }));
        }
        let model = self.start.with_measure(measure);
        if !self.search.iterations {
            return model;
        }
        let fits = |k: &u32| class_count(boxes, *k) <= self.most_classes && rows(boxes, *k) <= self.most_rows;
        let most = (2..=MOST_SEARCHED_ITERATIONS).rfind(fits).unwrap_or(2);
        model.with_iterations(match self.kind {
            _ if is_flat => 1,
            _ if has_communities => generator.random_range(most.div_ceil(2).max(2)..=most),
            // Log-uniform, since one more iteration matters most when k is small.
            _ => (between([2.6, f64::from(most + 1)], generator.random()) as u32).min(most),
        })
    }

    /// A start for a descent, far enough from `home` to be in another basin.
    pub fn kicked(&self, home: &Model, generator: &mut Generator) -> (Space, Position) {
        if generator.random_bool(FRESH_KICKS) {
            let space = self.random(home.iterations() == 1, generator);
            let position = space.position_of(space.template());
            return (space, position);
        }
        let resized = generator.random_bool(RESIZING_KICKS).then(|| self.resized(home, generator)).flatten();
        let space = self.space(resized.as_ref().unwrap_or(home));
        let mut position = space.position_of(space.template());
        let cells = &mut position[..space.cells.len()];
        let largest = cells.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        cells.iter_mut().for_each(|cell| *cell = cell.max(largest - DEAD_DEPTH));
        let redrawn = |generator: &mut Generator| largest - generator.random_range(0.0..REDRAWN_DEPTH);
        // Every coordinate gets a little noise. In addition, a kick adds strong noise, redraws a few cells, or redraws
        // one row.
        let mut shake = 0.1;
        match generator.random_range(0..3) {
            _ if resized.is_some() || cells.is_empty() => shake = spread_size(0.5, 1.0, generator),
            0 => shake = spread_size(1.2, 0.6, generator),
            1 => {
                for _ in 0..generator.random_range(1..=3) {
                    cells[generator.random_range(0..cells.len())] = redrawn(generator);
                }
            }
            _ => {
                let row = generator.random_range(0..home.measure().boxes());
                for (cell, _) in cells.iter_mut().zip(&space.cells).filter(|(_, (a, b))| row == *a || row == *b) {
                    *cell = redrawn(generator);
                }
            }
        }
        position[..space.nodes_index()].iter_mut().for_each(|value| *value += shake * normal(generator));
        space.hold_mean_degree(&mut position, home.mean_degree());
        space.confine(&mut position);
        (space, position)
    }

    /// The model with a box or a level more or fewer, if the search allows the change that is drawn. A multifractal
    /// stays one, and so does a block model.
    fn resized(&self, model: &Model, generator: &mut Generator) -> Option<Model> {
        let (measure, iterations) = (model.measure(), model.iterations());
        let &(more_boxes, more_levels) = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)].choose(generator)?;
        let (boxes, levels) =
            (measure.boxes().checked_add_signed(more_boxes)?, iterations.checked_add_signed(more_levels)?);
        let most_boxes = if levels == 1 { *BOXES_AT_ONE_LEVEL.end() } else { self.kind.boxes().end() + 1 };
        let is_allowed = (more_boxes == 0 || (self.search.boxes && boxes >= 2))
            && (more_levels == 0 || (self.search.iterations && levels.min(iterations) >= 2))
            && (boxes <= most_boxes || !self.search.boxes || more_boxes < 0)
            && levels <= iterations.max(MOST_SEARCHED_ITERATIONS)
            && rows(boxes, levels) <= rows(measure.boxes(), iterations).max(self.most_rows)
            && class_count(boxes, levels) <= model.classes().max(self.most_classes * 3 / 2);
        let mut order: Vec<usize> = is_allowed.then(|| (0..measure.boxes()).collect())?;
        let chosen = generator.random_range(0..order.len());
        match more_boxes {
            1 => order.push(chosen),
            -1 => _ = order.remove(chosen),
            _ => return Some(model.with_iterations(levels)),
        }
        Some(model.with_measure(measure.rearranged(&order)).with_iterations(levels))
    }
}

fn rows(boxes: usize, iterations: u32) -> f64 {
    (boxes as f64).powi(iterations as i32)
}

/// A normalized measure whose boxes are evenly spaced in √degree, as Poisson peaks that just overlap are,
/// and get shorter as their degree rises.
fn graded(generator: &mut Generator) -> Measure {
    let (boxes, decay) = (generator.random_range(BOXES_AT_ONE_LEVEL), generator.random_range(1.0..5.0));
    let ranks = || (1..=boxes as i32).map(f64::from);
    let cells = ranks().flat_map(|a| ranks().map(move |b| a * a + b * b));
    Measure::from_valid_parts(ranks().map(|rank| rank.powf(-decay)).collect(), cells.collect(), Form::Normalized)
}

/// Lowers a normalized measure's density, which scaling cannot do. The surplus probability goes into the diagonal cell
/// of a box that is too thin to hold nodes, which no local move would discover. `None` if the density is low enough.
fn thinned(measure: &Measure, density: f64) -> Option<Measure> {
    const THIN_LENGTH: f64 = 1e-4;
    let kept = density / measure.density();
    if measure.form() == Form::Free || measure.boxes() < 2 || kept >= 1.0 {
        return None;
    }
    let (mut lengths, last) = (measure.lengths().to_vec(), measure.boxes() - 1);
    lengths[last] = THIN_LENGTH;
    let mut rows: Vec<Vec<f64>> = measure.rows().map(|row| row.iter().map(|cell| cell * kept).collect()).collect();
    rows[last][last] += 1.0 - kept;
    Measure::new(&lengths, &rows, Form::Normalized).ok()
}

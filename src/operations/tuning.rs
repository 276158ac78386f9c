//! Edits of the model by hand, and the numbers that are held through them.

use crate::files::document::Work;
use crate::fit::settings::Locks;
use crate::fit::steering::{self, Constraint, Steered};
use crate::model::knob::Knob;
use crate::model::{MAX_NODES, Measure, Model};
use crate::network::Quantity;
use crate::support::numbers::{count, short};

/// A boundary can be dragged this close to the next.
const NARROWEST_INTERVAL: f64 = 0.002;
/// When holding the mean degree changes N by more than this factor, the user is told.
const NOTABLE_CHANGE: f64 = 1.1;
/// With fewer nodes, one more or less changes the mean degree visibly.
const FEW_NODES: u64 = 100;

/// What is adjusted after an edit, to keep a held statistic constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HeldBy {
    /// N, which can hold only the mean degree.
    Nodes,
    /// The other cells and boundaries.
    Measure,
}

impl HeldBy {
    pub fn of(work: &Work, quantity: Quantity) -> Option<Self> {
        let is_by_nodes = quantity == Quantity::MeanDegree && work.held_mean_degree.is_some();
        work.holds(quantity).then_some(if is_by_nodes { Self::Nodes } else { Self::Measure })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Tuning {
    ScaleCell((usize, usize), f64),
    SetCell((usize, usize), f64),
    /// The index of the interval that starts at the boundary, and its new position.
    MoveBoundary(usize, f64),
    Boxes(usize),
    Iterations(u32),
    Nodes(u64),
    /// A measure that is taken exactly as it is. Only N is adjusted, if it holds the mean degree.
    Model(Model),
    /// A model that is meant to change the mean degree. If that is held, it takes the new value.
    ModelAndDensity(Model),
    /// Makes the smallest change to the measure that gives a statistic this value.
    Steer(Constraint),
    /// Holds a statistic constant through later edits, or with `None` releases it.
    Hold(Quantity, Option<HeldBy>),
}

impl Tuning {
    /// The edited work with anything that the user should be told of it, or else why the edit is refused.
    ///
    /// Sizes and numbers go from `first`, the work at the start of the gesture, so that a drag there and back comes back.
    pub fn applied_to(self, now: &Work, first: &Work) -> Result<(Work, Option<String>), String> {
        let (model, is_by_nodes) = (&now.model, now.held_mean_degree.is_some());
        let sized = |iterations, nodes| {
            Model::new(first.model.measure().clone(), iterations, nodes).map_err(|error| error.to_string())
        };
        // The annealer may have changed m since the view drew the cell.
        let exists = |index: usize| index < model.measure().boxes();
        // Lock what the user has just set, or holding a statistic might simply undo the edit.
        let (mut measure, mut locks) = (model.measure().clone(), now.fit.locks.clone());
        let (work, obstacle) = match self {
            Self::ScaleCell((a, b), factor) if exists(a.max(b)) => {
                measure.scale_cell(a, b, factor);
                locks.lock_cell(a, b);
                with_holds_kept(now, measure, &locks)
            }
            Self::SetCell((a, b), probability) if exists(a.max(b)) => {
                let edited = measure.with_probability(a, b, probability);
                locks.lock_cell(a, b);
                with_holds_kept(
                    now,
                    edited.map_err(|error| format!("{} {}.", Knob::cell(a, b).symbol(), error.cause()))?,
                    &locks,
                )
            }
            Self::MoveBoundary(after, position) if exists(after) => {
                measure.move_boundary(after, position, NARROWEST_INTERVAL);
                locks.boundaries.insert(after);
                with_holds_kept(now, measure, &locks)
            }
            Self::ScaleCell(..) | Self::SetCell(..) | Self::MoveBoundary(..) => (now.clone(), None),
            Self::Boxes(boxes) => {
                let model = first.model.with_measure(first.model.measure().with_boxes(boxes));
                let [from, to] = [&first.model, &model].map(Model::iterations);
                let remark =
                    (to < from).then(|| format!("k fell from {from} to {to}, the most that {boxes} boxes allow."));
                (resized(now, first, model), remark)
            }
            Self::Iterations(iterations) => (resized(now, first, sized(iterations, first.model.nodes())?), None),
            Self::Nodes(nodes) if is_by_nodes => (with_density(now, model.with_nodes(nodes)), None),
            Self::Nodes(nodes) => (resized(now, first, sized(model.iterations(), nodes)?), None),
            Self::Model(model) => (as_given(now, model), None),
            Self::ModelAndDensity(model) => (with_density(now, model), None),
            Self::Steer(Constraint { quantity: Quantity::MeanDegree, value }) if is_by_nodes => {
                if !(value > 0.0 && value / model.density() <= MAX_NODES as f64) {
                    return Err(format!("No N from 2 to 10¹⁸ gives mean degree {} at this k.", short(value)));
                }
                return Ok((with_density(now, model.with_mean_degree(value)), None));
            }
            Self::Steer(wanted) => {
                let (model, obstacle) = steered(now, &first.model, wanted);
                let remark = obstacle.or_else(|| change_of_nodes(now, first, &model));
                return Ok((with_density(now, model), remark));
            }
            Self::Hold(quantity, held_by) => return holding(now.clone(), quantity, held_by),
        };
        let is_held_as_before = work.held_mean_degree == now.held_mean_degree;
        let of_nodes = || change_of_nodes(now, first, &work.model).filter(|_| is_held_as_before);
        let remarks: Vec<String> = obstacle.into_iter().chain(moved_hold(first, &work).or_else(of_nodes)).collect();
        Ok((work, Some(remarks.join(" ")).filter(|remark| !remark.is_empty())))
    }
}

fn with_model(work: &Work, model: Model) -> Work {
    let mut work = work.clone();
    if model.measure().boxes() != work.model.measure().boxes() {
        work.fit.locks = Locks::default();
    }
    work.description.take_if(|_| model.measure() != work.model.measure());
    Work { model, ..work }
}

fn as_given(work: &Work, model: Model) -> Work {
    let mut work = with_model(work, work.with_nodes_following(model));
    work.renew_measure_holds();
    work
}

fn with_density(work: &Work, model: Model) -> Work {
    let mut work = with_model(work, model);
    work.hold_present_values();
    work
}

/// If the held numbers do not allow `measure`, the work stays as it is, with the reason.
fn with_holds_kept(work: &Work, measure: Measure, locks: &Locks) -> (Work, Option<String>) {
    match work.with_holds_kept(work.model.with_measure(measure), locks) {
        Ok(model) => (with_model(work, model), None),
        Err(cause) => (work.clone(), Some(cause)),
    }
}

/// `model` is that of `first` with another m, k or N. Its measure is adjusted to keep the held numbers, if it can be.
fn resized(now: &Work, first: &Work, model: Model) -> Work {
    let mut start = Work {
        model: first.model.clone(),
        held: first.held.clone(),
        description: first.description.clone(),
        ..now.clone()
    };
    start.fit.locks.clone_from(&first.fit.locks);
    if model == start.model {
        return start;
    }
    let locks = with_model(&start, model.clone()).fit.locks;
    start
        .with_holds_kept(model.clone(), &locks)
        .map_or_else(|_| as_given(&start, model), |kept| with_model(&start, kept))
}

/// The model that has the `wanted` value, or comes nearest to it, with what stops it.
fn steered(work: &Work, first: &Model, wanted: Constraint) -> (Model, Option<String>) {
    let mut held: Vec<Quantity> = work.held.iter().map(|hold| hold.quantity).collect();
    // Only transitivity is independent of N, so only for it can N be adjusted after solving.
    let nodes_follow = wanted.quantity == Quantity::Transitivity && held.iter().all(|held| *held == wanted.quantity);
    held.extend(work.held_mean_degree.filter(|_| !nodes_follow).map(|_| Quantity::MeanDegree));
    let Steered { model, obstacle } = steering::steer(first, wanted, &held, &work.fit.locks);
    (if nodes_follow { work.with_nodes_following(model) } else { model }, obstacle)
}

fn holding(mut work: Work, quantity: Quantity, held_by: Option<HeldBy>) -> Result<(Work, Option<String>), String> {
    work.held.retain(|hold| hold.quantity != quantity);
    work.held
        .extend((held_by == Some(HeldBy::Measure)).then(|| Constraint::present(&work.model, quantity)).transpose()?);
    let is_by_nodes = held_by == Some(HeldBy::Nodes);
    if quantity == Quantity::MeanDegree {
        work.held_mean_degree = is_by_nodes.then(|| work.model.mean_degree());
    }
    let remark = "N now holds the mean degree through your edits. Click the pin again, and the cells do.";
    Ok((work, is_by_nodes.then(|| remark.to_owned())))
}

fn moved_hold(before: &Work, after: &Work) -> Option<String> {
    let is_kept = |hold: &Constraint| {
        after.held.iter().any(|now| now.quantity == hold.quantity && short(now.value) == short(hold.value))
    };
    let quantity = before.held.iter().find(|hold| !is_kept(hold))?.quantity;
    let fate = if after.holds(quantity) { "it is now held at its new value" } else { "it is let go" };
    Some(format!("{} could not be held through this edit, so {fate}.", quantity.label()))
}

/// A message if N cannot hold the mean degree, or has changed notably during this gesture to do so.
fn change_of_nodes(now: &Work, first: &Work, model: &Model) -> Option<String> {
    let [held, degree] = [now.held_mean_degree?, model.mean_degree()].map(short);
    let [from, to] = [first.model.nodes(), model.nodes()];
    if held != degree && (to == MAX_NODES || to < FEW_NODES) {
        return Some(format!("No N gives mean degree {held} here. The nearest, N = {}, gives {degree}.", count(to)));
    }
    ((to as f64 / from as f64).ln().abs() > NOTABLE_CHANGE.ln())
        .then(|| format!("N went from {} to {}, to hold the mean degree at {held}.", count(from), count(to)))
}

//! Edits of the model by hand, and the numbers that are held through them.

use crate::app::Explorer;
use crate::app::command::MeasureEdit;
use crate::files::document::{Document, Work};
use crate::fit::settings::Locks;
use crate::fit::steering::{self, Constraint, Steered};
use crate::model::Model;
use crate::network::Quantity;
use crate::support::numbers::{count, short};

/// A boundary can be dragged this close to the next.
const NARROWEST_INTERVAL: f64 = 0.002;
/// When holding the mean degree changes N by more than this factor, the user is told.
const NOTABLE_CHANGE: f64 = 1.1;

/// What is adjusted after an edit, to keep a held statistic constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum HeldBy {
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

impl Explorer {
    pub(in crate::app) fn edit_measure(&mut self, edit: MeasureEdit) {
        let Work { model, fit, .. } = self.editor.work();
        // Lock what the user has just set, or holding a statistic might simply undo the edit.
        let (mut measure, mut locks) = (model.measure().clone(), fit.locks.clone());
        // The annealer may have changed m since the view drew the cell.
        let exists = |index: usize| index < model.measure().boxes();
        match edit {
            MeasureEdit::ScaleCell { cell: (a, b), factor } if exists(a.max(b)) => {
                measure.scale_cell(a, b, factor);
                locks.lock_cell(a, b);
            }
            MeasureEdit::MoveBoundary { after, position } if exists(after) => {
                measure.move_boundary(after, position, NARROWEST_INTERVAL);
                locks.boundaries.insert(after);
            }
            MeasureEdit::SetCell { cell: (a, b), probability } if exists(a.max(b)) => {
                match measure.with_probability(a, b, probability) {
                    Ok(edited) => measure = edited,
                    Err(error) => return self.toasts.error(error),
                }
                locks.lock_cell(a, b);
            }
            MeasureEdit::ToggleCellLock((a, b)) => {
                return self.change_problem(|document| document.work.fit.locks.toggle_cell(a, b));
            }
            MeasureEdit::ToggleBoundaryLock(after) => {
                return self.change_problem(|document| document.work.fit.locks.toggle_boundary(after));
            }
            _ => return,
        }
        match self.editor.work().with_holds_kept(model.with_measure(measure), &locks) {
            Ok(model) => self.store_model(model, |_| {}),
            Err(cause) => self.toasts.report(Some(cause)),
        }
    }

    /// Applies a change of m, k or N, and adjusts the measure to keep the held statistics if it can.
    pub(in crate::app) fn resize(&mut self, model: Model) {
        let work = self.editor.work();
        let has_same_boxes = model.measure().boxes() == work.model.measure().boxes();
        let locks = if has_same_boxes { work.fit.locks.clone() } else { Locks::default() };
        match work.with_holds_kept(model.clone(), &locks) {
            Ok(model) => self.store_model(model, |_| {}),
            Err(_) => self.set_model(model),
        }
    }

    /// Takes a measure exactly as it is given. Only N is adjusted, if it holds the mean degree.
    pub(in crate::app) fn set_model(&mut self, model: Model) {
        self.store_model(self.editor.work().with_nodes_following(model), Work::renew_measure_holds);
    }

    /// Applies an edit that is meant to change the mean degree. A held mean degree takes the new value.
    pub(in crate::app) fn set_model_and_density(&mut self, model: Model) {
        self.store_model(model, Work::hold_present_values);
    }

    /// Solves from the model at the start of the gesture, so that dragging there and back restores it.
    pub(in crate::app) fn steer(&mut self, wanted: Constraint) {
        let work = self.editor.work();
        let mut held: Vec<Quantity> = work.held.iter().map(|hold| hold.quantity).collect();
        // Only transitivity is independent of N, so only for it can N be adjusted after solving.
        let nodes_follow =
            wanted.quantity == Quantity::Transitivity && held.iter().all(|held| *held == wanted.quantity);
        held.extend(work.held_mean_degree.filter(|_| !nodes_follow).map(|_| Quantity::MeanDegree));
        let Steered { model, obstacle } =
            steering::steer(self.editor.model_before_gesture(), wanted, &held, &work.fit.locks);
        let model = if nodes_follow { work.with_nodes_following(model) } else { model };
        let change_of_nodes = self.change_of_nodes(&model);
        self.store_model(model, Work::hold_present_values);
        self.toasts.report(obstacle.or(change_of_nodes));
    }

    pub(in crate::app) fn hold(&mut self, quantity: Quantity, held_by: Option<HeldBy>) {
        let model = &self.editor.work().model;
        let by_nodes = (held_by == Some(HeldBy::Nodes)).then(|| model.mean_degree());
        let by_measure = (held_by == Some(HeldBy::Measure)).then(|| Constraint::present(model, quantity));
        match by_measure.transpose() {
            Ok(by_measure) => self.editor.edit(|Document { work, .. }| {
                work.held.retain(|hold| hold.quantity != quantity);
                work.held.extend(by_measure);
                if quantity == Quantity::MeanDegree {
                    work.held_mean_degree = by_nodes;
                }
            }),
            Err(cause) => self.toasts.error(cause),
        }
    }

    /// Stores the model, and then lets `renew_holds` update the held values.
    fn store_model(&mut self, model: Model, renew_holds: impl FnOnce(&mut Work)) {
        if model == self.editor.work().model {
            return;
        }
        let (before, change_of_nodes) = (self.editor.work().clone(), self.change_of_nodes(&model));
        self.fitting.discard();
        self.editor.edit(|Document { work, view }| {
            if model.measure().boxes() != work.model.measure().boxes() {
                work.fit.locks = Locks::default();
                view.map = None;
            }
            if model.measure() != work.model.measure() {
                work.description = None;
            }
            work.model = model;
            renew_holds(work);
        });
        let after = self.editor.work();
        let is_moved = |hold: &&Constraint| {
            !after.held.iter().any(|now| now.quantity == hold.quantity && short(now.value) == short(hold.value))
        };
        let moved_hold = before.held.iter().find(is_moved).map(|hold| {
            let fate = if after.holds(hold.quantity) { "it is now held at its new value" } else { "it is let go" };
            format!("{} could not be held through this edit, so {fate}.", hold.quantity.label())
        });
        self.toasts
            .report(moved_hold.or(change_of_nodes.filter(|_| after.held_mean_degree == before.held_mean_degree)));
    }

    /// A message if holding the mean degree has changed N notably during this gesture.
    fn change_of_nodes(&self, model: &Model) -> Option<String> {
        let (degree, before) = (self.editor.work().held_mean_degree?, self.editor.model_before_gesture().nodes());
        let [from, to] = [before, model.nodes()].map(count);
        ((model.nodes() as f64 / before as f64).ln().abs() > NOTABLE_CHANGE.ln())
            .then(|| format!("N went from {from} to {to}, to hold the mean degree at {}.", short(degree)))
    }
}

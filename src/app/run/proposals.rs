//! Where a run meets the document: what is on show, what is kept, and changes to the problem.

use super::Proposal;
use crate::app::Explorer;
use crate::app::command::Action;
use crate::files::document::Document;
use crate::files::view::Stage;
use crate::fit::families::Family;
use crate::fit::offer::is_in_reach;
use crate::fit::settings::Settings;
use crate::fit::target::{Goal, Property, has_network};

impl Explorer {
    /// The document with any proposal in it, as it was when the views were last brought up to date.
    pub(in crate::app) fn document_on_show(&self) -> &Document {
        self.proposed.as_ref().unwrap_or(self.editor.document())
    }

    pub(in crate::app) fn renew_proposal(&mut self) {
        self.proposed = self.fitting.shown().map(|proposal| {
            let mut document = self.editor.document().clone();
            proposal.enter(&mut document.work);
            document
        });
    }

    pub(in crate::app) fn keep(&mut self, proposal: Option<Proposal>) {
        if let Some(proposal) = proposal {
            self.editor.edit_alone(|document| proposal.enter(&mut document.work));
        }
        self.renew_proposal();
    }

    /// Keeps what a run has ended on. That waits for the end of a drag, which is an undo step of its own.
    pub(in crate::app) fn keep_result(&mut self) {
        let result = self.context.dragged_id().is_none().then(|| self.fitting.take_result());
        self.keep(result.flatten());
    }

    /// Stops any run, and keeps its best model.
    pub(in crate::app) fn finish_run(&mut self) {
        self.fitting.stop();
        let result = self.fitting.take_result();
        self.keep(result);
    }

    /// Keeps the model on show and forgets its run, before that model is edited by hand.
    pub(in crate::app) fn adopt_model_on_show(&mut self) {
        let shown = self.fitting.shown();
        if shown.is_some() {
            self.fitting.discard();
            self.keep(shown);
        }
    }

    /// Anneals, pauses, steps or reheats.
    pub(in crate::app) fn go(&mut self, action: Action) {
        self.set_fit_open(true);
        self.files.preview = None;
        let (document, is_new) = (self.document_on_show().clone(), !self.fitting.is_under_way());
        if let Err(error) = self.fitting.go(action, &self.context, &document) {
            return self.toasts.error(error);
        }
        let Document { work, mut view } = document;
        // A network's fit is a search over sizes, which is what the wall shows.
        if is_new && view.stage == Stage::Map && has_network(&work.targets) && work.problem().search().has_sizes() {
            view.stage = Stage::Candidates;
            self.editor.set_view(view);
        }
    }

    pub(in crate::app) fn add_target(&mut self, goal: Goal) {
        self.set_fit_open(true);
        self.views.select_target(&goal);
        self.change_problem(|document| document.set_target(goal));
    }

    /// Adds a target of a family. A lone one gets the paper's sizes, unless those on screen will do.
    pub(in crate::app) fn add_family(&mut self, family: Family, property: Property) {
        self.add_target(family.goal(property, &self.document_on_show().work.model));
        self.renew_proposal();
        let work = &self.document_on_show().work;
        let is_free = work.targets.len() == 1 && work.fit.locks.is_empty() && !work.problem().search().has_sizes();
        let Some(sizes) = family.paper_sizes(property).filter(|_| is_free && !is_in_reach(&work.problem())) else {
            return;
        };
        let model = sizes.applied_to(&work.model);
        if model != work.model {
            self.toasts.inform(format!(
                "Changed to the paper’s setting, which can hold this target: {}.",
                sizes.for_model(&work.model).words()
            ));
            self.fitting.discard();
            self.set_model_and_density(model);
        }
    }

    /// Changes the targets or the fit's settings. A run under way continues with the new ones.
    pub(in crate::app) fn change_problem(&mut self, change: impl FnOnce(&mut Document)) {
        let before = self.document_on_show().work.clone();
        let mut after = self.document_on_show().clone();
        change(&mut after);
        let has_new_model = after.work.model != before.model;
        let is_proposal = self.proposed.is_some() && !has_new_model;
        self.editor.edit(|document| {
            if is_proposal {
                // Locks hold the values on show, so they stay with the proposal.
                let fit = Settings { locks: document.work.fit.locks.clone(), ..after.work.fit.clone() };
                (document.work.targets, document.work.fit) = (after.work.targets.clone(), fit);
                document.view = after.view.clone();
            } else {
                document.clone_from(&after);
            }
        });
        if has_new_model {
            self.fitting.discard();
        } else if after.work != before {
            self.fitting.change_problem(&self.context, &after, &before);
        }
    }
}

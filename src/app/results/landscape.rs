//! Computes the landscape in the background, first on a coarse grid and then on finer ones.

use std::sync::Arc;

use crate::app::job::{Job, Outbox, Task};
use crate::app::run::Fitting;
use crate::figure::landscape::Landscape;
use crate::figure::landscape::survey::Survey;
use crate::figure::series::{Role, Series};
use crate::figure::traces::RIVAL_ROLES;
use crate::files::document::Document;
use crate::fit::rivals;

#[derive(Default)]
pub(in crate::app) struct BackgroundLandscape {
    /// What the document asks for, or why it has no landscape.
    pub wanted: Option<Result<Survey, String>>,
    /// The latest landscape, which may lag behind the document.
    pub landscape: Option<Arc<Landscape>>,
    job: Option<Job<Arc<Landscape>>>,
    /// The survey of the last job, and whether any grid has come of it.
    asked: Option<(Survey, bool)>,
}

impl BackgroundLandscape {
    pub fn update(&mut self, context: &egui::Context, document: &Document, fitting: &Fitting) {
        if let Some(landscape) = Job::poll(&mut self.job) {
            self.landscape = Some(landscape);
            self.asked.iter_mut().for_each(|asked| asked.1 = true);
        }
        // During a run, use the run's starting model, so that the landscape stays still under the chain's path.
        let mut document = document.clone();
        if let Some(start) = fitting.start().filter(|_| fitting.shown().is_some()) {
            (document.work.model, document.work.held_mean_degree) = (start.work.model.clone(), None);
        }
        let Ok(survey) = self.wanted.insert(Survey::new(&document)) else {
            (self.landscape, self.job, self.asked) = (None, None, None);
            return;
        };
        // Let a job deliver its first grid. If every frame of a drag replaced it, nothing would ever be shown.
        let goes_on =
            |(asked, has_answered): &(Survey, bool)| asked.serves_for(survey) || (!has_answered && self.job.is_some());
        if self.asked.as_ref().is_some_and(goes_on) {
            return;
        }
        let survey = survey.clone();
        self.asked = Some((survey.clone(), false));
        self.job = Some(Job::start(context, survey));
    }

    /// The landscape, if it is the one that the document asks for.
    pub fn current(&self) -> Option<&Arc<Landscape>> {
        let wanted = self.wanted.as_ref()?.as_ref().ok()?;
        self.landscape.as_ref().filter(|landscape| landscape.survey.serves_for(wanted))
    }
}

impl Task for Survey {
    type Output = Arc<Landscape>;

    fn run(self, outbox: &Outbox<Self::Output>) {
        // This fails only when cancelled, and then the result is not wanted.
        let _ =
            self.explore(&outbox.progress, |grid| outbox.send(Arc::new(Landscape::new(self.clone(), grid.clone()))));
    }
}

/// The paths of the annealing chains over the landscape.
pub(in crate::app) fn paths(landscape: &Landscape, fitting: &Fitting) -> Vec<Series> {
    let of_run = fitting.history().map(|history| landscape.path("the chain", Role::Trace, history));
    let rivals = fitting.rivals().into_iter().flatten().zip(rivals::NAMES).zip(RIVAL_ROLES);
    // The hot chain goes everywhere, so it is drawn first and lies beneath the others.
    let mut paths: Vec<Series> = rivals.map(|((history, name), role)| landscape.path(name, role, history)).collect();
    paths.reverse();
    paths.extend(of_run);
    paths
}

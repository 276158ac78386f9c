//! The choices among the chains of a run: which go on, which leads, which is on show, and which are its candidates.

use std::collections::HashSet;

use rand::RngExt as _;

use super::{Annealer, Ending, IsLate, MOST_CHANGE};
use crate::fit::candidates::{Candidate, with_alternatives};
use crate::fit::descent::Stride;
use crate::fit::evaluator::ScoredModel;
use crate::fit::history::Snapshot;
use crate::fit::lead::Lead;
use crate::fit::settings::Energy;
use crate::fit::tidy::{arranged_by, distance, without_noise};
use crate::model::{Form, Model};

/// Another chain comes on show if it saves this share of the energy: more at fixed sizes, where the point is to watch.
const MARGINS: [f64; 2] = [0.04, 0.01];
/// The most steps spent on seeing where the chain on show would end, and on melting its successor.
const PROBE_STEPS: u64 = 3000;
const MELTING_STEPS: u64 = 300;

impl Annealer {
    /// Whether the run is after the lowest energy, and not after variety.
    fn is_search(&self) -> bool {
        self.problem.search().has_sizes() || self.problem.settings.energy() == Energy::Paper
    }

    /// Replaces the worst multifractal by a copy of one of the best. Early energies say little of a basin.
    pub(super) fn compete(&mut self) {
        let (round, end) = (self.now.round, self.schedule.others.end());
        let is_deep = |index: usize| self.starts.flat_chains() == 0 || self.chains[index].best.model.iterations() > 1;
        let mut ranking: Vec<usize> =
            (0..self.chains.len()).filter(|&index| index != self.now.chain && is_deep(index)).collect();
        if !self.is_search() || !(end / 5..end).contains(&round) || ranking.len() < 4 {
            return;
        }
        let priced = |index: &usize| self.starts.priced(&self.chains[*index].best);
        ranking.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
        // One chain of each size may win, so that the search stays varied.
        let (loser, winners, mut seen) = (ranking[ranking.len() - 1], ranking.len() / 4, HashSet::new());
        ranking
            .retain(|&index| seen.insert(sizes(&self.chains[index].best.model)) || !self.problem.search().has_sizes());
        let winner = &self.chains[ranking[self.generator.random_range(0..winners.min(ranking.len()))]];
        let space = self.starts.space(&winner.best.model);
        self.chains[loser].restart(space);
    }

    pub(super) fn switch_if_beaten(&mut self, is_late: IsLate) {
        let shown = self.now.chain;
        // The chain on show is still warm, so it is judged by the minimum below it.
        let mut probe = self.chains[shown].clone();
        if self.problem.settings.energy() == Energy::Likeness {
            for _ in (0..PROBE_STEPS.min(self.problem.steps())).take_while(|_| !is_late()) {
                if !probe.is_at_bottom {
                    probe.descend(&self.starts, Stride::FULL);
                }
            }
        }
        let (own, margin) = (self.judge(shown, &probe.best.model), MARGINS[usize::from(self.is_search())]);
        let others = self.others(is_late);
        if let Some(best) = others.into_iter().min_by(Candidate::rank).filter(|best| best.beats(&own, margin)) {
            self.switches_left -= 1;
            let (before, energy) = (self.now.chain, self.now.current.energy - MOST_CHANGE * self.now.first_energy);
            self.put_on_show(best.chain);
            // The winner's measure goes on in the place of the loser, and leads its melted copy back.
            self.chains[before].restart(self.starts.space(&self.now.current.model));
            self.chains[before].measure_by(self.evaluator.distance());
            self.melt_to(energy, is_late);
        }
    }

    /// Heats the chain on show until it has this energy, so that a switch is no jump.
    fn melt_to(&mut self, energy: f64, is_late: IsLate) {
        let chain = &mut self.chains[self.now.chain];
        let temperature = std::mem::replace(&mut chain.temperature, energy);
        for step in (0..MELTING_STEPS).take_while(|_| !is_late()) {
            if chain.current.energy < energy {
                chain.nudge(0.1 + 0.02 * step as f64, 3.0 * MOST_CHANGE * self.now.first_energy);
            }
        }
        (chain.temperature, self.now.current) = (temperature, chain.current.clone());
    }

    /// Leads the chain on show to the best measure of its sizes, while that is better than its own.
    pub(super) fn choose_lead(&mut self, is_late: IsLate) {
        let (Snapshot { round, chain: shown, current: own, .. }, distance) = (&self.now, self.evaluator.distance());
        let Some(left) = self.schedule.shown.at(*round).map(|phase| 1.0 - phase.share_before(*round)) else { return };
        let others =
            self.chains.iter().enumerate().filter(|(index, chain)| index != shown && chain.is_measured_by(distance));
        let alike = others.map(|(_, chain)| &chain.best).filter(|best| sizes(&best.model) == sizes(&own.model));
        let known = self.chains[*shown].lead.as_ref().map_or(own.energy, |lead| lead.energy);
        let is_news = |best: &&ScoredModel| {
            best.energy < (1.0 - MARGINS[0]) * known && self.now.temperature.is_some() && !is_late()
        };
        let best = alike.min_by(|a, b| a.energy.total_cmp(&b.energy)).filter(is_news);
        let (space, locks) = (self.starts.space(&own.model), &self.problem.settings.locks);
        let energy = |model: Model| if is_late() { f64::INFINITY } else { self.evaluator.scored(model).energy };
        let lead = best.map(|best| Lead::new(&space, &own.model, best, left, locks, energy));
        self.chains[*shown].follow(lead, left);
    }

    /// Shows another chain from now on, as the user has chosen.
    pub fn choose(&mut self, chain: usize) {
        self.switches_left = 0;
        if chain != self.now.chain && chain < self.chains.len() && self.ending.is_none() {
            self.put_on_show(chain);
        }
    }

    /// The best model of any chain so far. It takes little time.
    pub fn best(&mut self) -> Candidate {
        let own = self.judge(self.now.chain, &self.best_on_show().model);
        let other = self.others(&|| true).into_iter().min_by(Candidate::rank).filter(|best| best.beats(&own, 0.0));
        other.map_or(own, |mut other| {
            other.found.model = self.arranged(&other.found.model);
            other
        })
    }

    /// Ends the run now, on the best model of any chain.
    pub fn stop_at_best(&mut self) {
        let best = self.best();
        (self.now.chain, self.now.current, self.now.frame) = (best.chain, best.found, self.now.frame + 1);
        self.ending = Some(Ending::Stopped);
    }

    fn put_on_show(&mut self, index: usize) {
        let before = std::mem::replace(&mut self.now.chain, index);
        self.chains[before].steps = self.chains[index].steps;
        let model = self.arranged(&self.chains[index].best.model);
        self.chains[index].restart(self.starts.space(&model));
        self.chains[index].measure_by(self.evaluator.distance());
        self.set_temperatures();
        (self.now.current, self.last_step) = (self.chains[index].current.clone(), None);
        self.energy_before_round = self.now.current.energy;
    }

    /// `model` with its boxes in the order that is nearest to the measure on show.
    fn arranged(&self, model: &Model) -> Model {
        let shown = &self.now.current.model;
        arranged_by(model, shown.measure(), &self.problem.settings.locks, |model| distance(model, shown))
    }

    fn judge(&self, chain: usize, model: &Model) -> Candidate {
        Candidate::judged(chain, self.evaluator.clone().scored(model.clone()), &self.problem, &self.starts)
    }

    /// The best model of each chain that is not on show. Once it is late, only the most promising is judged anew.
    fn others(&mut self, is_late: IsLate) -> Vec<Candidate> {
        let has_begun = |index: &usize| *index != self.now.chain && self.chains[*index].best.energy.is_finite();
        let priced = |index: &usize| self.starts.priced(&self.chains[*index].best);
        let mut order: Vec<usize> = (0..self.chains.len()).filter(has_begun).collect();
        order.sort_by(|a, b| priced(a).total_cmp(&priced(b)));
        for (rank, index) in order.into_iter().enumerate() {
            let model = &self.chains[index].best.model;
            if self.judged[index].as_ref().is_none_or(|known| known.found.model != *model) && (rank == 0 || !is_late())
            {
                self.judged[index] = Some(self.judge(index, model));
            }
        }
        self.judged.iter().flatten().filter(|known| known.chain != self.now.chain).cloned().collect()
    }

    /// During the run, a model of every chain. At its end, the result and then the distinct fits that are about as good.
    pub fn candidates(&mut self, is_late: IsLate) -> Vec<Candidate> {
        let (own, mut all) = (self.judge(self.now.chain, &self.now.current.model), self.others(is_late));
        if self.ending.is_none() {
            all.insert(all.partition_point(|other| other.chain < own.chain), own);
            return all;
        }
        let earlier = self.finds.about_as_good_as(&own.found).take_while(|_| !is_late());
        all.extend((self.chains.len()..).zip(earlier).map(|(number, found)| self.judge(number, &found.model)));
        let mut all = with_alternatives(own, all);
        for Candidate { found, .. } in &mut all[1..] {
            let arranged = ScoredModel { model: self.arranged(&found.model), ..*found };
            *found = without_noise(arranged, &self.problem.settings.locks, &mut self.evaluator, is_late);
        }
        all
    }
}

/// The m, the k, and whether the form is free.
fn sizes(model: &Model) -> (usize, u32, bool) {
    (model.measure().boxes(), model.iterations(), model.measure().form() == Form::Free)
}

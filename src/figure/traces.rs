//! The course of an annealing run.

use std::sync::Arc;

use super::axis::Axis;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use crate::fit::annealer::RunSnapshot;
use crate::fit::history::History;
use crate::fit::rivals;
use crate::fit::schedule::Stage;

/// Each replica's faint line has at most this many points, since there are dozens of them.
const REPLICA_POINTS: usize = 80;
/// The share of accepted moves is taken over this many, or in a short run over this part of it.
const MOVES_FOR_A_RATE: u64 = 100;
const PARTS_OF_A_SHORT_RUN: u64 = 8;

/// For the greedy, the cooled and the hot chain.
pub(crate) const RIVAL_ROLES: [Role; 3] = [Role::Category(6), Role::Category(1), Role::Category(5)];

/// The energy, then the temperature with the share of accepted moves.
/// One chain's axis reaches to its `final_step` from the start.
pub(crate) fn traces(history: &History, final_step: u64) -> [Plot; 2] {
    let moments = history.moments();
    let window = MOVES_FOR_A_RATE.min(final_step / PARTS_OF_A_SHORT_RUN).max(1);
    let series = |name: &str, role: Role, value: &dyn Fn(&RunSnapshot) -> Option<f64>| {
        Series::new(name, role, moments.iter().map(|moment| Datum::new(moment.step as f64, value(moment))))
    };
    let replicas = moments.last().map_or(0, |moment| moment.replica_energies.len());
    let replica = |index: usize| {
        let thinned = moments.iter().step_by(moments.len().div_ceil(REPLICA_POINTS)).chain(moments.last());
        Series::new(
            "replicas",
            Role::Background,
            thinned.map(|moment| {
                Datum::new(moment.step as f64, moment.replica_energies.get(index).map(|energy| f64::from(*energy)))
            }),
        )
    };
    let mut energies: Vec<Series> = (0..replicas).filter(|_| replicas > 1).map(replica).collect();
    energies.push(series("current", Role::Trace, &|moment| Some(moment.current.energy)));
    energies.push(series("best", Role::Theory, &|moment| Some(moment.best.energy)));
    let accepted = |moment: &RunSnapshot| {
        let earlier = &moments[moments.partition_point(|other| other.tried + window <= moment.tried).saturating_sub(1)];
        (moment.tried > earlier.tried)
            .then(|| moment.accepted.saturating_sub(earlier.accepted) as f64 / (moment.tried - earlier.tried) as f64)
    };
    let heat = vec![
        series("accepted", Role::Trace, &accepted),
        series("temperature", Role::Theory, &|moment| Some(moment.temperature)),
    ];
    let is_log = moments.last().is_some_and(|moment| moment.has_replicas());
    let last_step = moments.last().filter(|_| is_log).map_or(final_step, |moment| moment.step).max(10);
    let x = Axis { is_whole: true, ..Axis::new("step", is_log, [f64::from(u8::from(is_log)), last_step as f64]) };
    let plot = |title: &str, label: &str, mut series: Vec<Series>| {
        let values = series.iter().flat_map(|series| &series.data).filter_map(|datum| datum.y);
        let y = Axis::around(label, true, values);
        series.insert(series.len() - 2, descents(moments, y.value_at(1.02)));
        Plot { title: title.to_owned(), x: x.clone(), y, series, note: None }
    };
    [plot("Energy", "energy", energies), plot("Temperature and accepted moves", "T, share", heat)]
}

/// The energies of the three rival chains, on the same axes.
pub(crate) fn rival_traces(histories: &[History; 3], steps: u64) -> [Plot; 3] {
    let energies = histories.iter().flat_map(History::moments).map(|moment| moment.current.energy);
    let x = Axis { is_whole: true, ..Axis::new("step", false, [0.0, steps as f64]) };
    let y = Axis::around("energy", true, energies);
    std::array::from_fn(|index| {
        let data =
            histories[index].moments().iter().map(|moment| Datum::new(moment.step as f64, moment.current.energy));
        let series = vec![Series::new(rivals::NAMES[index], RIVAL_ROLES[index], data)];
        Plot { title: format!("The {} chain", rivals::NAMES[index]), x: x.clone(), y: y.clone(), series, note: None }
    })
}

/// Shades the steps that were spent on least-squares descents, up to `top`.
fn descents(moments: &[Arc<RunSnapshot>], top: f64) -> Series {
    let stretches = moments.chunk_by(|a, b| a.stage == b.stage).filter(|stretch| stretch[0].stage == Stage::Descending);
    let outline = |stretch: &[Arc<RunSnapshot>]| {
        let [first, last] = [&stretch[0], &stretch[stretch.len() - 1]].map(|moment| moment.step.max(1) as f64);
        [Datum::new(first, None), Datum::new(first, top), Datum::new(last, top), Datum::new(last, None)]
    };
    Series::new("descents", Role::Stretch, stretches.flat_map(outline))
}

//! The course of an annealing run.

use std::sync::Arc;

use super::axis::Axis;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use crate::fit::annealer::Moment;
use crate::fit::history::History;
use crate::fit::schedule::Stage;

/// Each replica's faint line has at most this many points, since there are dozens of them.
const REPLICA_POINTS: usize = 80;
/// The share of accepted moves is taken over at least this many.
const MOVES_FOR_A_RATE: u64 = 100;

/// The energy, then the temperature with the share of accepted moves.
pub(crate) fn traces(history: &History) -> [Plot; 2] {
    let moments = history.moments();
    let series = |name: &str, role: Role, value: &dyn Fn(&Moment) -> Option<f64>| {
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
    let accepted = |moment: &Moment| {
        let earlier =
            &moments[moments.partition_point(|other| other.tried + MOVES_FOR_A_RATE <= moment.tried).saturating_sub(1)];
        (moment.tried > earlier.tried)
            .then(|| moment.accepted.saturating_sub(earlier.accepted) as f64 / (moment.tried - earlier.tried) as f64)
    };
    let heat = vec![
        series("accepted", Role::Trace, &accepted),
        series("temperature", Role::Theory, &|moment| Some(moment.temperature)),
    ];
    let last_step = moments.last().map_or(0, |moment| moment.step).max(10);
    let is_log = moments.last().is_some_and(|moment| moment.has_replicas());
    let x = Axis { is_whole: true, ..Axis::new("step", is_log, [f64::from(u8::from(is_log)), last_step as f64]) };
    let plot = |title: &str, label: &str, mut series: Vec<Series>| {
        let values = series.iter().flat_map(|series| &series.data).filter_map(|datum| datum.y);
        let y = Axis::around(label, true, values);
        series.insert(series.len() - 2, descents(moments, y.value_at(1.02)));
        Plot { title: title.to_owned(), x: x.clone(), y, series, note: None }
    };
    [plot("Energy", "energy", energies), plot("Temperature and accepted moves", "T, share", heat)]
}

/// Shades the steps that were spent on least-squares descents, up to `top`.
fn descents(moments: &[Arc<Moment>], top: f64) -> Series {
    let stretches = moments.chunk_by(|a, b| a.stage == b.stage).filter(|stretch| stretch[0].stage == Stage::Descending);
    let outline = |stretch: &[Arc<Moment>]| {
        let [first, last] = [&stretch[0], &stretch[stretch.len() - 1]].map(|moment| moment.step.max(1) as f64);
        [Datum::new(first, None), Datum::new(first, top), Datum::new(last, top), Datum::new(last, None)]
    };
    Series::new("descents", Role::Stretch, stretches.flat_map(outline))
}

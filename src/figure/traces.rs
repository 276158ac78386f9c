//! The course of an annealing run.

use super::axis::Axis;
use super::plot::Plot;
use super::series::{Datum, Role, Series};
use crate::fit::history::{History, Snapshot};
use crate::fit::rivals;

/// The share of accepted moves is taken over at least this many frames.
const FRAMES_FOR_A_RATE: usize = 20;

/// For the greedy, the cooled and the hot chain.
pub(crate) const RIVAL_ROLES: [Role; 3] = [Role::Category(6), Role::Category(1), Role::Category(5)];

/// The energy, then the temperature with the share of accepted moves. The axis reaches to `last_frame` from the start.
pub(crate) fn traces(history: &History, last_frame: u32) -> [Plot; 2] {
    let frames = history.snapshots();
    let series = |name: &str, role: Role, value: &dyn Fn(usize, &Snapshot) -> Option<f64>| {
        let data = frames.iter().enumerate().map(|(index, frame)| Datum::new(frame.frame.into(), value(index, frame)));
        Series::new(name, role, data)
    };
    let accepted = |index: usize, frame: &Snapshot| {
        let earlier = &frames[index.checked_sub(FRAMES_FOR_A_RATE)?];
        let tried = frame.tried.checked_sub(earlier.tried).filter(|tried| *tried > 0 && frame.temperature.is_some())?;
        Some(frame.accepted.saturating_sub(earlier.accepted) as f64 / tried as f64).filter(|share| *share > 0.0)
    };
    let x = Axis { is_whole: true, ..Axis::new("frame", false, [0.0, last_frame.max(10).into()]) };
    let plot = |title: &str, label: &str, lines: Vec<Series>| {
        let values = lines.iter().flat_map(|series| &series.data).filter_map(|datum| datum.y);
        // Room for a tenfold fall from the start, so that the first jitter does not fill the plot.
        let floor = lines[0].data.first().and_then(|first| first.y).map(|first| first / 10.0);
        let y = Axis::around(label, true, values.chain(floor));
        let marks = [descents(history, &y), switches(history, &y)];
        Plot { title: title.to_owned(), x: x.clone(), y, series: lines.into_iter().chain(marks).collect(), note: None }
    };
    let heat = vec![
        series("temperature", Role::Theory, &|_, frame| frame.temperature),
        series("accepted", Role::Trace, &accepted),
    ];
    [
        plot("Energy", "energy", vec![series("energy", Role::Trace, &|_, frame| Some(frame.current.energy))]),
        plot("Temperature and accepted moves", "T, share", heat),
    ]
}

/// The energies of the three rival chains, on the same axes.
pub(crate) fn rival_traces(histories: &[History; 3]) -> [Plot; 3] {
    let energies = histories.iter().flat_map(History::snapshots).map(|frame| frame.current.energy);
    let x = Axis { is_whole: true, ..Axis::new("frame", false, [0.0, rivals::FRAMES.into()]) };
    let y = Axis::around("energy", true, energies);
    std::array::from_fn(|index| {
        let data =
            histories[index].snapshots().iter().map(|frame| Datum::new(frame.frame.into(), frame.current.energy));
        let series = vec![Series::new(rivals::NAMES[index], RIVAL_ROLES[index], data)];
        Plot { title: format!("The {} chain", rivals::NAMES[index]), x: x.clone(), y: y.clone(), series, note: None }
    })
}

/// Shades the frames that were spent on a descent.
fn descents(history: &History, y: &Axis) -> Series {
    let stretches = history.snapshots().chunk_by(|a, b| a.temperature.is_none() == b.temperature.is_none());
    let data = stretches.filter(|stretch| stretch[0].temperature.is_none()).flat_map(|stretch| {
        let ([first, last], top) = ([0, stretch.len() - 1].map(|end| stretch[end].frame.into()), y.value_at(1.02));
        [Datum::new(first, None), Datum::new(first, top), Datum::new(last, top), Datum::new(last, None)]
    });
    Series::new("descent", Role::Stretch, data)
}

fn switches(history: &History, y: &Axis) -> Series {
    let upright =
        |frame: &Snapshot| [Some(y.range[0]), Some(y.range[1]), None].map(|y| Datum::new(frame.frame.into(), y));
    Series::new("another chain", Role::Switch, history.switches().flat_map(upright))
}

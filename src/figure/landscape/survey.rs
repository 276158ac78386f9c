//! One number of the model, worked out over a grid of one or two knobs.

use rayon::prelude::*;

use crate::figure::axis::Axis;
use crate::files::document::Document;
use crate::files::view::{Height, LandscapeView};
use crate::fit::request::Problem;
use crate::model::knob::Knob;
use crate::model::{Form, MAX_ITERATIONS, MAX_NODES, MIN_NODES, Model, class_count};
use crate::network::Quantity;
use crate::support::progress::{Cancelled, Progress};
use crate::theory::{Theory, Variant};

/// Points along a knob, from the first rough grid to the last.
const RESOLUTIONS: [usize; 4] = [7, 25, 49, 97];
/// Grids stop getting finer when their points hold this many classes of rows in all: some seconds of work.
const MOST_CLASSES: u64 = 50_000_000;
/// An axis of k ends where a model has this many classes, unless the present k is further on.
const MOST_CLASSES_OF_A_POINT: u64 = 5_000;
/// An interpolation weight below this comes from rounding.
const ROUNDING: f64 = 1e-9;

/// The inputs of a landscape.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Survey {
    /// Its `start` is the base model, in which only the knobs are varied.
    problem: Problem,
    held_mean_degree: Option<f64>,
    variant: Variant,
    view: LandscapeView,
    /// Across, then up if there are two knobs.
    pub axes: Vec<(Knob, Axis)>,
}

/// The heights at the points of a grid.
#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Grid {
    /// The knobs' values, evenly spaced on their axes. With one knob there is one row.
    pub stops: [Vec<f64>; 2],
    /// Row by row, from the bottom. `None` where there is no such model, or the number is undefined.
    pub heights: Vec<Option<f64>>,
    pub is_final: bool,
}

impl Survey {
    /// Refuses knobs that the model lacks, and an energy without targets.
    pub fn new(Document { work, view }: &Document) -> Result<Self, String> {
        let (model, landscape) = (&work.model, view.landscape);
        let knobs: Vec<Knob> = landscape.knobs().collect();
        knobs.iter().try_for_each(|knob| knob.check(model))?;
        match knobs[..] {
            [across, up] if across == up => return Err(format!("both knobs are {up}; choose two different ones")),
            [Knob::Length(_), Knob::Length(_)] if model.measure().boxes() == 2 => {
                return Err("with two boxes, one length fixes the other; choose another knob".to_owned());
            }
            _ => {}
        }
        if landscape.value == Height::Energy {
            if work.targets.is_empty() {
                return Err("the energy is the distance to a target, and there is none yet".to_owned());
            }
            work.problem().energy_function().map(drop).map_err(|error| error.to_string())?;
        }
        let axis = |(index, &knob): (usize, &Knob)| {
            let (whole, [least, most]) = (axis_of(knob, model), limits(knob, model));
            let zoomed = landscape.zoom.filter(|_| knob != Knob::Iterations);
            let range = zoomed.map_or(whole.range, |ranges| ranges[index].map(|end| end.clamp(least, most)));
            (knob, whole.with_range(range))
        };
        Ok(Self {
            problem: work.problem(),
            held_mean_degree: work.held_mean_degree.filter(|_| !knobs.contains(&Knob::Nodes)),
            variant: view.theory.main(),
            view: landscape,
            axes: knobs.iter().enumerate().map(axis).collect(),
        })
    }

    /// The place that so many steps along each knob take a model to. `None` if there is no step.
    pub fn nudged(&self, model: &Model, steps: [f64; 2]) -> Option<Vec<f64>> {
        /// As a share of an axis.
        const STEP: f64 = 0.02;
        let place = self.place_of(model).filter(|_| steps != [0.0; 2])?;
        let moved = |(((knob, axis), value), steps): ((&(Knob, Axis), f64), f64)| match knob {
            _ if steps == 0.0 => value,
            Knob::Iterations => (value + steps).clamp(axis.range[0], axis.range[1]),
            _ => axis.value_at((axis.fraction(value).max(0.0) + STEP * steps).clamp(0.0, 1.0)),
        };
        Some(self.axes.iter().zip(place).zip(steps).map(moved).collect())
    }

    pub fn height(&self) -> Height {
        self.view.value
    }

    /// Whether this survey's grid is valid for `other` too, which holds if their models differ only in the knobs.
    pub fn serves_for(&self, other: &Self) -> bool {
        let energy = |survey: &Self| {
            let Problem { targets, settings, .. } = &survey.problem;
            (survey.height() == Height::Energy).then(|| (targets.clone(), settings.energy()))
        };
        let terms = |survey: &Self| (survey.view, survey.variant, survey.held_mean_degree, energy(survey));
        let is_in_sight = |(knob, axis): &(Knob, Axis)| {
            self.view.zoom.is_some()
                || (-1e-6..=1.0 + 1e-6).contains(&axis.fraction(knob.value_in(&other.problem.start)))
        };
        let corner: Vec<f64> = self.axes.iter().map(|(_, axis)| axis.range[0]).collect();
        let has_same_ground =
            || self.model_at(&corner).zip(other.model_at(&corner)).is_some_and(|(a, b)| are_alike(&a, &b));
        terms(self) == terms(other)
            && (self.problem.start == other.problem.start || (has_same_ground() && self.axes.iter().all(is_in_sight)))
    }

    /// Whether the two models differ in more than the knobs.
    pub fn leaves_the_plane(&self, model: &Model) -> bool {
        let projected = self.place_of(model).and_then(|place| self.model_at(&place));
        projected.is_none_or(|projected| !are_alike(&projected, model))
    }

    /// The values of the knobs in `model`, if it has the same boxes.
    pub fn place_of(&self, model: &Model) -> Option<Vec<f64>> {
        let is_comparable = model.measure().boxes() == self.problem.start.measure().boxes();
        is_comparable.then(|| self.axes.iter().map(|(knob, _)| knob.value_in(model)).collect())
    }

    /// The values of the knobs at fractions of their axes.
    pub fn place_at(&self, fractions: [f64; 2]) -> Vec<f64> {
        let value = |((_, axis), fraction): (&(Knob, Axis), f64)| {
            let value = axis.value_at(fraction).clamp(axis.range[0], axis.range[1]);
            if axis.is_whole { value.round() } else { value }
        };
        self.axes.iter().zip(fractions).map(value).collect()
    }

    pub fn holds_mean_degree(&self) -> bool {
        self.held_mean_degree.is_some()
    }

    /// The model with its knobs at `place`, if there is one. N follows if it holds the mean degree.
    pub fn model_at(&self, place: &[f64]) -> Option<Model> {
        let settings: Vec<(Knob, f64)> =
            self.axes.iter().zip(place).map(|((knob, _), value)| (*knob, *value)).collect();
        let model = self.problem.start.with_knobs(&settings).ok()?;
        Some(self.held_mean_degree.map_or(model.clone(), |degree| model.with_mean_degree(degree)))
    }

    /// Works out finer and finer grids, and gives each to `show`. Returns the last.
    pub fn explore(&self, progress: &Progress, mut show: impl FnMut(&Grid)) -> Result<Grid, Cancelled> {
        let is_by_class = matches!(self.height(), Height::Energy | Height::Number(Quantity::IsolatedFraction));
        let classes = if is_by_class { self.problem.start.classes() } else { 1 };
        let is_affordable = |points: usize| (points as u64).pow(self.axes.len() as u32) * classes <= MOST_CLASSES;
        let mut level = 0;
        loop {
            let is_final = RESOLUTIONS.get(level + 1).is_none_or(|finer| !is_affordable(*finer));
            let grid = self.grid(RESOLUTIONS[level], is_final, progress)?;
            show(&grid);
            if is_final {
                return Ok(grid);
            }
            level += 1;
        }
    }

    fn grid(&self, points: usize, is_final: bool, progress: &Progress) -> Result<Grid, Cancelled> {
        let stops = [0, 1].map(|index| match self.axes.get(index) {
            None => vec![f64::NAN],
            Some((Knob::Iterations, axis)) => (1..=axis.range[1] as u32).map(f64::from).collect(),
            Some((knob, axis)) => {
                let stop =
                    |step: usize| axis.value_at(step as f64 / (points - 1) as f64).clamp(axis.range[0], axis.range[1]);
                (0..points).map(stop).map(|value| if *knob == Knob::Nodes { value.round() } else { value }).collect()
            }
        });
        let places: Vec<[f64; 2]> =
            stops[1].iter().flat_map(|&up| stops[0].iter().map(move |&across| [across, up])).collect();
        let energy = || (self.height() == Height::Energy).then(|| self.problem.energy_function().ok()).flatten();
        let heights = places.par_iter().map_init(energy, |energy, place| {
            progress.check()?;
            let height = self.model_at(place).and_then(|model| match self.height() {
                Height::Energy => energy.as_mut().map(|energy| energy(&model)),
                Height::Number(quantity) => Theory::single_value(&model, self.variant, quantity),
            });
            Ok(height.filter(|height| height.is_finite()))
        });
        Ok(Grid { heights: heights.collect::<Result<_, _>>()?, stops, is_final })
    }
}

/// Equal, but for the rounding of a normalisation.
fn are_alike(a: &Model, b: &Model) -> bool {
    let numbers =
        |model: &Model| [model.measure().lengths(), model.measure().probabilities(), &[model.nodes() as f64]].concat();
    let sizes = |model: &Model| (model.measure().boxes(), model.measure().form(), model.iterations());
    sizes(a) == sizes(b) && numbers(a).iter().zip(numbers(b)).all(|(a, b)| (a - b).abs() <= 1e-9 * a.max(b) + 1e-18)
}

/// The least and the greatest value that an axis may reach.
fn limits(knob: Knob, model: &Model) -> [f64; 2] {
    match knob {
        Knob::Cell(..) if model.measure().form() == Form::Free => [1e-30, 1.0],
        // Something must be left for the other cells, and a cell off the diagonal counts twice.
        Knob::Cell(a, b) => [1e-30, if a == b { 0.98 } else { 0.49 }],
        Knob::Length(_) => [0.002, 0.998],
        Knob::Iterations => [1.0, MAX_ITERATIONS.into()],
        Knob::Nodes => [MIN_NODES as f64, MAX_NODES as f64],
    }
}

/// A range that is worth seeing, and that holds the present value.
fn axis_of(knob: Knob, model: &Model) -> Axis {
    let (value, [least, most]) = (knob.value_in(model), limits(knob, model));
    let decade = |value: f64, round: fn(f64) -> f64| 10f64.powf(round(value.log10()));
    let (is_log, range) = match knob {
        Knob::Cell(..) => {
            let top = decade(3.0 * model.measure().max_probability().max(1e-20), f64::ceil).min(1.0);
            let bottom = if value > 0.0 { decade(value / 2.0, f64::floor).max(1e-12 * top) } else { top / 1e4 };
            (true, [bottom.min(top / 100.0), top])
        }
        Knob::Length(_) => (false, [value.min(0.01), value.max(0.99)]),
        Knob::Iterations => {
            let is_quick = |k: &u32| class_count(model.measure().boxes(), *k) <= MOST_CLASSES_OF_A_POINT;
            (false, [1.0, (2..=12).rfind(is_quick).map_or(2.0, f64::from).max(value)])
        }
        Knob::Nodes => (true, [decade(value / 30.0, f64::floor), decade(value * 30.0, f64::ceil)]),
    };
    let is_whole = matches!(knob, Knob::Iterations | Knob::Nodes);
    Axis { is_whole, ..Axis::new(&knob.label(), is_log, range.map(|end| end.clamp(least, most))) }
}

impl Grid {
    /// The height at fractions of the two axes, from those of the four points around it that have one. With it comes
    /// their share of the interpolation, which is exactly 1 if none is missing.
    pub fn height_at(&self, fractions: [f64; 2], scale: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
        let [across, up] = [0, 1].map(|axis| {
            let last = self.stops[axis].len() - 1;
            let along = fractions[axis].clamp(0.0, 1.0) * last as f64;
            [(along as usize, 1.0 - along.fract()), (last.min(along as usize + 1), along.fract())]
        });
        let corners = up.into_iter().flat_map(|row| across.map(|column| (row, column)));
        let (mut sum, mut weights) = (0.0, 0.0);
        for ((row, row_weight), (column, column_weight)) in corners {
            if let Some(height) = self.heights[row * self.stops[0].len() + column] {
                sum += row_weight * column_weight * scale(height);
                weights += row_weight * column_weight;
            }
        }
        (weights > ROUNDING).then(|| (sum / weights, if weights > 1.0 - ROUNDING { 1.0 } else { weights }))
    }

    /// The same heights with each point repeated along an axis, so that they change in steps and not smoothly.
    pub fn stepped(&self, axis: usize) -> Self {
        const COPIES_OF_A_POINT: usize = 12;
        let mut nearest = self.stops.each_ref().map(|stops| (0..stops.len()).collect::<Vec<usize>>());
        nearest[axis] = (0..=COPIES_OF_A_POINT * (nearest[axis].len() - 1))
            .map(|fine| (fine + COPIES_OF_A_POINT / 2) / COPIES_OF_A_POINT)
            .collect();
        let row = |&row: &usize| nearest[0].iter().map(move |column| self.heights[row * self.stops[0].len() + column]);
        Self {
            stops: [0, 1].map(|axis| nearest[axis].iter().map(|&index| self.stops[axis][index]).collect()),
            heights: nearest[1].iter().flat_map(row).collect(),
            is_final: self.is_final,
        }
    }

    /// With one knob, `up` is empty.
    pub fn csv(&self) -> String {
        let text = |value: Option<f64>| {
            value.filter(|value| !value.is_nan()).map_or(String::new(), |value| format!("{value:?}"))
        };
        let places = self.stops[1].iter().flat_map(|&up| self.stops[0].iter().map(move |&across| [across, up]));
        let row = |([across, up], height): ([f64; 2], &Option<f64>)| {
            [Some(across), Some(up), *height].map(text).join(",") + "\n"
        };
        "across,up,value\n".to_owned() + &places.zip(&self.heights).map(row).collect::<String>()
    }
}

//! The series of a plot, and how each kind looks.

use super::colours::{Colour, Palette};
use super::scene::Pen;

/// What a series is, which decides how it looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Role {
    Theory,
    PaperTheory,
    Sampled,
    /// Samples of an earlier model.
    Stale,
    Target,
    /// A faint line among many.
    Background,
    /// A thin line in the colour of samples, for what fluctuates.
    Trace,
    /// The theory of a model that is kept for comparison.
    Pinned,
    /// One of several fits on a plot, and its target, in one colour.
    Fit(u8),
    FitTarget(u8),
    /// The curve that a step of annealing has proposed.
    Accepted,
    Rejected,
    /// Where another chain came on show.
    Switch,
    /// The curve that would result from raising what the pointer is on.
    Up,
    Down,
    /// The part of a distribution that the pointer is on.
    Lit,
    /// A shaded stretch of the horizontal axis.
    Stretch,
    /// One layer of a stack, by its place from 0 to 255.
    Component(u8),
    /// One of several curves in order, by its place from 0 to 255.
    Shade(u8),
    Category(u8),
}

impl Role {
    pub fn is_dots(self) -> bool {
        matches!(self, Self::Sampled | Self::Stale)
    }

    /// The colour under its line, if it has one.
    pub fn fill(self, palette: &Palette) -> Option<Colour> {
        match self {
            Self::Component(place) => Some(palette.shade(f64::from(place) / 255.0).towards(palette.background, 0.35)),
            Self::Lit => Some(palette.text.faded(0.3)),
            Self::Stretch => Some(palette.muted.faded(0.16)),
            _ => None,
        }
    }

    pub fn pen(self, palette: &Palette) -> Pen {
        match self {
            Self::Theory => Pen::solid(palette.theory, 2.0),
            Self::PaperTheory => Pen::solid(palette.paper_theory, 1.5),
            Self::Sampled => Pen::solid(palette.sampled, 1.0),
            Self::Stale => Pen::solid(palette.sampled.faded(0.18), 1.0),
            Self::Target => Pen { colour: palette.target, width: 2.0, dashes: Some([6.0, 4.0]) },
            Self::Background => Pen::solid(palette.muted.faded(0.22), 1.0),
            Self::Trace => Pen::solid(palette.sampled, 1.25),
            Self::Pinned => Pen::solid(palette.muted.faded(0.8), 2.0),
            Self::Fit(index) => Pen::solid(palette.of_fit(index), 2.0),
            Self::FitTarget(index) => Pen { colour: palette.of_fit(index), width: 1.5, dashes: Some([6.0, 4.0]) },
            Self::Accepted => Pen::solid(palette.theory.faded(0.35), 7.0),
            Self::Rejected => Pen { colour: palette.rejected, width: 2.0, dashes: Some([2.0, 3.0]) },
            Self::Switch => Pen { colour: palette.text, width: 1.25, dashes: Some([3.0, 3.0]) },
            Self::Up => Pen::solid(palette.theory.faded(0.6), 1.25),
            Self::Down => Pen { colour: palette.theory.faded(0.6), width: 1.25, dashes: Some([3.0, 3.0]) },
            Self::Lit => Pen::solid(palette.text, 1.5),
            Self::Stretch => Pen::solid(palette.muted.faded(0.3), 1.0),
            Self::Component(_) => Pen::solid(palette.background.faded(0.7), 0.75),
            Self::Shade(place) => Pen::solid(palette.shade(f64::from(place) / 255.0), 1.75),
            Self::Category(index) => Pen::solid(palette.category(index), 1.75),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Datum {
    pub x: f64,
    /// `None` breaks a line.
    pub y: Option<f64>,
    pub error: Option<f64>,
}

impl Datum {
    pub fn new(x: f64, y: impl Into<Option<f64>>) -> Self {
        Self { x, y: y.into(), error: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Series {
    pub name: String,
    pub role: Role,
    /// By rising x.
    pub data: Vec<Datum>,
}

impl Series {
    pub fn new(name: &str, role: Role, data: impl IntoIterator<Item = Datum>) -> Self {
        Self { name: name.to_owned(), role, data: data.into_iter().collect() }
    }
}

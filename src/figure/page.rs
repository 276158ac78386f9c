//! How a figure is printed: its width, resolution, title and colours.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::colours::Palette;

/// Typographic points to one unit of a figure. The window's type, 11.5 to 14.5 units, then prints at 7 to 9 points.
const POINTS_PER_UNIT: f32 = 0.62;
/// 7 points, which journals ask for as the least.
pub(super) const SMALLEST_TYPE: f32 = 11.3;

/// The size of a slide in units, at which the smallest type is a 35th of its height.
pub(super) const SLIDE: [f32; 2] = [704.0, 396.0];
/// The width of a 16:9 slide in most presentation programs.
const SLIDE_WIDTH_MM: f64 = 338.667;

pub(crate) const WIDTHS_MM: RangeInclusive<f64> = 50.0..=500.0;
pub(crate) const RESOLUTIONS_DPI: RangeInclusive<u64> = 50..=1200;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Page {
    /// By default, each figure has a width that suits it.
    pub width_mm: Option<f64>,
    /// Of a PNG.
    pub dpi: u64,
    /// With a title, and the line that the window shows under it.
    pub has_title: bool,
    pub is_dark: bool,
    /// 16:9, with type that reads from the back of a room.
    pub is_slide: bool,
}

impl Default for Page {
    fn default() -> Self {
        Self { width_mm: None, dpi: 300, has_title: false, is_dark: false, is_slide: false }
    }
}

impl Page {
    pub(super) fn palette(&self) -> Palette {
        if self.is_dark { Palette::DARK } else { Palette::PRINT }
    }

    fn width_mm(&self) -> Option<f32> {
        let width = self.width_mm.or(self.is_slide.then_some(SLIDE_WIDTH_MM));
        width.map(|width| width.clamp(*WIDTHS_MM.start(), *WIDTHS_MM.end()) as f32)
    }

    /// In units, if it was chosen.
    pub(super) fn width(&self) -> Option<f32> {
        self.width_mm().map(|width| width / self.millimetres_per_unit())
    }

    /// On paper the type keeps its size at any width. On a slide it grows with the width.
    pub(super) fn millimetres_per_unit(&self) -> f32 {
        self.width_mm().filter(|_| self.is_slide).map_or(POINTS_PER_UNIT * 25.4 / 72.0, |width| width / SLIDE[0])
    }
}

//! A run of annealing as a film: the measure, the map, the curve with its target, and the energy.

use std::io::Write as _;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::analysis::{Analysis, AnalysisInputs};
use super::colours::Palette;
use super::curves::Curves;
use super::gif::ColourTable;
use super::map::{self, MapStyle};
use super::measure::Heatmap;
use super::page::{Page, SLIDE, SMALLEST_TYPE};
use super::plot::Plot;
use super::scene::{Anchor, Area, Font, Shape};
use super::{svg, traces};
use crate::files::document::Document;
use crate::files::view::{Slot, View};
use crate::files::{Fault, FileError, extension_of, storage};
use crate::fit::history::{History, Snapshot};
use crate::fit::schedule::FRAME_RATE;
use crate::fit::target::{Property, weighted};
use crate::model::Model;
use crate::model::point::Viewport;
use crate::support::numbers::{count, short};
use crate::support::progress::Progress;

/// The size in a figure's units and in pixels, as usual and for a slide.
const SIZES: [([f32; 2], [u16; 2]); 2] = [([880.0, 495.0], [960, 540]), (SLIDE, [1280, 720])];
const MOST_FRAMES: usize = 120;
/// How long the first and the last frame stand, in hundredths of a second.
const PAUSES: [u16; 2] = [80, 250];
const MARGIN: f32 = 14.0;
const HEADING: f32 = 22.0;

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Film {
    /// It gives the targets and the view.
    pub document: Document,
    pub history: History,
}

impl Film {
    pub fn check_name(path: &Path) -> Result<(), FileError> {
        (extension_of(path) == "gif")
            .then_some(())
            .ok_or_else(|| FileError::new(path, Fault::new("the name must end in .gif")))
    }

    pub fn save(&self, path: &Path, page: &Page, progress: &Progress) -> Result<(), FileError> {
        Self::check_name(path)?;
        let bytes = self.gif(page, progress).map_err(|fault| FileError::new(path, fault))?;
        storage::write(path, progress, |file| Ok(file.write_all(&bytes)?))
    }

    fn gif(&self, page: &Page, progress: &Progress) -> Result<Vec<u8>, Fault> {
        let all = self.history.snapshots();
        let last = all.last().ok_or_else(|| Fault::new("the run has no frames yet"))?;
        let stride = all.len().div_ceil(MOST_FRAMES);
        let shown: Vec<&Snapshot> =
            all[..all.len() - 1].iter().step_by(stride).chain([last]).map(|frame| &**frame).collect();
        let (palette, (size, pixels)) = (page.palette(), SIZES[usize::from(page.is_slide)]);
        // The axes are those of the result, so that only the curve moves.
        let ends = (self.curve(&last.current.model), traces::traces(&self.history, last.frame));
        let (table, done) = (ColourTable::new(&palette), AtomicUsize::new(0));
        let draw = |(index, frame): (usize, &&Snapshot)| {
            progress.check()?;
            let curve = Plot { x: ends.0.x.clone(), y: ends.0.y.clone(), ..self.curve(&frame.current.model) };
            let [energy, _] = traces::traces(&self.history.until(frame.frame), last.frame);
            let plots = [curve, Plot { y: ends.1[0].y.clone(), ..energy }];
            let shapes = self.shapes(frame, &plots, size, f32::from(pixels[0]) / size[0], &palette);
            let (picture, _) = svg::to_pixels(&svg::document("", size, page, &shapes), |_| pixels.map(u32::from))?;
            progress.set_fraction(done.fetch_add(1, Ordering::Relaxed) as f64 / shown.len() as f64);
            let delay = match index {
                _ if index + 1 == shown.len() => PAUSES[1],
                0 => PAUSES[0],
                _ => (100.0 * stride as f64 / FRAME_RATE).round() as u16,
            };
            Ok((table.indices(&picture), delay))
        };
        table.encode(pixels, &shown.par_iter().enumerate().map(draw).collect::<Result<Vec<_>, Fault>>()?)
    }

    /// The plot of the first target that is a curve.
    fn curve(&self, model: &Model) -> Plot {
        let targets = self.document.work.compared_targets();
        let slot = match weighted(&targets).find_map(|goal| goal.property()) {
            Some(Property::Clustering | Property::ClusteringByDegree) => Slot::Clustering,
            Some(Property::Annd) => Slot::Annd,
            _ => Slot::Degree,
        };
        let view = View { pinned: Vec::new(), components: false, ..self.document.view.clone() };
        let analysis = Analysis::new(AnalysisInputs::new(model, &targets, &view));
        Curves { analysis: &analysis, sampled: None, name: None, targets: &targets, view: &view }.plot(slot)
    }

    /// The two squares over the energy at the left, and the curve at the right. `scale` is pixels to a unit.
    fn shapes(
        &self,
        frame: &Snapshot,
        [curve, energy]: &[Plot; 2],
        size: [f32; 2],
        scale: f32,
        palette: &Palette,
    ) -> Vec<Shape> {
        let (model, view, page) = (&frame.current.model, &self.document.view, Area::sized([0.0; 2], size));
        let (inside, side) = (page.inset([MARGIN, MARGIN + HEADING, MARGIN, MARGIN / 2.0]), (0.26 * size[0]).round());
        let [measure, map] =
            [0.0, side + MARGIN].map(|offset| Area::sized([inside.left + offset, inside.top], [side; 2]));
        let below = Area::between([inside.left, measure.bottom + 30.0 + HEADING], [map.right, inside.bottom]);
        let beside = Area { left: map.right + MARGIN, ..inside };
        // The cells keep their true sizes, as in the map beside them.
        let heatmap = Heatmap { has_equal_cells: false, ..Heatmap::new(model.measure(), measure, view) };
        let pixels = (side * scale) as usize;
        let look =
            MapStyle { side: pixels, range_side: pixels, is_log: view.log_colours, palette: *palette, lit: None };
        let heat = frame.temperature.map_or("descent".to_owned(), |temperature| format!("T = {}", short(temperature)));
        let heading = |left: f32, top: f32, text: String| {
            Shape::text([left, top - HEADING / 2.0 - 2.0], text, Anchor::Start, Font::TITLE, palette.text)
        };
        let state = format!("step {}, {heat}", count(frame.step));
        let fixed = vec![
            Shape::Fill { area: page, colour: palette.background },
            heading(measure.left, inside.top, format!("Measure, m = {}", model.measure().boxes())),
            heading(map.left, inside.top, format!("Map, k = {}", model.iterations())),
            heading(Plot::data_area(beside).left, inside.top, curve.title.clone()),
            heading(below.left, below.top + 4.0, "Annealing".to_owned()),
            Shape::text([below.right, below.top - HEADING / 2.0 + 2.0], state, Anchor::End, Font::BODY, palette.muted),
            Shape::Picture { area: map, picture: map::picture(model, &Viewport::whole(model), &look).0 },
        ];
        let measure =
            [heatmap.tiles(palette), heatmap.labels(SMALLEST_TYPE, palette), heatmap.lengths(palette)].concat();
        [fixed, measure, curve.shapes(beside, palette), energy.shapes(below, palette)].concat()
    }
}

//! The explorer without a window, for the benchmarks.

use std::path::PathBuf;

use eframe::App as _;

use super::Host;
use crate::app::command::Command;
use crate::app::{Explorer, job};

/// An explorer that is given its input frame by frame.
pub struct Probe(Explorer);

impl Probe {
    /// Starts as the program does with `file` as its argument, but with no autosave.
    pub fn opening(file: PathBuf) -> Self {
        job::start_yielding_pool();
        let mut explorer = Explorer::new(&egui::Context::default(), Host::headless(None));
        explorer.apply(Command::Open(file));
        Self(explorer)
    }

    /// All the work of one frame at 1440 × 900, up to the triangles.
    pub fn frame(&mut self, events: Vec<egui::Event>) {
        let (context, mut frame) = (self.0.workspace.context.clone(), eframe::Frame::_new_kittest());
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1440.0, 900.0)));
        let mut output = context.run_ui(egui::RawInput { events, screen_rect, ..Default::default() }, |ui| {
            self.0.logic(&context, &mut frame);
            self.0.ui(ui, &mut frame);
        });
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
    }

    /// A place in the first cell of the measure.
    pub fn first_cell(&self) -> egui::Pos2 {
        let measure = self.0.workspace.context.read_response(crate::app::views::measure_id());
        measure.expect("the measure is on show").rect.min + egui::vec2(12.0, 12.0)
    }

    /// The model on show.
    pub fn model(&self) -> &crate::Model {
        &self.0.workspace.document_on_show().work.model
    }

    /// Whether the plots show samples of the model on show.
    pub fn has_dots(&self) -> bool {
        self.0.derived.current_samples().is_some()
    }

    /// Whether the annealer is running.
    pub fn is_annealing(&self) -> bool {
        self.0.workspace.fitting.is_moving()
    }
}

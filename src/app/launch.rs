//! Starting the window.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use super::{Environment, Explorer};
use crate::figure::colours::Palette;
use crate::figure::map::{Look, Map};
use crate::files::presets::PRESETS;
use crate::model::point::Viewport;

/// Explore the Multifractal Network Generator: edit a measure, see its map and curves, watch it anneal.
#[derive(Parser)]
#[command(name = "mfng-explorer", version, after_help = "For scripts, and where there is no display, use mfng.")]
struct Arguments {
    /// A model, a network, a target table or a matrix
    file: Option<PathBuf>,
}

/// Runs the explorer with the arguments of this process.
pub fn main() -> ExitCode {
    let file = match Arguments::try_parse() {
        Ok(arguments) => arguments.file,
        Err(answer) => {
            show_without_console(&answer.to_string());
            answer.exit()
        }
    };
    super::job::start_yielding_pool();
    let start = |renderer: eframe::Renderer| {
        let viewport = egui::ViewportBuilder::default()
            .with_app_id("mfng")
            .with_inner_size([1440.0, 900.0])
            .with_min_inner_size([860.0, 540.0])
            .with_icon(icon());
        let options = eframe::NativeOptions { viewport, renderer, dithering: false, ..Default::default() };
        let create = |context: &eframe::CreationContext| {
            super::renderer::examine(context);
            Explorer::new(&context.egui_ctx, Environment::of_this_machine(), file.clone())
        };
        eframe::run_native("mfng", options, Box::new(|context| Ok(Box::new(create(context)))))
    };
    // Virtual machines and old lecture-hall computers often have OpenGL and nothing newer.
    let outcome = start(eframe::Renderer::Wgpu).or_else(|error| match error {
        eframe::Error::Wgpu(_) => start(eframe::Renderer::Glow),
        other => Err(other),
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let cause = if matches!(error, eframe::Error::WinitEventLoop(_)) {
        "no display could be opened".to_owned()
    } else {
        error.to_string()
    };
    let message =
        format!("error: the window cannot start: {cause}.\nThe command line needs no display: see `mfng --help`.");
    eprintln!("{message}");
    show_without_console(&message);
    ExitCode::FAILURE
}

/// On Windows the explorer has no console, so what it has to say before its window opens goes into a box.
fn show_without_console(message: &str) {
    if cfg!(windows) {
        rfd::MessageDialog::new().set_title("mfng").set_description(message).show();
    }
}

/// The map of the first preset, two levels deep.
fn icon() -> egui::IconData {
    const SIDE: usize = 128;
    let model = PRESETS[0].work.model.with_iterations(2);
    let map = Map::new(
        &model,
        &Viewport::whole(&model),
        &Look { side: SIDE, range_side: SIDE, is_log: true, palette: Palette::DARK, lit: None },
    );
    egui::IconData {
        rgba: map.picture.pixels.iter().flat_map(|pixel| pixel.0).collect(),
        width: SIDE as u32,
        height: SIDE as u32,
    }
}

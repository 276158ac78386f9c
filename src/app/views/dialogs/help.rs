//! The Help and About pages.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use crate::app::command::Action;
use crate::app::host;
use crate::app::toolkit::theme::{GAP, PADDING, TIGHT};
use crate::app::toolkit::widgets::muted;

const GESTURES: [(&str, &[[&str; 2]]); 4] = [
    (
        "The measure",
        &[
            ["Drag or scroll on a cell", "Change its probability; Shift for fine steps"],
            ["Drag a divider", "Move a boundary"],
            ["Double-click, Enter, or a digit", "Type a value"],
            ["Arrow keys", "Go to another cell, or move the chosen boundary"],
            ["+ and −, or Ctrl with ↑ and ↓", "Nudge the cell; Shift with ↑ and ↓ for fine steps"],
            ["Delete", "Set the cell to zero"],
            ["L, right-click, or a long touch", "Lock against annealing"],
            ["Ctrl+C and Ctrl+V", "Copy the model; paste a matrix, a model or a link"],
        ],
    ),
    (
        "The numbers",
        &[
            ["Point at one", "See which cells and boundaries move it"],
            ["Drag it, or ← and →", "Change the measure as little as gives that value"],
            ["Double-click, or Enter", "Type a value"],
            ["Click the pin that appears", "Hold it while you edit; the mean degree by N, then by the cells"],
        ],
    ),
    (
        "The pictures and the plots",
        &[
            ["Scroll, or pinch", "Zoom about the pointer"],
            ["Drag", "Pan; turn the relief; move the landscape’s dot"],
            ["Click", "Pick two nodes in Links; select a node in Network"],
            ["Point at the degree plot", "Name the digits of a hump, and light its rows"],
            ["Double-click", "See the whole again"],
            ["Arrow keys, +, − and 0", "The same on a picture, after Tab has reached it"],
        ],
    ),
    ("The fit", &[["Drag along the energy", "Replay the run"]]),
];

pub(super) fn gestures(ui: &mut Ui) {
    ui.heading(Action::Help.words()[0]);
    // As the menus write it: `Ctrl+`, or `⌘` on macOS.
    let command =
        ui.ctx().format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, Key::A)).trim_end_matches('A').to_owned();
    let height = ui.ctx().content_rect().height() - 200.0;
    egui::ScrollArea::both().max_height(height).min_scrolled_height(height).auto_shrink([false, true]).show(ui, |ui| {
        egui::Grid::new("gestures").spacing([2.0 * PADDING, TIGHT]).min_row_height(2.0 * GAP).show(ui, |ui| {
            let section = |ui: &mut Ui, title: &str, rows: Vec<[String; 2]>| {
                ui.label(egui::RichText::new(title).heading().size(13.0));
                ui.end_row();
                for [gesture, effect] in rows {
                    ui.label(gesture);
                    ui.label(muted(ui, effect));
                    ui.end_row();
                }
            };
            GESTURES.into_iter().for_each(|(title, rows)| {
                section(
                    ui,
                    title,
                    rows.iter()
                        .map(|row| {
                            row.map(|text| {
                                text.replace("Ctrl+", &command).replace("Ctrl", command.trim_end_matches('+'))
                            })
                        })
                        .collect(),
                )
            });
            let keys = |action: Action| {
                Some([
                    ui.ctx().format_shortcut(&action.shortcut()?),
                    action.words()[0].trim_end_matches('…').to_owned(),
                ])
            };
            let mut shortcuts: Vec<_> = Action::WITH_SHORTCUTS.into_iter().filter_map(keys).collect();
            if host::takes_drops() {
                shortcuts.insert(0, ["Drop a file on the window", "Open it"].map(str::to_owned));
            }
            section(ui, "Anywhere", shortcuts);
        });
    });
}

pub(super) fn about(ui: &mut Ui) {
    ui.heading(concat!("mfng ", env!("CARGO_PKG_VERSION")));
    ui.label("An explorer for the Multifractal Network Generator:");
    ui.style_mut().interaction.selectable_labels = true;
    ui.label("G. Palla, L. Lovász and T. Vicsek, “Multifractal network generator”, PNAS, 2010.");
    ui.label(muted(ui, "The free form and the published fits are from Benson, Riquelme and Schmit, KDD 2014."));
    ui.label(muted(ui, "MIT OR Apache-2.0. The fonts are Inter and DejaVu Sans, under their own licences."));
}

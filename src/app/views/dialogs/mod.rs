//! The modal dialogs.

mod help;
mod kernel;
mod page;
mod page_address;
mod path;
mod presets;

use egui::{Align, Layout, Ui};

use super::Screen;
use crate::app::command::Command;
use crate::app::exchange::dialog::{Answer, Dialog, Purpose};
use crate::app::exchange::graph_export_options::GraphExportOptions;
use crate::app::toolkit::theme::{GAP, PADDING, Theme};
use crate::app::toolkit::widgets::{SliderRow, muted, primary_button};
use crate::files::graph_export::{GraphFormat, MAX_SERIES};
use crate::support::numbers::{count, percent, short};

#[derive(Default)]
pub(super) struct State {
    path: Option<path::State>,
    /// The address as typed so far.
    page_address: Option<String>,
    kernel: kernel::State,
    graphs: GraphExportOptions,
    thumbnails: presets::State,
}

pub(super) fn show(context: &egui::Context, screen: &mut Screen, state: &mut State) {
    let dialog = screen.app.files.dialog.as_ref();
    if !matches!(dialog, Some(Dialog::Path { .. })) {
        state.path = None;
    }
    state.page_address.take_if(|_| !matches!(dialog, Some(Dialog::PageAddress)));
    let Some(dialog) = dialog else { return };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(PADDING + GAP);
    let modal = egui::Modal::new(egui::Id::unique(std::mem::discriminant(dialog))).frame(frame).show(context, |ui| {
        ui.spacing_mut().item_spacing.y = GAP;
        ui.set_width(match dialog {
            Dialog::Presets => (context.content_rect().width() - 80.0).min(1000.0),
            Dialog::Help | Dialog::Path { .. } => 560.0,
            _ => 420.0,
        });
        match dialog {
            Dialog::Unsaved(_) => unsaved(ui, screen),
            Dialog::Path { purpose, text } => {
                path::show(ui, screen, state.path.get_or_insert_with(|| path::State::new(text)), purpose)
            }
            Dialog::ExportGraph => export_graph(ui, screen, state),
            Dialog::Page(purpose) => page::show(ui, screen, purpose),
            Dialog::Presets => presets::show(ui, screen, &mut state.thumbnails),
            Dialog::Kernel => kernel::show(ui, screen, &mut state.kernel),
            Dialog::PageAddress => {
                let text = state.page_address.get_or_insert_with(|| screen.app.page_address().unwrap_or_default());
                page_address::show(ui, screen, text)
            }
            Dialog::Help => help::gestures(ui),
            Dialog::About => help::about(ui),
        }
        if matches!(dialog, Dialog::Help | Dialog::About) {
            buttons(ui, screen, [("Close", Command::Answer(Answer::Cancel))]);
        }
    });
    if modal.should_close() {
        screen.ask(Command::Answer(Answer::Cancel));
    }
}

/// Draws the buttons from right to left. The first is the default.
fn buttons<const N: usize>(ui: &mut Ui, screen: &mut Screen, choices: [(&str, Command); N]) {
    ui.add_space(GAP / 2.0);
    ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), 0.0), Layout::right_to_left(Align::Min), |ui| {
        for (index, (label, command)) in choices.into_iter().enumerate() {
            let button = if index == 0 { primary_button(ui, label) } else { egui::Button::new(label) };
            if ui.add(button.min_size(egui::vec2(80.0, 0.0))).clicked() {
                screen.ask(command);
            }
        }
    });
}

fn unsaved(ui: &mut Ui, screen: &mut Screen) {
    ui.heading("Save your changes first?");
    ui.label(format!("“{}” has changes that are not saved, and is about to be replaced.", screen.app.editor.name()));
    buttons(
        ui,
        screen,
        [("Save first", Answer::SaveFirst), ("Don’t save", Answer::Discard), ("Cancel", Answer::Cancel)]
            .map(|(label, answer)| (label, Command::Answer(answer))),
    );
}

fn export_graph(ui: &mut Ui, screen: &mut Screen, state: &mut State) {
    let work = screen.work();
    ui.heading("Export graphs");
    let links = short(work.model.mean_degree() * work.model.nodes() as f64 / 2.0);
    ui.label(muted(
        ui,
        format!("{} nodes and about {links} links, drawn with seed {}.", count(work.model.nodes()), work.seed),
    ));
    for format in GraphFormat::ALL {
        ui.radio_value(&mut state.graphs.format, format, format!("{} (.{})", format.label(), format.extension()));
    }
    ui.separator();
    ui.checkbox(&mut state.graphs.drop_isolated, "Drop isolated nodes")
        .on_hover_text("Leave out nodes without links, and number the others from 0.");
    if let Some(share) = screen.app.derived.card().ok().and_then(|card| card.notable_isolated()) {
        let text = format!(
            "{} of the nodes are isolated. The fit compared only the others, so drop them to get graphs like the target.",
            percent(share)
        );
        ui.label(egui::RichText::new(text).small().color(Theme::of(ui).warning));
    }
    let mut graphs = state.graphs.count as f64;
    let row =
        SliderRow::new("How many", "More than one go into numbered files, with seeds that count up.", 1.0..=100.0);
    screen.commands.extend(row.whole().edit(ui, &mut graphs).err().map(Command::Refuse));
    state.graphs.count = (graphs as u64).clamp(1, MAX_SERIES);
    let purpose = Purpose::Graph(state.graphs);
    buttons(ui, screen, [("Export…", Command::AskForPath(purpose)), ("Cancel", Command::Answer(Answer::Cancel))]);
}

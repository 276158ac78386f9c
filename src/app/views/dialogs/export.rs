//! What is asked before an export: which graphs, or how a figure or a film is to look.

use egui::{RichText, Ui};

use super::{CANCEL, Screen, buttons};
use crate::app::command::Command;
use crate::app::exchange::dialog::Purpose;
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::{SliderRow, choice_row, muted};
use crate::figure::export::FigureFormat;
use crate::figure::page::{Page, RESOLUTIONS_DPI, WIDTHS_MM};
use crate::files::graph_export::{GraphFormat, MAX_SERIES};
use crate::operations::graph_series::GraphExportOptions;
use crate::sample::living::LiveGraph;
use crate::support::numbers::{count, percent, short};

/// A stand-in on screen is no graph of the model, so it is only offered. `isolated` is their share, if a fit left them out.
pub(super) fn usual_options(
    screen: &Screen,
    format: GraphFormat,
    isolated: Option<f64>,
    shows_a_graph: bool,
) -> GraphExportOptions {
    let is_on_screen = shows_a_graph && LiveGraph::is_whole(&screen.work().model);
    GraphExportOptions { format, drop_isolated: isolated.is_some(), count: 1, is_on_screen }
}

pub(super) fn graphs(
    ui: &mut Ui,
    screen: &mut Screen,
    options: &mut GraphExportOptions,
    isolated: Option<f64>,
    living: Option<&LiveGraph>,
    shows_a_graph: bool,
) {
    let (model, seed) = (&screen.work().model, screen.work().seed);
    ui.heading("Export graphs");
    if shows_a_graph {
        let sources = [
            (true, "The one on screen", "With the links that you see."),
            (false, "A fresh sample", "As mfng sample draws it."),
        ];
        options.is_on_screen = choice_row(ui, "Graph", options.is_on_screen, &sources).unwrap_or(options.is_on_screen);
    }
    let links = short(model.mean_degree() * model.nodes() as f64 / 2.0);
    let fresh = format!("{} nodes and about {links} links, drawn with seed {seed}.", count(model.nodes()));
    ui.label(muted(ui, living.filter(|_| options.is_on_screen).map_or(fresh, LiveGraph::caption)));
    for format in GraphFormat::ALL {
        ui.radio_value(&mut options.format, format, format!("{} (.{})", format.label(), format.extension()));
    }
    ui.separator();
    ui.checkbox(&mut options.drop_isolated, "Drop isolated nodes")
        .on_hover_text("Leave out nodes without links, and number the others from 0.");
    if let Some(share) = isolated {
        ui.label(
            muted(ui, format!("{} of the nodes are isolated, and the fit compared only the others.", percent(share)))
                .small(),
        );
    }
    let row =
        SliderRow::new("How many", "More than one go into numbered files, with seeds that count up.", 1.0..=100.0);
    let outcome = row.allowing(1.0..=MAX_SERIES as f64).edit_whole(ui, &mut options.count);
    screen.commands.extend(outcome.err().map(Command::Refuse));
    buttons(ui, screen, [("Export…", Command::AskForPath(Purpose::Graph(*options))), CANCEL]);
}

pub(super) fn page(ui: &mut Ui, screen: &mut Screen, purpose: &Purpose, before: Page) {
    let (mut page, mut check) = (before, Ok(()));
    ui.heading(purpose.title());
    let uses = [
        (false, "Paper", "Type of 7 to 9 points, at any width."),
        (true, "A slide", "16:9, with type that reads from the back of a room."),
    ];
    if let Some(is_slide) = choice_row(ui, "For", page.is_slide, &uses) {
        page = Page { is_slide, width_mm: None, ..page };
    }
    if let Purpose::Figure { figure, format, .. } = purpose {
        screen.commands.extend(figure_settings(ui, &mut page, *format).err().map(Command::Refuse));
        check = figure.check(&page);
    } else {
        ui.label(muted(ui, "An animated GIF of the measure, the map, the curve with its target, and the energy."));
    }
    ui.checkbox(&mut page.is_dark, "Light on dark");
    screen.commands.extend((page != before).then_some(Command::SetPage(page)));
    match check {
        Ok(()) => buttons(ui, screen, [("Export…", Command::AskForPath(purpose.clone())), CANCEL]),
        Err(fault) => {
            ui.label(RichText::new(format!("Too narrow: {fault}.")).color(Theme::of(ui).error));
            buttons(ui, screen, [CANCEL]);
        }
    }
}

fn figure_settings(ui: &mut Ui, page: &mut Page, format: FigureFormat) -> Result<(), String> {
    let widths = [
        (None, "Automatic", "A width that suits this figure."),
        (Some(85.0), "One column", "85 mm, as in most journals."),
        (Some(175.0), "Two columns", "175 mm, as in most journals."),
    ];
    if !page.is_slide {
        page.width_mm = choice_row(ui, "Width", page.width_mm, &widths).unwrap_or(page.width_mm);
    }
    let row =
        SliderRow::new("Millimetres", "The width of the figure on paper.", WIDTHS_MM).logarithmic().whole().limited();
    let mut outcome = page.width_mm.as_mut().map_or(Ok(()), |width| row.edit(ui, width));
    if format == FigureFormat::Png {
        let range = *RESOLUTIONS_DPI.start() as f64..=*RESOLUTIONS_DPI.end() as f64;
        let row = SliderRow::new("Dots an inch", "The resolution, which the file records.", range);
        outcome = outcome.and(row.logarithmic().limited().edit_whole(ui, &mut page.dpi));
    }
    ui.checkbox(&mut page.has_title, "With a title");
    outcome
}

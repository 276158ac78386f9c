//! The width, resolution and title of a figure that is to be exported.

use egui::Ui;

use super::{Screen, buttons};
use crate::app::command::Command;
use crate::app::exchange::dialog::{Answer, Purpose};
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::{SliderRow, muted, row_label, segmented};
use crate::figure::export::FigureFormat;
use crate::figure::page::{RESOLUTIONS_DPI, WIDTHS_MM};

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, purpose: &Purpose) {
    let Purpose::Figure { figure, format, .. } = purpose else { return film(ui, screen, purpose) };
    let (mut page, mut outcome) = (screen.app.preferences.page, Ok(()));
    ui.heading(purpose.title());
    ui.label(muted(ui, "At any width, the labels are black and the type is 7 to 9 points."));
    let widths = [
        (None, "Automatic", "A width that suits this figure."),
        (Some(85.0), "One column", "85 mm, as in most journals."),
        (Some(175.0), "Two columns", "175 mm, as in most journals."),
    ];
    ui.horizontal(|ui| {
        row_label(ui, "Width");
        page.width_mm = segmented(ui, page.width_mm, &widths).unwrap_or(page.width_mm);
    });
    if let Some(width) = &mut page.width_mm {
        outcome = SliderRow::new("Millimetres", "The width of the figure on paper.", WIDTHS_MM)
            .logarithmic()
            .whole()
            .edit(ui, width);
        *width = width.clamp(*WIDTHS_MM.start(), *WIDTHS_MM.end());
    }
    if *format == FigureFormat::Png {
        let (mut dpi, [least, most]) = (page.dpi as f64, [*RESOLUTIONS_DPI.start(), *RESOLUTIONS_DPI.end()]);
        let row = SliderRow::new("Dots an inch", "The resolution, which the file records.", least as f64..=most as f64);
        outcome = outcome.and(row.logarithmic().whole().edit(ui, &mut dpi));
        page.dpi = (dpi as u64).clamp(least, most);
    }
    ui.checkbox(&mut page.has_title, "With a title");
    screen.commands.extend(outcome.err().map(Command::Refuse));
    screen.commands.extend((page != screen.app.preferences.page).then_some(Command::SetPage(page)));
    let cancel = ("Cancel", Command::Answer(Answer::Cancel));
    match figure.check(&page) {
        Ok(()) => buttons(ui, screen, [("Export…", Command::AskForPath(purpose.clone())), cancel]),
        Err(fault) => {
            ui.colored_label(Theme::of(ui).error, format!("Too narrow: {fault}."));
            buttons(ui, screen, [cancel]);
        }
    }
}

fn film(ui: &mut Ui, screen: &mut Screen, purpose: &Purpose) {
    let mut page = screen.app.preferences.page;
    ui.heading(purpose.title());
    ui.label(muted(ui, "An animated GIF of the measure, the map, the curve with its target, and the energy."));
    if ui.checkbox(&mut page.is_slide, "For a slide: 1280 × 720, with large type").changed() {
        screen.ask(Command::SetPage(page));
    }
    buttons(
        ui,
        screen,
        [("Export…", Command::AskForPath(purpose.clone())), ("Cancel", Command::Answer(Answer::Cancel))],
    );
}

//! Where the web page is hosted, so that copied links can lead there.

use egui::Ui;

use super::{CANCEL, Screen, buttons};
use crate::app::command::Command;
use crate::app::toolkit::theme::Theme;
use crate::app::toolkit::widgets::muted;
use crate::files::link;

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, text: &mut String) {
    ui.heading("Address of the web page");
    ui.label(muted(ui, "Copied links start with this, so that they open in a browser. Open the explorer’s page there, and copy its address."));
    let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY).char_limit(500));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    field.accessible_name("Address");
    match Some(text.trim()).filter(|text| !text.is_empty()).map(link::page_address).transpose() {
        Ok(address) => {
            let set = Command::SetPageAddress(address.map(str::to_owned));
            screen.commands.extend(ui.input(|input| input.key_pressed(egui::Key::Enter)).then(|| set.clone()));
            buttons(ui, screen, [("Use it", set), CANCEL]);
        }
        Err(_) => {
            ui.colored_label(Theme::of(ui).error, "An address starts with https:// or http:// and has no spaces.");
            buttons(ui, screen, [CANCEL]);
        }
    }
}

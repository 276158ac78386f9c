//! Choosing a file where the system has no dialog for it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Key, Ui};

use super::{CANCEL, Screen, buttons};
use crate::app::command::Command;
use crate::app::exchange::dialog::{Answer, Purpose};
use crate::app::job::{Latest, Outbox, Task};
use crate::app::toolkit::theme::{ROW, Theme};
use crate::app::toolkit::widgets::{muted, place_cursor};

const MOST_ENTRIES: usize = 5000;
const LIST_HEIGHT: f32 = 8.0 * ROW;

pub(super) struct State {
    text: String,
    wants_focus: bool,
    /// The entries of a folder: its folders first, each with a separator at its end.
    listing: Latest<PathBuf, Vec<String>>,
}

impl State {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), wants_focus: true, listing: Latest::default() }
    }

    /// The text up to and including its last separator, and the rest.
    fn split(&self) -> (&str, &str) {
        self.text.split_at(self.text.rfind(std::path::is_separator).map_or(0, |index| index + 1))
    }
}

/// Whether a path starts at a root, a drive or the home folder.
fn is_whole(text: &str) -> bool {
    let path = text.trim_start().trim_start_matches(['"', '\'']);
    Path::new(path).has_root() || path.starts_with("~/")
}

/// A path as people paste it: perhaps in quotes, perhaps from `~`.
fn expanded(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~")
        .ok()
        .zip(std::env::home_dir())
        .map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}

#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
struct ListingTask(PathBuf);

impl Task for ListingTask {
    type Output = Vec<String>;

    fn run(self, outbox: &Outbox<Vec<String>>) {
        outbox.send(list(&self.0));
    }
}

fn list(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES);
    let named = entries.filter_map(|entry| Some((!entry.path().is_dir(), entry.file_name().into_string().ok()?)));
    let mut entries: Vec<(bool, String)> = named.filter(|(_, name)| !name.starts_with('.')).collect();
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    entries.into_iter().map(|(is_file, name)| if is_file { name } else { format!("{name}{MAIN_SEPARATOR}") }).collect()
}

pub(super) fn show(ui: &mut Ui, screen: &mut Screen, state: &mut State, purpose: &Purpose) {
    ui.heading(purpose.title());
    let id = ui.scope_id().with("path");
    // A dialog cannot take the focus in its first frames, so keep requesting it until it has it.
    state.wants_focus &= ui.is_sizing_pass() || !ui.memory(|memory| memory.has_focus(id));
    if state.wants_focus {
        ui.ctx().request_repaint();
        place_cursor(ui, id, state.split().0.chars().count(), state.text.chars().count());
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let folder = state.split().0.to_owned();
    let field = ui
        .add(egui::TextEdit::singleline(&mut state.text).id(id).desired_width(f32::INFINITY).margin(6.0))
        .accessible_name("Path");
    // A whole path that is typed after the folder on offer takes its place.
    let typed = state.text.strip_prefix(&folder).filter(|rest| is_whole(rest)).map(str::to_owned);
    typed.into_iter().for_each(|typed| state.text = typed);
    state.listing.ask(ui.ctx(), Some(expanded(state.split().0).join(".")), ListingTask);
    let is_opening = matches!(purpose, Purpose::Open);
    let is_picked = entries(ui, state, is_opening);
    let path = purpose.completed(expanded(&state.text));
    let replaces = !is_opening && path.is_file();
    if replaces {
        ui.colored_label(Theme::of(ui).warning, "A file of this name exists, and will be replaced.");
    }
    let label = if is_opening {
        "Open"
    } else if replaces {
        "Replace"
    } else {
        "Save"
    };
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if is_entered && path.is_dir() {
        (state.text, state.wants_focus) = (path.join("").display().to_string(), true);
    } else if (is_entered && !replaces) || (is_picked && is_opening) {
        screen.ask(Command::Answer(Answer::Path(path.clone())));
    }
    buttons(ui, screen, [(label, Command::Answer(Answer::Path(path))), CANCEL]);
}

/// Lists the folder. Returns whether a file in it was clicked.
fn entries(ui: &mut Ui, state: &mut State, is_opening: bool) -> bool {
    let (folder, name) = state.split();
    let parent = std::path::absolute(expanded(folder).join("."))
        .ok()
        .and_then(|folder| Some(folder.parent()?.join("").display().to_string()));
    // When saving, the name is the user's choice and stays; when opening, it narrows the list.
    let (kept_name, filter) = if is_opening { ("", name.to_lowercase()) } else { (name, String::new()) };
    let shown: Vec<&String> = state
        .listing
        .current()
        .into_iter()
        .flatten()
        .filter(|entry| entry.to_lowercase().starts_with(&filter))
        .collect();
    let mut chosen = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let scroll =
            egui::ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).auto_shrink(false);
        scroll.show_rows(ui, ROW, shown.len() + 1, |ui, rows| {
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
                for row in rows {
                    let entry = row.checked_sub(1).map(|index| shown[index]);
                    let label = entry.map_or_else(|| muted(ui, "↑  the folder above"), |entry| entry.into());
                    if ui.add(egui::Button::selectable(false, label).truncate()).clicked() {
                        chosen = entry.map(|entry| format!("{folder}{entry}")).or(parent.clone());
                    }
                }
            });
        });
    });
    let Some(chosen) = chosen else { return false };
    let is_file = !chosen.ends_with(std::path::is_separator);
    (state.text, state.wants_focus) = (if is_file { chosen } else { chosen + kept_name }, true);
    is_file
}

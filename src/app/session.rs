//! The autosave: the window reopens where it was, even after a kill.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::editor::{Editor, Origin};
use super::job::Job;
use super::panels::PanelSizes;
use super::toasts::Toasts;
use crate::figure::page::Page;
use crate::files::document::Document;
use crate::files::presets::PRESETS;
use crate::files::{Fault, FileError, Reading, atomic, model_file, write_document};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

const MOST_RECENT_FILES: usize = 8;
/// So many windows can be open at once, each with its own autosave.
const SLOTS: usize = 16;
/// The autosave is written at most this often, and at most this long after a change.
const INTERVAL: Duration = Duration::from_millis(500);
const RETRY_INTERVAL: Duration = Duration::from_secs(2);

/// What belongs to the user and not to a model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub recent_files: Vec<PathBuf>,
    pub is_fit_closed: bool,
    pub panel_sizes: PanelSizes,
    /// For exported figures.
    pub page: Page,
    /// `None` follows the system.
    pub is_dark: Option<bool>,
    zoom: Option<f32>,
    /// In the system's points, whatever the zoom.
    window_size: Option<[f32; 2]>,
}

impl Preferences {
    pub fn remember_file(&mut self, path: &Path) {
        // JSON cannot hold a path that is not text.
        if path.to_str().is_some() {
            self.recent_files.retain(|recent| recent != path);
            self.recent_files.insert(0, path.to_owned());
            self.recent_files.truncate(MOST_RECENT_FILES);
        }
    }

    pub fn zoom(&self) -> f32 {
        self.zoom.unwrap_or(1.0)
    }

    pub fn apply_to(&self, context: &egui::Context) {
        context.set_theme(
            self.is_dark.map_or(egui::ThemePreference::System, |is_dark| egui::Theme::from_dark_mode(is_dark).into()),
        );
        let zoom = self.zoom().clamp(0.5, 3.0);
        context.set_zoom_factor(zoom);
        if let Some(size) = self.window_size {
            context.send_viewport_cmd(egui::ViewportCommand::InnerSize(
                egui::Vec2::from(size.map(|side| side.clamp(500.0, 8000.0))) / zoom,
            ));
        }
    }

    /// While the window `is_magnified`, its zoom is not the user's.
    pub fn take_from(&mut self, context: &egui::Context, is_magnified: bool) {
        let theme = context.options(|options| options.theme_preference);
        self.is_dark = (theme != egui::ThemePreference::System).then_some(theme == egui::ThemePreference::Dark);
        if !is_magnified {
            self.zoom = Some(context.zoom_factor());
        }
        let size = context
            .input(|input| input.viewport().inner_rect)
            .map(|rect| (rect.size() * context.zoom_factor()).round().into());
        self.window_size = size.or(self.window_size);
    }
}

/// Everything in the autosave.
#[derive(Clone, PartialEq)]
struct Snapshot {
    document: Document,
    notes: Notes,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Notes {
    path: Option<String>,
    is_unsaved: bool,
    preferences: Preferences,
}

impl Snapshot {
    fn of(editor: &Editor, preferences: &Preferences) -> Self {
        let path = editor.path().and_then(Path::to_str).map(str::to_owned);
        Self {
            document: editor.document().clone(),
            notes: Notes { path, is_unsaved: editor.is_unsaved(), preferences: preferences.clone() },
        }
    }

    /// A model file with one more section, so that it can be opened like any other.
    fn write(&self, path: &Path) -> Result<(), FileError> {
        atomic::write_bytes(
            path,
            model_file::document_json_with(&self.document, [("session", json!(self.notes))]).as_bytes(),
        )
    }

    fn read(path: &Path) -> Result<Self, FileError> {
        let parse = |text: &str| {
            let notes = serde_json::from_str::<serde_json::Value>(text)
                .ok()
                .and_then(|mut all| serde_json::from_value(all.get_mut("session")?.take()).ok());
            Ok::<_, Fault>(model_file::parse(text)?.map(|document| Self {
                document,
                notes: notes.unwrap_or(Notes { is_unsaved: true, ..Notes::default() }),
            }))
        };
        Ok(Reading { budget: Budget::default(), progress: &Progress::default() }.read(path, parse)?.value)
    }
}

#[derive(Default)]
pub(super) struct Session {
    /// The autosave, and the lock that keeps other windows from it.
    slot: Option<(PathBuf, File)>,
    written: Option<(Snapshot, Instant)>,
    writing: Option<Job<Result<(), FileError>>>,
    /// Whether the last write failed. The user hears of the first in a row.
    has_failed: bool,
}

fn claim_slot(folder: &Path) -> std::io::Result<(PathBuf, File)> {
    fs::create_dir_all(folder)?;
    for number in 1..=SLOTS {
        let lock = File::create(folder.join(format!("session-{number}.lock")))?;
        // Where the file system has no locks, sharing a slot is better than having none.
        if !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Ok((folder.join(format!("session-{number}.json")), lock));
        }
    }
    Err(std::io::Error::other("too many windows are open"))
}

fn set_aside(path: &Path, error: &FileError) -> String {
    let free_name =
        (1..).map(|number| path.with_extension(format!("damaged-{number}.json"))).find(|name| !name.exists());
    match free_name.filter(|name| fs::rename(path, name).is_ok()) {
        Some(name) => {
            format!("The last session could not be restored ({}). It was set aside as {}", error.fault, name.display())
        }
        None => format!("The last session could not be restored: {error}"),
    }
}

impl Session {
    pub fn restore(folder: Option<&Path>, toasts: &mut Toasts) -> (Self, Editor, Preferences) {
        let claim = |folder: &Path| {
            claim_slot(folder)
                .map_err(|error| toasts.error(format!("There will be no autosave: {}", FileError::new(folder, error))))
                .ok()
        };
        let slot = folder.and_then(claim);
        let saved = slot.as_ref().map(|slot| slot.0.as_path()).filter(|path| path.exists());
        let restored =
            saved.and_then(|path| Snapshot::read(path).map_err(|error| toasts.error(set_aside(path, &error))).ok());
        let Snapshot { document, notes } =
            restored.unwrap_or_else(|| Snapshot { document: PRESETS[0].clone(), notes: Notes::default() });
        let origin = Origin::new(notes.path.map(PathBuf::from), (!notes.is_unsaved).then(|| document.work.clone()));
        (Self { slot, ..Self::default() }, Editor::new(document, origin), notes.preferences)
    }

    /// Writes the autosave in the background if it is out of date and due.
    /// Where `frames_follow` anyway, as during a run, it asks for none of its own.
    pub fn keep(
        &mut self,
        context: &egui::Context,
        editor: &Editor,
        preferences: &Preferences,
        frames_follow: bool,
        toasts: &mut Toasts,
    ) {
        let Some((path, _)) = &self.slot else { return };
        if let Some(outcome) = Job::poll(&mut self.writing) {
            if let (Err(error), false) = (&outcome, self.has_failed) {
                toasts.error(format!("The autosave failed, and will be tried again: {error}"));
            }
            self.has_failed = outcome.is_err();
        }
        let interval = if self.has_failed { RETRY_INTERVAL } else { INTERVAL };
        let snapshot = Snapshot::of(editor, preferences);
        match &self.written {
            _ if self.writing.is_some() => {}
            Some((_, when)) if frames_follow && when.elapsed() < interval => {}
            Some((written, _)) if *written == snapshot && !self.has_failed => {}
            Some((_, when)) if when.elapsed() < interval => {
                context.request_repaint_after(interval.saturating_sub(when.elapsed()))
            }
            _ => {
                self.written = Some((snapshot.clone(), Instant::now()));
                let path = path.clone();
                let write = move |_: &Progress| snapshot.write(&path);
                self.writing =
                    Some(if frames_follow { Job::unannounced(context, write) } else { Job::once(context, write) });
            }
        }
    }

    /// Writes a model from a lesson beside the autosave, under a name that is free, and returns its path.
    pub fn keep_aside(&self, document: &Document) -> Option<PathBuf> {
        let (autosave, _) = self.slot.as_ref()?;
        let path = (1..)
            .map(|number| autosave.with_file_name(format!("lesson-model-{number}.json")))
            .find(|path| !path.exists())?;
        write_document(&path, document)
            .inspect_err(|error| eprintln!("error: the lesson's model was not kept: {error}"))
            .ok()?;
        Some(path)
    }

    /// For the moment of closing, when there is no window left to report to.
    pub fn write_now(&mut self, editor: &Editor, preferences: &Preferences) {
        self.writing.iter().for_each(Job::wait_briefly);
        if let Some(Err(error)) = self.slot.as_ref().map(|(path, _)| Snapshot::of(editor, preferences).write(path)) {
            eprintln!("error: the autosave failed: {error}");
        }
    }
}

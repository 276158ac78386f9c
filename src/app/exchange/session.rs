//! The autosave: the window reopens where it was, even after a kill.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use web_time::Instant;

use crate::app::editing::editor::{Editor, Origin};
use crate::app::host::{self, Autosave, Host};
use crate::app::toolkit::panels::PanelSizes;
use crate::app::toolkit::toasts::Toasts;
use crate::figure::page::Page;
use crate::files::document::Document;
use crate::files::presets::PRESETS;
use crate::files::{Fault, Loaded, model_file};

const MOST_RECENT_FILES: usize = 8;
/// The autosave is written at most this often, and at most this long after a change.
const INTERVAL: Duration = Duration::from_millis(500);
const RETRY_INTERVAL: Duration = Duration::from_secs(2);

/// Settings that belong to the user, and not to a model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Preferences {
    pub recent_files: Vec<PathBuf>,
    pub is_fit_closed: bool,
    /// Until then, the first lesson is offered.
    pub has_seen_a_lesson: bool,
    pub panel_sizes: PanelSizes,
    /// For exported figures.
    pub page: Page,
    /// `None` follows the system.
    pub is_dark: Option<bool>,
    /// Where copied links lead, if the user has said.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page_address: Option<String>,
    zoom: Option<f32>,
    /// In the system's points, whatever the zoom.
    window_size: Option<[f32; 2]>,
}

impl Preferences {
    pub fn remember_file(&mut self, path: &Path) {
        // JSON cannot hold a path that is not text, and a page cannot open a file again by its name.
        if path.to_str().is_some() && !host::IS_WEB_PAGE {
            self.recent_files.retain(|recent| recent != path);
            self.recent_files.insert(0, path.to_owned());
            self.recent_files.truncate(MOST_RECENT_FILES);
        }
    }

    pub fn page_address(&self) -> Option<String> {
        self.page_address.clone().or_else(host::page_address)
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

    /// Reads the zoom and the window's size, except while it `is_magnified` for presenting.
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
    fn to_json(&self) -> String {
        model_file::document_json_with(&self.document, [("session", json!(self.notes))])
    }

    fn parse(text: &str) -> Result<Loaded<Self>, Fault> {
        let notes = serde_json::from_str::<serde_json::Value>(text)
            .ok()
            .and_then(|mut all| serde_json::from_value(all.get_mut("session")?.take()).ok());
        let notes = notes.unwrap_or(Notes { is_unsaved: true, ..Notes::default() });
        Ok(model_file::parse(text)?.map(|document| Self { document, notes }))
    }
}

#[derive(Default)]
pub(in crate::app) struct Session {
    pub autosave: Option<Autosave>,
    written: Option<(Snapshot, Instant)>,
    /// Whether the last write failed. Only the first of consecutive failures is reported.
    has_failed: bool,
}

impl Session {
    pub fn restore(host: &Host, toasts: &mut Toasts) -> (Self, Editor, Preferences) {
        let claimed =
            host.claim_autosave().map_err(|cause| toasts.error(format!("There will be no autosave: {cause}")));
        let autosave = claimed.ok().flatten();
        let restored = autosave.as_ref().and_then(|autosave| match autosave.read(Snapshot::parse)? {
            Ok(loaded) => Some(loaded.value),
            Err(fault) => {
                toasts.error(format!("The last session could not be restored ({fault}). {}", autosave.set_aside()));
                None
            }
        });
        let Snapshot { document, notes } =
            restored.unwrap_or_else(|| Snapshot { document: PRESETS[0].clone(), notes: Notes::default() });
        let origin = Origin::new(notes.path.map(PathBuf::from), (!notes.is_unsaved).then(|| document.work.clone()));
        (Self { autosave, ..Self::default() }, Editor::new(document, origin), notes.preferences)
    }

    /// Writes the autosave in the background, if it is out of date and the interval has passed. If more
    /// `frames_follow` anyway, as during a run, it requests no repaint. Returns what to tell the user.
    pub fn keep(
        &mut self,
        context: &egui::Context,
        editor: &Editor,
        preferences: &Preferences,
        frames_follow: bool,
    ) -> Option<String> {
        let autosave = self.autosave.as_mut()?;
        let is_new = |outcome: &Result<_, _>| !std::mem::replace(&mut self.has_failed, outcome.is_err());
        let failure = autosave.poll().filter(is_new).and_then(Result::err);
        let interval = if self.has_failed { RETRY_INTERVAL } else { INTERVAL };
        let snapshot = Snapshot::of(editor, preferences);
        match &self.written {
            _ if autosave.is_writing() => {}
            Some((_, when)) if frames_follow && when.elapsed() < interval => {}
            Some((written, _)) if *written == snapshot && !self.has_failed => {}
            Some((_, when)) if when.elapsed() < interval => {
                context.request_repaint_after(interval.saturating_sub(when.elapsed()))
            }
            _ => {
                self.written = Some((snapshot.clone(), Instant::now()));
                autosave.begin_write(context, !frames_follow, move || snapshot.to_json());
            }
        }
        failure.map(|error| format!("The autosave failed, and will be tried again: {error}"))
    }

    #[cfg(target_family = "wasm")]
    pub fn is_working(&self) -> bool {
        self.autosave.is_some() && !self.has_failed
    }

    pub fn write_now(&self, editor: &Editor, preferences: &Preferences) {
        self.autosave.iter().for_each(|autosave| autosave.write_now(&Snapshot::of(editor, preferences).to_json()));
    }
}

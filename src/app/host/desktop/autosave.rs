//! The autosave as a file in the state folder. Each open window has its own.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::app::job::Job;
use crate::files::document::Document;
use crate::files::{Fault, FileError, Loaded, Reading, storage, write_document};
use crate::support::budget::Budget;
use crate::support::progress::Progress;

/// The most windows that can each have an autosave at once.
const SLOTS: usize = 16;

pub(in crate::app) struct Autosave {
    path: PathBuf,
    /// Keeps other windows from this slot.
    _lock: File,
    writing: Option<Job<Result<(), FileError>>>,
}

impl Autosave {
    /// Takes the first slot that no other window has.
    pub(super) fn claim(folder: &Path) -> std::io::Result<Self> {
        fs::create_dir_all(folder)?;
        for number in 1..=SLOTS {
            let lock = File::create(folder.join(format!("session-{number}.lock")))?;
            // Where the file system has no locks, sharing a slot is better than having none.
            if !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
                return Ok(Self { path: folder.join(format!("session-{number}.json")), _lock: lock, writing: None });
            }
        }
        Err(std::io::Error::other("too many windows are open"))
    }

    /// `None` if nothing has been saved yet.
    pub fn read<T>(&self, parse: fn(&str) -> Result<Loaded<T>, Fault>) -> Option<Result<Loaded<T>, Fault>> {
        let reading = Reading { budget: Budget::default(), progress: &Progress::default() };
        self.path.exists().then(|| reading.read(&self.path, parse).map_err(|error| error.fault))
    }

    /// Moves a damaged autosave out of the way, and returns a sentence on where it went.
    pub fn set_aside(&self) -> String {
        let mut names = (1..).map(|number| self.path.with_extension(format!("damaged-{number}.json")));
        match names.find(|name| !name.exists()).filter(|name| fs::rename(&self.path, name).is_ok()) {
            Some(name) => format!("It was set aside as {}", name.display()),
            None => format!("It is in {}", self.path.display()),
        }
    }

    /// Writes in the background. The outcome comes from [`Self::poll`].
    pub fn begin_write(&mut self, context: &egui::Context, wakes_window: bool, text: impl FnOnce() -> String + Send + 'static) {
        let path = self.path.clone();
        self.writing = Some(Job::on_thread(context, wakes_window, move || storage::write_bytes(&path, text().as_bytes())));
    }

    pub fn is_writing(&self) -> bool {
        self.writing.is_some()
    }

    pub fn poll(&mut self) -> Option<Result<(), String>> {
        Job::poll(&mut self.writing).map(|outcome| outcome.map_err(|error| error.to_string()))
    }

    /// For the moment of closing, when there is no window left to report to.
    pub fn write_now(&self, text: &str) {
        self.writing.iter().for_each(Job::wait_briefly);
        if let Err(error) = storage::write_bytes(&self.path, text.as_bytes()) {
            eprintln!("error: the autosave failed: {error}");
        }
    }

    /// Writes a model from a lesson beside the autosave, under a name that is free, and returns its path.
    pub(super) fn keep_aside(&self, document: &Document) -> Option<PathBuf> {
        let mut paths = (1..).map(|number| self.path.with_file_name(format!("lesson-model-{number}.json")));
        let path = paths.find(|path| !path.exists())?;
        let outcome = write_document(&path, document);
        outcome.inspect_err(|error| eprintln!("error: the lesson's model was not kept: {error}")).ok().map(|()| path)
    }
}

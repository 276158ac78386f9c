//! Everything that enters or leaves the window: files, links, the clipboard and the autosave.

pub(super) mod clipboard;
pub(super) mod dialog;
pub(super) mod file_task;
pub(super) mod file_work;
pub(super) mod opening;
pub(super) mod saving;
pub(super) mod session;

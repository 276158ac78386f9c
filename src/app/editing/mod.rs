//! The document being edited: its undo history, edits by hand, and the lesson that may stand in for it.

pub(super) mod active_lesson;
pub(super) mod editor;
pub(super) mod replacement;
pub(super) mod tuning;

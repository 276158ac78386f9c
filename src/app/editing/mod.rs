//! The document being edited: its undo history, a run's proposals, and the lesson that may stand in for it.

pub(super) mod active_lesson;
pub(super) mod editor;
pub(super) mod workspace;

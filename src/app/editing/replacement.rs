//! Work that is about to replace what the user has.

use std::path::PathBuf;

use crate::files::Loaded;
use crate::files::document::Document;
use crate::files::link::Link;

/// Where work that replaces the present work comes from.
#[derive(Clone, Debug)]
pub(in crate::app) enum Provenance {
    Preset,
    /// With the notices from reading it.
    Link(Vec<String>),
    /// With the notices from reading it.
    File(PathBuf, Vec<String>),
    /// A lesson's model is in no file, so it counts as unsaved.
    Lesson,
}

/// Work that is to take the place of the current work.
#[derive(Clone, Debug)]
pub(in crate::app) struct Replacement {
    pub document: Document,
    pub provenance: Provenance,
    /// Whether a lesson was left for this. The lesson is resumed if the user cancels.
    pub has_left_lesson: bool,
}

impl Replacement {
    pub fn new(document: Document, provenance: Provenance) -> Self {
        Self { document, provenance, has_left_lesson: false }
    }

    pub fn of_link(Loaded { value, notices }: Loaded<Link>) -> Self {
        Self::new(value.document, Provenance::Link(notices))
    }
}

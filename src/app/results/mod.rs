//! What is computed from the document, each result with the inputs that it belongs to.

pub(super) mod background_views;
pub(super) mod derived;
pub(super) mod twins;

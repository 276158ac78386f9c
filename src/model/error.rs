//! Why a model is not valid.

/// A model that cannot be built. The message names the field, as in the model file, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field} {cause}")]
pub struct ModelError {
    field: String,
    cause: String,
}

impl ModelError {
    pub(crate) fn new(field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { field: field.into(), cause: cause.into() }
    }
}

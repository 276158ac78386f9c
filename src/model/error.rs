//! Why a model is not valid.

/// A model that cannot be built. The message names the field, as in the model file, and the cause.
///
/// ```
/// use mfng::{Form, Measure, ModelErrorKind};
///
/// let error = Measure::new(&[1.0], &[[1.5]], Form::Free).unwrap_err();
/// assert_eq!(error.kind(), ModelErrorKind::Probabilities);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}{indices} {cause}")]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct ModelError {
    kind: ModelErrorKind,
    /// Such as `[0][2]`, or empty.
    indices: String,
    cause: String,
}

/// The part of a model that a [`ModelError`] is about. See there for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub enum ModelErrorKind {
    /// The lengths of the intervals.
    Lengths,
    /// The matrix of probabilities.
    Probabilities,
    /// k.
    Iterations,
    /// N.
    Nodes,
}

impl ModelError {
    pub(super) fn new(kind: ModelErrorKind, indices: &[usize], cause: impl Into<String>) -> Self {
        Self { kind, indices: indices.iter().map(|index| format!("[{index}]")).collect(), cause: cause.into() }
    }

    /// The message without the field's name, for a caller that has a name of its own for it.
    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// The part of the model that is wrong.
    pub fn kind(&self) -> ModelErrorKind {
        self.kind
    }
}

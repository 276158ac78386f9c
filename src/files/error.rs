//! What can go wrong with a file.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::fit::FitError;
use crate::model::ModelError;
use crate::sample::SampleError;
use crate::support::budget::OverBudget;
use crate::support::progress::Cancelled;

/// A file that could not be read or written. The message gives its path, the line if known, and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub struct FileError {
    path: PathBuf,
    pub(crate) fault: Fault,
}

impl FileError {
    pub(crate) fn new(path: &Path, fault: impl Into<Fault>) -> Self {
        Self { path: path.to_owned(), fault: fault.into() }
    }

    /// The message without the file's folder, for someone who has just chosen the file.
    pub(crate) fn by_name(&self) -> String {
        format!("{}: {}", super::name_of(&self.path), self.fault)
    }
}

/// A problem, before it is known which file it is in.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    /// Kept apart from the cause, since the command line offers a flag for it and the window a control.
    pub remedy: Option<Setting>,
    /// Whoever was reading our output has gone, which is no error of ours.
    pub is_closed_pipe: bool,
}

/// A setting that may get past a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Setting {
    Memory,
    Delimiter,
    Layout,
    Columns,
    Member,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), remedy: None, is_closed_pipe: false }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self::new(cause).on_line(line)
    }

    pub fn on_line(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    /// The message without its line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub fn remedied_by(self, setting: Setting) -> Self {
        Self { remedy: Some(setting), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "line {line}: {}", self.cause),
            None => formatter.write_str(&self.cause),
        }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        // Neither the error's number nor the name of a temporary file helps the user.
        let cause = text.split(" (os error").next().unwrap_or(&text);
        Self { is_closed_pipe: error.kind() == std::io::ErrorKind::BrokenPipe, ..Self::new(cause) }
    }
}

macro_rules! fault_from {
    ($($error:ty),*) => {$(
        impl From<$error> for Fault {
            fn from(error: $error) -> Self {
                Self::new(error.to_string())
            }
        }
    )*};
}
fault_from!(Cancelled, ModelError, FitError);

impl From<OverBudget> for Fault {
    fn from(error: OverBudget) -> Self {
        Self::new(error.to_string()).remedied_by(Setting::Memory)
    }
}

impl From<SampleError> for Fault {
    fn from(error: SampleError) -> Self {
        match error {
            SampleError::OverBudget(error) => error.into(),
            other => Self::new(other.to_string()),
        }
    }
}

/// A piece of a file in quotes, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    const MOST: usize = 40;
    let shown: String = text.chars().take(MOST).map(|symbol| if symbol.is_control() { ' ' } else { symbol }).collect();
    format!("“{shown}{}”", if text.chars().nth(MOST).is_some() { "…" } else { "" })
}

//! Errors as Python's exceptions, and flags as its keyword arguments.

use std::io;

use clap::error::{ContextKind, ErrorKind};
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyTuple};

use crate::cli::reading::hint;
use crate::files::{Fault, FileError, FileErrorKind, Setting};
use crate::support::numbers::grouped;

/// The cause, with the keyword that may get past it.
pub(super) fn explained(fault: &Fault, message: String) -> String {
    let keyword = |setting: Setting| hint(setting).trim_start_matches('-').replacen(' ', "= ", 1);
    fault.remedy.map_or(message.clone(), |setting| format!("{message} ({})", keyword(setting)))
}

pub(super) fn value_error(error: impl Into<Fault>) -> PyErr {
    let fault = error.into();
    PyValueError::new_err(explained(&fault, fault.cause().to_owned()))
}

pub(super) fn file_error(error: FileError) -> PyErr {
    let Some(source) = error.fault.io_error().filter(|_| error.kind() == FileErrorKind::Io) else {
        return PyValueError::new_err(explained(&error.fault, error.to_string()));
    };
    match source.raw_os_error().filter(|_| cfg!(unix)) {
        // Python chooses the subclass, such as FileNotFoundError, from the number.
        Some(number) => PyOSError::new_err((number, error.fault.to_string(), error.path.clone().into_os_string())),
        None => io::Error::new(source.kind(), error.to_string()).into(),
    }
}

pub(super) fn check_at_most(name: &str, value: u64, most: u64) -> PyResult<u64> {
    let refusal = || PyValueError::new_err(format!("{name} is {value}, but must be at most {}", grouped(most)));
    (value <= most).then_some(value).ok_or_else(refusal)
}

/// The variant that has this name on the command line.
pub(super) fn choice<T: clap::ValueEnum>(keyword: &str, name: &str) -> PyResult<T> {
    T::from_str(name, false).map_err(|_| {
        let names =
            T::value_variants().iter().filter_map(|variant| Some(variant.to_possible_value()?.get_name().to_owned()));
        PyValueError::new_err(format!(
            "{keyword} is {name:?}, but must be one of {}",
            names.collect::<Vec<_>>().join(", ")
        ))
    })
}

pub(super) type Keywords<'py> = Bound<'py, PyDict>;

/// Keyword arguments as the options of a command. So they have the command line's names, checks and defaults.
pub(super) fn options<T: clap::Args>(keywords: &Keywords) -> PyResult<T> {
    let mut flags = Vec::new();
    for (keyword, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let flag = format!("--{}", keyword.to_string().replace('_', "-"));
        if value.is_instance_of::<PyBool>() && flag != "--header" {
            flags.extend(value.is_truthy()?.then_some(flag));
        } else if value.is_instance_of::<PyTuple>() || value.is_instance_of::<PyList>() {
            let parts = value.try_iter()?.map(|part| Ok(part?.to_string())).collect::<PyResult<Vec<_>>>()?;
            flags.push(format!("{flag}={}", parts.join(",")));
        } else {
            flags.push(format!("{flag}={value}"));
        }
    }
    let command = T::augment_args(clap::Command::new("mfng")).no_binary_name(true).disable_help_flag(true);
    let keyword_of =
        |flag: &str| flag.trim_start_matches('-').split([' ', '=']).next().unwrap_or(flag).replace('-', "_");
    let known: Vec<String> = command.get_arguments().filter_map(clap::Arg::get_long).map(keyword_of).collect();
    command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
        let keyword = keyword_of(&context(ContextKind::InvalidArg));
        if error.kind() == ErrorKind::UnknownArgument {
            return PyTypeError::new_err(format!("{keyword} is not an option; the options are {}", known.join(", ")));
        }
        let cause = match (std::error::Error::source(&error), context(ContextKind::ValidValue)) {
            (Some(source), _) => source.to_string(),
            (None, names) if !names.is_empty() => format!("it must be one of {names}"),
            (None, _) => error.kind().to_string(),
        };
        PyValueError::new_err(format!("{keyword} cannot be {:?}: {cause}", context(ContextKind::InvalidValue)))
    })
}

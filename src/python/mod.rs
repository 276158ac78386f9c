//! `mfng._native`, the extension module under the Python package in `python/mfng`.
//!
//! That package has the public names, the docstrings and the conversions from other libraries. `_native.pyi` there
//! declares what is here. Reports cross as JSON text, with the command line's keys.

mod call;
mod errors;
mod fitting;
mod model;
mod network;
mod placing;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pyfunction]
fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run(arguments))
}

#[pyfunction]
fn run_explorer(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::app::run_window(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<call::Call>()?;
    module.add_class::<model::Document>()?;
    module.add_class::<model::Batches>()?;
    module.add_class::<network::Network>()?;
    module.add_class::<placing::Placement>()?;
    module.add_class::<fitting::Target>()?;
    module.add_function(wrap_pyfunction!(fitting::fit, module)?)?;
    module.add_function(wrap_pyfunction!(run_command_line, module)?)?;
    module.add_function(wrap_pyfunction!(run_explorer, module)?)
}

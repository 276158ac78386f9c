//! x

#[cfg(feature = "window")]
#[doc(hidden)]
pub mod app;
#[doc(hidden)]
pub mod cli;
mod figure;
mod files;
mod fit;
mod model;
mod network;
mod sample;
mod support;
mod theory;

pub use files::{FileError, Loaded, read_model, read_network, write_model};
pub use model::{Form, Measure, Model, ModelError};
pub use network::{Graph, Quantity, Statistics};
pub use sample::{SampleError, Sampler};
pub use support::budget::{Budget, OverBudget};
pub use theory::{AtDegree, Theory, Variant};

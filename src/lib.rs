//! The Multifractal Network Generator of Palla, Lovász and Vicsek (PNAS, 2010): its statistics in
//! closed form, and exact random graphs.
//!
//! A [`Measure`] is a small symmetric matrix of probabilities on intervals of [0, 1). A [`Model`]
//! multiplies it into itself k times and drops N nodes on the result. [`Theory`] says what the
//! graphs will be like, a [`Sampler`] draws one, and [`Statistics`] measures it.
//!
//! ```
//! use mfng::{Budget, Form, Measure, Model, Quantity, Sampler, Statistics, Theory, Variant};
//!
//! let measure = Measure::new(&[0.3, 0.7], &[[0.9, 0.2], [0.2, 0.4]], Form::Free)?;
//! let model = Model::new(measure, 6, 5000)?;
//! let expected = Theory::new(&model, Variant::Exact).value(Quantity::Edges).unwrap();
//!
//! let graph = Sampler::new(&model, 1, Budget::default())?.graph()?;
//! let edges = Statistics::of(&graph).edges();
//! assert!((edges as f64 / expected - 1.0).abs() < 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A graph of any size can be streamed, and models are read and written as the programs do:
//!
//! ```
//! use mfng::{Budget, Form, Measure, Model, Sampler, read_model, write_model};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("model.json");
//! let complete = Measure::new(&[1.0], &[[1.0]], Form::Free)?;
//! write_model(&path, &Model::new(complete, 1, 100)?)?;
//!
//! let mut edges = 0;
//! Sampler::new(&read_model(&path)?.value, 1, Budget::default())?.for_each_batch(|batch| {
//!     edges += batch.len();
//!     Ok::<(), std::io::Error>(())
//! })?;
//! assert_eq!(edges, 100 * 99 / 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Fit`] goes the other way, from [`Target`]s to a model. A target can be a formula, a table, a number, or a
//! [`Graph`] that was read from a file or built from edges.
//!
//! Everything documented here stays compatible. Set `default-features = false` to build without
//! the window. Figures are drawn by the `mfng` program and the Python package.

// Some code serves the window alone, and some the command line, which the web page lacks.
#![cfg_attr(any(not(feature = "window"), target_family = "wasm"), allow(dead_code))]

#[cfg(feature = "window")]
#[doc(hidden)]
pub mod app;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;
mod figure;
mod files;
mod fit;
mod model;
mod network;
mod operations;
mod place;
#[cfg(feature = "python")]
mod python;
mod sample;
mod support;
mod theory;

pub use files::{FileError, FileErrorKind, Loaded, read_model, read_network, write_model};
pub use fit::FitError;
pub use fit::card::Verdict;
pub use fit::target::{Property, Target};
pub use model::{Form, Measure, Model, ModelError, ModelErrorKind};
pub use network::{Graph, Quantity, Statistics};
pub use operations::{CardRow, Fit, Fitted, GraphError};
pub use sample::{SampleError, Sampler};
pub use support::budget::{Budget, OverBudget};
pub use support::progress::Progress;
pub use theory::{AtDegree, Theory, Variant};

//! Whole operations that the fronts share, so that Rust, the command line and Python give the same results.

pub(crate) mod figure;
pub(crate) mod fit;
mod fit_report;
mod graph;
pub(crate) mod graph_series;
pub(crate) mod summary;
pub(crate) mod target;
pub(crate) mod text;
pub(crate) mod tuning;

pub use self::fit::{CardRow, Fit, Fitted};
pub use self::graph::GraphError;

//! A simple undirected graph, its statistics and its layout.

pub(crate) mod bins;
mod communities;
pub(crate) mod graph;
pub(crate) mod layout;
pub(crate) mod named;
pub(crate) mod neighbours;
pub(crate) mod quantity;
pub(crate) mod statistics;
pub(crate) mod structure;
pub(crate) mod subgraph;
mod triangles;

pub use graph::Graph;
pub use quantity::Quantity;
pub use statistics::Statistics;

#[cfg(test)]
mod tests;

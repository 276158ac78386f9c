//! A simple undirected graph and its statistics.

pub(crate) mod bins;
pub(crate) mod graph;
pub(crate) mod quantity;
pub(crate) mod statistics;

pub use graph::Graph;
pub use quantity::Quantity;
pub use statistics::Statistics;

#[cfg(test)]
mod tests;

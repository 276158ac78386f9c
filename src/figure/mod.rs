//! Plots and maps, each described once as data.
//!
//! The window paints the same descriptions that `svg` writes, so a file shows what the screen did.

pub(crate) mod analysis;
pub(crate) mod axis;
pub(crate) mod colours;
pub(crate) mod curves;
pub(crate) mod export;
pub(crate) mod factors;
pub(crate) mod film;
pub(crate) mod fonts;
mod gap;
mod gif;
pub(crate) mod growth;
pub(crate) mod hints;
pub(crate) mod landscape;
pub(crate) mod legend;
pub(crate) mod levels;
pub(crate) mod links;
pub(crate) mod map;
pub(crate) mod measure;
pub(crate) mod network;
mod observed;
pub(crate) mod page;
mod pins;
pub(crate) mod plot;
pub(crate) mod relief;
pub(crate) mod scene;
pub(crate) mod series;
mod sheet;
pub(crate) mod steady_axes;
pub(crate) mod subgraphs;
pub(crate) mod subject;
mod svg;
pub(crate) mod thumbnail;
pub(crate) mod traces;
pub(crate) mod twins;
mod value_axis;

#[cfg(test)]
mod tests;

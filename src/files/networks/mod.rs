//! Network files, read as simple undirected graphs.

mod collector;
mod edge_list;
mod gml;
mod matrix_market;
mod metis;
mod pajek;
mod xml;

use std::path::Path;

use self::collector::Collector;
use super::table::is_comment;
use super::{Fault, Loaded, Reading, extension_of};
use crate::network::Graph;

/// Deeper nesting than any real file has.
const MAX_NESTING: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    EdgeList,
    MatrixMarket,
    Metis,
    Pajek,
    Gml,
    /// GraphML or GEXF.
    Xml,
}

impl Format {
    /// The format, if the start of the content names it. METIS has no mark, so its extension counts.
    pub fn announced(text: &str, path: &Path) -> Option<Self> {
        let start = text.trim_start();
        let start = start[..start.floor_char_boundary(1 << 16)].to_lowercase();
        let first_line = start
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !is_comment(line) && !line.starts_with("/*"))
            .unwrap_or_default();
        let inner = if extension_of(path) == "gz" { Path::new(path.file_stem().unwrap_or_default()) } else { path };
        if start.starts_with('%') && start.trim_start_matches(['%', ' ']).starts_with("matrixmarket") {
            Some(Self::MatrixMarket)
        } else if ["<?xml", "<!"].iter().any(|mark| start.starts_with(mark))
            || (start.starts_with('<') && (start.contains("graphml") || start.contains("gexf")))
        {
            Some(Self::Xml)
        } else if ["*vertices", "*network", "*edges", "*arcs"].iter().any(|mark| first_line.starts_with(mark)) {
            Some(Self::Pajek)
        } else if gml::opens_a_graph(&start) {
            Some(Self::Gml)
        } else {
            (["graph", "metis"].contains(&extension_of(inner).as_str()) && !edge_list::has_even_rows(text))
                .then_some(Self::Metis)
        }
    }

    fn read(self, text: &str, reading: Reading) -> Result<Loaded<Graph>, Fault> {
        let mut collector = Collector::new(reading, text.len());
        let name = match self {
            Self::EdgeList => edge_list::read(text, &mut collector).map(|()| "an edge list"),
            Self::MatrixMarket => matrix_market::read(text, &mut collector).map(|()| "Matrix Market"),
            Self::Metis => metis::read(text, &mut collector).map(|()| "METIS"),
            Self::Pajek => pajek::read(text, &mut collector).map(|()| "Pajek"),
            Self::Gml => gml::read(text, &mut collector).map(|()| "GML"),
            Self::Xml => xml::read(text, &mut collector),
        }?;
        collector.finish(name)
    }
}

pub(super) fn parse(text: &str, path: &Path, reading: Reading) -> Result<Loaded<Graph>, Fault> {
    if text.trim_start().starts_with('{') {
        return Err(Fault::new("this is JSON, such as a model file, and not a network"));
    }
    match Format::announced(text, path) {
        Some(format) => format.read(text, reading),
        // The counts and symmetry that METIS demands hardly ever hold by chance.
        None if metis::has_its_line_count(text) => {
            Format::Metis.read(text, reading).or_else(|_| Format::EdgeList.read(text, reading))
        }
        None => Format::EdgeList.read(text, reading),
    }
}

#[cfg(test)]
mod tests;

//! Sampled graphs, streamed to a file.

use std::io::{BufWriter, Seek as _, Write};
use std::path::{Path, PathBuf};

use super::{Fault, FileError, extension_of, storage};
use crate::sample::{LinkedNodes, Part, Sampler};
use crate::support::numbers::counted;
use crate::support::progress::Progress;
use crate::support::variants;

/// Headers that hold the number of edges are padded to this, so that they can be rewritten in place.
const HEADER_BYTES: usize = 128;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum GraphFormat {
    #[default]
    Text,
    Csv,
    GraphMl,
    MatrixMarket,
    NumPy,
}

impl GraphFormat {
    pub const ALL: [Self; 5] = variants::all();

    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Csv => "csv",
            Self::GraphMl => "graphml",
            Self::MatrixMarket => "mtx",
            Self::NumPy => "npy",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Text => "Edge list",
            Self::Csv => "CSV for Gephi",
            Self::GraphMl => "GraphML",
            Self::MatrixMarket => "Matrix Market",
            Self::NumPy => "NumPy array",
        }
    }

    pub fn of(path: &Path) -> Result<Self, FileError> {
        let extension = extension_of(path);
        let named = Self::ALL.into_iter().find(|format| format.extension() == extension);
        let known = named.or(storage::is_stream(path).then_some(Self::Text));
        known.ok_or_else(|| FileError::new(path, Fault::new("the name must end in .txt, .csv, .graphml, .mtx or .npy")))
    }

    fn states_edge_count(self) -> bool {
        matches!(self, Self::MatrixMarket | Self::NumPy)
    }
}

pub(crate) const MAX_SERIES: u64 = 10_000;

/// The seed and the file of each of `count` graphs: `graph-01.txt` and so on, with seeds that count up.
/// A single graph keeps the name as it is.
pub(crate) fn series(path: &Path, seed: u64, count: u64) -> impl Iterator<Item = (u64, PathBuf)> {
    (0..count).map(move |index| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{:01$}", index + 1, count.to_string().len()));
        path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
        (seed.wrapping_add(index), if count == 1 { path.to_owned() } else { path.with_file_name(name) })
    })
}

/// What was written.
#[derive(Clone, Debug)]
pub(crate) struct ExportSummary {
    pub nodes: u64,
    pub edges: u64,
    pub notice: Option<String>,
}

impl ExportSummary {
    pub fn summary(&self, name: &str) -> String {
        format!("Wrote {} and {} to {name}.", counted(self.nodes, "node"), counted(self.edges, "edge"))
    }
}

pub(crate) struct GraphExport<'a> {
    sampler: &'a Sampler,
    format: GraphFormat,
    pub part: Part,
    /// Set if isolated nodes are dropped.
    linked: Option<LinkedNodes>,
    progress: &'a Progress,
}

impl<'a> GraphExport<'a> {
    /// Dropping isolated nodes renumbers the others, in the same order, and takes a first pass to find them.
    pub fn new(
        sampler: &'a Sampler,
        format: GraphFormat,
        drop_isolated: bool,
        progress: &'a Progress,
    ) -> Result<Self, Fault> {
        let linked = drop_isolated.then(|| {
            LinkedNodes::check_size(sampler)
                .map_err(Fault::from)
                .and_then(|()| Ok(LinkedNodes::find(sampler, progress)?))
        });
        Ok(Self { sampler, format, part: Part::WHOLE, linked: linked.transpose()?, progress })
    }

    fn nodes(&self) -> u64 {
        self.linked.as_ref().map_or(self.sampler.nodes(), LinkedNodes::count)
    }

    fn has_wide_ids(&self) -> bool {
        self.nodes() > u64::from(u32::MAX)
    }

    pub fn to_file(&self, path: &Path) -> Result<ExportSummary, FileError> {
        storage::write(path, self.progress, |file| {
            if !self.format.states_edge_count() {
                return self.to_stream(file, 0);
            }
            if storage::is_stream(path) {
                // A stream cannot be rewound, so the edges are counted first.
                let edges = self.to_stream(&mut std::io::sink(), 0)?.edges;
                return self.to_stream(file, edges);
            }
            let written = self.to_stream(file, 0)?;
            file.rewind()?;
            file.write_all(&self.header(written.edges))?;
            Ok(written)
        })
    }

    /// `stated_edges` goes into the header, in formats that have a place for it.
    pub fn to_stream(&self, out: &mut dyn Write, stated_edges: u64) -> Result<ExportSummary, Fault> {
        out.write_all(&self.header(stated_edges))?;
        if self.format == GraphFormat::GraphMl {
            self.write_graphml_nodes(&mut BufWriter::new(&mut *out))?;
        }
        let mut edges = 0;
        self.sampler.stream::<_, Fault>(
            self.part,
            |edges| (edges.len() as u64, self.encode(edges)),
            |(count, bytes), fraction| {
                edges += count;
                self.progress.set_fraction(fraction);
                self.progress.check()?;
                Ok(out.write_all(&bytes)?)
            },
        )?;
        if self.format == GraphFormat::GraphMl {
            out.write_all(b"  </graph>\n</graphml>\n")?;
        }
        out.flush()?;
        let loses_isolated = self.linked.is_none() && matches!(self.format, GraphFormat::Csv | GraphFormat::NumPy);
        let notice = loses_isolated.then(|| {
            format!("A .{} file lists only edges, so it cannot hold isolated nodes.", self.format.extension())
        });
        Ok(ExportSummary { nodes: self.nodes(), edges, notice })
    }

    fn header(&self, edges: u64) -> Vec<u8> {
        let nodes = self.nodes();
        match self.format {
            GraphFormat::Text => format!("# Nodes: {nodes}\n").into(),
            GraphFormat::Csv => "Source,Target,Type\n".into(),
            GraphFormat::GraphMl => concat!(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
                "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
                "  <key id=\"coordinate\" for=\"node\" attr.name=\"coordinate\" attr.type=\"double\"/>\n",
                "  <key id=\"row\" for=\"node\" attr.name=\"row\" attr.type=\"string\"/>\n",
                "  <graph id=\"G\" edgedefault=\"undirected\">\n",
            )
            .into(),
            GraphFormat::MatrixMarket => {
                let size = format!("\n{nodes} {nodes} {edges}\n");
                format!(
                    "{:1$}{size}",
                    "%%MatrixMarket matrix coordinate pattern symmetric\n%",
                    HEADER_BYTES - size.len()
                )
                .into()
            }
            GraphFormat::NumPy => {
                let magic = [b"\x93NUMPY\x01\x00".as_slice(), &(HEADER_BYTES as u16 - 10).to_le_bytes()].concat();
                let fields = format!(
                    "{{'descr': '<u{}', 'fortran_order': False, 'shape': ({edges}, 2), }}",
                    if self.has_wide_ids() { 8 } else { 4 }
                );
                [magic, format!("{fields:0$}\n", HEADER_BYTES - 11).into()].concat()
            }
        }
    }

    fn write_graphml_nodes(&self, out: &mut impl Write) -> Result<(), Fault> {
        self.sampler.for_each_node::<Fault>(|node, digits, coordinate| {
            if let Some(id) = self.linked.as_ref().map_or(Some(node), |linked| linked.contains(node).then(|| linked.rank(node))) {
                let row = crate::model::point::spell(digits);
                writeln!(out, r#"    <node id="{id}"><data key="coordinate">{coordinate:?}</data><data key="row">{row}</data></node>"#)?;
            }
            Ok(self.progress.check()?)
        })?;
        Ok(out.flush()?)
    }

    fn encode(&self, edges: &[(u64, u64)]) -> Vec<u8> {
        match &self.linked {
            Some(linked) => self.encode_ids(edges.iter().map(|&(u, v)| [linked.rank(u), linked.rank(v)])),
            None => self.encode_ids(edges.iter().map(|&(u, v)| [u, v])),
        }
    }

    fn encode_ids(&self, pairs: impl ExactSizeIterator<Item = [u64; 2]>) -> Vec<u8> {
        match self.format {
            GraphFormat::NumPy if self.has_wide_ids() => pairs.flatten().flat_map(u64::to_le_bytes).collect(),
            GraphFormat::NumPy => pairs.map(|[u, v]| (u | v << 32).to_le_bytes()).collect::<Vec<_>>().into_flattened(),
            GraphFormat::Text => lines(pairs, ["", " ", "\n"]),
            GraphFormat::Csv => lines(pairs, ["", ",", ",Undirected\n"]),
            GraphFormat::GraphMl => lines(pairs, ["    <edge source=\"", "\" target=\"", "\"/>\n"]),
            // The lower triangle, counted from 1.
            GraphFormat::MatrixMarket => lines(pairs.map(|[u, v]| [v + 1, u + 1]), ["", " ", "\n"]),
        }
    }
}

#[inline(always)]
fn lines(pairs: impl ExactSizeIterator<Item = [u64; 2]>, [before, between, after]: [&str; 3]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(pairs.len() * (16 + before.len() + between.len() + after.len()));
    let mut digits = itoa::Buffer::new();
    for [u, v] in pairs {
        bytes.extend_from_slice(before.as_bytes());
        bytes.extend_from_slice(digits.format(u).as_bytes());
        bytes.extend_from_slice(between.as_bytes());
        bytes.extend_from_slice(digits.format(v).as_bytes());
        bytes.extend_from_slice(after.as_bytes());
    }
    bytes
}

//! Tables that list each node's neighbours: adjacency lists, and Cytoscape's SIF.

use super::collector::{Collector, Listing};
use super::ends;
use crate::files::error::quoted;
use crate::files::table::evidence::{Values, share};
use crate::files::table::fields::{is_missing, node_name, whole};
use crate::files::table::{Row, Table};
use crate::files::{Fault, Layout, ReadOptions};

/// The columns of the node and of its first neighbour.
pub(super) fn columns(table: &Table, layout: Layout, options: &ReadOptions) -> Result<[usize; 2], Fault> {
    let node = table.filled_columns().first().copied().unwrap_or(0);
    let has_gap = layout == Layout::Sif || states_degrees(table, node + 1);
    Ok(ends::told(table, options)?.unwrap_or([node, node + 1 + usize::from(has_gap)]))
}

/// Whether `column` always holds the number of fields after it.
pub(super) fn states_degrees(table: &Table, column: usize) -> bool {
    let rows = &table.first_rows;
    rows.len() > 2
        && rows.iter().all(|row| {
            whole(row.get(column)).is_some_and(|degree| Some(degree as usize) == row.width().checked_sub(column + 1))
        })
}

/// Whether each node's neighbours stand in one field, with commas between them.
pub(super) fn packs_neighbours(table: &Table) -> bool {
    let rows = &table.first_rows;
    let is_list = |row: &Row| row.get(1).matches(',').count() > row.get(0).matches(',').count() + 1;
    let heads = Values::of(rows, 0);
    let is_name = |name: &&str| whole(name).is_some() || heads.contains(name);
    rows.iter().all(|row| row.width() <= 2)
        && rows.iter().any(is_list)
        && heads.has_no_repeats()
        && share(rows.iter().flat_map(|row| row.get(1).split(',')).map(|name| bare(name.trim())), is_name) > 0.1
}

/// A name without the punctuation of `1: [2, 3]`.
pub(super) fn bare(field: &str) -> &str {
    field.trim_end_matches([':', ',', ']']).trim_start_matches('[')
}

pub(super) fn read(
    table: &Table,
    [own, first]: [usize; 2],
    layout: Layout,
    collector: &mut Collector,
) -> Result<(), Fault> {
    if layout == Layout::AdjacencyList {
        collector.listing = Listing::OnceOrTwice;
    }
    let (mut rows, is_packed) = (table.rows(), packs_neighbours(table));
    while let Some(row) = rows.next()? {
        if layout == Layout::Sif && row.width() == first {
            row.field(first, "the neighbour")?;
        }
        let node = collector.node(&node_name(bare(row.field(own, "the node")?)), false)?;
        let names =
            (first..row.width()).flat_map(|column| row.get(column).split(move |symbol| is_packed && symbol == ','));
        // Data frames pad the shorter rows.
        for name in names.map(|name| bare(name.trim())).filter(|name| !is_missing(name)) {
            let neighbour = collector.node(&node_name(name), false)?;
            collector.join([node, neighbour])?;
        }
        collector.report(rows.fraction_read());
    }
    Ok(())
}

pub(super) fn read_multiline(table: &Table, collector: &mut Collector) -> Result<(), Fault> {
    collector.listing = Listing::OnceOrTwice;
    let mut rows = table.rows();
    while let Some(head) = rows.next()?.cloned() {
        let node = collector.node(head.field(0, "the node")?, false)?;
        for _ in 0..head.whole(1, "the number of neighbours")? {
            let cut_off = || head.fault(format!("the file is cut off among the neighbours of {}", quoted(head.get(0))));
            let row = rows.next()?.ok_or_else(cut_off)?;
            if !matches!(row.get(1), "" | "{}") {
                collector.ignore_weights();
            }
            let neighbour = collector.node(row.field(0, "the neighbour")?, false)?;
            collector.join([node, neighbour])?;
        }
        collector.report(rows.fraction_read());
    }
    Ok(())
}

//! Tables that list each node's neighbours: adjacency lists, and Cytoscape's SIF.

use super::collector::{Collector, Listing};
use super::ends;
use crate::files::error::quoted;
use crate::files::table::evidence::{Values, share};
use crate::files::table::fields::{is_missing, is_word, node_name, whole};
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

/// What stands between a node's neighbours, if they are all in one field.
pub(super) fn inner_separator(table: &Table) -> Option<char> {
    let rows = &table.first_rows;
    let heads = Values::of(rows, 0);
    let separates_names = |separator: &char| {
        let is_list = |row: &Row| row.get(1).matches(*separator).count() > row.get(0).matches(*separator).count() + 1;
        let pieces = rows.iter().flat_map(|row| row.get(1).split(*separator)).map(|name| bare(name.trim()));
        let names = pieces.filter(|name| !name.is_empty());
        rows.iter().any(is_list)
            && (share(names.clone(), |name| whole(name).is_some()) > 0.9
                || share(names, |name| is_word(name) && heads.contains(name)) > 0.3)
    };
    let is_two_columns = rows.iter().all(|row| row.width() <= 2) && heads.has_no_repeats();
    [',', ';', ' '].into_iter().filter(|_| is_two_columns).find(separates_names)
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
    let (mut rows, inner) = (table.rows(), inner_separator(table));
    while let Some(row) = rows.next()? {
        if layout == Layout::Sif && row.width() == first {
            row.field(first, "the neighbour")?;
        }
        let node = collector.node(&node_name(bare(row.field(own, "the node")?)), false)?;
        let names = (first..row.width()).flat_map(|column| row.get(column).split(move |symbol| Some(symbol) == inner));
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

//! Adjacency matrices, with or without labels. Any entry but zero is an edge.

use super::collector::{Collector, Listing};
use crate::files::Fault;
use crate::files::error::quoted;
use crate::files::table::Table;
use crate::files::table::evidence::{counts_up, share};
use crate::files::table::fields::{is_missing, node_name, number, plain_heading};
use crate::support::numbers::counted;

/// The value of a cell. A gap is no edge.
pub(super) fn entry(field: &str) -> Option<f64> {
    match field {
        "0" | "." | "FALSE" | "False" | "false" => Some(0.0),
        "1" | "TRUE" | "True" | "true" => Some(1.0),
        _ if is_missing(field) => Some(0.0),
        _ => number(field),
    }
}

/// The number of columns of values.
pub(super) fn columns(table: &Table) -> usize {
    let widest = table.first_rows.iter().chain([&table.headings]).map(|row| row.width()).max().unwrap_or(0);
    widest.saturating_sub(table.first_value_column())
}

/// Whether the rows are labelled with the same names as the columns, though perhaps in another order.
pub(super) fn has_shared_labels(table: &Table) -> bool {
    let headings = table.headings.fields.get(table.first_value_column()..).unwrap_or_default();
    let is_heading = |label: &str| headings.iter().any(|heading| node_name(heading) == node_name(label));
    table
        .row_names
        .is_some_and(|column| share(table.first_rows.iter().take(50), |row| is_heading(row.get(column))) > 0.5)
}

pub(super) fn read(table: &Table, collector: &mut Collector) -> Result<(), Fault> {
    let (first, columns, height) = (table.first_value_column(), columns(table), table.count_rows());
    let labels = table.row_names.filter(|_| has_shared_labels(table));
    // R calls its columns V1 or X1, and puts dots for spaces, so labels that differ need not mean other nodes.
    let letters = |label: &str| plain_heading(label.trim_start_matches(['X', 'V']));
    let has_other_labels = table.row_names.zip(table.first_rows.first()).is_some_and(|(column, row)| {
        let are_numbered = counts_up(table.first_rows.iter().map(|row| row.get(column)));
        let heading = letters(table.headings.get(first));
        !are_numbered && heading.contains(char::is_alphabetic) && heading != letters(row.get(column))
    });
    let is_bipartite = labels.is_none() && (columns != height || has_other_labels);
    if is_bipartite {
        collector.notice("The rows and columns of the matrix are different nodes, so the network is bipartite.");
    } else {
        collector.listing = Listing::Twice;
    }
    if labels.is_some() {
        for column in first..first + columns {
            collector
                .list_node(&node_name(table.headings.field(column, "a label")?), None)
                .map_err(|fault| fault.on_line(table.headings.line))?;
        }
    }
    let offset = if is_bipartite { height } else { 0 };
    collector.expect_nodes((offset + columns) as u64)?;
    let (mut rows, mut index) = (table.rows(), 0);
    while let Some(row) = rows.next()? {
        let width = row.width().saturating_sub(first);
        // Under headings, a spreadsheet may leave the last cells empty.
        if width > columns || (width < columns && table.row_names.is_none()) || index >= height {
            return Err(row.fault(format!(
                "there are {} here, but the matrix has {}",
                counted(width as u64, "value"),
                counted(columns as u64, "column")
            )));
        }
        let node = match labels {
            Some(column) => collector.node(&node_name(row.field(column, "the label")?), false)?,
            None => index as u32,
        };
        if let Some(column) = labels.filter(|_| node as usize == columns) {
            collector
                .notice(&format!("The row {} has no column, and was read as one more node.", quoted(row.get(column))));
        }
        for (column, field) in row.fields.iter().skip(first).enumerate() {
            let value =
                entry(field).ok_or_else(|| row.fault(format!("the entry {} is not a number", quoted(field))))?;
            if value != 0.0 {
                collector.join([node, (offset + column) as u32])?;
                if value != 1.0 {
                    collector.ignore_weights();
                }
            }
        }
        index += 1;
        collector.report(rows.fraction_read());
    }
    if labels.is_some() && height < columns {
        let sizes = [counted(columns as u64, "column"), counted(height as u64, "row")];
        collector.notice(&format!("The matrix has {} but only {}. A column without a row was read as one more node; if it holds totals, remove it.", sizes[0], sizes[1]));
    }
    Ok(())
}

//! Tables with one edge to a row: plain, CSV, SNAP, KONECT and Gephi.

use super::ends::split_cytoscape_name;
use super::{Collector, DeclaredSizes};
use crate::files::error::quoted;
use crate::files::table::fields::{is_missing, node_name};
use crate::files::table::{Row, Table};
use crate::files::{Fault, Setting};
use crate::support::numbers::{counted, grouped};

/// Pairs of numbers that are parsed before their nodes are looked up, so that the cache misses overlap.
const BATCH: usize = 1024;
/// In fewer rows, the two columns may share no name by chance.
const ENOUGH_ROWS: u64 = 4;

pub(super) fn read(
    table: &Table,
    ends: [usize; 2],
    stated: &DeclaredSizes,
    collector: &mut Collector,
) -> Result<(), Fault> {
    let (mut rows, mut count, mut pairs) = (table.rows(), 0, Vec::with_capacity(BATCH));
    loop {
        if ends == [0, 1] && rows.take_plain_pairs(&mut pairs) {
            collector.ignore_weights();
        }
        for &[first, second] in &pairs {
            let pair = [collector.numbered_node(first, false)?, collector.numbered_node(second, stated.is_bipartite)?];
            collector.join(pair)?;
        }
        count += pairs.len() as u64;
        pairs.clear();
        let Some(row) = rows.next()? else { break };
        if table.repeats_header(row) {
            collector.notice("The header comes again further down, and was skipped there too.");
            continue;
        }
        add_row(row, ends, table.row_names, stated.is_bipartite, collector)?;
        count += 1;
        collector.report(rows.fraction_read());
    }
    if let Some(wanted) = stated.rows.filter(|wanted| count < *wanted) {
        let cause = format!(
            "the file ends after {}, but its header says {}; it is cut off, or the header must go",
            counted(count, "edge"),
            grouped(wanted)
        );
        return Err(Fault::at(rows.lines_read().max(1), cause));
    }
    if rows.row_like_comments > 0 {
        collector.notice(&format!(
            "Skipped {} among the rows that begin with #.",
            counted(rows.row_like_comments, "comment")
        ));
    }
    let odd_names = collector.odd_names();
    if !odd_names.is_empty() {
        collector.notice(&format!("The nodes are numbers, apart from {}.", odd_names.join(" and ")));
    }
    if stated.is_bipartite {
        collector.notice("The network is bipartite, so the two columns name different nodes.");
    } else if count >= ENOUGH_ROWS && collector.has_two_sides() {
        collector.notice("No name stands in both columns, so the network is bipartite.");
    }
    Ok(())
}

fn add_row(
    row: &Row,
    ends: [usize; 2],
    row_names: Option<usize>,
    is_bipartite: bool,
    collector: &mut Collector,
) -> Result<(), Fault> {
    let mut node = |end: usize, what: &str| {
        let mut field = row.field(ends[end], what).map_err(|fault| match row.width() {
            1 => fault.remedied_by(Setting::Layout),
            _ => fault,
        })?;
        if ends[0] == ends[1] {
            let names = split_cytoscape_name(field)
                .ok_or_else(|| row.fault(format!("{} does not name two nodes", quoted(field))))?;
            field = names[end];
        }
        if is_missing(field) {
            collector.notice(&format!("{} was read as a node's name, but may mark a gap.", quoted(field)));
        }
        collector.node(&node_name(field), is_bipartite && end == 1)
    };
    let pair = [node(0, "the first node")?, node(1, "the second node")?];
    let is_extra = |column: &usize| !ends.contains(column) && Some(*column) != row_names;
    for column in (0..row.width()).filter(is_extra) {
        match row.get(column) {
            "" | "{}" | "--" => {}
            kind if kind.eq_ignore_ascii_case("undirected") => {}
            kind if kind.eq_ignore_ascii_case("directed") || kind == "->" => collector.ignore_directions(),
            _ => collector.ignore_weights(),
        }
    }
    collector.join(pair)
}

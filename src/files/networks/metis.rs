//! The METIS graph format: a header, then one line of neighbours for each node.

use std::hash::BuildHasher as _;

use super::Collector;
use crate::files::Fault;
use crate::files::table::{Row, is_comment};
use crate::support::numbers::{counted, grouped};

/// Blank lines count, since each is a node without neighbours.
fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    let lines =
        text.lines().zip(1..).filter(|(line, _)| !is_comment(line)).skip_while(|(line, _)| line.trim().is_empty());
    lines.map(|(line, number)| Row { line: number, fields: line.split_ascii_whitespace().map(Into::into).collect() })
}

/// A cheap sign of METIS: the first number is how many lines follow, give or take blank ones at the end.
pub(super) fn has_its_line_count(text: &str) -> bool {
    let nodes = rows(text).next().filter(|header| header.fields.len() <= 4).and_then(|header| header.whole(0, "").ok());
    let lines = |text: &str| text.lines().filter(|line| !is_comment(line)).count() as u64;
    // METIS has no loops, which settles the few tiny files that are valid both ways.
    let has_loop =
        || rows(text).take(4).skip(1).zip(1..).any(|(row, node)| row.fields.len() > 1 && row.whole(0, "") == Ok(node));
    let is_unweighted = rows(text).next().is_some_and(|header| header.fields.len() == 2);
    nodes.is_some_and(|nodes| lines(text.trim()) - 1 <= nodes && nodes < lines(text) + 1)
        && !(is_unweighted && has_loop())
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let mut rows = rows(text);
    let header = rows.next().ok_or_else(|| Fault::new("the file is empty"))?;
    let (nodes, edges) = (header.whole(0, "the number of nodes")?, header.whole(1, "the number of edges")?);
    collector
        .check_size(nodes, edges)
        .and_then(|()| collector.expect_nodes(nodes))
        .map_err(|fault| fault.on_line(header.line))?;
    let optional = |column: usize, what: &str, default: u64| {
        if column < header.fields.len() { header.whole(column, what) } else { Ok(default) }
    };
    let flags = optional(2, "the format code", 0)?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) {
        return Err(header.fault(format!("the format code is {flags}, but must be up to three digits 0 or 1")));
    }
    // A size, then the node's weights, then neighbours that may each have a weight.
    let leading =
        (flags / 100).saturating_add(flags / 10 % 10 * optional(3, "the number of node weights", 1)?) as usize;
    let stride = 1 + (flags % 10) as usize;
    if flags != 0 {
        collector.ignore_weights();
    }
    collector.lists_edges_twice = true;
    let hasher = foldhash::quality::FixedState::default();
    // Each edge is added from its lower end and subtracted from its higher, so a symmetric file leaves zero.
    let (mut balance, mut ends, mut loops, mut node, mut last_line) = (0u64, 0, 0, 0, header.line);
    for row in rows {
        if node == nodes {
            if row.fields.is_empty() {
                continue;
            }
            return Err(row.fault(format!("the header says {}, but there are more lines", counted(nodes, "node"))));
        }
        if row.fields.len() < leading || !(row.fields.len() - leading).is_multiple_of(stride) {
            return Err(row.fault(format!("a weight that the format code {flags} calls for is missing")));
        }
        for column in (leading..row.fields.len()).step_by(stride) {
            let (u, v) = (
                node as u32,
                Collector::counted_node(row.whole(column, "a neighbour")?, nodes)
                    .map_err(|fault| fault.on_line(row.line))?,
            );
            collector.join([u, v])?;
            balance = balance.wrapping_add(hasher.hash_one((u.min(v), u.max(v))).wrapping_mul(u.cmp(&v) as i64 as u64));
            (ends, loops) = (ends + 1, loops + u64::from(u == v));
        }
        (node, last_line) = (node + 1, row.line);
        collector.report(node as f64 / nodes as f64);
    }
    // Editors strip blank lines from the end; the count of edges shows whether those were all.
    if ends != 2 * edges && ends + loops != 2 * edges {
        let hint = if node < nodes {
            format!("; the file is cut off after {} of {}", grouped(node), counted(nodes, "node"))
        } else {
            String::new()
        };
        let cause = format!(
            "the header says {}, which takes {} neighbours, but there are {}{hint}",
            counted(edges, "edge"),
            grouped(2 * edges),
            grouped(ends)
        );
        return Err(Fault::at(last_line, cause));
    }
    if balance != 0 {
        return Err(Fault::at(
            last_line,
            "METIS lists every edge from both ends, and some here are not; the file may be cut off",
        ));
    }
    Ok(())
}

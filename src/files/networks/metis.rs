//! The METIS graph format: a header, then one line of neighbours for each node.

use std::hash::BuildHasher as _;

use memchr::memchr_iter;

use super::collector::{Collector, Listing};
use crate::files::Fault;
use crate::files::table::fields::whole;
use crate::files::table::{Row, is_comment};
use crate::support::numbers::{counted, grouped};

/// The lines with their numbers. Blank ones count, since each is a node without neighbours.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().zip(1..).filter(|(line, _)| !is_comment(line)).skip_while(|(line, _)| line.trim().is_empty())
}

/// A cheap sign of METIS: the first number is how many lines follow, give or take blank ones at the end.
pub(super) fn has_its_line_count(text: &str) -> bool {
    let numbers = |line: &str| line.split_ascii_whitespace().take(5).map(whole).collect::<Vec<_>>();
    let header = lines(text).next().map(|(line, _)| numbers(line)).filter(|header| (2..=4).contains(&header.len()));
    let Some((Some(nodes), is_unweighted)) = header.map(|header| (header[0], header.len() == 2)) else { return false };
    // METIS has no loops, which settles the few tiny files that are valid both ways.
    let has_loop = || {
        let starts_with_itself = |((line, _), node)| matches!(numbers(line)[..], [first, _, ..] if first == Some(node));
        lines(text).take(4).skip(1).zip(1..).any(starts_with_itself)
    };
    let filled = || lines(text.trim()).take((nodes as usize).saturating_add(2)).count() as u64;
    nodes <= memchr_iter(b'\n', text.as_bytes()).count() as u64 + 1
        && filled() <= nodes + 1
        && nodes <= lines(text).count() as u64
        && !(is_unweighted && has_loop())
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let mut lines = lines(text);
    let (header, line) = lines.next().ok_or_else(|| Fault::new("the file is empty"))?;
    let header = Row::of_words(header, line)?;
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
    collector.listing = Listing::Twice;
    let hasher = foldhash::quality::FixedState::default();
    // Each edge is added from its lower end and subtracted from its higher, so a symmetric file leaves zero.
    let (mut balance, mut ends, mut loops, mut node, mut last_line) = (0u64, 0, 0, 0, header.line);
    for (text, line) in lines {
        // A hub's line may be of any length, so its fields are taken one at a time.
        let (row, fields) = (Row { line, ..Row::default() }, text.split_ascii_whitespace());
        if node == nodes {
            if text.trim().is_empty() {
                continue;
            }
            return Err(row.fault(format!("the header says {}, but there are more lines", counted(nodes, "node"))));
        }
        if flags != 0 && fields.clone().count().checked_sub(leading).is_none_or(|rest| !rest.is_multiple_of(stride)) {
            return Err(row.fault(format!("a weight that the format code {flags} calls for is missing")));
        }
        for field in fields.skip(leading).step_by(stride) {
            let (u, v) = (
                node as u32,
                Collector::counted_node(row.whole_in(field, "a neighbour")?, nodes)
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
        return Err(Fault::at(last_line, "METIS lists every edge from both ends, and some here are not"));
    }
    Ok(())
}

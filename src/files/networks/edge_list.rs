//! Edge lists: plain, CSV, SNAP, KONECT and Gephi.

use super::Collector;
use crate::files::Fault;
use crate::files::table::{MOST_TITLE_ROWS, Row, Table, leading_comments, number};
use crate::support::numbers::{counted, grouped, parse_whole};

const COLUMN_NAMES: [[&str; 2]; 14] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["origin", "destination"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["id1", "id2"],
    ["vertex1", "vertex2"],
    ["sourceid", "targetid"],
    ["fromnodeid", "tonodeid"],
    ["fromnode", "tonode"],
    ["startid", "endid"],
];

/// What the comments of SNAP and KONECT say.
#[derive(Default)]
struct Stated {
    nodes: Option<u64>,
    rows: Option<u64>,
    is_bipartite: bool,
}

impl Stated {
    fn in_comments(text: &str) -> Self {
        let mut stated = Self::default();
        let mut is_konect = false;
        for comment in leading_comments(text).take(100).map(str::to_lowercase) {
            let words: Vec<&str> = comment.split_whitespace().collect();
            let whole = |word: &str| parse_whole(word.trim_end_matches([',', ';']));
            let after = |key: &str| words.windows(2).find(|pair| pair[0] == key).and_then(|pair| whole(pair[1]));
            match words.as_slice() {
                [kind @ ("sym" | "asym" | "bip"), ..] => (is_konect, stated.is_bipartite) = (true, *kind == "bip"),
                [rows, first, second] if is_konect && whole(rows).is_some() => {
                    stated.rows = whole(rows);
                    stated.nodes = whole(first)
                        .zip(whole(second))
                        .map(|(first, second)| if stated.is_bipartite { first.saturating_add(second) } else { first });
                }
                _ => (stated.nodes, stated.rows) = (stated.nodes.or(after("nodes:")), stated.rows.or(after("edges:"))),
            }
        }
        stated
    }
}

/// The line of the header, or 0, and the columns of the two ends.
fn find_header(rows: &[Row]) -> (usize, [usize; 2]) {
    let top = &rows[..rows.len().min(MOST_TITLE_ROWS)];
    let named = |row: &Row| {
        COLUMN_NAMES
            .iter()
            .find_map(|[source, target]| Some((row.line, [row.column_named(&[source])?, row.column_named(&[target])?])))
    };
    if let Some(found) = top.iter().find_map(named) {
        return found;
    }
    // Words above numbers are a header too, unless they turn up as nodes below.
    let has_numeric_ends =
        |row: &Row| row.fields.len() > 1 && row.fields[..2].iter().all(|field| number(field).is_some());
    let is_wordy = |row: &&Row| {
        row.fields.iter().take(2).all(|field| number(field).is_none())
            || row.fields.iter().any(|field| field.contains(' '))
    };
    let (words, data) = rows.split_at(top.iter().take_while(|row| is_wordy(row) && !has_numeric_ends(row)).count());
    match words.last() {
        // A data frame's row numbers stand under an empty heading.
        Some(last) if !data.is_empty() && data.iter().all(has_numeric_ends) => {
            (last.line, if last.fields[0].is_empty() { [1, 2] } else { [0, 1] })
        }
        _ => (0, [0, 1]),
    }
}

/// Whether the first rows, and there are several, all have the same two or three columns.
pub(super) fn has_even_rows(text: &str) -> bool {
    let rows = Table::new(text).preview();
    let header_could_count_rows =
        rows.first().and_then(|row| row.whole(0, "").ok()).is_some_and(|nodes| rows.len() < 4 && nodes >= 2);
    rows.iter().all(|row| (2..=3).contains(&row.fields.len()) && row.fields.len() == rows[0].fields.len())
        && !header_could_count_rows
}

/// Lists of neighbours and adjacency matrices would otherwise be misread, in silence.
fn refuse_other_layouts(rows: &[Row]) -> Result<(), Fault> {
    let all = |holds: fn(&str) -> bool| rows.iter().all(|row| row.fields.iter().all(|field| holds(field)));
    let widths = || rows.iter().map(|row| row.fields.len());
    let (narrowest, widest) = (widths().min().unwrap_or(0), widths().max().unwrap_or(0));
    if let Some(row) = rows.iter().find(|row| row.fields.len() == widest) {
        if widest > narrowest.max(2) + 1 && all(|field| field.parse::<u64>().is_ok()) {
            return Err(row.fault(format!("this row has {widest} numbers and another has {narrowest}, so this is no edge list; if it is METIS, its lines do not match its header")));
        }
        if widest >= 3 && rows.len() >= widest.min(100) && all(|field| matches!(number(field), Some(0.0 | 1.0))) {
            return Err(row.fault("this looks like an adjacency matrix; save it as an edge list or as Matrix Market"));
        }
    }
    Ok(())
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let stated = Stated::in_comments(text);
    collector.check_size(stated.nodes.unwrap_or(0), 0)?;
    let table = Table::new(text);
    let preview = table.preview();
    let (header_line, columns) = find_header(&preview);
    if header_line == 0 {
        refuse_other_layouts(&preview)?;
    }
    let (mut rows, mut count, mut last_line) = (table.rows(), 0, 0);
    while let Some(row) = rows.next()? {
        if row.line <= header_line {
            continue;
        }
        let source = collector.node(plain_name(row.field(columns[0], "the first node")?), false)?;
        let target = collector.node(plain_name(row.field(columns[1], "the second node")?), stated.is_bipartite)?;
        collector.join([source, target])?;
        for (_, extra) in row.fields.iter().enumerate().filter(|(column, _)| !columns.contains(column)) {
            match extra.as_ref() {
                "" | "{}" => {}
                kind if kind.eq_ignore_ascii_case("undirected") => {}
                kind if kind.eq_ignore_ascii_case("directed") => collector.ignore_directions(),
                _ => collector.ignore_weights(),
            }
        }
        (count, last_line) = (count + 1, row.line);
        collector.report(rows.fraction_read());
    }
    if let Some(wanted) = stated.rows.filter(|wanted| count < *wanted) {
        let cause = format!(
            "the file ends after {}, but its header says {}; it is cut off, or the header must go",
            counted(count, "edge"),
            grouped(wanted)
        );
        return Err(Fault::at(last_line.max(1), cause));
    }
    if stated.is_bipartite {
        collector.notice("The network is bipartite, so the two columns name different nodes.");
    }
    match stated.nodes {
        Some(nodes) if nodes < collector.nodes() => {
            collector.notice(&format!("The header says {}, but the edges name more.", counted(nodes, "node")))
        }
        Some(nodes) => collector.expect_nodes(nodes)?,
        None => {}
    }
    Ok(())
}

/// Data frames write the node 7 as `7.0` in a column that has a gap.
fn plain_name(name: &str) -> &str {
    name.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(name)
}

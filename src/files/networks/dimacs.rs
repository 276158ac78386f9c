//! The DIMACS formats: `p edge 5 4`, then edges `e 1 2` or arcs `a 1 2 7`. PACE leaves the letter out.

use super::Collector;
use crate::files::Fault;
use crate::files::error::quoted;
use crate::files::table::{Row, is_comment};
use crate::support::numbers::{counted, grouped};

fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let is_remark = |line: &str| is_comment(line) || matches!(line.split_whitespace().next(), None | Some("c" | "C"));
    text.lines().zip(1..).filter(move |(line, _)| !is_remark(line))
}

pub(super) fn states_a_problem(lower_case_start: &str) -> bool {
    lines(lower_case_start).next().and_then(|(line, _)| Row::of_words(line, 0).ok()).is_some_and(|row| {
        let has_kind = row.get(1).len() > 1 && row.get(1).starts_with(char::is_alphabetic);
        row.get(0) == "p" && has_kind && row.width() == 4 && (2..4).all(|column| row.whole(column, "").is_ok())
    })
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let mut lines = lines(text);
    let (problem, mut last_line) = lines.next().ok_or_else(|| Fault::new("the file is empty"))?;
    let problem = Row::of_words(problem, last_line)?;
    if problem.get(1).ends_with("cnf") {
        return Err(problem.fault("this is a DIMACS formula, and not a graph"));
    }
    let (nodes, edges) = (problem.whole(2, "the number of nodes")?, problem.whole(3, "the number of edges")?);
    collector.expect_nodes(nodes).map_err(|fault| fault.on_line(problem.line))?;
    let mut count = 0;
    for (text, line) in lines {
        let row = Row::of_words(text, line)?;
        last_line = line;
        let first = match row.get(0) {
            "e" | "E" => 1,
            "a" | "A" => {
                collector.ignore_directions();
                1
            }
            "n" | "v" | "d" | "x" => {
                collector.ignore_weights();
                continue;
            }
            _ if row.whole(0, "").is_ok() => 0,
            other => {
                return Err(row.fault(format!("a DIMACS line begins with c, e, a or n, and not {}", quoted(other))));
            }
        };
        let node =
            |column| Collector::counted_node(row.whole(column, "a node")?, nodes).map_err(|fault| fault.on_line(line));
        collector.join([node(first)?, node(first + 1)?])?;
        if row.width() > first + 2 {
            collector.ignore_weights();
        }
        count += 1;
        collector.report(count as f64 / edges as f64);
    }
    let mismatch = format!("problem line says {}, but there are {}", counted(edges, "edge"), grouped(count));
    // Some published graphs count each edge from both ends, and list it once.
    if count < edges && 2 * count != edges {
        return Err(Fault::at(last_line, format!("the {mismatch}; the file may be cut off")));
    } else if count != edges {
        collector.notice(&format!("The {mismatch}."));
    }
    Ok(())
}

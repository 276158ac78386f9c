//! Target curves and observed degrees, as tables.

use std::collections::BTreeMap;

use super::error::quoted;
use super::table::{Delimiter, MOST_TITLE_ROWS, Row, Table, leading_comments, number};
use super::{Fault, Loaded};
use crate::fit::target::{Curve, Goal, Property, Shape};
use crate::support::numbers::{counted, short};

const DEGREE_NAMES: [&str; 6] = ["degree", "degrees", "deg", "d", "k", "degreed"];
const CLUSTERING_NAMES: [&str; 7] =
    ["clustering", "clusteringcoefficient", "clusteringbydegree", "c", "cc", "cd", "ck"];
const ANND_NAMES: [&str; 6] =
    ["annd", "anndbydegree", "knn", "neighbourdegree", "neighbordegree", "neighboursmeandegree"];
const COUNT_NAMES: [&str; 5] = ["count", "counts", "nodes", "number", "n"];
const SHARE_NAMES: [&str; 11] =
    ["probability", "prob", "p", "pd", "pk", "share", "fraction", "frequency", "density", "rho", "pmf"];
const NODE_NAMES: [&str; 5] = ["id", "node", "name", "label", "vertex"];
/// Rounded probabilities may sum to a little over 1.
const ROUNDING: f64 = 1e-3;

/// Where a table keeps what.
struct Layout {
    first_line: usize,
    place: usize,
    /// `None` for a list with one node's degree on each row.
    value: Option<usize>,
    /// The number of headings, if there are any.
    width: Option<usize>,
}

fn value_column(header: &Row, property: Property) -> Option<usize> {
    match property {
        Property::Degrees | Property::Clustering => {
            header.column_named(&SHARE_NAMES).or_else(|| header.column_named(&COUNT_NAMES))
        }
        Property::ClusteringByDegree => header.column_named(&CLUSTERING_NAMES),
        Property::Annd => header.column_named(&ANND_NAMES),
    }
}

fn place_column(header: &Row, property: Property) -> Option<usize> {
    header.column_named(if property == Property::Clustering { &CLUSTERING_NAMES } else { &DEGREE_NAMES })
}

/// The rows that could be a header: the first few, and the last comment above them.
fn possible_headers<'a>(table: &Table<'a>) -> Vec<Row<'a>> {
    let comment = leading_comments(table.text()).last().and_then(|comment| Table::new(comment).preview().pop());
    let rows = table.preview().into_iter().take(MOST_TITLE_ROWS).take_while(|row| !row.is_numeric());
    comment.map(|row| Row { line: 0, ..row }).into_iter().chain(rows).collect()
}

/// Which curve a table gives, if it looks like a target and not like an edge list.
pub(super) fn recognise(table: &Table) -> Option<Property> {
    let rows = table.preview();
    for header in possible_headers(table).iter().rev() {
        let named = Property::ALL
            .into_iter()
            .find(|property| place_column(header, *property).is_some() && value_column(header, *property).is_some());
        // Nodes called d and k do not make a header.
        if named.is_some() && rows.last().is_some_and(|row| row.fields.iter().any(|field| number(field).is_some())) {
            return named;
        }
        if header.column_named(&DEGREE_NAMES[..2]).is_some() {
            return Some(Property::Degrees);
        }
    }
    let data: Vec<&Row> = rows.iter().skip_while(|row| !row.is_numeric()).collect();
    let has_fractions = |column: usize| {
        data.iter()
            .any(|row| row.fields.get(column).and_then(|field| number(field)).is_some_and(|value| value.fract() != 0.0))
    };
    match data.iter().map(|row| row.fields.len()).max()? {
        1 if data.iter().all(|row| row.is_numeric()) => Some(Property::Degrees),
        2 if has_fractions(0) && has_fractions(1) => Some(Property::Clustering),
        2 if has_fractions(0) || has_fractions(1) => Some(Property::Degrees),
        _ => None,
    }
}

fn layout(table: &Table, property: Property) -> Result<Layout, Fault> {
    let rows = table.preview();
    let first_numeric = rows.iter().find(|row| row.is_numeric());
    let headers = possible_headers(table);
    let mut named = headers.iter().rev().filter_map(|header| Some((header, place_column(header, property)?)));
    let under = |header: &Row| rows.iter().skip(rows.partition_point(|row| row.line <= header.line));
    let is_as_wide_as_the_data = |header: &Row| under(header).any(|row| row.fields.len() >= header.fields.len().min(2));
    if let Some((header, place)) = named.find(|(header, _)| is_as_wide_as_the_data(header)) {
        let has_one_number = |row: &Row| row.fields.iter().filter(|field| number(field).is_some()).count() == 1;
        let is_node_table = header.column_named(&NODE_NAMES).is_some() || under(header).all(has_one_number);
        let other = (header.fields.len() == 2 && !is_node_table).then(|| 1 - place);
        let value = value_column(header, property).or(other);
        if value.is_some() || (property == Property::Degrees && (is_node_table || header.fields.len() == 1)) {
            return Ok(Layout { first_line: header.line + 1, place, value, width: Some(header.fields.len()) });
        }
        return Err(
            header.fault("no column is named as the target's values, such as probability, count, clustering or annd")
        );
    }
    let first = first_numeric.ok_or_else(|| Fault::new("there are no rows of numbers"))?;
    let data = rows.iter().filter(|row| row.line >= first.line);
    let has_fractions =
        |column: usize| data.clone().any(|row| row.number(column, "").is_ok_and(|value| value.fract() != 0.0));
    let place = usize::from(
        property != Property::Clustering && first.fields.len() == 2 && has_fractions(0) && !has_fractions(1),
    );
    match first.fields.len() {
        1 if property == Property::Degrees => Ok(Layout { first_line: first.line, place, value: None, width: Some(1) }),
        2 => Ok(Layout { first_line: first.line, place, value: Some(1 - place), width: Some(2) }),
        columns => Err(first.fault(format!(
            "there are {} and no header to say which to use, such as degree,probability",
            counted(columns as u64, "column")
        ))),
    }
}

pub(crate) fn parse(text: &str, property: Property, name: &str) -> Result<Loaded<Goal>, Fault> {
    let mut table = Table::new(text);
    let degrees_in_one_row = one_row_as_column(&table).filter(|_| property == Property::Degrees);
    if let Some(column) = &degrees_in_one_row {
        table = Table::with_delimiter(column, Delimiter::Spaces);
    }
    let layout = layout(&table, property)?;
    let what = if property == Property::Clustering { "the clustering" } else { "the degree" };
    // Keyed by bits, whose order is the numbers' own from 0 up.
    let mut values = BTreeMap::new();
    let mut rows = table.rows();
    while let Some(row) = rows.next()? {
        if row.line < layout.first_line {
            continue;
        }
        if layout.width.is_some_and(|width| row.fields.len() > width) {
            return Err(row
                .fault("there are more fields than columns; with decimal commas, put semicolons between the columns"));
        }
        let place = if property == Property::Clustering {
            row.number(layout.place, what)? + 0.0
        } else {
            row.whole(layout.place, what)? as f64
        };
        let Some(column) = layout.value else {
            *values.entry(place.to_bits()).or_insert(0.0) += 1.0;
            continue;
        };
        let value = row.number(column, "the value")?;
        if value < 0.0 || place < 0.0 {
            return Err(row.fault("a target cannot be negative"));
        }
        if is_ambiguous(&row.fields[column]) && property == Property::Degrees {
            return Err(row.fault(format!(
                "{} could be a decimal or thousands; write counts without separators",
                quoted(&row.fields[column])
            )));
        }
        if values.insert(place.to_bits(), value).is_some() {
            return Err(row.fault(format!("{what} {place} is given twice")));
        }
    }
    interpret(values.into_iter().map(|(bits, value)| [f64::from_bits(bits), value]).collect(), property, name)
}

/// A list of degrees may also be written across one line.
fn one_row_as_column(table: &Table) -> Option<String> {
    let rows = table.preview();
    let [row] = rows.as_slice() else { return None };
    (row.fields.len() > 2).then(|| row.fields.join("\n").replace(['[', ']'], ""))
}

/// `1,234`, which is above 1 either way.
fn is_ambiguous(field: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    field.split_once([',', '.']).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && is_digits(whole)
            && is_digits(rest)
            && field[whole.len()..] != *".000"
    })
}

fn interpret(mut points: Vec<[f64; 2]>, property: Property, name: &str) -> Result<Loaded<Goal>, Fault> {
    let mut notices = Vec::new();
    let name = name.to_owned();
    let total: f64 = points.iter().map(|point| point[1]).sum();
    if property.is_distribution() && total > 1.0 + ROUNDING {
        if property == Property::Degrees && points.iter().all(|point| point[1].fract() == 0.0) {
            let counts: Vec<(u64, f64)> = points
                .iter()
                .filter(|point| point[1] > 0.0 || point[0] == 0.0)
                .map(|&[degree, count]| (degree as u64, count))
                .collect();
            let isolated =
                if counts[0].0 == 0 { "" } else { " It has no degree 0, so only linked nodes are compared." };
            notices.push(format!("Read as the observed degrees of {}.{isolated}", counted(total as u64, "node")));
            let goal = Goal::DegreeCounts { name, counts };
            goal.check()?;
            return Ok(Loaded { value: goal, notices });
        }
        notices.push(format!("The values sum to {}, and were scaled to sum 1.", short(total)));
        points.iter_mut().for_each(|point| point[1] /= total);
    }
    let least = property.domain()[0];
    if points.first().is_some_and(|point| point[0] < least) {
        notices.push(format!("Degrees below {least} have no such value, and were ignored."));
        points.retain(|point| point[0] >= least);
    }
    let curve = Curve::new(property, Shape::Points { name, points });
    curve.points()?;
    Ok(Loaded { value: Goal::Curve(curve), notices })
}

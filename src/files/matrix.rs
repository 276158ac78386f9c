//! A measure's matrix as text: from a file or the clipboard, and to NumPy and LaTeX.

use super::table::{Delimiter, MOST_TITLE_ROWS, Row, Table, number};
use super::{Fault, Loaded};
use crate::model::{Form, MAX_BOXES, Measure, ModelError};
use crate::support::numbers::{counted, scientific};

/// Brings `[[a, b], [c, d]]` and `a b; c d` to one row per line.
fn one_row_per_line(text: &str) -> Option<String> {
    let text = text.trim();
    let inside = text.find('[').zip(text.rfind(']')).and_then(|(open, close)| text.get(open + 1..close));
    match inside {
        Some(rows) if rows.contains('[') => Some(rows.replace([',', '[', '\n'], " ").replace(']', "\n")),
        None if text.contains('\n') || !text.contains(';') => None,
        rows => Some(rows.unwrap_or(text).replace(", ", " ").replace(';', "\n")),
    }
}

/// The rows of numbers, without any title, header or column of labels.
fn numeric_rows<'a>(table: &Table<'a>) -> Vec<Row<'a>> {
    let is_word = |field: &str| number(field).is_none();
    let mut rows = table.preview();
    let titles = rows
        .iter()
        .take(MOST_TITLE_ROWS)
        .take_while(|row| row.fields[0].is_empty() || row.fields.last().is_some_and(|field| is_word(field)))
        .count();
    // A bad value in the first row is an error, not a title.
    let is_data = |row: &Row| !is_word(&row.fields[0]) && row.fields.len() > 1;
    rows.drain(..rows.iter().take(titles).position(is_data).unwrap_or(titles));
    // Data frames number their rows and columns, and leave the corner empty.
    let has_labels = rows.iter().all(|row| row.fields.len() == rows.len() + 1)
        && (titles > 0 || rows.iter().all(|row| is_word(&row.fields[0])));
    if has_labels {
        rows.iter_mut().for_each(|row| drop(row.fields.remove(0)));
    }
    rows
}

/// Whether a file of unknown kind is better taken for a matrix than for a table or an edge list.
pub(super) fn is_matrix(text: &str) -> bool {
    if text.trim_start().starts_with("[[") {
        return true;
    }
    let rows =
        if text.len() < 1 << 20 { parse(text).map(|loaded| loaded.value).unwrap_or_default() } else { Vec::new() };
    let has_fractions = |column: usize| rows.iter().any(|row| row[column].fract() != 0.0);
    let is_symmetric = (0..rows.len()).all(|a| (0..a).all(|b| rows[a][b] == rows[b][a]));
    // The first column of a table or an edge list is whole numbers.
    rows.len() > 1 && (has_fractions(0) || (is_symmetric && (0..rows.len()).any(has_fractions)))
}

/// A square matrix of numbers.
pub(crate) fn parse(text: &str) -> Result<Loaded<Vec<Vec<f64>>>, Fault> {
    let relined = one_row_per_line(text);
    let mut table = Table::new(relined.as_deref().unwrap_or(text));
    if relined.is_some() && numeric_rows(&table).is_empty() {
        table = Table::with_delimiter(table.text(), Delimiter::Spaces);
    }
    let rows = numeric_rows(&table);
    if !(1..=MAX_BOXES).contains(&rows.len()) {
        return Err(Fault::new(format!("a matrix needs 1 to {MAX_BOXES} rows of numbers, such as 0.9 0.5; 0.5 0.1")));
    }
    let values = |row: &Row| match row.fields.len() {
        columns if columns == rows.len() => {
            (0..columns).map(|column| row.number(column, &format!("value {}", column + 1))).collect()
        }
        columns => Err(row.fault(format!(
            "there are {} here, but a square matrix of {} needs {}",
            counted(columns as u64, "value"),
            counted(rows.len() as u64, "row"),
            rows.len()
        ))),
    };
    Ok(Loaded { value: rows.iter().map(values).collect::<Result<_, _>>()?, notices: Vec::new() })
}

/// The measure of a bare matrix: on the current boxes if it has their size, and in whichever form
/// leaves its numbers as they are.
pub(crate) fn to_measure(rows: &[Vec<f64>], current: &Measure) -> Result<Loaded<Measure>, ModelError> {
    let lengths = if rows.len() == current.boxes() { current.lengths().to_vec() } else { vec![1.0; rows.len()] };
    let sum: f64 = rows.iter().flatten().sum();
    let is_too_large = rows.iter().flatten().any(|p| *p > 1.0);
    let form = if is_too_large || (sum - 1.0).abs() < 1e-6 { Form::Normalized } else { Form::Free };
    let notice = match (is_too_large, form == current.form()) {
        (true, _) => Some("Some values are above 1, so all were scaled to sum 1."),
        (false, false) if form == Form::Free => {
            Some("The values do not sum to 1, so the measure is now in the free form.")
        }
        (false, false) => Some("The values sum to 1, so the measure is now in the normalized form."),
        (false, true) => None,
    };
    Ok(Loaded { value: Measure::new(&lengths, rows, form)?, notices: notice.map(str::to_owned).into_iter().collect() })
}

/// Python that defines `lengths` and `probabilities`, to the last bit.
pub(crate) fn as_numpy(measure: &Measure) -> String {
    let rows: String = measure.rows().map(|row| format!("    {row:?},\n")).collect();
    format!("import numpy as np\n\nlengths = np.array({:?})\nprobabilities = np.array([\n{rows}])\n", measure.lengths())
}

/// For a formula, with `amsmath`, to four significant digits.
pub(crate) fn as_latex(measure: &Measure) -> String {
    let value = |&value: &f64| match scientific(value, 4) {
        _ if value == 0.0 => "0".to_owned(),
        (mantissa, exponent) if exponent < -3 => format!("{mantissa} \\times 10^{{{exponent}}}"),
        (_, exponent) => format!("{value:.*}", (3 - exponent) as usize),
    };
    let joined = |values: &[f64], between: &str| values.iter().map(value).collect::<Vec<_>>().join(between);
    let rows: Vec<String> = measure.rows().map(|row| format!("  {}", joined(row, " & "))).collect();
    format!(
        "l = ({}), \\qquad\np = \\begin{{pmatrix}}\n{}\n\\end{{pmatrix}}\n",
        joined(measure.lengths(), ",\\ "),
        rows.join(" \\\\\n")
    )
}

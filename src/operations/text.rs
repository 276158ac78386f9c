//! Results as aligned text, or as JSON.

use serde_json::Value;

use crate::model::{Form, Model};
use crate::network::Quantity;
use crate::network::bins::{BinTotals, Bins};
use crate::support::numbers::count;

/// Rows of text in columns: the first aligned left, the others right.
#[derive(Default)]
pub(crate) struct TextTable(Vec<Vec<String>>);

impl TextTable {
    pub fn with_header(header: &[&str]) -> Self {
        Self(vec![header.iter().map(|name| (*name).to_owned()).collect()])
    }

    pub fn row(&mut self, label: impl Into<String>, cells: impl IntoIterator<Item = String>) {
        self.0.push(std::iter::once(label.into()).chain(cells).collect());
    }

    pub fn text(&self) -> String {
        let width = |column: usize| {
            self.0.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.0.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
        let cell = |(column, (text, &width)): (usize, (&String, &usize))| {
            if column == 0 { format!("{text:<width$}") } else { format!("  {text:>width$}") }
        };
        self.0
            .iter()
            .map(|row| row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n")
            .collect()
    }
}

/// Six significant digits in plain characters, so that scripts can read them too.
pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        size if value.fract() == 0.0 && size < 1e15 => format!("{value}"),
        size @ 1e-4..1e9 => format!("{value:.*}", (5.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.5e}"),
    }
}

pub(crate) fn optional(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), number)
}

/// A single number, or why there is none.
pub(crate) fn value_of(quantity: Quantity, value: Option<f64>) -> String {
    value.map_or_else(|| format!("undefined: {}", quantity.why_undefined()), number)
}

pub(crate) fn describe(model: &Model) -> String {
    let form = if model.measure().form() == Form::Free { "free" } else { "normalized" };
    format!("m = {}, k = {}, N = {}, {form}", model.measure().boxes(), model.iterations(), count(model.nodes()))
}

/// Single degrees where a screenful holds them, and wider bins where not.
pub(crate) fn readable_bins([first, last]: [u64; 2]) -> Bins {
    match last - first {
        ..=60 => Bins::each(first, last),
        _ if first > last / 10 => Bins::even(first, last, 40),
        _ => Bins::logarithmic(first, last, 8.0).ending_at(last),
    }
}

pub(crate) fn bin_label(bins: &Bins, bin: usize) -> String {
    let range = bins.range(bin);
    if bins.width(bin) == 1.0 { range.start.to_string() } else { format!("{}..{}", range.start, range.end - 1) }
}

/// The columns under [`CURVES_HEADER`], for totals out of so many nodes.
pub(crate) fn totals_row(totals: &BinTotals, nodes: f64) -> [String; 3] {
    [Some(totals.mass / nodes), totals.clustering.value(), totals.annd.value()].map(optional)
}

pub(crate) const CURVES_HEADER: [&str; 4] = ["degree", "share of nodes", "clustering", "ANND"];
pub(crate) const CURVES_FOOT: &str =
    "A dash means that no node has the degree, or that it is too low: clustering takes 2 links, ANND 1.\n";

pub(crate) fn json_object<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    Value::Object(fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

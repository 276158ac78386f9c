//! The one way from text to rows of fields: delimiters, quotes, comments and decimal commas.
//!
//! The CSV crates know neither runs of spaces nor a quote left open, and both are common here.

use std::borrow::Cow;

use super::Fault;
use super::error::quoted;

/// The delimiter is chosen from this many rows.
const PREVIEW: usize = 200;
/// A header may stand under this many lines of title.
pub(super) const MOST_TITLE_ROWS: usize = 10;
/// What a spreadsheet writes for a formula that failed. It is data gone wrong, and no comment.
const FAILED_CELLS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Delimiter {
    Symbol(char),
    Spaces,
}

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    text: &'a str,
    delimiter: Delimiter,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    /// Counted from 1.
    pub line: usize,
    /// Trimmed, without empty ones at the end.
    pub fields: Vec<Cow<'a, str>>,
}

/// Reads rows one at a time into the same buffer.
pub(super) struct Rows<'a> {
    rest: &'a str,
    length: usize,
    delimiter: Delimiter,
    lines_read: usize,
    row: Row<'a>,
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let is_failed_cell = || FAILED_CELLS.iter().any(|cell| line.starts_with(cell));
    (line.starts_with(['#', '%']) && !is_failed_cell()) || line.starts_with("//")
}

/// The comments above the first row, without their marks.
pub(super) fn leading_comments(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.take_while(|line| is_comment(line)).map(|line| line.trim_start_matches(['#', '%', '/']).trim())
}

/// A finite number, with a decimal point or comma, or as a percentage.
pub(super) fn number(field: &str) -> Option<f64> {
    let value = field.parse::<f64>().ok().or_else(|| match field.strip_suffix('%') {
        Some(percent) => Some(number(percent.trim_end_matches(['%', ' ']))? / 100.0),
        None => field.replacen(',', ".", 1).replace('−', "-").parse().ok(),
    });
    value.filter(|value| value.is_finite())
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, delimiter: choose_delimiter(text) }
    }

    pub fn with_delimiter(text: &'a str, delimiter: Delimiter) -> Self {
        Self { text, delimiter }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn rows(&self) -> Rows<'a> {
        Rows { rest: self.text, length: self.text.len(), delimiter: self.delimiter, lines_read: 0, row: Row::default() }
    }

    /// The first rows, up to any that cannot be read.
    pub fn preview(&self) -> Vec<Row<'a>> {
        let mut rows = self.rows();
        std::iter::from_fn(|| rows.next().ok().flatten().cloned()).take(PREVIEW).collect()
    }
}

fn choose_delimiter(text: &str) -> Delimiter {
    if let Some(symbol) = stated_delimiter(text.lines().next().unwrap_or_default()) {
        return Delimiter::Symbol(symbol);
    }
    // A long line says all it has to say at its start.
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let preview = |delimiter| Table::with_delimiter(start, delimiter).preview();
    let spaced = preview(Delimiter::Spaces);
    // Numbers apart by spaces may still hold commas and tabs.
    let is_plain = |row: &Row| {
        row.fields.len() > 1
            && row
                .fields
                .iter()
                .all(|field| !field.ends_with(',') && !field.starts_with(',') && number(field).is_some())
    };
    if spaced.iter().all(is_plain) && !start.contains("\t\t") {
        return Delimiter::Spaces;
    }
    let splits_the_data = |delimiter: &Delimiter| {
        let rows = preview(*delimiter);
        let is_split = |row: &&Row| row.fields.len() > 1;
        let titles = rows.iter().take(MOST_TITLE_ROWS).take_while(|row| !is_split(row)).count();
        2 * rows.iter().filter(is_split).count() > rows.len() - titles
    };
    ['\t', ';', ',', '|'].map(Delimiter::Symbol).into_iter().find(splits_the_data).unwrap_or(Delimiter::Spaces)
}

/// Spreadsheets may begin a file with `sep=;`.
fn stated_delimiter(line: &str) -> Option<char> {
    line.trim_matches('"').strip_prefix("sep=")?.parse().ok()
}

impl<'a> Rows<'a> {
    /// The next row that is neither empty nor a comment.
    pub fn next(&mut self) -> Result<Option<&Row<'a>>, Fault> {
        while !self.rest.is_empty() {
            self.lines_read += 1;
            self.row.line = self.lines_read;
            self.row.fields.clear();
            let (line, after) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            if is_comment(line) || (self.lines_read == 1 && stated_delimiter(line).is_some()) {
                self.rest = after;
                continue;
            }
            if line.contains('"') {
                self.split_quoted()?;
            } else {
                self.rest = after;
                match self.delimiter {
                    Delimiter::Symbol(symbol) if symbol != '\t' || line.contains('\t') => {
                        self.row.fields.extend(line.split(symbol).map(|field| field.trim().into()))
                    }
                    _ => self.row.fields.extend(line.split_ascii_whitespace().map(Cow::from)),
                }
            }
            while self.row.fields.pop_if(|field| field.is_empty()).is_some() {}
            if !self.row.fields.is_empty() {
                return Ok(Some(&self.row));
            }
        }
        Ok(None)
    }

    /// Reads one row in which fields may be quoted, with `""` for a quote and line ends inside.
    fn split_quoted(&mut self) -> Result<(), Fault> {
        let delimiter = self.delimiter;
        let divides = |symbol: char| match delimiter {
            Delimiter::Symbol(wanted) => symbol == wanted,
            Delimiter::Spaces => symbol == ' ' || symbol == '\t',
        };
        loop {
            self.rest = self
                .rest
                .trim_start_matches(|symbol| symbol == ' ' || (symbol == '\t' && delimiter != Delimiter::Symbol('\t')));
            let in_quotes = if self.rest.starts_with('"') { Some(self.take_quoted()?) } else { None };
            let (bare, after) = self
                .rest
                .split_at(self.rest.find(|symbol| divides(symbol) || symbol == '\n').unwrap_or(self.rest.len()));
            self.row
                .fields
                .push(in_quotes.map_or(bare.trim().into(), |inside| (inside.trim().to_owned() + bare.trim()).into()));
            let mut after = after.chars();
            let is_last = after.next().is_none_or(|symbol| symbol == '\n');
            self.rest = after.as_str();
            if is_last {
                return Ok(());
            }
        }
    }

    fn take_quoted(&mut self) -> Result<String, Fault> {
        let mut inside = String::new();
        while let Some(rest) = self.rest.strip_prefix('"') {
            let (piece, after) = rest
                .split_once('"')
                .ok_or_else(|| Fault::at(self.row.line, "a quote is never closed; the file may be cut off"))?;
            self.lines_read += piece.matches('\n').count();
            inside.push_str(piece);
            if after.starts_with('"') {
                inside.push('"');
            }
            self.rest = after;
        }
        Ok(inside)
    }

    pub fn fraction_read(&self) -> f64 {
        1.0 - self.rest.len() as f64 / self.length as f64
    }
}

impl Row<'_> {
    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.line, cause)
    }

    /// A field that must be there. `what` names it in the error.
    pub fn field(&self, column: usize, what: &str) -> Result<&str, Fault> {
        match self.fields.get(column) {
            Some(field) if field.is_empty() => {
                Err(self.fault(format!("{what} is missing: column {} is empty", column + 1)))
            }
            Some(field) if FAILED_CELLS.contains(&field.as_ref()) => {
                Err(self.fault(format!("{what} is {}, a formula that failed", quoted(field))))
            }
            Some(field) => Ok(field),
            None => Err(self.fault(format!(
                "{what} is missing after {}; the file may be cut off",
                quoted(self.fields.first().map_or("", |first| first))
            ))),
        }
    }

    pub fn number(&self, column: usize, what: &str) -> Result<f64, Fault> {
        let field = self.field(column, what)?;
        number(field).ok_or_else(|| self.fault(format!("{what} is {}, which is not a number", quoted(field))))
    }

    pub fn whole(&self, column: usize, what: &str) -> Result<u64, Fault> {
        let field = self.field(column, what)?;
        let whole = field.parse().ok().or_else(|| crate::support::numbers::whole(number(field)?));
        whole.ok_or_else(|| self.fault(format!("{what} is {}, which is not a whole number from 0 up", quoted(field))))
    }

    pub fn is_numeric(&self) -> bool {
        self.fields.iter().all(|field| field.is_empty() || number(field).is_some())
    }

    /// The first column whose heading is one of `names`, ignoring case, spaces and punctuation.
    pub fn column_named(&self, names: &[&str]) -> Option<usize> {
        let plain = |field: &str| field.to_lowercase().replace(|symbol: char| !symbol.is_alphanumeric(), "");
        names.iter().find_map(|name| self.fields.iter().position(|field| plain(field) == *name))
    }
}

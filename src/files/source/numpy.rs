//! NumPy's `.npy` arrays of numbers, written out as a table with tabs.

use super::Buffer;
use crate::files::error::quoted;
use crate::files::{Fault, Reading};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

#[derive(Clone, Copy)]
struct NumberType {
    /// NumPy's letter: `b`oolean, `i`nteger, `u`nsigned or `f`loat.
    kind: u8,
    size: usize,
    is_big_endian: bool,
}

impl NumberType {
    fn parse(description: &str) -> Option<Self> {
        let &[order, kind, size] = description.as_bytes() else { return None };
        matches!((kind, size), (b'b', b'1') | (b'i' | b'u', b'1' | b'2' | b'4' | b'8') | (b'f', b'4' | b'8'))
            .then(|| Self { kind, size: usize::from(size - b'0'), is_big_endian: order == b'>' })
    }

    fn write(self, bytes: &[u8], text: &mut Buffer) -> Result<(), Fault> {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
        let unused = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (b'f', 4) => text.push(f32::from_bits(bits as u32).to_string().as_bytes()),
            (b'f', _) => text.push(f64::from_bits(bits).to_string().as_bytes()),
            (b'i', _) => text.push(itoa::Buffer::new().format((bits << unused) as i64 >> unused).as_bytes()),
            _ => text.push(itoa::Buffer::new().format(bits).as_bytes()),
        }
    }
}

/// The header, which is a Python dictionary, and the data after it.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

pub(super) fn rows(bytes: &[u8], reading: Reading, notices: &mut Vec<String>) -> Result<Vec<u8>, Fault> {
    let damaged = || Fault::new("the header of the NumPy array is damaged or cut off");
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let after = |key: &str| Some(header.split_once(key)?.1.split_once(':')?.1.trim_start());
    let description = after("descr").and_then(|value| value.split(['\'', '"']).nth(1)).ok_or_else(damaged)?;
    let number = NumberType::parse(description).ok_or_else(|| {
        Fault::new(format!("the NumPy array holds {}, and only integers and floats are read", quoted(description)))
    })?;
    let shape = after("shape").and_then(|value| value.strip_prefix('(')?.split_once(')')).ok_or_else(damaged)?.0;
    let lengths = shape.split(',').map(str::trim).filter(|length| !length.is_empty()).take(3).map(str::parse);
    let (mut rows, mut columns) = match lengths.collect::<Result<Vec<usize>, _>>().map_err(|_| damaged())?[..] {
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        _ => return Err(Fault::new(format!("the NumPy array has the shape {}, which is no table", quoted(shape)))),
    };
    let size = rows.checked_mul(columns).and_then(|cells| cells.checked_mul(number.size)).ok_or_else(damaged)?;
    if size > data.len() {
        return Err(Fault::new(format!("the NumPy array of {rows} × {columns} numbers is cut off")));
    } else if size < data.len() {
        notices.push("Only the first array was read; what follows it was ignored.".to_owned());
    }
    let mut is_by_column = after("fortran_order").is_some_and(|value| value.starts_with("True"));
    if rows == 2 && columns > 2 {
        notices.push("The array has two rows, so its columns were read as the pairs.".to_owned());
        (rows, columns, is_by_column) = (columns, rows, !is_by_column);
    }
    let mut text = Buffer::new(reading, bytes.len());
    for row in 0..if columns == 0 { 0 } else { rows } {
        reading.progress.check()?;
        for column in 0..columns {
            let index = if is_by_column { column * rows + row } else { row * columns + column };
            number.write(&data[index * number.size..][..number.size], &mut text)?;
            text.push(if column + 1 < columns { b"\t" } else { b"\n" })?;
        }
    }
    Ok(text.bytes)
}

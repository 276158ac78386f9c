//! The one way from bytes to text: unpacking, encodings and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::{Fault, Loaded, Reading};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// The most that one byte of gzip can unpack to.
const GZIP_MAX_RATIO: f64 = 1032.0;
const CHUNK: u64 = 1 << 22;

/// The path `-` is standard input.
pub(super) fn read(path: &Path, reading: Reading) -> Result<Loaded<String>, Fault> {
    if path.is_dir() {
        return Err(Fault::new("this is a folder, not a file"));
    }
    let mut bytes = Vec::new();
    if path.as_os_str() == "-" {
        copy(io::stdin().lock(), &mut bytes, reading)?;
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        reading.budget.allow("its text", size as f64)?;
        bytes.reserve_exact(size as usize);
        copy(file, &mut bytes, reading)?;
    }
    decode(unpack(bytes, reading)?)
}

/// Copies within the budget, in chunks so that it can be cancelled. Returns the number of bytes.
fn copy(mut from: impl Read, to: &mut impl io::Write, reading: Reading) -> Result<u64, Fault> {
    let mut total = 0;
    loop {
        reading.progress.check()?;
        match io::copy(&mut from.by_ref().take(CHUNK), to)? {
            0 => return Ok(total),
            copied => total += copied,
        }
        reading.budget.allow("its text so far", total as f64)?;
    }
}

pub(super) fn unpack(bytes: Vec<u8>, reading: Reading) -> Result<Vec<u8>, Fault> {
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let unpack_to = |mut to: &mut dyn io::Write| {
        copy(MultiGzDecoder::new(bytes.as_slice()), &mut to, reading)
            .map_err(|fault| Fault::new(format!("the gzip cannot be unpacked: {fault}")))
    };
    let mut unpacked = Vec::new();
    // The size that a gzip states may lie, so one that could be too large is measured first.
    if bytes.len() as f64 * GZIP_MAX_RATIO > reading.budget.bytes() {
        unpacked.reserve_exact(unpack_to(&mut io::sink())? as usize);
    }
    unpack_to(&mut unpacked)?;
    Ok(unpacked)
}

/// Text with `\n` line ends and no byte-order mark.
pub(super) fn decode(bytes: Vec<u8>) -> Result<Loaded<String>, Fault> {
    for (magic, kind) in [
        (&b"PK\x03\x04"[..], "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0", "a spreadsheet; save the sheet as CSV"),
        (b"BZh91AY", "packed with bzip2; unpack it first"),
        (b"\xfd7zXZ", "packed with xz; unpack it first"),
        (b"\x93NUMPY", "a NumPy array; save it as text with numpy.savetxt"),
        (b"\xff\xfe\0\0", "UTF-32; save it as UTF-8"),
        (b"\0\0\xfe\xff", "UTF-32; save it as UTF-8"),
    ] {
        if bytes.starts_with(magic) {
            return Err(Fault::new(format!("this is {kind}")));
        }
    }
    let mut notices = Vec::new();
    let mut text = match Encoding::for_bom(&bytes).map_or_else(|| unmarked_encoding(&bytes), |found| found.0) {
        encoding if encoding != UTF_8 => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            notices.push("The file is not UTF-8, and was read as Windows-1252.".to_owned());
            let bytes = error.as_bytes();
            WINDOWS_1252
                .decode_without_bom_handling(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes))
                .0
                .into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(Fault::new("this is not a text file"));
    }
    // Marks also turn up in the middle, where files were joined.
    for (odd, plain) in
        [("\u{feff}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\u{a0}", " "), ("\u{1a}", "")]
    {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    Ok(Loaded { value: text, notices })
}

/// UTF-16 without a mark shows itself by a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(200)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd * 4 > start.len() => UTF_16LE,
        (even, 0) if even * 4 > start.len() => UTF_16BE,
        _ => UTF_8,
    }
}

/// The line, counted from 1, on which a byte offset lies.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|byte| **byte == b'\n').count()
}

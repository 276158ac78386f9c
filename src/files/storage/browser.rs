//! Files in a web worker. It reads those that the user has picked or dropped, and what it writes is downloaded.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use wasm_bindgen::prelude::*;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::files::{Fault, FileError, name_of};
use crate::support::numbers;
use crate::support::progress::Progress;

/// A download is put together in memory, and an archive needs a second copy.
const LARGEST_DOWNLOAD: usize = 500_000_000;
/// Each read is a round trip to the browser, so reads are large.
const READ_BYTES: usize = 1 << 23;

#[wasm_bindgen(raw_module = "./jobs.js")]
extern "C" {
    #[wasm_bindgen(js_name = sizeOfFile)]
    fn size_of_file(name: &str) -> Option<f64>;
    #[wasm_bindgen(js_name = readFile, catch)]
    fn read_file(name: &str, start: f64, buffer: &mut [u8]) -> Result<usize, JsValue>;
}

thread_local! {
    /// The names and contents of the files that the present job has written.
    static WRITTEN: RefCell<Vec<(String, Vec<u8>)>> = const { RefCell::new(Vec::new()) };
}

struct ChosenFile {
    name: String,
    position: usize,
}

impl Read for ChosenFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = read_file(&self.name, self.position as f64, buffer)
            .map_err(|_| io::Error::other("the browser cannot read it; it may be a folder, or have changed"))?;
        self.position += count;
        Ok(count)
    }
}

/// The file's size and its content.
pub(crate) fn open(path: &Path) -> Result<(u64, Box<dyn Read>), Fault> {
    let name = name_of(path);
    let size = size_of_file(&name).ok_or_else(|| Fault::new("the page no longer has this file; open it again"))?;
    Ok((size as u64, Box::new(io::BufReader::with_capacity(READ_BYTES, ChosenFile { name, position: 0 }))))
}

/// A file in memory, which refuses to grow past its `room`.
pub(crate) struct Download {
    content: Cursor<Vec<u8>>,
    room: usize,
}

impl Write for Download {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.content.position() as usize + bytes.len() > self.room {
            let limit = numbers::bytes(LARGEST_DOWNLOAD as f64);
            return Err(io::Error::other(format!("a download is limited to {limit}; the desktop program has no limit")));
        }
        self.content.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Download {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.content.seek(position)
    }
}

/// Lets `fill` write a file, which is kept for [`take_download`].
pub(crate) fn write<T>(
    path: &Path,
    _: &Progress,
    fill: impl FnOnce(&mut Download) -> Result<T, Fault>,
) -> Result<T, FileError> {
    let used: usize = WRITTEN.with_borrow(|files| files.iter().map(|(_, content)| content.len()).sum());
    let mut file = Download { content: Cursor::default(), room: LARGEST_DOWNLOAD - used };
    let result = fill(&mut file).map_err(|fault| FileError::new(path, fault))?;
    WRITTEN.with_borrow_mut(|files| files.push((name_of(path), file.content.into_inner())));
    Ok(result)
}

/// A download can always be rewound.
pub(crate) fn is_stream(_: &Path) -> bool {
    false
}

/// The name and content of what has been written. Several files make one zip archive, since browsers block a burst
/// of downloads.
pub(crate) fn take_download() -> Option<(String, Vec<u8>)> {
    let mut files = WRITTEN.take();
    if files.len() < 2 {
        return files.pop();
    }
    let pack = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in files {
            archive.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))?;
            archive.write_all(&content)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    Some(("graphs.zip".to_owned(), pack().expect("the names differ, and the archive is in memory")))
}

//! Where files are read from and written to: the disk, or in a browser the files that the user chose and downloads.

cfg_select! {
    target_family = "wasm" => {
        mod browser;
        pub(crate) use self::browser::*;
    }
    _ => {
        mod disk;
        pub(crate) use self::disk::*;
    }
}

use std::io::Write as _;
use std::path::Path;

use super::FileError;
use crate::support::progress::Progress;

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write(path, &Progress::default(), |file| Ok(file.write_all(bytes)?))
}

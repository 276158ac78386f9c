//! Writing that leaves the old file whole until the new one is.

use std::fs::{self, File};
use std::io::Write as _;
use std::path::Path;

use super::{Fault, FileError};

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write(path, |file| Ok(file.write_all(bytes)?))
}

/// Lets `fill` write a temporary file beside `path`, which then takes its place.
pub(crate) fn write<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T, Fault>) -> Result<T, FileError> {
    replace(path, fill).map_err(|fault| FileError::new(path, fault))
}

/// Fails now if writing would fail for want of a folder or of rights, before long work is done.
pub(crate) fn check_writable(path: &Path) -> Result<(), FileError> {
    Destination::find(path)
        .and_then(|destination| destination.temporary().map(drop))
        .map_err(|fault| FileError::new(path, fault))
}

struct Destination {
    path: std::path::PathBuf,
    existing: Option<fs::Metadata>,
}

impl Destination {
    fn find(path: &Path) -> Result<Self, Fault> {
        // Through a symbolic link, the file it points to is the one replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        match &existing {
            Some(metadata) if metadata.is_dir() => Err(Fault::new("this is a folder, not a file")),
            Some(metadata) if metadata.permissions().readonly() => Err(Fault::new("the file is read-only")),
            _ => Ok(Self { path, existing }),
        }
    }

    /// `None` for a device or a pipe, which must be written into and not replaced.
    fn temporary(&self) -> Result<Option<tempfile::NamedTempFile>, Fault> {
        if self.existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(None);
        }
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(Fault::new(format!("the folder {} does not exist", folder.display())));
        }
        // Created like any other file, so that it gets the usual permissions.
        let file =
            tempfile::Builder::new().prefix(".mfng-").suffix(".part").make_in(folder, |path| File::create_new(path))?;
        Ok(Some(file))
    }
}

fn replace<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T, Fault>) -> Result<T, Fault> {
    let destination = Destination::find(path)?;
    let Some(mut temporary) = destination.temporary()? else {
        return fill(&mut File::create(path)?);
    };
    let result = fill(temporary.as_file_mut())?;
    if let Some(old) = destination.existing {
        temporary.as_file().set_permissions(old.permissions())?;
        // The old content is about to go, so the new must be on the disk first.
        temporary.as_file().sync_all()?;
    }
    temporary.persist(destination.path).map_err(|error| error.error)?;
    Ok(result)
}

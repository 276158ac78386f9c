//! Files on disk. Writing is atomic: the old file stays whole until the new one is complete.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::files::{Fault, FileError};
use crate::support::progress::Progress;

/// Linux gives up after as many.
const MAX_LINKS: usize = 40;

/// The file's size, or 0 if that is not known, and its content. The path `-` is standard input.
pub(crate) fn open(path: &Path) -> Result<(u64, Box<dyn Read>), Fault> {
    if path.is_dir() {
        return Err(refusal(ErrorKind::IsADirectory, "this is a folder, not a file"));
    }
    if path.as_os_str() == "-" {
        return Ok((0, Box::new(io::stdin().lock())));
    }
    let file = File::open(path)?;
    Ok((file.metadata()?.len(), Box::new(file)))
}

/// Lets `fill` write a temporary file beside `path`, which then takes its place unless the work was cancelled.
pub(crate) fn write<T>(
    path: &Path,
    progress: &Progress,
    fill: impl FnOnce(&mut File) -> Result<T, Fault>,
) -> Result<T, FileError> {
    Destination::find(path)
        .and_then(|destination| destination.write(progress, fill))
        .map_err(|fault| FileError::new(path, fault))
}

/// Fails now if writing would fail for want of a folder or of rights, before long work is done.
pub(crate) fn check_writable(path: &Path) -> Result<(), FileError> {
    let check = |destination| match destination {
        Destination::File { path, .. } => temporary_beside(&path).map(drop),
        Destination::Device(_) | Destination::Descriptor(_) => Ok(()),
    };
    Destination::find(path).and_then(check).map_err(|fault| FileError::new(path, fault))
}

/// Whether `path` is written into as it stands, and so can be neither rewound nor taken back.
pub(crate) fn is_stream(path: &Path) -> bool {
    matches!(Destination::find(path), Ok(Destination::Device(_) | Destination::Descriptor(_)))
}

enum Destination {
    /// A plain file, which need not exist yet.
    File { path: PathBuf, permissions: Option<fs::Permissions> },
    /// A device or a named pipe.
    Device(PathBuf),
    /// Something that the process has open, such as `/dev/stdout`. Were a file behind it replaced,
    /// whoever opened it would be left holding the old one.
    Descriptor(PathBuf),
}

impl Destination {
    /// Follows symbolic links one at a time, since the last may point to a file that is yet to be made.
    fn find(path: &Path) -> Result<Self, Fault> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let folder = fs::canonicalize(folder_of(&path)).unwrap_or_default();
            if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
                return Ok(Self::Descriptor(path));
            }
            if let Ok(target) = fs::read_link(&path) {
                path = folder_of(&path).join(target);
                continue;
            }
            return match fs::metadata(&path).ok() {
                Some(found) if found.is_dir() => Err(refusal(ErrorKind::IsADirectory, "this is a folder, not a file")),
                Some(found) if found.permissions().readonly() => Err(refusal(ErrorKind::PermissionDenied, "the file is read-only")),
                Some(found) if !found.is_file() => Ok(Self::Device(path)),
                found => Ok(Self::File { path, permissions: found.map(|found| found.permissions()) }),
            };
        }
        Err(refusal(ErrorKind::Other, "its symbolic links lead in a circle"))
    }

    fn write<T>(self, progress: &Progress, fill: impl FnOnce(&mut File) -> Result<T, Fault>) -> Result<T, Fault> {
        progress.check()?;
        let (path, permissions) = match self {
            Self::Device(path) => return fill(&mut File::create(path)?),
            Self::Descriptor(path) => return fill(&mut open_descriptor(&path)?),
            Self::File { path, permissions } => (path, permissions),
        };
        let mut temporary = temporary_beside(&path)?;
        let result = fill(temporary.as_file_mut())?;
        if let Some(permissions) = permissions {
            temporary.as_file().set_permissions(permissions)?;
            // The old content is about to go, so the new must be on the disk first.
            temporary.as_file().sync_all()?;
        }
        progress.check()?;
        temporary.persist(path).map_err(|error| error.error)?;
        Ok(result)
    }
}

fn refusal(kind: ErrorKind, cause: &str) -> Fault {
    io::Error::new(kind, cause).into()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_beside(path: &Path) -> Result<tempfile::NamedTempFile, Fault> {
    let folder = folder_of(path);
    if !folder.is_dir() {
        return Err(refusal(ErrorKind::NotFound, &format!("the folder {} does not exist", folder.display())));
    }
    // Created like any other file, so that it gets the usual permissions.
    Ok(tempfile::Builder::new().prefix(".mfng-").suffix(".part").make_in(folder, |path| File::create_new(path))?)
}

fn open_descriptor(path: &Path) -> io::Result<File> {
    // Opened anew, these two would get a position of their own, and later output would overwrite ours.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd as _;
        if path.ends_with("1") {
            return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
        } else if path.ends_with("2") {
            return Ok(io::stderr().as_fd().try_clone_to_owned()?.into());
        }
    }
    File::options().append(true).open(path)
}

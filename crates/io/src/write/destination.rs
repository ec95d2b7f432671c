//! What an output path really names, so that replacing a file never replaces a link or a device.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(super) enum Destination {
    /// A regular file, existing or new, by its absolute path with every link followed.
    File {
        path: PathBuf,
        /// Those of the existing file.
        permissions: Option<Permissions>,
    },
    /// A device or a pipe, which can only be written in place.
    Special,
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        // These lead to whatever the shell opened, perhaps a file that it means to append to.
        if ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| path.starts_with(name)) {
            return Ok(Self::Special);
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => {
                Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"))
            }
            Ok(found) if !found.is_file() => Ok(Self::Special),
            Ok(found) if found.permissions().readonly() => {
                Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"))
            }
            Ok(found) => Ok(Self::File {
                path: path.canonicalize()?,
                permissions: Some(found.permissions()),
            }),
            Err(error) if error.kind() == ErrorKind::NotFound => Self::of_new(path),
            Err(error) => Err(error),
        }
    }

    fn of_new(path: &Path) -> io::Result<Self> {
        let folder = folder_of(path);
        // A loop of links is not "not found", so this ends.
        if let Ok(target) = fs::read_link(path) {
            return Self::of(&folder.join(target));
        }
        let name = path.file_name().ok_or(ErrorKind::InvalidFilename)?;
        let folder = folder.canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::new(
                error.kind(),
                format!("the folder {} does not exist", folder.display()),
            ),
            _ => error,
        })?;
        Ok(Self::File { path: folder.join(name), permissions: None })
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

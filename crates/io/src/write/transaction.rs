//! Replaces several files all together or not at all.
//!
//! Each is written under a temporary name beside its destination, and renamed when all are
//! complete. Every temporary file is on one locked list from its creation to its renaming, so
//! that another thread can remove them at any moment.

use std::collections::HashSet;
use std::fs::{self, File, OpenOptions, Permissions};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use same_file::Handle;
use tempfile::TempPath;

use super::destination::{Destination, folder_of};
use super::{Stream, WriteError};

/// A set of files of any kind, which appear at [`Transaction::commit`]. Dropping it before then
/// leaves no trace.
///
/// Links are followed, and a replaced file keeps its permissions. Devices and pipes are written at
/// once, in place.
///
/// ```
/// use delone_io::write::Transaction;
///
/// # let folder = tempfile::tempdir().unwrap();
/// let path = folder.path().join("notes.txt");
/// let mut transaction = Transaction::new();
/// transaction.write(&path, |out| Ok(out.write_all(b"done")?))?;
/// assert!(!path.exists());
/// transaction.commit()?;
/// assert!(path.exists());
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
#[derive(Debug, Default)]
pub struct Transaction {
    inputs: HashSet<u64>,
    obsolete: Vec<PathBuf>,
    staged: Canceller,
}

/// Ends a [`Transaction`] from another thread, such as the one that handles Ctrl-C.
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<Mutex<Staging>>);

#[derive(Debug, Default)]
struct Staging {
    files: Vec<Staged>,
    /// Those of `files`, which may be many thousands.
    destinations: HashSet<PathBuf>,
    is_cancelled: bool,
}

#[derive(Debug)]
struct Staged {
    temporary: TempPath,
    destination: PathBuf,
    /// The caller's name for the destination.
    given: PathBuf,
}

impl Staging {
    fn truncate(&mut self, count: usize) {
        for staged in self.files.drain(count.min(self.files.len())..) {
            self.destinations.remove(&staged.destination);
        }
    }
}

impl Canceller {
    /// Removes the temporary files, and makes the transaction fail from now on. A commit that has
    /// begun is finished first.
    pub fn cancel(&self) {
        *self.lock() = Staging { is_cancelled: true, ..Staging::default() };
    }

    fn lock(&self) -> MutexGuard<'_, Staging> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock_if_live(&self) -> Result<MutexGuard<'_, Staging>, WriteError> {
        Some(self.lock()).filter(|staging| !staging.is_cancelled).ok_or(WriteError::Cancelled)
    }
}

impl Transaction {
    /// A transaction with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The handle that ends this transaction from another thread.
    pub fn canceller(&self) -> Canceller {
        self.staged.clone()
    }

    /// Refuses from now on to write the file at `input`, under any of its names.
    pub fn protect(&mut self, input: &Path) {
        // Opening a pipe would block, or take its data.
        if input.is_file() {
            self.inputs.extend(Handle::from_path(input).map(identity));
        }
    }

    /// Refuses from now on to write the file that standard input is redirected from.
    pub fn protect_stdin(&mut self) {
        self.inputs.extend(Handle::stdin().map(identity));
    }

    /// Tries whether all of `paths` can be written, so that a long run can fail at its start.
    pub fn check<'p>(&self, paths: impl IntoIterator<Item = &'p Path>) -> Result<(), WriteError> {
        let earlier = self.staged.lock().files.len();
        let result = paths.into_iter().try_for_each(|path| self.stage(path).map(drop));
        self.staged.lock().truncate(earlier);
        result
    }

    /// Adds the file that `content` writes. If this fails, the file is no part of the transaction.
    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut Stream) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        let earlier = self.staged.lock().files.len();
        let in_place = || OpenOptions::new().append(true).open(path);
        let write = |file: Option<File>| {
            let mut out = io::BufWriter::new(file.map_or_else(in_place, Ok)?);
            content(&mut out)?;
            Ok(io::Write::flush(&mut out)?)
        };
        self.stage(path).and_then(write).map_err(|error| {
            self.staged.lock().truncate(earlier);
            match error {
                WriteError::Io(cause) => WriteError::file(path, cause),
                other => other,
            }
        })
    }

    /// Removes the file at `path` with the commit, unless the transaction writes it. Of a link, only
    /// the link goes. Returns false, and leaves the file, if it is protected.
    pub fn remove(&mut self, path: &Path) -> bool {
        let is_free = !self.is_protected(path);
        self.obsolete.extend(is_free.then(|| path.to_owned()));
        is_free
    }

    /// Whether the file at `path` is an input.
    #[doc(hidden)]
    pub fn is_protected(&self, path: &Path) -> bool {
        path.is_file()
            && Handle::from_path(path).is_ok_and(|file| self.inputs.contains(&identity(file)))
    }

    /// Creates the temporary file for `given`; none for a device or a pipe.
    fn stage(&self, given: &Path) -> Result<Option<File>, WriteError> {
        let failure = |cause| WriteError::file(given, cause);
        if self.is_protected(given) {
            return Err(WriteError::OverwritesInput { path: given.to_owned() });
        }
        let Destination::File { path, permissions } = Destination::of(given).map_err(failure)?
        else {
            return Ok(None);
        };
        let mut staging = self.staged.lock_if_live()?;
        if staging.destinations.contains(&path) {
            return Err(WriteError::Repeated { path: given.to_owned() });
        }
        let (file, temporary) =
            beside(&path, |name| create(name, permissions.clone())).map_err(failure)?;
        staging.destinations.insert(path.clone());
        staging.files.push(Staged { temporary, destination: path, given: given.to_owned() });
        Ok(Some(file))
    }

    /// Puts every file in its place. If one cannot be, those before it are put back.
    pub fn commit(self) -> Result<(), WriteError> {
        let mut staging = self.staged.lock_if_live()?;
        let count = staging.files.len();
        let mut replaced = Vec::new();
        let undo = |replaced: Vec<(PathBuf, _)>, path: &Path, cause| {
            replaced.into_iter().for_each(|(path, backup)| restore(&path, backup));
            Err(WriteError::file(path, cause))
        };
        for path in self.obsolete.iter().filter(|path| path.is_file()) {
            if !path.canonicalize().is_ok_and(|real| staging.destinations.contains(&real)) {
                match set_aside(path) {
                    Ok(backup) => replaced.push((path.clone(), Some(backup))),
                    Err(cause) => return undo(replaced, path, cause),
                }
            }
        }
        for (index, Staged { temporary, destination, given }) in staging.files.drain(..).enumerate()
        {
            let replace = || {
                let may_be_undone = index + 1 < count && destination.exists();
                let backup = may_be_undone.then(|| back_up(&destination)).transpose()?;
                temporary.persist(&destination)?;
                Ok(backup)
            };
            match replace() {
                Ok(backup) => replaced.push((destination, backup)),
                Err(cause) => return undo(replaced, &given, cause),
            }
        }
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // A canceller may outlive the transaction, and with it the list.
        self.staged.cancel();
    }
}

/// The same for all names of a file. A handle would keep it open, and there may be too many for that.
fn identity(file: Handle) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(file)
}

/// Makes something under a fresh hidden name in the folder of `path`, where renaming is atomic.
fn beside<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = tempfile::Builder::new()
        .prefix(".delone-")
        .suffix(".tmp")
        .make_in(folder_of(path), make)?;
    Ok(made.into_parts())
}

/// `tempfile` would give mode 0600. A new output should follow the umask, like any other file.
fn create(path: &Path, permissions: Option<Permissions>) -> io::Result<File> {
    let file = File::create_new(path)?;
    if let Some(permissions) = permissions {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(permissions);
    }
    Ok(file)
}

fn set_aside(path: &Path) -> io::Result<TempPath> {
    let (_, backup) = beside(path, |name| File::create_new(name))?;
    fs::rename(path, &backup).map(|()| backup)
}

fn back_up(path: &Path) -> io::Result<TempPath> {
    beside(path, |name| fs::hard_link(path, name)).map(|((), backup)| backup).or_else(|_| {
        // The file system has no hard links.
        let (_, backup) = beside(path, |name| File::create_new(name))?;
        fs::copy(path, &backup).map(|_| backup)
    })
}

fn restore(path: &Path, backup: Option<TempPath>) {
    match backup.map(|backup| backup.persist(path)) {
        // Better a stray file than the loss of the only copy.
        Some(Err(failure)) => drop(failure.path.keep()),
        Some(Ok(())) => {}
        None => drop(fs::remove_file(path)),
    }
}

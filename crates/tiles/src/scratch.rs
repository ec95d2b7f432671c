//! Room on disk. The file has no name, so nothing is left of it however the process ends.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;
use delone_control::memory;

use crate::Error;

/// A file that only grows, and is freed when it is dropped.
pub struct Scratch(Mutex<File>);

/// The place of some bytes in one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub(crate) start: u64,
    /// Their number.
    pub bytes: usize,
}

impl Extent {
    /// Takes off its first so many `bytes`, or all that it has.
    pub fn take(&mut self, bytes: usize) -> Self {
        let front = Self { start: self.start, bytes: bytes.min(self.bytes) };
        (self.start, self.bytes) = (self.start + front.bytes as u64, self.bytes - front.bytes);
        front
    }
}

impl Scratch {
    /// An empty one in this `folder`.
    pub fn new(folder: &Path) -> io::Result<Self> {
        tempfile::tempfile_in(folder).map(|file| Self(Mutex::new(file)))
    }

    /// Stores `items`.
    pub fn put<T: Pod>(&self, items: &[T]) -> io::Result<Extent> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(bytemuck::cast_slice(items))?;
        Ok(Extent { start, bytes: size_of_val(items) })
    }

    /// Fills `items`, which are as long as the `extent`.
    pub fn fill<T: Pod>(&self, extent: Extent, items: &mut [T]) -> io::Result<()> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(extent.start))?;
        file.read_exact(bytemuck::cast_slice_mut(items))
    }

    /// What was stored at `extent`.
    pub fn get<T: Pod>(&self, extent: Extent) -> Result<Vec<T>, Error> {
        let mut items = memory::zeroed(extent.bytes / size_of::<T>())?;
        self.fill(extent, &mut items)?;
        Ok(items)
    }
}

//! The bytes of a LAZ file from its first point on, which is where places count from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::budget::Budget;
use crate::read::error::Result;
use crate::read::stream::Stream;

pub enum Packed<'s, 'a> {
    Held(Vec<u8>),
    /// The chunks come through the `stream`, which reports progress. `file` looks ahead of it.
    InFile {
        stream: &'s mut Stream<'a>,
        passed: usize,
        file: File,
        bytes: Range<u64>,
    },
}

impl<'s, 'a> Packed<'s, 'a> {
    pub fn in_file(file: File, start: u64, stream: &'s mut Stream<'a>) -> Result<Self> {
        Ok(Self::InFile { stream, passed: 0, bytes: start..file.metadata()?.len(), file })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Held(data) => data.len(),
            Self::InFile { bytes, .. } => bytes.end.saturating_sub(bytes.start) as usize,
        }
    }

    /// At least `count` bytes from `at` on, unless the file ends first.
    pub fn peek(&self, at: usize, count: usize) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Held(data) => Ok(data[at..].into()),
            Self::InFile { file, bytes, .. } => {
                let (mut file, mut found) = (file, Vec::new());
                file.seek(SeekFrom::Start(bytes.start + at as u64))?;
                file.take(count as u64).read_to_end(&mut found)?;
                Ok(found.into())
            }
        }
    }

    /// Each `span` must come after the one before.
    pub fn take(&mut self, span: Range<usize>, budget: &Budget) -> Result<&[u8]> {
        match self {
            Self::Held(data) => Ok(&data[span]),
            Self::InFile { stream, passed, .. } => {
                budget.claim::<u8>(span.len())?;
                stream.skip((span.start - std::mem::replace(passed, span.end)) as u64)?;
                Stream::bytes(stream, span.len())
            }
        }
    }
}

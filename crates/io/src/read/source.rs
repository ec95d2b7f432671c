//! Where bytes come from: a path, or any reader with a name for messages.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::decode::{Gunzip, Transcode, Utf16};
use super::error::Result;
use super::stream::Stream;

/// A file or stream to read. Paths convert with `into`.
pub struct Source<'a> {
    pub(super) name: String,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Path(PathBuf),
    Reader(Box<dyn Read + Send + 'a>),
}

impl<'a> Source<'a> {
    /// A file. Only a path lets `.ele` and `.poly` files find their `.node` file.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), origin: Origin::Path(path) }
    }

    /// Any reader, which is read once and needs no buffer. `name` stands in messages, and its
    /// extension, if any, suggests the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), origin: Origin::Reader(Box::new(reader)) }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::reader("standard input", std::io::stdin())
    }

    pub(super) fn file_path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path) => Some(path),
            Origin::Reader(_) => None,
        }
    }

    /// The content, unpacked, out of UTF-16, and past any byte order mark.
    pub(super) fn open(self) -> Result<Stream<'a>> {
        let mut stream = Stream::new(match self.origin {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Reader(reader) => reader,
        });
        if stream.peek(3)?.starts_with(b"\x1f\x8b\x08") {
            stream = Stream::new(Box::new(Gunzip::new(stream)));
        }
        if let Some(order) = Utf16::detect(stream.peek(128)?) {
            stream = Stream::new(Box::new(Transcode::from_utf16(stream, order)));
        }
        if stream.peek(3)?.starts_with(b"\xef\xbb\xbf") {
            stream.consume(3, 0);
        }
        Ok(stream)
    }
}

impl<P: AsRef<Path>> From<P> for Source<'_> {
    fn from(path: P) -> Self {
        Self::path(path.as_ref())
    }
}

/// The file beside `path` with another extension, gzipped or not.
pub(super) fn companion(path: &Path, extension: &str) -> PathBuf {
    let gzipped = path.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz"));
    let base = if gzipped { path.with_extension("") } else { path.to_owned() };
    let spellings = [extension.to_owned(), format!("{extension}.gz"), extension.to_uppercase()];
    let found = spellings.iter().map(|ending| base.with_extension(ending)).find(|p| p.exists());
    found.unwrap_or_else(|| base.with_extension(extension))
}

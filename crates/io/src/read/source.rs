//! Where bytes come from: a path, or any reader with a name for messages.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use delone_control::Control;

use super::decode::{Transcode, Utf16};
use super::error::{ReadError, Result};
use super::stream::Stream;
use crate::budget::Budget;
use crate::feature::Feature;

/// A file or stream to read. Paths convert with `into`.
pub struct Source<'a> {
    pub(super) name: String,
    origin: Origin<'a>,
    pub(super) control: Control<'a>,
}

enum Origin<'a> {
    Path(PathBuf),
    Reader(Box<dyn Read + Send + 'a>),
}

impl<'a> Source<'a> {
    /// A file. Only a path lets `.ele` and `.poly` files find their `.node` file.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self {
            name: path.display().to_string(),
            origin: Origin::Path(path),
            control: Control::new(),
        }
    }

    /// Any reader, which is read once and needs no buffer. `name` stands in messages, and its
    /// extension, if any, suggests the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self {
            name: name.into(),
            origin: Origin::Reader(Box::new(reader)),
            control: Control::new(),
        }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::reader("standard input", std::io::stdin())
    }

    /// Reads it, and any file that it needs beside it, under a [`Control`]. Progress counts the bytes
    /// taken from the source. An interrupt is not noticed while the source keeps a read waiting.
    ///
    /// ```
    /// use std::sync::atomic::AtomicBool;
    ///
    /// use delone_io::read::{self, ReadOptions, Source};
    /// use delone_io::{Control, Stop};
    ///
    /// let flag = AtomicBool::new(true);
    /// let source = Source::reader("a.txt", &b"1 2"[..]).with_control(Control::new().interrupt(&flag));
    /// let error = read::points(source, &ReadOptions::default()).unwrap_err();
    /// assert_eq!(error.stop(), Some(Stop::Interrupted));
    /// ```
    #[must_use]
    pub fn with_control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    pub(super) fn file_path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Path(path) => Some(path),
            Origin::Reader(_) => None,
        }
    }

    /// The content, unpacked, out of UTF-16, and past any byte order mark.
    pub(super) fn open(self, budget: &'a Budget<'a>) -> Result<Stream<'a>> {
        let (inner, total): (Box<dyn Read + Send>, _) = match self.origin {
            Origin::Path(path) => {
                let file = File::open(path)?;
                let known = file.metadata().ok().filter(|metadata| metadata.is_file());
                (Box::new(file), known.and_then(|metadata| metadata.len().try_into().ok()))
            }
            Origin::Reader(reader) => (reader, None),
        };
        let mut stream = Stream::of_source(inner, total, budget);
        if stream.peek(3)?.starts_with(b"\x1f\x8b\x08") {
            ReadError::require(Feature::GZIP, "gzip")?;
            #[cfg(feature = "gzip")]
            {
                stream = Stream::new(super::gzip::Gunzip::new(stream), budget);
            }
        }
        if let Some(order) = Utf16::detect(stream.peek(128)?) {
            stream = Stream::new(Transcode::from_utf16(stream, order), budget);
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

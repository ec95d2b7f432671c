//! Why a file was refused. Every error names the file and the cause, and the line if there is one.

use std::{fmt, io};

use delone_control::Stop;

use crate::feature::Feature;
use crate::message::{Message, message};

pub(super) type Result<T> = std::result::Result<T, ReadError>;

/// A file that could not be read. It prints as `points.txt: line 3: x is NaN, …`.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    file: String,
    line: Option<u64>,
    cause: Message,
    stop: Option<Stop>,
}

/// The broad cause of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not open or read the source.
    Io(io::ErrorKind),
    /// The content is damaged, cut short, or lacks what was asked for.
    Invalid,
    /// The content has two readings. The message names the option that chooses.
    Ambiguous,
    /// The content passes one of the stated limits, or does not fit in memory.
    Limit,
    /// The file is sound but holds no points.
    NoPoints,
    /// The work was interrupted.
    Interrupted,
    /// The Cargo feature of the format is off.
    Unsupported,
}

impl ReadError {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The path or display name of the source at fault.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The interrupt or the lack of memory that ended the work, if one did.
    pub fn stop(&self) -> Option<Stop> {
        self.0.stop
    }

    /// What it prints as, with the options that it names as values.
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        let line = self.0.line.map(|line| format!("line {line}: "));
        message![self.file(), ": ", line, self.0.cause.clone()]
    }

    #[cold]
    pub(super) fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self(Box::new(Details {
            kind,
            file: String::new(),
            line: None,
            cause: cause.into(),
            stop: None,
        }))
    }

    pub(super) fn require(feature: Feature, format: &str) -> Result<()> {
        let refusal = |cause| Self::new(ErrorKind::Unsupported, cause);
        feature.require(format_args!("reading {format}")).map_err(refusal)
    }

    /// The innermost caller knows best, so a line once set stays. No line is at fault for a stop.
    pub(super) fn at(mut self, line: u64) -> Self {
        if self.0.stop.is_none() {
            self.0.line.get_or_insert(line);
        }
        self
    }

    /// Likewise: a fault in a companion `.node` file keeps that file's name.
    pub(super) fn in_file(mut self, name: &str) -> Self {
        if self.0.file.is_empty() {
            self.0.file = name.to_owned();
        }
        self
    }

    pub(super) fn cause(&self) -> String {
        self.0.cause.to_string()
    }

    pub(super) fn hint(self, hint: impl Into<Message>) -> Self {
        if self.0.stop.is_none() { self.and(hint) } else { self }
    }

    pub(super) fn and(mut self, more: impl Into<Message>) -> Self {
        self.0.cause = message![self.0.cause, "; ", more];
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for ReadError {}

impl From<Stop> for ReadError {
    #[cold]
    fn from(stop: Stop) -> Self {
        let kind =
            if stop == Stop::Interrupted { ErrorKind::Interrupted } else { ErrorKind::Limit };
        let mut error = Self::new(kind, stop.to_string());
        error.0.stop = Some(stop);
        error
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        // Decoders between the file and the parser send their own refusals through `Read`.
        error
            .downcast()
            .unwrap_or_else(|error| Self::new(ErrorKind::Io(error.kind()), error.to_string()))
    }
}

/// These take what `format!` does, or in brackets the parts of a message.
macro_rules! invalid {
    ([$($parts:tt)*]) => {
        $crate::read::ReadError::new($crate::read::ErrorKind::Invalid, $crate::message::message![$($parts)*])
    };
    ($($text:tt)*) => {
        $crate::read::ReadError::new($crate::read::ErrorKind::Invalid, format!($($text)*))
    };
}
macro_rules! ambiguous {
    ([$($parts:tt)*]) => {
        $crate::read::ReadError::new($crate::read::ErrorKind::Ambiguous, $crate::message::message![$($parts)*])
    };
    ($($text:tt)*) => {
        $crate::read::ReadError::new($crate::read::ErrorKind::Ambiguous, format!($($text)*))
    };
}
macro_rules! beyond_limit {
    ($($text:tt)*) => {
        $crate::read::ReadError::new($crate::read::ErrorKind::Limit, format!($($text)*))
    };
}
pub(super) use {ambiguous, beyond_limit, invalid};

/// A piece of the file, made short and safe for a terminal.
pub(super) fn shown(text: impl AsRef<[u8]>) -> String {
    const MOST: usize = 40;
    let text = text.as_ref();
    let text = super::words::text(&text[..text.len().min(8 * MOST)]);
    let printable = text.chars().take(MOST).map(|c| if c.is_control() { '?' } else { c });
    let more = if text.chars().count() > MOST { "…" } else { "" };
    format!("`{}{more}`", printable.collect::<String>())
}

/// An option's value that makes no sense. The message says what would.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseOptionError(pub(super) String);

impl fmt::Display for ParseOptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseOptionError {}

pub(super) fn cut_short(found: usize, announced: usize, what: &str) -> ReadError {
    invalid!("the file is cut short: it ends after {found} of the {announced} {what} it announces")
}

pub(super) fn no_points(reason: impl Into<Message>) -> ReadError {
    ReadError::new(ErrorKind::NoPoints, message!["no points: ", reason])
}

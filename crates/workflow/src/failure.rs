//! Why a job ended early, and what the libraries' errors become.

use std::io::ErrorKind;

use delone_control::Stop;
use delone_io::read::{self, ReadError};
use delone_io::write::WriteError;
use delone_meshing::space;

use crate::message::{Message, Setting, message};

#[derive(Debug)]
pub struct Failure {
    pub cause: Cause,
    pub message: Message,
}

/// What a front end picks its exit code or its exception by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Options that no input could make right.
    Usage,
    /// Bad input, no cells or a failed check.
    Input,
    /// The system refused to read or write.
    System(ErrorKind),
    /// The system has none left.
    Memory,
    MemoryLimit,
    Interrupted,
}

impl Failure {
    pub fn new(cause: Cause, message: impl Into<Message>) -> Self {
        Self { cause, message: message.into() }
    }

    pub fn usage(message: impl Into<Message>) -> Self {
        Self::new(Cause::Usage, message)
    }

    pub fn input(message: impl Into<Message>) -> Self {
        Self::new(Cause::Input, message)
    }

    pub fn no_thread(error: impl std::fmt::Display) -> Self {
        let reason = "cannot start a thread, for lack of memory or by a limit on processes";
        Self::new(Cause::Memory, format!("{reason}: {error}"))
    }

    /// A library's `error`, which may be that it was told to `stop`.
    pub fn of(error: impl ToString, stop: Option<Stop>) -> Self {
        let text = error.to_string();
        match stop {
            None => Self::input(text),
            Some(Stop::Interrupted) => Self::new(Cause::Interrupted, text),
            Some(Stop::MemoryLimit { .. }) => Self::new(
                Cause::MemoryLimit,
                message![text, "; ", Setting::MemoryLimit, " sets the limit"],
            ),
            Some(_) => Self::new(Cause::Memory, text),
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::of(stop, Some(stop))
    }
}

macro_rules! from_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::of(&error, error.stop())
            }
        }
    )*};
}
from_errors!(delone::Error, delone::EditError, delone::InterpolationError, delone::VoronoiError);

impl From<delone_sphere::Error> for Failure {
    fn from(error: delone_sphere::Error) -> Self {
        match error {
            delone_sphere::Error::NotOnTheGlobe { .. } => Self::input(message![
                format!("{error}; "),
                Setting::COLUMNS,
                " picks them, in that order"
            ]),
            _ => Self::of(&error, error.stop()),
        }
    }
}

impl From<delone_tiles::Error> for Failure {
    fn from(error: delone_tiles::Error) -> Self {
        match error {
            delone_tiles::Error::Stopped(stop) => stop.into(),
            error => Self::input(error.to_string()),
        }
    }
}

impl From<delone::RasterError> for Failure {
    fn from(error: delone::RasterError) -> Self {
        match error {
            delone::RasterError::TooLarge { .. } => Self::new(Cause::Memory, error.to_string()),
            _ => Self::of(&error, error.stop()),
        }
    }
}

impl From<delone_meshing::Error> for Failure {
    fn from(error: delone_meshing::Error) -> Self {
        use delone_meshing::Error::{EmptyDomain, NarrowGap, NarrowGapAtHull, OverBudget};
        let remedy = match error {
            EmptyDomain => message![Setting::ConvexHull, ", perhaps with ", Setting::KeepHoles],
            OverBudget { .. } | NarrowGapAtHull { .. } => {
                message![Setting::MaxAddedPoints, " sets the budget"]
            }
            NarrowGap { .. } => {
                message![
                    Setting::Snap,
                    " joins them, and ",
                    Setting::MaxAddedPoints,
                    " sets the budget"
                ]
            }
            _ => return Self::of(&error, error.stop()),
        };
        Self::input(message![error.to_string(), " (", remedy, ")"])
    }
}

impl From<delone_terrain::Error> for Failure {
    fn from(error: delone_terrain::Error) -> Self {
        use delone_terrain::Error::{InvalidLevels, InvalidTolerance, TooMany};
        match error {
            InvalidLevels | TooMany { .. } => {
                Self::input(message![error.to_string(), "; try a larger ", Setting::Interval])
            }
            InvalidTolerance { .. } => {
                Self::usage(message![Setting::Simplify, ": ", error.to_string()])
            }
            _ => Self::of(&error, error.stop()),
        }
    }
}

impl From<space::Error> for Failure {
    fn from(error: space::Error) -> Self {
        let remedy = match error {
            space::Error::InvalidBound { .. } => return Self::usage(error.to_string()),
            space::Error::Open { .. } => {
                message![Setting::Snap, " closes cracks, and ", Setting::Close, " covers holes"]
            }
            space::Error::TooFine { .. } => {
                message!["if open edges meet there, ", Setting::Snap, " joins them"]
            }
            space::Error::OverBudget { .. } => {
                message![Setting::MaxAddedPoints, " sets the budget"]
            }
            _ => return Self::of(&error, error.stop()),
        };
        Self::input(message![error.to_string(), " (", remedy, ")"])
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        use ErrorKind::{InvalidData, InvalidInput, OutOfMemory, UnexpectedEof};
        let cause = match error.kind() {
            _ if error.stop().is_some() => return Self::of(&error, error.stop()),
            // This is how a decompressor reports damage.
            read::ErrorKind::Io(InvalidData | InvalidInput | UnexpectedEof) => Cause::Input,
            read::ErrorKind::Io(OutOfMemory) => Cause::Memory,
            read::ErrorKind::Io(kind) => Cause::System(kind),
            _ => Cause::Input,
        };
        Self::new(cause, error.message().map(Setting::Read))
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        let cause = match &error {
            WriteError::Repeated { .. } | WriteError::UnknownFormat { .. } => Cause::Usage,
            WriteError::File { cause, .. } | WriteError::Io(cause) => Cause::System(cause.kind()),
            &WriteError::Stopped(stop) => return stop.into(),
            WriteError::Cancelled => Cause::Interrupted,
            _ => Cause::Input,
        };
        Self::new(cause, error.to_string())
    }
}

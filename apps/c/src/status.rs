//! Error codes, and the message that goes with the last one.

use std::cell::Cell;
use std::ffi::c_char;

use delone::{Stop, VoronoiError};
use delone_meshing::space;

/// How a call ended. Take any number but `DELONE_OK` as a failure: there may be more.
pub type Status = i32;

/// Success.
pub const DELONE_OK: Status = 0;
/// A pointer, a size or a key is wrong, or the arguments do not go together.
pub const DELONE_BAD_ARGUMENT: Status = 1;
/// There is no mesh of this input: a number is not finite, a bound is out of range, a surface is open.
pub const DELONE_BAD_INPUT: Status = 2;
/// The work would pass the memory limit, or the system has no room for it.
pub const DELONE_NO_MEMORY: Status = 3;
/// The mesh needs too many added points, or more cells than indices can number.
pub const DELONE_TOO_LARGE: Status = 4;
/// A bug in Delone. The handles that were given are still valid.
pub const DELONE_INTERNAL: Status = 5;

// An array needs no destructor, which would outlive an unloaded library.
thread_local!(static MESSAGE: Cell<[u8; 1024]> = const { Cell::new([0; 1024]) });

/// Why this thread's last failed call failed, in UTF-8; "" if none has. Never null. The next
/// failure on this thread overwrites it.
#[unsafe(no_mangle)]
pub extern "C" fn delone_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn argument(message: impl Into<String>) -> Self {
        Self { status: DELONE_BAD_ARGUMENT, message: message.into() }
    }

    /// Leaves the message for the calling thread.
    pub fn report(self) -> Status {
        let mut bytes = [0; 1024];
        let fits = |&end: &usize| self.message.is_char_boundary(end);
        let end = (0..bytes.len()).rfind(fits).unwrap_or(0);
        bytes[..end].copy_from_slice(&self.message.as_bytes()[..end]);
        MESSAGE.set(bytes);
        self.status
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self { status: DELONE_NO_MEMORY, message: stop.to_string() }
    }
}

impl From<delone::Error> for Failure {
    fn from(error: delone::Error) -> Self {
        let status = match error {
            _ if error.stop().is_some() => DELONE_NO_MEMORY,
            delone::Error::TooLarge { .. } => DELONE_TOO_LARGE,
            delone::Error::Inconsistent => DELONE_INTERNAL,
            _ => DELONE_BAD_INPUT,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<delone_meshing::Error> for Failure {
    fn from(error: delone_meshing::Error) -> Self {
        use delone_meshing::Error::{Delaunay, NarrowGap, NarrowGapAtHull, OverBudget, Stopped};
        let status = match error {
            Delaunay(cause) => return cause.into(),
            Stopped(stop) => return stop.into(),
            OverBudget { .. } | NarrowGap { .. } | NarrowGapAtHull { .. } => DELONE_TOO_LARGE,
            _ => DELONE_BAD_INPUT,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<space::Error> for Failure {
    fn from(error: space::Error) -> Self {
        let status = match error {
            space::Error::Delaunay(cause) => return cause.into(),
            space::Error::Stopped(stop) => return stop.into(),
            space::Error::OverBudget { .. } => DELONE_TOO_LARGE,
            space::Error::Fault { .. } => DELONE_INTERNAL,
            _ => DELONE_BAD_INPUT,
        };
        Self { status, message: error.to_string() }
    }
}

impl From<VoronoiError> for Failure {
    fn from(error: VoronoiError) -> Self {
        match error {
            VoronoiError::Build(cause) => cause.into(),
            VoronoiError::Stopped(stop) => stop.into(),
            _ => Self { status: DELONE_BAD_INPUT, message: error.to_string() },
        }
    }
}

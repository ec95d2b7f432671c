//! Why work ended early through no fault of its input.

use std::fmt;

/// Why work under a [`Control`](crate::Control) ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The interrupt flag was set.
    Interrupted,
    /// A step would pass the memory limit.
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
    /// The system refused an allocation, or has no room for it.
    OutOfMemory {
        /// The size of that allocation.
        bytes: usize,
    },
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Interrupted => formatter.write_str("the work was interrupted"),
            Self::MemoryLimit { limit } if limit >> 20 == 0 => {
                write!(formatter, "the work needs more than the memory limit of {limit} bytes")
            }
            Self::MemoryLimit { limit } => {
                write!(
                    formatter,
                    "the work needs more than the memory limit of {} MiB",
                    limit >> 20
                )
            }
            Self::OutOfMemory { bytes } => {
                let mebibytes = bytes.div_ceil(1 << 20);
                write!(formatter, "out of memory: the system has no room for {mebibytes} MiB more")
            }
        }
    }
}

impl std::error::Error for Stop {}

/// Why a search for defects ended early.
#[doc(hidden)]
pub enum Failure<D> {
    /// It found one.
    Defect(D),
    /// It was stopped.
    Stopped(Stop),
}

impl<D> Failure<D> {
    /// The outcome of a check as users get it: the inner result is the verdict.
    pub fn verdict(outcome: Result<(), Self>) -> Result<Result<(), D>, Stop> {
        match outcome {
            Ok(()) => Ok(Ok(())),
            Err(Self::Defect(defect)) => Ok(Err(defect)),
            Err(Self::Stopped(stop)) => Err(stop),
        }
    }
}

impl<D> From<Stop> for Failure<D> {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

//! Why there is no hull.

use std::fmt;

use delone_control::Stop;

use crate::error::Error;

/// Why there is no hull.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HullError {
    /// The points enclose nothing.
    Flat {
        /// As [`Mesh::dimension`](crate::Mesh::dimension).
        dimension: Option<usize>,
    },
    /// The length for a concave outline is negative or NaN.
    InvalidLength,
    /// A point is not finite, or the work was stopped.
    Build(Error),
}

impl fmt::Display for HullError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flat { dimension: None } => write!(out, "there are no points"),
            Self::Flat { dimension: Some(dimension) } => {
                let place = ["at one place", "on one line", "in one plane"][*dimension.min(&2)];
                write!(out, "all points lie {place}, and enclose nothing")
            }
            Self::InvalidLength => {
                write!(out, "the length of an outline's edges must be 0 or more")
            }
            Self::Build(cause) => cause.fmt(out),
        }
    }
}

error!(HullError, Build(Error));

impl From<Stop> for HullError {
    fn from(stop: Stop) -> Self {
        Self::Build(stop.into())
    }
}

impl HullError {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Build(cause) = self { cause.stop() } else { None }
    }
}

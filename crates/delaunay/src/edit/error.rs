//! Why an edit was refused.

use std::fmt;

use delone_control::Stop;

use crate::error::Error;

/// Why points could not be removed, or a triangulation restored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// An index is past the last point.
    NoSuchPoint {
        /// That index.
        point: u32,
    },
    /// A point is removed a second time.
    AlreadyRemoved {
        /// Its index.
        point: u32,
    },
    /// The cells to restore are not those of the points.
    WrongCells,
    /// A fresh build failed.
    Build(Error),
}

impl fmt::Display for EditError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchPoint { point } => write!(out, "there is no point {point}"),
            Self::AlreadyRemoved { point } => write!(out, "point {point} is already removed"),
            Self::WrongCells => write!(out, "the cells are not the triangulation of the points"),
            Self::Build(cause) => cause.fmt(out),
        }
    }
}

error!(EditError, Build(Error));

impl EditError {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Build(error) = self { error.stop() } else { None }
    }
}

/// Each of `points` once, which must be below `count`.
pub(super) fn sorted_indices(points: &[u32], count: usize) -> Result<Vec<u32>, EditError> {
    if let Some(&point) = points.iter().find(|&&point| point as usize >= count) {
        return Err(EditError::NoSuchPoint { point });
    }
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    Ok(points)
}

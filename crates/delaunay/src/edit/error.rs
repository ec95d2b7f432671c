//! Why an edit was refused.

use delone_control::Stop;

use crate::error::Error;

/// Why points could not be removed, or a triangulation restored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// An index is past the last point.
    #[error("there is no point {point}")]
    NoSuchPoint {
        /// That index.
        point: u32,
    },
    /// A point is removed a second time.
    #[error("point {point} is already removed")]
    AlreadyRemoved {
        /// Its index.
        point: u32,
    },
    /// The cells to restore are not those of the points.
    #[error("the cells are not the triangulation of the points")]
    WrongCells,
    /// A fresh build failed.
    #[error(transparent)]
    Build(#[from] Error),
}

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

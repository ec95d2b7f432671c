//! Why a terrain could not be cut, simplified or contoured.

use delone_control::Stop;

/// Why a terrain could not be cut, simplified or contoured. Points and cells are numbered from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what the fields are.
pub enum Error {
    /// A point is not finite or does not exist, or a cell is not counter-clockwise.
    #[error(transparent)]
    Cells(#[from] delone::Defect),
    #[error("seen from above, the triangles overlap at the edge from point {} to {}", .ends[0], .ends[1])]
    Overlap { ends: [u32; 2] },
    #[error("there are {points} points, but {values} heights or other values")]
    ValueCount { points: usize, values: usize },
    #[error("the height of point {point} is not finite")]
    NonFiniteHeight { point: u32 },
    #[error("a polygon has a coordinate or a level that is not finite")]
    NonFinitePolygon,
    #[error("the breakline from point {} to {} is no edge of the surface", .ends[0], .ends[1])]
    NoSuchEdge { ends: [u32; 2] },
    #[error("a tolerance must be finite and not negative, and {tolerance} is not")]
    InvalidTolerance { tolerance: f64 },
    #[error("levels must be finite and rise, by an interval that doubles can tell from 0 there")]
    InvalidLevels,
    #[error("that takes {count:.1e} {what}, and the most is {most}")]
    TooMany { what: &'static str, count: f64, most: usize },
    /// A mesh that was needed along the way could not be built.
    #[error(transparent)]
    Meshing(#[from] delone_meshing::Error),
    /// The same for a grid.
    #[error(transparent)]
    Raster(#[from] delone::RasterError),
    /// The work was interrupted, or ran out of memory.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Meshing(error) => error.stop(),
            Self::Raster(error) => error.stop(),
            Self::Stopped(stop) => Some(*stop),
            _ => None,
        }
    }
}

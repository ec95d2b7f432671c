//! Why a mesh could not be built, edited or restored.

use delone_control::Stop;

/// In degrees.
pub(crate) const MAX_MIN_ANGLE: f64 = 35.0;

/// Why a mesh could not be built, edited or restored. Points, segments, holes and regions are numbered from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what the fields are.
pub enum Error {
    /// The points could not be triangulated.
    #[error(transparent)]
    Delaunay(#[from] delone::Error),
    #[error("a constrained triangulation takes no weights")]
    Weighted,
    #[error("segment {segment} names point {point}, but there are only {points} points")]
    NoSuchPoint { segment: usize, point: usize, points: usize },
    #[error("hole {hole} has a coordinate that is not finite")]
    NonFiniteHole { hole: usize },
    #[error("region {region} has a coordinate that is not finite")]
    NonFiniteRegion { region: usize },
    #[error("there are no triangles: the points all lie on one line, or are fewer than three")]
    Collinear,
    #[error(
        "there are no triangles: the segments enclose no area outside the holes, which stop at \
         boundaries and polygons but not at breaklines; close the boundary, or mesh the convex hull"
    )]
    EmptyDomain,
    #[error(
        "a minimum angle of {degrees}° cannot be had: refinement ends only for angles from 0° to {}°",
        MAX_MIN_ANGLE
    )]
    UnreachableAngle { degrees: f64 },
    #[error("a maximum area must be positive, and {area} is not")]
    InvalidArea { area: f64 },
    #[error("an edge length must be positive, and {length} is not")]
    InvalidLength { length: f64 },
    #[error("the size function gave {size} at ({}, {}), but a size must be positive", .point[0], .point[1])]
    InvalidSize { point: [f64; 2], size: f64 },
    #[error(
        "the mesh needs more than its budget of {budget} added points; \
         raise the budget, or ask for a smaller angle or larger triangles"
    )]
    OverBudget { budget: usize },
    #[error(
        "segments run only {width:.1e} apart at ({:?}, {:?}), and triangles of that angle in such gaps \
         need over {points} added points; join the segments, or raise the budget",
        .point[0], .point[1]
    )]
    NarrowGap { point: [f64; 2], width: f64, points: usize },
    #[error(
        "a segment runs only {width:.1e} from the convex hull at ({:?}, {:?}), and triangles of that angle \
         in such gaps need over {points} added points; put its ends on the hull or clear of it, or raise the budget",
        .point[0], .point[1]
    )]
    NarrowGapAtHull { point: [f64; 2], width: f64, points: usize },
    #[error("a distance to snap by must be finite and not negative, and {distance} is not")]
    InvalidDistance { distance: f64 },
    #[error("there are {points} input points but {values} values")]
    ValueCount { points: usize, values: usize },
    #[error("there are {points} points but {values} values")]
    PointValueCount { points: usize, values: usize },
    #[error("there are {cells} cells but {areas} areas")]
    AreaCount { cells: usize, areas: usize },
    #[error("there is no point {point}, or it is removed")]
    AbsentPoint { point: u32 },
    #[error("there is no segment {segment}, or it is removed")]
    AbsentSegment { segment: u32 },
    #[error("point {point} is an end of segment {segment}, and cannot be removed before it")]
    SegmentEnd { point: u32, segment: usize },
    #[error("segments cross at point {point}, so it cannot be removed before one of them")]
    Crossing { point: u32 },
    #[error("segment {segment} is a side of a polygon, which must stay closed")]
    PolygonSide { segment: u32 },
    #[error("the cells are not the mesh of these points and constraints")]
    WrongCells,
    #[error("the bytes are not a stored mesh, or are damaged")]
    Damaged,
    #[error("the mesh is stored in format {format}, which needs a later release")]
    LaterFormat { format: u32 },
    /// A step after the first triangulation was interrupted, or ran out of memory.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Delaunay(error) => error.stop(),
            Self::Stopped(stop) => Some(*stop),
            _ => None,
        }
    }
}

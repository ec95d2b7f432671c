//! Why a mesh could not be built.

/// Why a mesh could not be built. Points, segments, holes and regions are numbered from 0.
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
        "there are no triangles: the segments enclose no area outside the holes; \
         close the boundary, or mesh the convex hull"
    )]
    EmptyDomain,
    #[error(
        "a minimum angle of {degrees}° cannot be had: refinement ends only for angles from 0° to {}°",
        crate::Builder::MAX_MIN_ANGLE
    )]
    UnreachableAngle { degrees: f64 },
    #[error("a maximum area must be positive, and {area} is not")]
    InvalidArea { area: f64 },
    #[error("the size function gave {size} at ({}, {}), but a size must be positive", .point[0], .point[1])]
    InvalidSize { point: [f64; 2], size: f64 },
    #[error(
        "the mesh needs more than its budget of {budget} added points; \
         raise the budget, or ask for a smaller angle or larger triangles"
    )]
    OverBudget { budget: usize },
    #[error("there are {points} input points but {values} values")]
    ValueCount { points: usize, values: usize },
}

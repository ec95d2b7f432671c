//! What can be wrong with a constrained mesh.

/// What [`verify`](crate::verify()) found wrong. Everything is numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what the fields are.
pub enum Defect {
    #[error("point {point} has a coordinate that is not finite")]
    NonFinite { point: usize },
    #[error("there are more points or cells than 32 bits can number")]
    TooLarge,
    #[error("cell {cell} names point {point}, which does not exist")]
    NoSuchPoint { cell: usize, point: usize },
    #[error("segment {segment} names point {point}, which does not exist")]
    NoSuchEnd { segment: usize, point: usize },
    #[error("there are no cells")]
    NoCells,
    #[error("cell {cell} is flat")]
    Flat { cell: usize },
    #[error("cell {cell} is inverted")]
    Inverted { cell: usize },
    #[error("cell {cell} overlaps another, or meets it along only part of an edge")]
    Overlap { cell: usize },
    #[error("cell {cell} has a wrong neighbor")]
    WrongNeighbor { cell: usize },
    #[error("segment {segment} is not a chain of edges: it cuts through cell {cell}")]
    MissingSegment { segment: usize, cell: usize },
    #[error("the mesh ends at an edge of cell {cell} that does not bound the domain")]
    OpenBoundary { cell: usize },
    #[error(
        "the mesh is not constrained Delaunay: point {point} is inside the circle of cell {cell}, \
         with no segment in between"
    )]
    NotDelaunay { cell: usize, point: usize },
    #[error("point {point} is left out of the mesh")]
    LeftOut { point: usize },
    #[error("hole {hole} is covered with cells")]
    FilledHole { hole: usize },
    #[error(
        "beside segment {segment}, a part of the domain is missing or one outside it is covered"
    )]
    WrongSide { segment: usize },
    #[error("the parts of the domain could not be worked out, which is a bug")]
    UnknownDomain,
}

pub(super) type Failure = delone_control::Failure<Defect>;

impl From<Defect> for Failure {
    fn from(defect: Defect) -> Self {
        Self::Defect(defect)
    }
}

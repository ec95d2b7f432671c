//! What can be wrong with a mesh.

/// What [`verify`](crate::verify()) found wrong. Points and cells are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what the fields are.
pub enum Defect {
    #[error("point {point} has a coordinate or weight that is not finite")]
    NonFinite { point: usize },
    #[error("there are {points} points but {weights} weights")]
    WeightCount { points: usize, weights: usize },
    #[error("there are more points or cells than 32 bits can number")]
    TooLarge,
    #[error("cell {cell} names point {point}, which does not exist")]
    NoSuchPoint { cell: usize, point: usize },
    #[error("there are no cells, although the points span one")]
    NoCells,
    #[error("cell {cell} is flat")]
    Flat { cell: usize },
    #[error("cell {cell} is inverted")]
    Inverted { cell: usize },
    #[error("cells {cell} and {other} overlap")]
    Overlap { cell: usize, other: usize },
    #[error("cell {cell} has a wrong neighbor")]
    WrongNeighbor { cell: usize },
    #[error("the boundary is not the convex hull: it has a hole, a crack or a dent at cell {cell}")]
    NotConvex { cell: usize },
    #[error(
        "the mesh is not Delaunay: point {point} is inside the circle or sphere of cell {cell}"
    )]
    NotDelaunay { cell: usize, point: usize },
    #[error("point {point} is left out of the mesh")]
    LeftOut { point: usize },
}

pub(super) type Failure = delone_control::Failure<Defect>;

impl From<Defect> for Failure {
    fn from(defect: Defect) -> Self {
        Self::Defect(defect)
    }
}

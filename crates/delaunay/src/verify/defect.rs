//! What can be wrong with a mesh.

use std::fmt;

/// What [`verify`](crate::verify()) found wrong. Points and cells are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages below say what the fields are.
pub enum Defect {
    NonFinite { point: usize },
    WeightCount { points: usize, weights: usize },
    TooLarge,
    NoSuchPoint { cell: usize, point: usize },
    NoCells,
    Flat { cell: usize },
    Inverted { cell: usize },
    Overlap { cell: usize, other: usize },
    WrongNeighbor { cell: usize },
    NotConvex { cell: usize },
    NotDelaunay { cell: usize, point: usize },
    LeftOut { point: usize },
}

impl fmt::Display for Defect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NonFinite { point } => {
                write!(out, "point {point} has a coordinate or weight that is not finite")
            }
            Self::WeightCount { points, weights } => {
                write!(out, "there are {points} points but {weights} weights")
            }
            Self::TooLarge => write!(out, "there are more points or cells than 32 bits can number"),
            Self::NoSuchPoint { cell, point } => {
                write!(out, "cell {cell} names point {point}, which does not exist")
            }
            Self::NoCells => write!(out, "there are no cells, although the points span one"),
            Self::Flat { cell } => write!(out, "cell {cell} is flat"),
            Self::Inverted { cell } => write!(out, "cell {cell} is inverted"),
            Self::Overlap { cell, other } => write!(out, "cells {cell} and {other} overlap"),
            Self::WrongNeighbor { cell } => write!(out, "cell {cell} has a wrong neighbor"),
            Self::NotConvex { cell } => write!(
                out,
                "the boundary is not the convex hull: it has a hole, a crack or a dent at cell {cell}"
            ),
            Self::NotDelaunay { cell, point } => write!(
                out,
                "the mesh is not Delaunay: point {point} is inside the circle or sphere of cell {cell}"
            ),
            Self::LeftOut { point } => write!(out, "point {point} is left out of the mesh"),
        }
    }
}

error!(Defect);

pub(super) type Failure = delone_control::Failure<Defect>;

impl From<Defect> for Failure {
    fn from(defect: Defect) -> Self {
        Self::Defect(defect)
    }
}

//! Why a triangulation could not be built.

use std::fmt;

use delone_control::Stop;

/// Why a triangulation could not be built. Points are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN or infinite.
    NonFinite {
        /// The first such point.
        point: usize,
    },
    /// A weight is NaN or infinite.
    NonFiniteWeight {
        /// The first such point.
        point: usize,
    },
    /// There is not one weight for each point.
    WeightCount {
        /// The number of points.
        points: usize,
        /// The number of weights.
        weights: usize,
    },
    /// Weights were given for a [`PointSet2`](crate::PointSet2) or [`PointSet3`](crate::PointSet3).
    WeightedSet,
    /// The cells cannot be numbered.
    TooLarge {
        /// The most cells that a mesh can have.
        max_cells: usize,
    },
    /// The mesh would pass the [memory limit](crate::Builder::memory_limit).
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
    },
    /// The system refused an allocation.
    OutOfMemory {
        /// The size of the refused allocation.
        bytes: usize,
    },
    /// The build was [interrupted](crate::Builder::interrupt).
    Interrupted,
    /// The predicates contradicted each other, which exact ones never do.
    Inconsistent,
    /// A periodic box is flat or not finite, or its sides differ too much for doubles.
    Lattice,
    /// A point is millions of periods from its box.
    FarFromBox {
        /// The first such point.
        point: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NonFinite { point } => {
                write!(out, "point {point} has a coordinate that is not finite")
            }
            Self::NonFiniteWeight { point } => {
                write!(out, "the weight of point {point} is not finite")
            }
            Self::WeightCount { points, weights } => {
                write!(out, "there are {points} points but {weights} weights")
            }
            Self::WeightedSet => write!(
                out,
                "a point set takes no weights: fold them into its circle or sphere test"
            ),
            Self::TooLarge { max_cells } => write!(
                out,
                "the mesh needs more than {max_cells} cells, which is all that its indices can number"
            ),
            Self::MemoryLimit { limit } if limit >> 20 == 0 => {
                write!(out, "the mesh needs more than the memory limit of {limit} bytes")
            }
            Self::MemoryLimit { limit } => write!(
                out,
                "the mesh needs more than the memory limit of {} MiB (in 3D, points along lines or curves \
         can give a quadratic number of cells)",
                limit >> 20
            ),
            Self::OutOfMemory { bytes } => write!(
                out,
                "out of memory: the system refused {} MiB more for the mesh",
                bytes.div_ceil(1 << 20)
            ),
            Self::Lattice => write!(out, "the periodic box is flat, or nearly, or not finite"),
            Self::FarFromBox { point } => {
                write!(out, "point {point} is millions of periods from the box")
            }
            Self::Interrupted => write!(out, "the triangulation was interrupted"),
            Self::Inconsistent => write!(
                out,
                "the predicates gave inconsistent answers, so there is no valid mesh; use an exact kernel"
            ),
        }
    }
}

error!(Error);

impl Error {
    /// Why the work ended, if that was no fault of its input.
    pub fn stop(&self) -> Option<Stop> {
        match *self {
            Self::Interrupted => Some(Stop::Interrupted),
            Self::MemoryLimit { limit } => Some(Stop::MemoryLimit { limit }),
            Self::OutOfMemory { bytes } => Some(Stop::OutOfMemory { bytes }),
            _ => None,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::MemoryLimit { limit } => Self::MemoryLimit { limit },
            Stop::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            _ => Self::Interrupted,
        }
    }
}

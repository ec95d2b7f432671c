//! Exact, fast Delaunay triangulation in 2D and 3D.
//!
//! ```
//! let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.5]];
//! let mesh = delone::triangulate(&square)?;
//! assert_eq!(mesh.cells().len(), 4);
//! assert_eq!(mesh.hull(), [[0, 1], [1, 2], [2, 3], [3, 0]]);
//! # Ok::<(), delone::Error>(())
//! ```
//!
//! The result is exact for every finite double: each distinct point is a vertex and no cell is flat.
//! Ties among cocircular or cospherical points are broken by coordinates, so the cells depend on the
//! point set alone. Work runs on the current `rayon` pool, and the arrays are the same for any
//! number of threads. [`Builder`] has the options.
//!
//! A finished [`Triangulation`] answers [queries](Triangulation::locate), takes
//! [edits](Triangulation::insert), [interpolates](Triangulation::interpolate_linear), and gives its
//! [`Voronoi`] diagram, a [`Shape`] without the long cells, or heights on a [`Grid`]. Each long job
//! has a twin whose name ends in `_with`, which takes a [`Control`].
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `parallel` | on | Threads, through `rayon` |
//! | `vectors` | on | AVX2, AVX-512 and NEON code, chosen at run time |
//! | `kernels` | on | Every kernel and triangulator compiled once, ahead. Without it a program compiles what it calls |
//! | `serde` | off | `Serialize` and `Deserialize` for [`Triangulation`] and [`Location`] |
//!
//! No feature changes a result.

/// Makes a type an error that each listed cause converts into. `thiserror` would write the messages
/// too, but takes as long to compile as a sixth of a light build.
macro_rules! error {
    ($name:ident $(, $variant:ident($cause:ty))*) => {
        impl std::error::Error for $name {}

        $(impl From<$cause> for $name {
            fn from(cause: $cause) -> Self {
                Self::$variant(cause)
            }
        })*
    };
}

mod build;
mod copies;
mod derive;
mod edit;
mod error;
mod half_edges;
mod hubs;
mod hull;
mod landmarks;
mod lattice;
mod ledger;
mod mesh;
mod periodic;
mod point;
mod query;
mod site;
mod stats;
mod triangulation;
mod verify;

use std::borrow::Cow;

pub use build::{Builder, PointSet2, PointSet3};
pub use delone_control::{Control, Phase, Progress, Stop, in_default_float_mode};
pub use delone_predicates as predicates;
pub use delone_topology::NO_CELL;
pub use derive::grid::{Grid, RasterError};
pub use derive::interpolate::{Gradients, InterpolationError};
pub use derive::shape::Shape;
pub use derive::voronoi::{Contact, Voronoi, VoronoiCell, VoronoiError};
pub use edit::EditError;
pub use error::Error;
pub use hull::{FurthestSites, Hull, HullError};
pub use lattice::Lattice;
pub use mesh::Mesh;
pub use periodic::{Periodic, PeriodicMesh};
pub use point::{Point, coordinates};
pub use query::{Location, NO_POINT};
pub use stats::StageCounts;
pub use triangulation::{Triangulation, Triangulation2, Triangulation3};
pub use verify::{Defect, verify, verify_weighted, verify_with};

/// What sibling crates build on. No part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::build::order::spatial_order;
    pub use crate::copies::Copies;
    pub use crate::derive::blocks::{Blocks, Pixel};
    pub use crate::derive::measure::{Measures, Scaled, measure};
    pub use crate::derive::shape::{Kept, Polygons};
    pub use crate::derive::voronoi::borders;
    pub use crate::derive::voronoi::moments::{area, length, moments};
    pub use crate::half_edges::HalfEdges;
    pub use crate::landmarks::Landmarks;
    pub use crate::query::View;
    pub use crate::triangulation::Parts;
    pub use crate::verify::faulty_cells;
}

/// The Delaunay triangulation of points in the plane. A `Vec` is moved in; a slice is copied.
///
/// Points that all lie on one line give no cells, and a [`Mesh::dimension`] that says why.
///
/// # Errors
///
/// A coordinate is not finite, or the mesh does not fit its indices or the memory.
pub fn triangulate<'p>(points: impl Into<Cow<'p, [[f64; 2]]>>) -> Result<Triangulation2, Error> {
    Builder::new().triangulate(points)
}

/// The Delaunay tetrahedralization of points in space. A `Vec` is moved in; a slice is copied.
///
/// ```
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let mesh = delone::tetrahedralize(&corners)?;
/// assert_eq!(mesh.neighbors(), [[delone::NO_CELL; 4]]);
/// assert_eq!(delone::tetrahedralize(&corners[..3])?.dimension(), Some(2));
/// # Ok::<(), delone::Error>(())
/// ```
///
/// # Errors
///
/// As [`triangulate`]. In 3D the number of cells can be quadratic in the number of points.
pub fn tetrahedralize<'p>(points: impl Into<Cow<'p, [[f64; 3]]>>) -> Result<Triangulation3, Error> {
    Builder::new().tetrahedralize(points)
}

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

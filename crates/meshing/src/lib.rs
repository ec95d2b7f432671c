//! Exact constrained Delaunay triangulation and quality meshing: here in the plane, and of solids in [`space`].
//!
//! ```
//! use delone_meshing::{Builder, Constraints};
//!
//! let points = [[0., 0.], [9., 0.], [9., 9.], [0., 9.], [3., 3.], [6., 3.], [6., 6.], [3., 6.]];
//! let mut frame = Constraints::new();
//! frame.add_polygon([0..4, 4..8], 0);
//! assert_eq!(delone_meshing::triangulate(&points, &frame)?.cells().len(), 8);
//!
//! let mesh = Builder::new().min_angle(30.0).max_area(0.5).triangulate(&points, &frame)?;
//! assert!(mesh.cells().len() >= 144 && mesh.min_angle() >= 30.0);
//! # Ok::<(), delone_meshing::Error>(())
//! ```
//!
//! Segments may repeat, overlap, cross and pass through points; [`Mesh::repairs`] counts what was
//! done about it. Input points keep their indices and their bits, and added points follow them. The
//! same input gives the same arrays for any number of threads.
//!
//! A [`Mesh`] answers [queries](Mesh::locate), takes [points](Mesh::insert) and
//! [segments](Mesh::add_segment), and can be [refined again](Builder::refine). The Cargo features are
//! those of `delone`.

mod error;
mod plane;
pub mod space;

use std::borrow::Cow;

pub use delone::{Control, InterpolationError, Location, NO_CELL, Stop};
pub use error::Error;
pub use plane::{
    Builder, Constraints, Defect, Domain, Mesh, NO_FEATURE, Quality, Repairs, Snapped, snap,
    snap_with, verify, verify_with, verify_within,
};

/// The constrained Delaunay triangulation of `points`. A `Vec` is moved in; a slice is copied.
/// Points are added only where segments cross. [`Builder`] has the options.
///
/// # Errors
///
/// A coordinate is not finite, a segment names no point, or the domain has no area.
pub fn triangulate<'p>(
    points: impl Into<Cow<'p, [[f64; 2]]>>,
    constraints: &Constraints,
) -> Result<Mesh, Error> {
    Builder::new().triangulate(points, constraints)
}

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/meshing.md")]
#[doc = include_str!("../../../docs/solids.md")]
struct Manual;

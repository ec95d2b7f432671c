//! What is made from a triangulated terrain: a part of it, a lighter mesh, and contours.
//!
//! ```
//! use delone_terrain::{Area, Surface};
//!
//! let points = [[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0], [4.0, 4.0]];
//! let heights = [0.0, 0.0, 0.0, 0.0, 2.0];
//! let mesh = delone::triangulate(&points)?;
//! let hill = Surface::of(&mesh);
//!
//! let contours = hill.contours(&heights, &[1.0])?;
//! let (level, line) = contours.lines().next().unwrap();
//! assert_eq!((level, line), (1.0, &[[2., 2.], [6., 2.], [6., 6.], [2., 6.], [2., 2.]][..]));
//!
//! let west = hill.cut(Area::new().keep([[[0.0, 0.0], [2.0, 0.0], [2.0, 8.0], [0.0, 8.0]]]))?;
//! assert_eq!(west.interpolate(&heights)?[5..].iter().sum::<f64>(), 2.0); // two points halfway up
//! assert_eq!(hill.simplify(&heights, 2.0, &[])?.cells().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No result depends on the number of threads.

mod area;
mod bands;
mod boxes;
mod cells;
mod contour;
mod cut;
mod error;
mod flatten;
mod ground;
mod overlay;
mod reach;
mod simplify;
mod surface;

pub use area::Area;
pub use bands::Bands;
pub use cells::{ClippedCell, ClippedCells};
pub use contour::{Contours, levels};
pub use cut::Cut;
pub use error::Error;
pub use flatten::Lakes;
pub use simplify::Simplified;
pub use surface::Surface;

/// What sibling crates build on. No part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::bands::polygons_by_label;
    pub use crate::contour::strands;
    pub use crate::flatten::Shores;
    pub use crate::reach::Reach;
    pub use crate::simplify::simplify_grid;
}

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/terrain.md")]
struct Manual;

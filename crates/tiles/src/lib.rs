//! A Delaunay triangulation built in pieces, whose cells are those of a single build.
//!
//! 1. A [`Tiling`] cuts the [`Sites`] into boxes. In the [`Piece`] for one, a cell whose ball stays
//!    inside the box is final. The corners of the other cells are its *border*.
//! 2. Borders are joined and treated likewise, in ever larger boxes. A cell over the place of dropped
//!    points has its ball within theirs, and so inside the smaller box. That is how it is told from a
//!    new one, which is why the test is exact.
//! 3. A border that no box makes small enough, as of points on a sphere, is shared among [`Sectors`].
//!
//! [`Disk`] does all three within a memory limit. A cluster's scheduler can do the first and the last.
//!
//! This crate is internal.

mod ball;
mod disk;
mod error;
mod mesh;
mod piece;
mod pile;
mod sample;
mod scratch;
mod sectors;
mod sites;
mod tiling;

pub use disk::{Disk, Plan, Summary};
pub use error::Error;
pub use piece::{Piece, Rules, Tally};
pub use pile::Pile;
pub use sample::Sample;
pub use scratch::{Extent, Scratch};
pub use sectors::{Sector, Sectors};
pub use sites::{Layout, Site, Sites};
pub use tiling::Tiling;

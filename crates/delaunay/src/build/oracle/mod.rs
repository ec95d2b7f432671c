//! The signs that the triangulators ask for.
//!
//! An oracle hides what the points are (plain, weighted or constructed) and which kernel decides.
//! Unlike a topology's geometry, it takes the working copies of points and says which stage decided.

mod coordinates;
mod set;
mod signs;

pub(crate) use coordinates::Coordinates;
pub use set::{PointSet2, PointSet3};
pub(crate) use set::{Set, ranks};
pub(crate) use signs::{Oracle, encloses, orientation};

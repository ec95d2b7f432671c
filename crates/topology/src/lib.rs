//! Triangles and tetrahedra in flat arrays, and the few ways to move through them and change them.
//!
//! A [`Topology`] holds only numbers. It asks a [`Geometry`] for signs, so every kind of point shares
//! one walk, one cavity and one tie rule.
//!
//! This crate is internal. Only what other crates re-export from it is promised.

mod around;
mod cavity;
mod check;
mod coordinates;
mod flips;
mod geometry;
mod ghosts;
mod hole;
mod id_set;
mod ids;
mod replace;
mod sets;
mod topology;
mod walk;

pub use around::Turn;
pub use cavity::Cavity;
pub use coordinates::{Plain, Weighted, adds_a_dimension, cast, is_finite, orientation};
pub use geometry::{Geometry, break_tie};
pub use hole::Hole;
pub use id_set::IdSet;
pub use ids::{CellId, ConstraintId, FaceId, VertexId, face_corner, face_key, outward_face};
pub use sets::Sets;
pub use topology::{Constraint, Link, MAX_CELLS, NO_CELL, Topology};
pub use walk::Found;

//! The rational workloads: meshes and Minkowski sums of polyhedra, on constructed points.

pub mod convolution;
pub mod homogeneous;
mod membership;
pub mod minkowski;
pub mod polyhedron;
pub mod space;
pub mod steiner;

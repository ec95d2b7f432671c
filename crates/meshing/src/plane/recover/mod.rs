//! Making every segment a chain of constraints, in a closed topology.
//!
//! Between steps the topology is the constrained Delaunay triangulation of its points and
//! constraints, and each segment begun is a chain of constraints and of pending pieces.

mod bundle;
mod corridor;
mod crossing;
mod hull;
mod recovery;
mod trace;

pub(super) use corridor::Corridor;
pub(super) use recovery::Recovery;
pub(super) use trace::{Trace, trace};

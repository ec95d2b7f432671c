//! Lazy exact numbers and predicates on constructed points.

mod crossing;
mod dyadic;
mod error;

pub use crossing::{Meeting, segment_intersection};
pub use error::Error;

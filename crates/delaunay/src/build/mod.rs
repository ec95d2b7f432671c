//! From points to cells: the options, the spatial order, and the two triangulators.

mod builder;
#[cfg(test)]
mod cases;
mod cells;
mod divide;
mod heights;
mod incremental;
mod job;
mod oracle;
pub(crate) mod order;
mod simd;
#[cfg(feature = "vectors")]
mod vectors;

pub use builder::Builder;
pub(crate) use builder::check_input;
pub use oracle::{PointSet2, PointSet3};

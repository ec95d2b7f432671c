//! Spatial order: cuts along the axes, and a space-filling curve.
//!
//! No cut separates equal points, so they end up together and are merged on the way. Nothing here
//! depends on the number of threads.

mod curve;
mod cut;

pub(crate) use curve::sort_along_curve;
pub use curve::spatial_order;
pub(crate) use cut::{cut_evenly, cut_in_middle};

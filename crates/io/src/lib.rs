//! Point and mesh file formats.

mod points;
pub mod write;

pub use points::{Attribute, PointCloud, ValueKind};

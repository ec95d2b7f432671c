//! Point and mesh file formats.

mod points;
pub mod read;
pub mod write;

pub use points::{Attribute, PointCloud, ValueKind};

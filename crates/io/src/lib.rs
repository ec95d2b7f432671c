//! Point and mesh file formats.

mod points;

pub use points::{Attribute, PointCloud, ValueKind};

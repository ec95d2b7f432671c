//! The jobs. Each checks its outputs, reads, computes, writes, and leaves its report in the run.

pub mod contour;
#[cfg(feature = "experiments")]
pub mod experiment;
pub mod generate;
pub mod hull;
pub mod mesh;
pub mod periodic;
pub mod raster;
pub mod sphere;
pub mod surface;
pub mod verify;
pub mod voronoi;

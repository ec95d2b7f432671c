//! What is made from a finished mesh.

pub(crate) mod blocks;
mod blur;
pub(crate) mod grid;
pub(crate) mod interpolate;
pub(crate) mod measure;
mod raster;
pub(crate) mod shape;
pub(crate) mod voronoi;

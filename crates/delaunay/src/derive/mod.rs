//! What is made from a finished mesh.

pub(crate) mod interpolate;
pub(crate) mod measure;
pub(crate) mod raster;
pub(crate) mod shape;
pub(crate) mod voronoi;

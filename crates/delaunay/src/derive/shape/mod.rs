//! Shapes: the cells of a mesh that are small enough, and their boundary.

mod outline;
mod pieces;
mod selection;
mod size;

pub use selection::Shape;
pub(crate) use selection::check_cells;

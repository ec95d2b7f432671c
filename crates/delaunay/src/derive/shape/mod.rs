//! Shapes: the cells of a mesh that are small enough, and their boundary.

mod kept;
mod outline;
mod pieces;
mod selection;
mod size;
mod slivers;

pub use kept::Kept;
pub use outline::Polygons;
pub use selection::Shape;
pub(crate) use selection::check_cells;

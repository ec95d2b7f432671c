//! Measuring cells, and keeping some of them.

pub mod measure;
mod selection;
mod simplex;
pub(crate) mod slivers;

pub use selection::Selection;

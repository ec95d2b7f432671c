//! Which files a job writes, in which formats, and what goes into those of a mesh.

mod advice;
mod holes;
mod labels;
mod mesh;
mod names;
mod subset;

pub use labels::Labels;
pub use mesh::{Content, MeshFiles, MeshOptions};
pub use names::OutputOptions;
pub(crate) use names::has_room_beside;

//! Which files a job writes, in which formats, and what goes into those of a mesh.

pub(crate) mod advice;
mod features;
pub(crate) mod holes;
mod labels;
mod mesh;
mod names;
mod seeds;
pub(crate) mod sidecars;
mod subset;
mod walls;

pub use features::FeatureFiles;
pub use labels::Labels;
pub use mesh::{Content, MeshFiles, MeshOptions};
pub use names::OutputOptions;
pub(crate) use names::{has_room_beside, with_companions};
pub(crate) use subset::Subset;
pub use walls::Walls;

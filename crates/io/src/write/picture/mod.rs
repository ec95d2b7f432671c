//! Pictures of a mesh: a plan for the plane, shaded by height where there is one, and a lit view
//! with a cut-away for space.
//!
//! A mesh becomes a [`Scene`] of colored triangles and lines in pixels, which PNG and SVG both draw.
//! Only correctly rounded operations are used, so a picture is the same on every platform.

pub mod color;
pub mod drawing;
mod encoder;
mod plan;
pub mod png;
mod raster;
mod relief;
pub mod scene;
pub mod solid;
pub mod svg;

pub use encoder::encode_png;
pub use relief::{Relief, quantiles};
use scene::Scene;

use super::{MeshView, Output, Result};
use crate::budget::Budget;

pub(super) fn write_png(mesh: &MeshView, out: &mut Output) -> Result<()> {
    png::write(&scene_of(mesh, out.budget)?, out)
}

pub(super) fn write_svg(mesh: &MeshView, out: &mut Output) -> Result<()> {
    svg::write(&scene_of(mesh, out.budget)?, out)
}

fn scene_of<'a>(mesh: &MeshView<'a>, budget: &Budget) -> Result<Scene<'a>> {
    let is_flat = mesh.is_planar() && mesh.corners < 4;
    if is_flat { plan::scene(mesh, budget) } else { solid::scene(mesh, budget) }
}

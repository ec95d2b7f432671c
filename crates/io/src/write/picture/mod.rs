//! Pictures of a mesh: a plan for the plane, shaded by height where there is one, and a lit view
//! with a cut-away for space.
//!
//! A mesh becomes a [`Scene`] of colored triangles and lines in pixels, which PNG and SVG both draw.
//! Only correctly rounded operations are used, so a picture is the same on every platform.

mod color;
mod diagram;
mod plan;
mod png;
mod raster;
pub(super) mod relief;
mod scene;
mod solid;
mod svg;

use scene::Scene;

use super::{DiagramView, Format, MeshView, Output, Result, WriteError};

pub(super) fn write_png(mesh: &MeshView, out: &mut Output) -> Result<()> {
    png::write(&scene_of(mesh)?, out)
}

pub(super) fn write_svg(mesh: &MeshView, out: &mut Output) -> Result<()> {
    svg::write(&scene_of(mesh)?, out)
}

pub(super) fn write_diagram(view: &DiagramView, format: Format, out: &mut Output) -> Result<()> {
    let scene = diagram::scene(view);
    if format == Format::Svg { svg::write(&scene, out) } else { png::write(&scene, out) }
}

fn scene_of<'a>(mesh: &MeshView<'a>) -> Result<Scene<'a>, WriteError> {
    if mesh.is_planar() && mesh.corners < 4 { Ok(plan::scene(mesh)) } else { solid::scene(mesh) }
}

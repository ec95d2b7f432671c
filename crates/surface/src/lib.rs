//! A surface through points that were taken on one, as by a scanner. It needs no normals and no parameter.
//!
//! ```
//! let corners = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let mesh = delone::tetrahedralize([corners, corners.map(|at| at.map(|x| -x))].concat())?;
//! assert_eq!(delone_surface::closed(&mesh, delone::Control::new())?.len(), 8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Its triangles are faces of the Delaunay tetrahedra, so it never crosses itself. Which faces are
//! chosen is a judgement in plain doubles; that they form a manifold is certain.

mod open;
mod sides;
mod solid;
mod space;
mod tree;

use delone::{Control, Stop, Triangulation3};
use delone_control::{default_float_mode, tasks};

use crate::solid::Solid;
use crate::space::Space;

/// A closed, oriented manifold, with triangles counter-clockwise from outside. Gaps in the scan are
/// covered. There may be several parts, and there is none if the `mesh` has no cells.
pub fn closed(mesh: &Triangulation3, control: Control) -> Result<Vec<[u32; 3]>, Stop> {
    default_float_mode!(closed(mesh, control));
    closed_in(&Space::new(mesh, control)?)
}

/// An oriented manifold with a rim: gaps that are several times as wide as the points' spacing stay
/// open, and the points may be of a sheet.
pub fn open(mesh: &Triangulation3, control: Control) -> Result<Vec<[u32; 3]>, Stop> {
    default_float_mode!(open(mesh, control));
    let space = Space::new(mesh, control)?;
    open::grow(&space, closed_in(&space)?)
}

fn closed_in(space: &Space) -> Result<Vec<[u32; 3]>, Stop> {
    // The labels leave threads idle.
    let (labels, homes) =
        tasks::join(|| sides::label(space), || space.mesh.vertex_cells_with(space.control));
    Solid::new(space, labels?, homes?)?.skin()
}

//! The handle of a result.

use delone::{Stop, Triangulation2, Triangulation3};
use delone_control::memory::{with_room, zeroed};
use delone_meshing::space;

use crate::diagram::Diagram;
use crate::pointers;

/// Triangles, tetrahedra or Voronoi cells. It never changes, and needs nothing that it was made from.
pub struct Mesh(pub(crate) Kind);

// The header lets threads share a mesh, and raw pointers would hide a change that broke that.
const _: fn(&Mesh) -> &(dyn Send + Sync) = |mesh| mesh;

/// Every array is complete, so that reading one cannot fail.
pub(crate) enum Kind {
    Triangles(Triangulation2),
    Tetrahedra(Triangulation3),
    Plane {
        mesh: Box<delone_meshing::Mesh>,
        missed: Vec<u32>,
        unused: Vec<u32>,
    },
    Solid {
        mesh: space::Mesh,
        faces: Vec<[u32; 3]>,
        markers: Vec<i32>,
        missed: Vec<u32>,
        unused: Vec<u32>,
    },
    Voronoi(Diagram),
}

impl Kind {
    pub fn plane(mesh: delone_meshing::Mesh) -> Result<Self, Stop> {
        let quality = mesh.quality();
        let missed = sorted([&quality.shielded_cells[..], &quality.unresolved_cells].concat());
        let unused = unused(mesh.points().len(), mesh.cells().as_flattened(), mesh.duplicates())?;
        Ok(Self::Plane { mesh: Box::new(mesh), missed, unused })
    }

    pub fn solid(mesh: space::Mesh) -> Result<Self, Stop> {
        let count = mesh.faces().len();
        let mut lists = (with_room(count)?, with_room(count)?);
        lists.extend(mesh.faces().iter().map(|face| (face.corners, face.marker)));
        let missed = sorted(mesh.misses().iter().map(|miss| miss.cell).collect());
        let unused = unused(mesh.points().len(), mesh.cells().as_flattened(), mesh.duplicates())?;
        Ok(Self::Solid { mesh, faces: lists.0, markers: lists.1, missed, unused })
    }

    pub fn points(&self) -> (&[f64], usize) {
        match self {
            Self::Triangles(mesh) => flat(mesh.points()),
            Self::Tetrahedra(mesh) => flat(mesh.points()),
            Self::Plane { mesh, .. } => flat(mesh.points()),
            Self::Solid { mesh, .. } => flat(mesh.points()),
            Self::Voronoi(cells) => (&cells.vertices, cells.vertices.len() / cells.dimension),
        }
    }
}

/// The numbers of some rows, and how many rows they are.
pub(crate) fn flat<T, const N: usize>(rows: &[[T; N]]) -> (&[T], usize) {
    (rows.as_flattened(), rows.len())
}

fn unused(points: usize, corners: &[u32], duplicates: &[[u32; 2]]) -> Result<Vec<u32>, Stop> {
    let mut is_listed: Vec<bool> = zeroed(points)?;
    let listed = corners.iter().chain(duplicates.iter().map(|pair| &pair[0]));
    listed.for_each(|&point| is_listed[point as usize] = true);
    let mut unused = with_room(is_listed.iter().filter(|&&it| !it).count())?;
    unused.extend((0..points as u32).filter(|&point| !is_listed[point as usize]));
    Ok(unused)
}

fn sorted(mut cells: Vec<u32>) -> Vec<u32> {
    cells.sort_unstable();
    cells.dedup();
    cells
}

/// Frees a mesh with its arrays. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_mesh_free(mesh: *mut Mesh) {
    // SAFETY: the header's contract.
    unsafe { pointers::free(mesh) }
}

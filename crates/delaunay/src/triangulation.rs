//! A mesh together with its points.

use std::ops::Deref;

use delone_control::{Control, Stop};
use delone_topology::{Topology, VertexId};

use crate::mesh::Mesh;
use crate::stats::StageCounts;

/// A Delaunay or regular triangulation: points with `D` coordinates, and the [`Mesh`] over them, to
/// which it dereferences. `N` is `D + 1`.
#[derive(Clone, Debug)]
pub struct Triangulation<const D: usize, const N: usize> {
    pub(crate) points: Vec<[f64; D]>,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) mesh: Mesh<N>,
}

/// Triangles in the plane.
pub type Triangulation2 = Triangulation<2, 3>;

/// Tetrahedra in space.
pub type Triangulation3 = Triangulation<3, 4>;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// The input points, in their order, bit for bit, and then any inserted ones.
    pub fn points(&self) -> &[[f64; D]] {
        &self.points
    }

    /// The weight of each point, in a regular triangulation.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The convex hull, for code that serves both dimensions. Edges run counter-clockwise, in
    /// order; triangles run counter-clockwise as seen from outside.
    pub fn hull(&self) -> &[[u32; D]] {
        self.mesh.hull_faces()
    }

    /// [`hull`](Self::hull), if there is room to list the largest that these points could have.
    #[doc(hidden)]
    pub fn hull_with(&self, control: Control) -> Result<&[[u32; D]], Stop> {
        if self.mesh.hull.get().is_none() {
            control.afford(0, 3 * (D - 1) * self.vertex_count() * size_of::<[u32; D]>())?;
        }
        Ok(self.hull())
    }

    /// The points that are not removed.
    pub(crate) fn present(&self) -> impl Iterator<Item = VertexId> {
        all_but(self.points.len(), self.removed())
    }

    #[doc(hidden)]
    pub fn into_parts(self) -> Parts<D, N> {
        let Mesh { topology, duplicates, stage_counts, .. } = self.mesh;
        Parts { points: self.points, topology, duplicates, stage_counts }
    }
}

/// What a constrained mesh is made from.
#[allow(missing_docs)]
pub struct Parts<const D: usize, const N: usize> {
    pub points: Vec<[f64; D]>,
    pub topology: Topology<N>,
    pub duplicates: Vec<[u32; 2]>,
    pub stage_counts: Option<StageCounts>,
}

/// The points below `count` that are not in a `sorted` list.
pub(crate) fn all_but(count: usize, sorted: &[u32]) -> impl Iterator<Item = VertexId> {
    let mut skipped = sorted.iter().peekable();
    (0..count as u32).filter(move |point| skipped.next_if_eq(&point).is_none()).map(VertexId)
}

impl<const D: usize, const N: usize> Deref for Triangulation<D, N> {
    type Target = Mesh<N>;

    fn deref(&self) -> &Mesh<N> {
        &self.mesh
    }
}

//! A mesh together with its points.

use std::borrow::Cow;
use std::ops::Deref;

use crate::query::View;
use crate::{Defect, Mesh};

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

    /// Checks the cells as [`verify`](crate::verify()) does, and their neighbours too.
    /// [Removed](Mesh::removed) points must be in no cell, and count for nothing else.
    ///
    /// # Errors
    ///
    /// A defect, of which exact kernels leave none.
    pub fn verify(&self) -> Result<(), Defect> {
        let (mut points, mut weights) = (Cow::from(&self.points), self.weights().map(Cow::from));
        if !self.removed().is_empty() {
            let corners = self.cells().as_flattened();
            if let Some(k) = corners.iter().position(|v| self.removed().binary_search(v).is_ok()) {
                return Err(Defect::NoSuchPoint { cell: k / N, point: corners[k] as usize });
            }
            // As duplicates of one point, removed ones ask nothing of the cells.
            let twin = self.present().next().unwrap_or(0) as usize;
            for &point in self.removed() {
                points.to_mut()[point as usize] = points[twin];
                weights.iter_mut().for_each(|all| all.to_mut()[point as usize] = all[twin]);
            }
        }
        crate::verify::check(&points, weights.as_deref(), self.cells(), Some(self.neighbors()))
    }

    pub(crate) fn view(&self) -> View<'_, D, N> {
        View { points: &self.points, weights: self.weights(), mesh: &self.mesh }
    }
}

impl<const D: usize, const N: usize> Deref for Triangulation<D, N> {
    type Target = Mesh<N>;

    fn deref(&self) -> &Mesh<N> {
        &self.mesh
    }
}

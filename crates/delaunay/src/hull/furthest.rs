//! The furthest-site Delaunay triangulation: the upper side of the hull of the lifted points.
//!
//! A ghost far below closes that hull, so its faces are the cells and the ghost cells of a mesh.

use std::array::from_fn;

use delone_control::{Control, default_float_mode};
use delone_predicates::Sign;
use delone_topology::{Geometry, Plain, break_tie, orientation};

use super::convex;
use super::error::HullError;
use super::quickhull::{Space, kept, lot, simplex, wrap};

const GHOST: u32 = u32::MAX;

/// The cells whose circumspheres hold all points. They fill the convex hull, and their corners are
/// its extreme points. `N` is `D + 1`.
#[derive(Clone, Debug)]
pub struct FurthestSites<const N: usize> {
    cells: Vec<[u32; N]>,
    neighbors: Vec<[u32; N]>,
}

impl<const N: usize> FurthestSites<N> {
    /// Triangulates `points`. Ties are broken by coordinates, and of equal points the first counts.
    ///
    /// ```
    /// let points = [[0.0, 0.0], [4.0, 0.0], [1.0, 1.0], [0.0, 4.0]];
    /// assert_eq!(delone::FurthestSites::<3>::new(&points)?.cells().len(), 1);
    /// # Ok::<(), delone::HullError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Hull::convex`](crate::Hull::convex).
    pub fn new<const D: usize>(points: &[[f64; D]]) -> Result<Self, HullError> {
        Self::new_with(points, Control::new())
    }

    /// [`new`](Self::new), under `control`.
    pub fn new_with<const D: usize>(
        points: &[[f64; D]],
        control: Control,
    ) -> Result<Self, HullError> {
        const { assert!(N == D + 1, "a cell has one more corner than a point has coordinates") };
        default_float_mode!(Self::new_with(points, control));
        let (_, extreme) = convex::faces(points, control)?;
        let corners = simplex(points, &extreme)?;
        let mut first: [u32; N] = from_fn(|k| corners[k]);
        if orientation(&first.map(|corner| points[corner as usize])) == Sign::Negative {
            first.swap(0, 1);
        }
        let (all, across) = wrap(&Lifted { points, first }, (first, GHOST), extreme, control)?;
        let is_finite = |cell: usize| !all[cell].contains(&GHOST);
        let (cells, neighbors) = kept(all.len(), is_finite, |cell| (all[cell], across[cell]))?;
        Ok(Self { cells, neighbors })
    }

    /// As [`Mesh::cells`](crate::Mesh::cells).
    pub fn cells(&self) -> &[[u32; N]] {
        &self.cells
    }

    /// As [`Mesh::neighbors`](crate::Mesh::neighbors).
    pub fn neighbors(&self) -> &[[u32; N]] {
        &self.neighbors
    }
}

struct Lifted<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    /// Any cell that is not flat.
    first: [u32; N],
}

impl<const D: usize, const N: usize> Lifted<'_, D, N> {
    fn is_outside(&self, cell: &[[f64; D]; N], point: [f64; D]) -> bool {
        let plain = Plain(self.points);
        match plain.in_sphere(cell, point) {
            Sign::Zero => {
                !break_tie(cell, point, |a, b| Geometry::<N>::compare(plain, a, b), orientation)
            }
            sign => sign == Sign::Negative,
        }
    }
}

impl<const D: usize, const N: usize> Space<N> for Lifted<'_, D, N> {
    fn sees(&self, face: [u32; N], point: u32) -> bool {
        let with = |other| face.map(|k| self.points[if k == GHOST { other } else { k } as usize]);
        let at = self.points[point as usize];
        if !face.contains(&GHOST) {
            return self.is_outside(&with(point), at);
        }
        match orientation(&with(point)) {
            // In the plane of a side, every sphere through its corners gives the same answer.
            Sign::Zero => self.first.map(with).into_iter().any(|mut cell| {
                cell.swap(0, 1);
                orientation(&cell) == Sign::Positive && self.is_outside(&cell, at)
            }),
            sign => sign == Sign::Positive,
        }
    }

    fn choose(&self, _: [u32; N], points: &[u32]) -> u32 {
        points.iter().copied().max_by_key(|&point| lot(self.points, point)).unwrap_or(points[0])
    }
}

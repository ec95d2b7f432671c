//! Moving about in a finished mesh: walks toward a point, and turns around a vertex or an edge.

use std::array::from_fn;

use delone_predicates::{Sign, incircle, insphere, power2d, power3d};

use crate::geometry::{IndexSet, cast, is_finite, orientation, side};
use crate::oracle::break_tie;
use crate::order::scramble;
use crate::site::Site;
use crate::{Mesh, NO_CELL};

/// A mesh and its points.
#[derive(Clone, Copy)]
pub(crate) struct View<'a, const D: usize, const N: usize> {
    pub points: &'a [[f64; D]],
    pub weights: Option<&'a [f64]>,
    pub mesh: &'a Mesh<N>,
}

/// Where a walk ended.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub cell: u32,
    /// A bit for each corner of the smallest face of `cell` that holds the point.
    pub support: u8,
    /// If none does, the corner opposite a hull face that the point is strictly beyond.
    pub exit: Option<u8>,
}

impl Found {
    pub fn rests_on(self, corner: usize) -> bool {
        self.support >> corner & 1 == 1
    }
}

impl<const D: usize, const N: usize> View<'_, D, N> {
    #[inline(always)]
    pub fn corners(self, cell: u32) -> [[f64; D]; N] {
        let cell = &self.mesh.cells[cell as usize];
        from_fn(|corner| self.points[cell[corner] as usize])
    }

    #[inline(always)]
    pub fn weighted(self, point: u32) -> ([f64; D], f64) {
        (self.points[point as usize], self.weights.map_or(0.0, |weights| weights[point as usize]))
    }

    /// `None` without cells, or for a point that is not finite.
    pub fn find(self, point: [f64; D]) -> Option<Found> {
        (is_finite(&point) && !self.mesh.cells.is_empty())
            .then(|| self.walk(self.start(point), point))
    }

    /// Crosses any face that `point` is beyond, until there is none.
    #[inline]
    pub fn walk(self, mut cell: u32, point: [f64; D]) -> Found {
        let mut steps = 0_u64;
        loop {
            steps += 1;
            // Only a mesh from an inexact kernel has cycles, and chance leads out of them.
            let takes_last = steps > 256 && scramble(steps) >> 63 == 1;
            let (corners, mut support, mut beyond) = (self.corners(cell), 0, 0_u32);
            for corner in 0..N {
                let side = side(&corners, corner, point);
                support |= u8::from(side == Sign::Positive) << corner;
                beyond |= u32::from(side == Sign::Negative) << corner;
                // In the plane, asking on costs less than guessing wrong where to stop.
                if D == 3 && beyond != 0 && !takes_last {
                    break;
                }
            }
            if beyond == 0 {
                return Found { cell, support, exit: None };
            }
            let exit = if takes_last { beyond.ilog2() } else { beyond.trailing_zeros() };
            match self.mesh.neighbors[cell as usize][exit as usize] {
                NO_CELL => return Found { cell, support: 0, exit: Some(exit as u8) },
                next => cell = next,
            }
        }
    }

    /// Lists the cells that share with `cell` the corners in the bit set `support`.
    pub fn around(self, cell: u32, support: u8, cells: &mut IndexSet) {
        let first = self.mesh.cells[cell as usize];
        let shared: [u32; N] = from_fn(|k| if support >> k & 1 == 1 { first[k] } else { u32::MAX });
        cells.clear();
        cells.insert(cell);
        let mut done = 0;
        while let Some(&cell) = cells.get(done) {
            done += 1;
            let cell = cell as usize;
            for (vertex, next) in self.mesh.cells[cell].iter().zip(self.mesh.neighbors[cell]) {
                if next != NO_CELL && !shared.contains(vertex) {
                    cells.insert(next);
                }
            }
        }
    }

    /// Lists the cells at `point`.
    pub fn star(self, point: u32, cells: &mut IndexSet) {
        match self.vertex_cells().get(point as usize) {
            None | Some(&NO_CELL) => cells.clear(),
            Some(&cell) => self.around(cell, 1 << self.corner_of(cell, point), cells),
        }
    }

    /// Visits each neighbour of `vertex`, a corner of `cell`, once, with a cell that has both.
    #[inline]
    pub fn for_each_neighbor(
        self,
        (vertex, cell): (u32, u32),
        [cells, seen]: &mut [IndexSet; 2],
        mut visit: impl FnMut(u32, u32),
    ) {
        if D == 3 {
            self.around(cell, 1 << self.corner_of(cell, vertex), cells);
            seen.clear();
            seen.insert(vertex);
            for &cell in cells.iter() {
                let corners = self.mesh.cells[cell as usize];
                corners.into_iter().filter(|&v| seen.insert(v)).for_each(|v| visit(v, cell));
            }
            return;
        }
        // Counter-clockwise, and from a hull vertex the other way too.
        for (crossed, met) in [(1, 2), (2, 1)] {
            let mut here = cell;
            while here != NO_CELL {
                let corner = self.corner_of(here, vertex);
                visit(self.mesh.cells[here as usize][(corner + met) % 3], here);
                here = self.mesh.neighbors[here as usize][(corner + crossed) % 3];
                if here == cell {
                    return;
                }
            }
        }
    }

    /// Which corner of `cell` its `vertex` is.
    #[inline(always)]
    pub fn corner_of(self, cell: u32, vertex: u32) -> usize {
        let corners = &self.mesh.cells[cell as usize];
        (1..N).map(|corner| corner * usize::from(corners[corner] == vertex)).sum()
    }

    /// The corner of `cell` that is opposite its `neighbor`.
    pub fn corner_facing(self, cell: u32, neighbor: u32) -> usize {
        self.mesh.neighbors[cell as usize].iter().position(|&other| other == neighbor).unwrap_or(0)
    }

    /// Whether `point` is inside the sphere of `cell`, with ties broken as a build breaks them.
    pub fn encloses(self, cell: [u32; N], point: u32) -> bool {
        // Shewchuk's orientation in space is the mirror of a mesh's.
        let order =
            |k: usize| if k == N { point } else { cell[if D == 3 && k < 2 { 1 - k } else { k }] };
        let (at, weight) = (|k| self.weighted(order(k)).0, |k| self.weighted(order(k)).1);
        let (flat, solid) = (|k| cast(at(k)), |k| cast(at(k)));
        let sign = match (D, self.weights) {
            (2, None) => incircle(flat(0), flat(1), flat(2), flat(3)),
            (2, Some(_)) => power2d(from_fn(flat), from_fn(weight)),
            (_, None) => insphere(solid(0), solid(1), solid(2), solid(3), solid(4)),
            (_, Some(_)) => power3d(from_fn(solid), from_fn(weight)),
        };
        if sign != Sign::Zero {
            return sign == Sign::Positive;
        }
        let site = |index: u32| Site { at: self.points[index as usize], index, note: 0 };
        break_tie(&cell.map(site).each_ref(), &site(point), |cell| {
            orientation(&cell.map(|site| site.at))
        })
    }

    /// The same place in the lowest cell that holds it, whichever way the walk came. A vertex, with
    /// its many cells, is left as it is.
    pub fn settle(self, found: Found, scratch: &mut IndexSet) -> Found {
        if !(2..N as u32).contains(&found.support.count_ones()) {
            return found;
        }
        self.around(found.cell, found.support, scratch);
        let cell = scratch.iter().copied().min().unwrap_or(found.cell);
        let vertices = self.mesh.cells[found.cell as usize];
        let corners = (0..N).filter(|&k| found.rests_on(k));
        let support = corners.map(|k| 1 << self.corner_of(cell, vertices[k])).sum();
        Found { cell, support, exit: None }
    }
}

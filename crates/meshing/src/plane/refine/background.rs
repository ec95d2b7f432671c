//! A limit on the area for each cell of an earlier mesh, which holds for every cell that overlaps it.

use delone::internal::View;
use delone_predicates::{Sign, orient2d};
use delone_topology::{Cavity, CellId, Geometry, Plain};

use crate::plane::geometry::{Point, centroid};

pub(in crate::plane) struct Background<'a> {
    view: View<'a, 2, 3>,
    /// By cell.
    areas: &'a [f64],
    overlapped: Cavity<false>,
}

impl<'a> Background<'a> {
    pub fn new(view: View<'a, 2, 3>, areas: &'a [f64]) -> Self {
        Self { view, areas, overlapped: Cavity::default() }
    }

    /// The least limit among the cells that `triangle` overlaps, searched from the cell `near`.
    pub fn limit(&mut self, triangle: [Point; 3], near: u32) -> f64 {
        let View { points, topology, inside, .. } = self.view;
        let corners = |cell: CellId| Geometry::<3>::points(Plain(points), topology.corners(cell));
        let area = |cell: &CellId| self.areas.get(cell.index()).copied().unwrap_or(f64::INFINITY);
        let near = CellId(near.min(inside as u32 - 1));
        if corners(near) == triangle {
            return area(&near);
        }
        let overlaps = |cell: CellId| {
            !topology.is_ghost(cell)
                && !parts(corners(cell), triangle)
                && !parts(triangle, corners(cell))
        };
        self.overlapped.clear();
        let home = self.view.walk(near, centroid(triangle)).cell;
        _ = self.overlapped.grow(topology, home, overlaps, |_| false);
        self.overlapped.cells.iter().map(area).fold(f64::INFINITY, f64::min)
    }
}

/// Whether a side of `one` has none of `other` to its left. Triangles with insides apart have such
/// a side between them.
fn parts(one: [Point; 3], other: [Point; 3]) -> bool {
    (0..3).any(|k| {
        let (a, b) = (one[k], one[(k + 1) % 3]);
        other.iter().all(|&c| c == a || c == b || orient2d(a, b, c) != Sign::Positive)
    })
}

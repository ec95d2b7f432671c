//! A mesh with its points, as queries see it: finding one point, and naming where it is.

use delone_control::{Control, Stop, default_float_mode};
use delone_topology::{
    CellId, Found, Geometry, IdSet, NO_CELL, Plain, Topology, VertexId, Weighted, is_finite,
};

use crate::landmarks::Landmarks;
use crate::mesh::Mesh;
use crate::triangulation::Triangulation;

/// In place of a point's index, where there is no such point.
pub const NO_POINT: u32 = u32::MAX;

/// The smallest part of a mesh that holds a point. Vertices are listed in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Location {
    /// Strictly inside this cell.
    Cell(u32),
    /// Strictly inside the triangle with these vertices, in 3D.
    Face([u32; 3]),
    /// Strictly between these vertices.
    Edge([u32; 2]),
    /// At this vertex.
    Vertex(u32),
    /// In no cell: beyond the hull, or not finite, or the mesh has no cells.
    Outside,
}

/// Cells that fill the convex hull of their points.
#[derive(Clone, Copy)]
pub struct View<'a, const D: usize, const N: usize> {
    /// By vertex.
    pub points: &'a [[f64; D]],
    /// By vertex.
    pub weights: Option<&'a [f64]>,
    /// The cells.
    pub topology: &'a Topology<N>,
    /// The cells from this number on are outside the domain.
    pub inside: usize,
    /// Among the cells inside.
    pub landmarks: &'a Landmarks<N>,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    pub(crate) fn view(&self) -> View<'_, D, N> {
        View::of(&self.points, self.weights(), &self.mesh)
    }
}

impl<'a, const D: usize, const N: usize> View<'a, D, N> {
    pub(crate) fn of(
        points: &'a [[f64; D]],
        weights: Option<&'a [f64]>,
        mesh: &'a Mesh<N>,
    ) -> Self {
        let Mesh { topology, landmarks, .. } = mesh;
        Self { points, weights, topology, inside: topology.len(), landmarks }
    }

    /// The corners of each cell inside.
    #[inline(always)]
    pub(crate) fn cells(self) -> &'a [[u32; N]] {
        &self.topology.cells()[..self.inside]
    }

    #[inline(always)]
    pub(crate) fn corners(self, cell: CellId) -> [[f64; D]; N] {
        Geometry::<N>::points(Plain(self.points), self.topology.corners(cell))
    }

    #[inline(always)]
    pub(crate) fn weighted(self, point: VertexId) -> ([f64; D], f64) {
        Geometry::<N>::point(Weighted(self.points, self.weights), point)
    }

    /// Whether `point` is inside the sphere of `cell`, with ties broken as a build breaks them.
    pub(crate) fn encloses(self, cell: [VertexId; N], point: VertexId) -> bool {
        let corners = cell.map(|corner| self.weighted(corner));
        Weighted(self.points, self.weights).encloses(&corners, self.weighted(point))
    }

    /// For each point, a cell that it is a corner of, or `NO_CELL`.
    pub(crate) fn vertex_cells(self, control: Control) -> Result<&'a [u32], Stop> {
        self.topology.vertex_cells(self.points.len(), control)
    }

    /// A cell near `point`. There must be cells.
    pub fn start(self, point: [f64; D]) -> CellId {
        self.landmarks.near(self.points, self.cells(), point)
    }

    /// `None` without cells, or for a point that is not finite.
    pub fn find(self, point: [f64; D]) -> Option<Found> {
        (is_finite(&point) && self.inside > 0).then(|| self.walk(self.start(point), point))
    }

    /// Where `point` is. It has no support, and some exit, if it is outside the domain.
    #[inline]
    pub fn walk(self, start: CellId, point: [f64; D]) -> Found {
        let found = self.topology.walk(Plain(self.points), start, point);
        if found.cell.index() < self.inside { found } else { self.seen_from_inside(found) }
    }

    #[cold]
    fn seen_from_inside(self, found: Found) -> Found {
        let found = self.topology.settle(found, &mut IdSet::default());
        if found.cell.index() < self.inside {
            found
        } else {
            Found { support: 0, exit: Some(0), ..found }
        }
    }

    /// The same place in the lowest cell that holds it, whichever way the walk came. A vertex, with
    /// its many cells, is left as it is.
    #[inline]
    pub(crate) fn settle(self, found: Found, scratch: &mut IdSet<CellId>) -> Found {
        let is_shared = (2..N as u32).contains(&found.support.count_ones());
        if is_shared { self.topology.settle(found, scratch) } else { found }
    }

    /// The name of the place that was `found`.
    pub fn location(self, found: Found) -> Location {
        let count = found.support.count_ones() as usize;
        if count == N {
            return Location::Cell(found.cell.0);
        }
        let cell = self.topology.cells()[found.cell];
        let mut vertices: [u32; N] =
            std::array::from_fn(|k| if found.rests_on(k) { cell[k] } else { NO_POINT });
        vertices.sort_unstable();
        match vertices[..count] {
            [a] => Location::Vertex(a),
            [a, b] => Location::Edge([a, b]),
            [a, b, c] => Location::Face([a, b, c]),
            _ => Location::Outside,
        }
    }

    /// Where `point` lies.
    pub fn locate(self, point: [f64; D]) -> Location {
        default_float_mode!(self.locate(point));
        self.find(point).map_or(Location::Outside, |found| self.location(found))
    }

    /// A cell that holds `point`, inside or on its boundary.
    pub fn find_cell(self, point: [f64; D]) -> Option<u32> {
        default_float_mode!(self.find_cell(point));
        Some(self.holder(self.find(point)?, &mut IdSet::default())).filter(|&cell| cell != NO_CELL)
    }

    pub(crate) fn holder(self, found: Found, scratch: &mut IdSet<CellId>) -> u32 {
        match self.location(found) {
            Location::Outside => NO_CELL,
            Location::Vertex(vertex) => {
                let listed = Control::heedless(|c| self.vertex_cells(c))[vertex as usize];
                let is_inside = (listed as usize) < self.inside;
                if is_inside { listed } else { self.topology.settle(found, scratch).cell.0 }
            }
            _ => self.settle(found, scratch).cell.0,
        }
    }
}

//! Taking out a vertex of few neighbors, by filling the hole that its cells leave.

use std::hint::select_unpredictable;

use delone_predicates::Sign;

use crate::geometry::Geometry;
use crate::ids::{CellId, FaceId, VertexId};
use crate::topology::{Link, Topology};

/// Filling takes time that is quadratic in the neighbors, and keeps them on the stack.
const MOST: usize = 16;

/// The places on the rim of a triangle's corners, in their order there.
type Triangle = [u8; 3];

/// The cells around a vertex, and the triangles that would take their place.
pub struct Hole {
    vertex: VertexId,
    degree: usize,
    rim: [FaceId; MOST],
    vertices: [VertexId; MOST],
    triangles: [Triangle; MOST],
}

impl Hole {
    /// The cells. All but the last two get the triangles.
    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        self.rim[..self.degree].iter().map(|side| side.cell())
    }

    /// Counter-clockwise.
    pub fn triangles(&self) -> impl Iterator<Item = [VertexId; 3]> {
        self.triangles[..self.degree - 2].iter().map(|it| it.map(|k| self.vertices[usize::from(k)]))
    }
}

impl Topology<3> {
    /// Takes `vertex` out of a Delaunay triangulation without ghosts, and returns a cell where it
    /// was. `None`, with nothing changed, if it has no [`hole`](Self::hole).
    pub fn remove_inner_vertex<G: Geometry<3>>(
        &mut self,
        geometry: G,
        vertex: VertexId,
    ) -> Option<CellId> {
        let hole = self.hole(geometry, vertex)?;
        let [a, b] = self.fill(&hole);
        self.drop_cell(a.max(b));
        self.drop_cell(a.min(b));
        self.cell_at(hole.vertices[0])
    }

    /// What taking out `vertex` would do. `None` if its edges are many, or any is constrained or on
    /// the boundary, or the cells around it are too far from Delaunay.
    #[inline]
    pub fn hole<G: Geometry<3>>(&self, geometry: G, vertex: VertexId) -> Option<Hole> {
        let first = self.opposite(self.cell_at(vertex)?, vertex);
        let (mut rim, mut vertices) = ([first; MOST], [vertex; MOST]);
        let (mut points, mut side, mut degree) = ([geometry.point(vertex); MOST], first, 0);
        while degree == 0 || side != first {
            *rim.get_mut(degree)? = side;
            vertices[degree] = self.apex(side.next());
            points[degree] = geometry.point(vertices[degree]);
            side = self.opposite(self.open_neighbor(side.next())?, vertex);
            degree += 1;
        }
        Some(Hole { vertex, degree, rim, vertices, triangles: wrap(geometry, &points[..degree])? })
    }

    /// Takes the vertex out, and returns the two cells that nothing links to any more.
    #[inline]
    pub fn fill(
        &mut self,
        &Hole { vertex, degree, ref rim, ref vertices, ref triangles }: &Hole,
    ) -> [CellId; 2] {
        let mut links = [Link::Border; MOST];
        (0..degree).for_each(|k| links[k] = self.link(rim[k]));
        // What lies across the base of the next triangle whose lowest place is k.
        let mut bases = [links[degree - 1]; MOST];
        for (side, triangle) in rim.iter().zip(&triangles[..degree - 2]) {
            let (cell, [low, apex, high]) = (side.cell(), triangle.map(usize::from));
            self.set_corners(cell, [vertices[apex], vertices[high], vertices[low]]);
            self.attach(cell.face(0), bases[low]);
            for (from, to, side) in [(low, apex, cell.face(1)), (apex, high, cell.face(2))] {
                bases[from] = Link::Open(side);
                if to == from + 1 {
                    self.attach(side, links[from]);
                }
            }
        }
        self.uproot(vertex);
        [rim[degree - 2], rim[degree - 1]].map(FaceId::cell)
    }
}

/// Gift wrapping of a counter-clockwise `rim`: of the points left of each base, the one whose circle
/// holds no other. Every triangle is positive, and comes before those beyond its other two sides.
#[inline]
fn wrap<G: Geometry<3>>(geometry: G, rim: &[G::Point]) -> Option<[Triangle; MOST]> {
    let (mut triangles, mut count) = ([[0; 3]; MOST], 1);
    triangles[0][2] = rim.len() as u8 - 1;
    for next in 0..rim.len() - 2 {
        let [low, _, high] = triangles[next].map(usize::from);
        let cell = |apex: usize| [rim[low], rim[apex], rim[high]];
        let is_left = |apex: usize| geometry.orientation(&cell(apex)) == Sign::Positive;
        let first = (low + 1..high).find(|&apex| is_left(apex))?;
        let apex = (first + 1..high).fold(first, |best, other| {
            let is_better = is_left(other) & geometry.encloses(&cell(best), rim[other]);
            select_unpredictable(is_better, other, best)
        });
        triangles[next][1] = apex as u8;
        for (from, to) in [(low, apex), (apex, high)] {
            triangles[count] = [from as u8, 0, to as u8];
            count += usize::from(to > from + 1);
        }
    }
    Some(triangles)
}

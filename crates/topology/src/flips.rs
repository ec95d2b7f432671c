//! Flips and splits of triangles, and Lawson's flipping back to the constrained Delaunay triangulation.

use std::ops::Range;

use delone_control::{CHUNK, tasks};
use delone_predicates::Sign;

use crate::geometry::Geometry;
use crate::ids::{CellId, ConstraintId, FaceId, VertexId};
use crate::topology::{Link, Topology};

const GHOST: VertexId = VertexId::GHOST;

impl Topology<3> {
    /// Flips an open edge, and returns the two half-edges that then face its old apex.
    ///
    /// ```text
    ///     p            p
    ///    / \          /|\
    ///   a---b   →    a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    pub fn flip(&mut self, side: FaceId) -> [FaceId; 2] {
        let twin = self.twin(side);
        let ([a, b], p, q) = (self.ends(side), self.apex(side), self.apex(twin));
        let (bp, pa) = (self.link(side.next()), self.link(side.previous()));
        let (aq, qb) = (self.link(twin.next()), self.link(twin.previous()));
        let (left, right) = (side.cell(), twin.cell());
        self.set_corners(left, [p, a, q]);
        self.set_corners(right, [p, q, b]);
        self.attach(left.face(0), aq);
        self.attach(left.face(1), Link::Open(right.face(2)));
        self.attach(left.face(2), pa);
        self.attach(right.face(0), qb);
        self.attach(right.face(1), bp);
        [left.face(0), right.face(0)]
    }

    /// Flips from `suspects` outward until every open edge is locally Delaunay and the hull is
    /// convex.
    pub fn legalize(
        &mut self,
        geometry: impl Geometry<3>,
        suspects: impl IntoIterator<Item = FaceId>,
    ) {
        self.suspects.extend(suspects);
        while let Some(side) = self.suspects.pop() {
            if self.is_illegal(geometry, side) {
                let [left, right] = self.flip(side);
                self.suspects.extend([left.previous(), right.next(), left, right]);
            }
        }
    }

    /// [`legalize`](Self::legalize) from the `rim` of a vertex that was just put into a Delaunay
    /// triangulation. Only the edges that face it can be illegal.
    pub fn legalize_rim(
        &mut self,
        geometry: impl Geometry<3>,
        rim: impl IntoIterator<Item = FaceId>,
    ) {
        self.suspects.extend(rim);
        while let Some(side) = self.suspects.pop() {
            if self.is_illegal(geometry, side) {
                let rim = self.flip(side);
                self.suspects.extend(rim);
            }
        }
    }

    /// Whether every open edge is locally Delaunay and, with ghosts, the hull convex.
    pub fn is_legal(&self, geometry: impl Geometry<3> + Sync) -> bool {
        let is_legal = |cells: Range<usize>| {
            // The edges to test are listed first, without a branch that would be a coin toss.
            let (mut sides, mut count) = (vec![FaceId::NONE; 3 * cells.len()], 0);
            for cell in cells.map(|cell| CellId(cell as u32)) {
                for side in cell.faces::<3>() {
                    sides[count] = side;
                    count += usize::from(self.links[cell][side.corner()] < cell.0);
                }
            }
            !sides[..count].iter().any(|&side| self.is_illegal(geometry, side))
        };
        !tasks::map(tasks::ranges(self.len(), CHUNK), is_legal).contains(&false)
    }

    #[inline(always)]
    fn is_illegal(&self, geometry: impl Geometry<3>, side: FaceId) -> bool {
        let Some(other) = self.open_neighbor(side) else { return false };
        let ([a, b], p, [u, v, w]) = (self.ends(side), self.apex(side), self.corners(other));
        let q = VertexId(u.0 ^ v.0 ^ w.0 ^ a.0 ^ b.0);
        match (a, b) {
            _ if p == GHOST || q == GHOST => false,
            (_, GHOST) => turn(geometry, [p, a, q]) == Sign::Positive,
            (GHOST, _) => turn(geometry, [q, b, p]) == Sign::Positive,
            _ => geometry.encloses(&geometry.points([p, a, b]), geometry.point(q)),
        }
    }

    /// Splits `cell` in three at `vertex`, and returns the half-edges that face it.
    pub fn split_cell(&mut self, cell: CellId, vertex: VertexId) -> [FaceId; 3] {
        let rim = cell.faces::<3>().map(|side| (self.ends(side), self.link(side)));
        let cells = [cell, self.add_cell(cell), self.add_cell(cell)];
        self.fan(vertex, &rim, &cells);
        cells.map(|cell| cell.face(0))
    }

    /// Fills a closed `rim`, given counter-clockwise by ends and links, with `cells` around `vertex`.
    #[inline]
    pub fn fan(&mut self, vertex: VertexId, rim: &[([VertexId; 2], Link)], cells: &[CellId]) {
        let mut before = cells[cells.len() - 1];
        for (&([from, to], link), &cell) in rim.iter().zip(cells) {
            self.set_corners(cell, [vertex, from, to]);
            self.attach(cell.face(0), link);
            self.attach(cell.face(2), Link::Open(before.face(1)));
            before = cell;
        }
    }

    /// Splits a constraint and its cells at `vertex`, and returns the cells at it. The constraint
    /// keeps the start of its side 0, and the rest is a new one.
    pub fn split_constraint(
        &mut self,
        id: ConstraintId,
        vertex: VertexId,
    ) -> impl Iterator<Item = CellId> + use<> {
        let old = self.constraints[id];
        let halves = [id, self.add_constraint(old.label)];
        let mut cells = [None; 2];
        for (side, base) in (0_u8..).zip(old.sides).filter(|&(_, base)| base != FaceId::NONE) {
            let ([from, to], apex) = (self.ends(base), self.apex(base));
            let (after, before) = (self.link(base.next()), self.link(base.previous()));
            let (first, second) = (base.cell(), self.add_cell(base.cell()));
            self.set_corners(first, [vertex, apex, from]);
            self.set_corners(second, [vertex, to, apex]);
            self.attach(first.face(0), before);
            self.attach(first.face(1), Link::Constrained(halves[usize::from(side)], side));
            self.attach(first.face(2), Link::Open(second.face(1)));
            self.attach(second.face(0), after);
            self.attach(second.face(2), Link::Constrained(halves[usize::from(side ^ 1)], side));
            cells[usize::from(side)] = Some([first, second]);
        }
        cells.into_iter().flatten().flatten()
    }

    /// Splits the edge of `side`, constrained or not, at `vertex`. It has two cells. Returns the
    /// half-edges that face it.
    pub fn split_edge(
        &mut self,
        side: FaceId,
        vertex: VertexId,
    ) -> impl Iterator<Item = FaceId> + use<> {
        let count = self.constraints.len();
        let id = self.constrain(side, 0);
        let cells = self.split_constraint(id, vertex);
        if id.index() == count {
            self.release(id);
            self.release(ConstraintId(id.0 + 1));
            self.constraints.truncate(count);
        }
        cells.map(|cell| cell.face(0))
    }

    /// Takes out `vertex`, at which no constraint ends, from a closed topology whose other vertices
    /// are not all on one line.
    ///
    /// Flips cut ears off its star until it has three neighbors or, on the hull, until the others
    /// are convex. Then it merges into a neighbor, which on the hull is the ghost.
    pub fn remove_vertex(&mut self, geometry: impl Geometry<3>, vertex: VertexId) {
        let ring: Vec<FaceId> = self.ring(vertex).collect();
        let mut cells: Vec<CellId> = ring.iter().map(|side| side.cell()).collect();
        let (mut side, mut degree, mut misses) = (ring[0], ring.len(), 0);
        while degree > 3 && misses < degree {
            let ([a, b], c) = (self.ends(side), self.ends(self.turned(side))[1]);
            // A flat cell at `vertex` does no harm, since it is about to go.
            let is_ear = ![a, b, c].contains(&GHOST)
                && turn(geometry, [a, b, c]) == Sign::Positive
                && turn(geometry, [vertex, a, c]) != Sign::Negative;
            misses += 1;
            if is_ear {
                side = self.flip(side.next())[1].previous();
                (degree, misses) = (degree - 1, 0);
            }
            side = self.turned(side);
        }
        let ring: Vec<FaceId> = self.ring(vertex).collect();
        let first = *ring.iter().find(|&&side| self.ends(side)[1] == GHOST).unwrap_or(&ring[0]);
        let (gone, into) = ([first, self.turned(first)], self.ends(first)[1]);
        let star: Vec<CellId> = ring.iter().map(|side| side.cell()).collect();
        let spokes = [gone[0].previous(), gone[1].next()].map(|spoke| self.twin(spoke));
        let links = gone.map(|side| self.link(side));
        spokes.into_iter().zip(links).for_each(|(spoke, link)| self.attach(spoke, link));
        let mut gone = gone.map(FaceId::cell);
        let kept: Vec<CellId> = star.into_iter().filter(|cell| !gone.contains(cell)).collect();
        self.rename(&kept, vertex, into);
        cells.retain(|cell| !gone.contains(cell));
        self.legalize(geometry, cells.into_iter().flat_map(CellId::faces::<3>));
        gone.sort_unstable();
        gone.into_iter().rev().for_each(|cell| _ = self.drop_cell(cell));
    }
}

#[inline]
fn turn(geometry: impl Geometry<3>, vertices: [VertexId; 3]) -> Sign {
    geometry.orientation(&geometry.points(vertices))
}

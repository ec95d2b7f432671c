//! Flips and splits, and Lawson's flipping back to the constrained Delaunay triangulation.

use super::{Edge, GHOST, Link, NONE, Topology, cell_of, edge, edges, next, previous};
use crate::geometry::{encloses, is_left};

impl Topology {
    /// Flips an open edge, and returns the two half-edges that then face its old apex.
    ///
    /// ```text
    ///     p            p
    ///    / \          /|\
    ///   a---b   →    a | b
    ///    \ /          \|/
    ///     q            q
    /// ```
    pub fn flip(&mut self, side: Edge) -> [Edge; 2] {
        let twin = self.twin(side);
        let ([a, b], p, q) = (self.ends(side), self.apex(side), self.apex(twin));
        let [bp, pa, aq, qb] =
            [next(side), previous(side), next(twin), previous(twin)].map(|side| self.link(side));
        let (left, right) = (cell_of(side), cell_of(twin));
        self.set_corners(left, [p, a, q]);
        self.set_corners(right, [p, q, b]);
        self.attach(edge(left, 0), aq);
        self.attach(edge(left, 1), Link::to(edge(right, 2)));
        self.attach(edge(left, 2), pa);
        self.attach(edge(right, 0), qb);
        self.attach(edge(right, 1), bp);
        [edge(left, 0), edge(right, 0)]
    }

    /// Flips from `suspects` outward until every open edge is locally Delaunay and the hull is
    /// convex, and tells `changed` each cell that it rewrites.
    pub fn legalize(
        &mut self,
        suspects: impl IntoIterator<Item = Edge>,
        mut changed: impl FnMut(u32),
    ) {
        self.unchecked.extend(suspects);
        while let Some(side) = self.unchecked.pop() {
            if self.is_illegal(side) {
                let [left, right] = self.flip(side);
                self.unchecked.extend([previous(left), next(right), left, right]);
                changed(cell_of(left));
                changed(cell_of(right));
            }
        }
    }

    fn is_illegal(&self, side: Edge) -> bool {
        let Some(twin) = self.link(side).open() else { return false };
        let ([a, b], p, q) = (self.ends(side), self.apex(side), self.apex(twin));
        let at = |vertex| self.point(vertex);
        match (a, b) {
            _ if p == GHOST || q == GHOST => false,
            (_, GHOST) => is_left(at(p), at(a), at(q)),
            (GHOST, _) => is_left(at(q), at(b), at(p)),
            _ => encloses([at(p), at(a), at(b)], at(q)),
        }
    }

    /// Splits `cell` in three at `vertex`, and returns the half-edges that face it.
    pub fn split_cell(&mut self, cell: u32, vertex: u32) -> [Edge; 3] {
        let rim = edges(cell).map(|side| (self.ends(side), self.link(side)));
        let cells = [cell, self.add_cell(), self.add_cell()];
        self.fan(vertex, &rim, &cells);
        cells.map(|cell| edge(cell, 0))
    }

    /// Fills a closed `rim`, given counter-clockwise by ends and links, with `cells` around `vertex`.
    #[inline]
    pub fn fan(&mut self, vertex: u32, rim: &[([u32; 2], Link)], cells: &[u32]) {
        let mut before = cells[cells.len() - 1];
        for (&([from, to], link), &cell) in rim.iter().zip(cells) {
            self.set_corners(cell, [vertex, from, to]);
            self.attach(edge(cell, 0), link);
            self.attach(edge(cell, 2), Link::to(edge(before, 1)));
            before = cell;
        }
    }

    /// Splits `wall` and its cells at `vertex`. A new wall and, for each side in turn, a new cell
    /// are appended. The old wall keeps the start of its side 0. Returns the cells at `vertex`.
    pub fn split_wall(&mut self, wall: u32, vertex: u32) -> impl Iterator<Item = u32> + use<> {
        let old = self.walls[wall as usize];
        let halves = [wall, self.add_wall(old.owners)];
        let mut cells = [NONE; 4];
        for (side, base) in old.sides.into_iter().enumerate().filter(|&(_, base)| base != NONE) {
            let ([from, to], apex) = (self.ends(base), self.apex(base));
            let (after, before) = (self.link(next(base)), self.link(previous(base)));
            let (first, second) = (cell_of(base), self.add_cell());
            self.set_corners(first, [vertex, apex, from]);
            self.set_corners(second, [vertex, to, apex]);
            self.attach(edge(first, 0), before);
            self.attach(edge(first, 1), Link::to_wall(halves[side], side));
            self.attach(edge(first, 2), Link::to(edge(second, 1)));
            self.attach(edge(second, 0), after);
            self.attach(edge(second, 2), Link::to_wall(halves[1 - side], side));
            cells[2 * side..][..2].copy_from_slice(&[first, second]);
        }
        cells.into_iter().filter(|&cell| cell != NONE)
    }

    /// Inserts `vertex`, which lies exactly on `side`.
    pub fn insert_on_edge(&mut self, side: Edge, vertex: u32) {
        let wall = self.raise_wall(side);
        let cells = self.split_wall(wall, vertex);
        if self.walls[wall as usize].owners == NONE {
            self.remove_wall(wall);
            self.remove_wall(wall + 1);
            self.walls.truncate(wall as usize);
        }
        self.legalize(cells.map(|cell| edge(cell, 0)), |_| ());
    }
}

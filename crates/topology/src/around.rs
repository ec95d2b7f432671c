//! Turning around a vertex or an edge.

use std::array::from_fn;

use crate::id_set::IdSet;
use crate::ids::{CellId, ConstraintId, FaceId, VertexId};
use crate::topology::Topology;

/// The sets that a turn works in, kept from one to the next.
#[derive(Default)]
pub struct Turn {
    /// The cells met.
    pub cells: IdSet<CellId>,
    seen: IdSet<VertexId>,
}

impl<const N: usize> Topology<N> {
    /// Lists the cells that share with `cell` the corners in the bit set `support`.
    #[inline]
    pub fn around(&self, cell: CellId, support: u8, cells: &mut IdSet<CellId>) {
        let first = self.corners(cell);
        let shared: [VertexId; N] =
            from_fn(|k| first[if support >> k & 1 == 1 { k } else { support.ilog2() as usize }]);
        cells.clear();
        cells.insert(cell);
        let mut done = 0;
        while let Some(&cell) = cells.get(done) {
            done += 1;
            for (corner, vertex) in self.corners(cell).iter().enumerate() {
                if !shared.contains(vertex)
                    && let Some(next) = self.neighbor(cell.face(corner))
                {
                    cells.insert(next);
                }
            }
        }
    }

    /// Lists the cells at `vertex`, of which `cell` is one.
    #[inline]
    pub fn star(&self, vertex: VertexId, cell: CellId, cells: &mut IdSet<CellId>) {
        self.around(cell, 1 << self.opposite(cell, vertex).corner(), cells);
    }

    /// Visits each neighbor of `vertex`, a corner of `cell`, once, with a cell that has both.
    #[inline]
    pub fn for_each_neighbor(
        &self,
        (vertex, cell): (VertexId, CellId),
        Turn { cells, seen }: &mut Turn,
        mut visit: impl FnMut(VertexId, CellId),
    ) {
        if N == 4 {
            cells.clear();
            cells.insert(cell);
            seen.clear();
            let others = self.corners(cell).into_iter().filter(|&other| other != vertex);
            others.filter(|&other| seen.insert(other)).for_each(|other| visit(other, cell));
            let mut done = 0;
            while let Some(&here) = cells.get(done) {
                done += 1;
                let own = self.opposite(here, vertex);
                for k in 0..3 {
                    // A cell has only one corner that the cell before it lacks.
                    if let Some(next) = self.neighbor(own.sibling::<N>(k))
                        && cells.insert(next)
                    {
                        let apex = self.apex(self.twin(own.sibling::<N>(k)));
                        if seen.insert(apex) {
                            visit(apex, next);
                        }
                    }
                }
            }
            return;
        }
        // Counter-clockwise, and from a vertex of the boundary the other way too.
        for (crossed, met) in [(1, 2), (2, 1)] {
            let mut next = Some(cell);
            while let Some(here) = next {
                let corner = self.opposite(here, vertex).corner();
                visit(self.apex(here.face((corner + met) % 3)), here);
                next = self.neighbor(here.face((corner + crossed) % 3));
                if next == Some(cell) {
                    return;
                }
            }
        }
    }

    /// Changes the `labels` that are `old` to `new`, from `start` as far as the constraints that `stop`.
    /// It works in `reached`, which is empty before and after.
    pub fn flood(
        &self,
        start: CellId,
        labels: &mut [u32],
        (old, new): (u32, u32),
        reached: &mut Vec<CellId>,
        stop: impl Fn(ConstraintId) -> bool,
    ) {
        let mut reach =
            |cell: CellId| labels[cell] == old && std::mem::replace(&mut labels[cell], new) == old;
        reached.extend(reach(start).then_some(start));
        while let Some(cell) = reached.pop() {
            for face in cell.faces::<N>() {
                let is_stopped = self.constraint_on(face).is_some_and(|(id, _)| stop(id));
                if !is_stopped
                    && let Some(next) = self.neighbor(face)
                    && reach(next)
                {
                    reached.push(next);
                }
            }
        }
    }

    /// Whether there is no cell beyond `face`, or only a ghost.
    #[inline]
    pub fn is_on_hull(&self, face: FaceId) -> bool {
        self.neighbor(face).is_none_or(|cell| self.is_ghost(cell))
    }

    /// The other face of the hull that has all vertices of `face` but `dropped`.
    pub fn next_on_hull(&self, face: FaceId, mut dropped: VertexId) -> FaceId {
        let mut entry = face;
        loop {
            let exit = self.opposite(entry.cell(), dropped);
            if self.is_on_hull(exit) {
                return exit;
            }
            (dropped, entry) = (self.apex(entry), self.twin(exit));
        }
    }
}

impl Topology<3> {
    /// The next half-edge with the same apex, counter-clockwise around it. There must be one.
    #[inline(always)]
    pub fn turned(&self, side: FaceId) -> FaceId {
        self.twin(side.next()).next()
    }

    /// The half-edges opposite `vertex`, counter-clockwise, in a closed topology. The one before
    /// each leaves `vertex`.
    pub fn ring(&self, vertex: VertexId) -> impl Iterator<Item = FaceId> {
        let first = self.cell_at(vertex).map(|cell| self.opposite(cell, vertex));
        let turn = move |&side: &FaceId| Some(self.turned(side)).filter(|&s| Some(s) != first);
        std::iter::successors(first, turn)
    }
}

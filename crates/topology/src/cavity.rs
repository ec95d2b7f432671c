//! The cells that a new point is in conflict with.

use std::hint::select_unpredictable;

use crate::id_set::IdSet;
use crate::ids::{CellId, ConstraintId, FaceId};
use crate::topology::Topology;

/// Cells joined through open faces, and the faces around them.
///
/// Without weights, a cavity in a (constrained) Delaunay triangulation of the plane is a tree. With
/// `IS_TREE` the search relies on that: it looks no cell up, and lists the rim counter-clockwise.
#[derive(Default)]
pub struct Cavity<const IS_TREE: bool> {
    /// From the first.
    pub cells: Vec<CellId>,
    /// From inside.
    pub rim: Vec<FaceId>,
    members: IdSet<CellId>,
    unvisited: Vec<FaceId>,
    /// For a tree: faces yet to visit, each with its twin if the cell there conflicts.
    tested: Vec<[FaceId; 2]>,
}

impl<const IS_TREE: bool> Cavity<IS_TREE> {
    /// Leaves no cells.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.cells.clear();
        self.rim.clear();
        self.unvisited.clear();
        self.tested.clear();
        if !IS_TREE {
            self.members.clear();
        }
    }

    /// Adds `first`, unless it is there, and all that `conflicts` leads to from it, depth first.
    /// Gives up at the first constraint on the rim whose face `blocks`.
    #[inline(always)]
    pub fn grow<const N: usize>(
        &mut self,
        topology: &Topology<N>,
        first: CellId,
        mut conflicts: impl FnMut(CellId) -> bool,
        mut blocks: impl FnMut(FaceId) -> bool,
    ) -> Result<(), ConstraintId> {
        if IS_TREE {
            return self.grow_tree(topology, first, conflicts, blocks);
        } else if !self.members.insert(first) {
            return Ok(());
        }
        self.cells.push(first);
        self.unvisited.extend(first.faces::<N>().into_iter().rev());
        while let Some(face) = self.unvisited.pop() {
            if let Some(next) = topology.open_neighbor(face) {
                if self.members.has(next) {
                    continue;
                } else if conflicts(next) {
                    self.members.insert(next);
                    self.cells.push(next);
                    let entry = topology.facing(next, face.cell());
                    match N {
                        3 => self.unvisited.extend([entry.previous(), entry.next()]),
                        _ => self.unvisited.extend([0, 1, 2].map(|k| entry.sibling::<N>(k))),
                    }
                    continue;
                }
            } else if let Some((constraint, _)) = topology.constraint_on(face)
                && blocks(face)
            {
                return Err(constraint);
            }
            self.rim.push(face);
        }
        Ok(())
    }

    /// The neighbors of a cell are tested as it is entered. The tests then overlap, and the branches
    /// on their outcomes, which no processor can foresee, seldom have to wait.
    #[inline(always)]
    fn grow_tree<const N: usize>(
        &mut self,
        topology: &Topology<N>,
        first: CellId,
        mut conflicts: impl FnMut(CellId) -> bool,
        mut blocks: impl FnMut(FaceId) -> bool,
    ) -> Result<(), ConstraintId> {
        const { assert!(!IS_TREE || N == 3, "only in the plane is a cavity a tree") };
        let (mut face, mut count) = (first.face(2), 3);
        self.cells.push(first);
        loop {
            for _ in 0..count {
                let twin = topology.open_neighbor(face).map_or(
                    FaceId::NONE,
                    #[inline(always)]
                    |next| {
                        let twin = topology.facing(next, face.cell());
                        select_unpredictable(conflicts(next), twin, FaceId::NONE)
                    },
                );
                self.tested.push([face, twin]);
                face = face.previous();
            }
            loop {
                let Some([side, twin]) = self.tested.pop() else { return Ok(()) };
                if twin != FaceId::NONE {
                    self.cells.push(twin.cell());
                    (face, count) = (twin.previous(), 2);
                    break;
                } else if let Some((constraint, _)) = topology.constraint_on(side)
                    && blocks(side)
                {
                    return Err(constraint);
                }
                self.rim.push(side);
            }
        }
    }
}

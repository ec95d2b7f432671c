//! Replacing some cells by others, and following the points that this hides or uncovers.

use delone_predicates::Sign;
use delone_topology::{CellId, FaceId, IdSet, MAX_CELLS, VertexId, orientation};

use crate::ledger::{Ledger, insert_sorted, listed_under};
use crate::triangulation::Triangulation;

#[derive(Default)]
pub(super) struct Patch<const N: usize> {
    pub old: Vec<CellId>,
    pub new: Vec<[VertexId; N]>,
    /// Hull faces of other cells that new cells cover.
    pub covered: Vec<FaceId>,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Applies `patch`, unless it would leave no cells, too many, or (in a mesh from an inexact
    /// kernel) a flipped one. Vertices that lose their cells, but for `leaving`, become hidden; hidden
    /// points that gain one become vertices.
    pub(super) fn apply(&mut self, patch: Patch<N>, leaving: Option<VertexId>) -> bool {
        let Patch { old, new, covered } = patch;
        let len = self.cells().len() + new.len() - old.len();
        let is_positive =
            |cell: &[VertexId; N]| orientation(&cell.map(|v| self.points[v])) == Sign::Positive;
        if len == 0 || len > MAX_CELLS || !new.iter().all(is_positive) {
            return false;
        }
        let (topology, ledger) = (&mut self.mesh.topology, &mut self.mesh.ledger);
        let mut uprooted = IdSet::default();
        if self.weights.is_some() {
            old.iter()
                .flat_map(|&cell| topology.corners(cell))
                .for_each(|v| _ = uprooted.insert(v));
        }
        let mut hidden: Vec<VertexId> = old.iter().flat_map(|&cell| unlist(ledger, cell)).collect();
        let near = topology.replace(&old, &new, covered, |from, to| {
            let moved = unlist(ledger, from);
            ledger.hidden.extend(moved.into_iter().map(|point| (to, point)));
        });
        self.mesh.landmarks.note_edit(near, len);
        for &vertex in uprooted.iter().filter(|&&vertex| Some(vertex) != leaving) {
            if self.mesh.topology.cell_at(vertex).is_none() {
                insert_sorted(&mut self.mesh.hidden, vertex);
                hidden.push(vertex);
            }
        }
        for point in hidden {
            if self.mesh.topology.cell_at(point).is_none() {
                let found = self.view().walk(near, self.points[point]);
                self.mesh.ledger.hidden.insert((found.cell, point));
            } else if let Ok(rank) = self.hidden().binary_search(&point.0) {
                self.mesh.hidden.remove(rank);
            }
        }
        true
    }
}

/// Takes out the hidden points that are listed under `cell`.
fn unlist<const N: usize>(ledger: &mut Ledger<N>, cell: CellId) -> Vec<VertexId> {
    let points: Vec<VertexId> = listed_under(&ledger.hidden, cell).collect();
    points.iter().for_each(|&point| _ = ledger.hidden.remove(&(cell, point)));
    points
}

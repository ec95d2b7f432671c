//! Removing one point. Ties are broken by coordinates, so the cells that fill a vertex's star are
//! among those of its neighbors alone: the ones that inserting it there would destroy.

use delone_topology::VertexId;

use super::apply::Patch;
use crate::build::Builder;
use crate::ledger::{insert_sorted, listed_under, place};
use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Takes `point` out, or returns `false` if that takes a fresh build.
    pub(super) fn remove_locally(&mut self, point: VertexId) -> bool {
        let (copies, duplicates) = (&mut self.mesh.ledger.copies, &mut self.mesh.duplicates);
        let successor = copies.pass_on(duplicates, point);
        if copies.remove(duplicates, point) {
            // A duplicate is in no cell.
        } else if let Ok(rank) = self.hidden().binary_search(&point.0) {
            self.remove_hidden(rank, successor);
        } else if let Some(successor) = successor {
            let star = self.star(point);
            self.mesh.topology.rename(&star, point, successor);
            let places = &mut self.mesh.ledger.places;
            places.entry(place(self.points[point])).and_modify(|vertex| *vertex = successor);
        } else if !self.remove_vertex(point) {
            return false;
        }
        insert_sorted(&mut self.mesh.removed, point);
        true
    }

    fn remove_hidden(&mut self, rank: usize, successor: Option<VertexId>) {
        let point = VertexId(self.mesh.hidden.remove(rank));
        successor.into_iter().for_each(|successor| insert_sorted(&mut self.mesh.hidden, successor));
        let found = self.view().find(self.points[point]);
        if let Some((cell, _)) = found.and_then(|found| self.hidden_twin(point, found)) {
            self.mesh.ledger.hidden.remove(&(cell, point));
            self.mesh.ledger.hidden.extend(successor.map(|successor| (cell, successor)));
        }
    }

    fn remove_vertex(&mut self, vertex: VertexId) -> bool {
        if self.cells().is_empty() {
            let at = self.points[vertex];
            let spans = self.mesh.ledger.basis.iter().any(|&v| self.points[v] == at);
            return !spans
                && self.hidden().is_empty()
                && self.mesh.ledger.places.remove(&place(at)).is_some();
        } else if self.as_unweighted_plane().is_some_and(|plane| plane.remove_inside(vertex)) {
            return true;
        }
        let (view, old, mut nearby) = (self.view(), self.star(vertex).to_vec(), Vec::new());
        for &cell in &old {
            nearby.extend(view.topology.corners(cell).into_iter().filter(|&v| v != vertex));
            nearby.extend(listed_under(&self.mesh.ledger.hidden, cell));
        }
        nearby.sort_unstable();
        nearby.dedup();
        let Ok(small) = Builder::new().mesh_of::<D, N>(view.points, view.weights, &nearby) else {
            return false;
        };
        let cells = small.cells().iter().map(|cell| cell.map(VertexId));
        let new = cells.filter(|&cell| view.encloses(cell, vertex)).collect();
        self.apply(Patch { old, new, covered: Vec::new() }, Some(vertex))
    }
}

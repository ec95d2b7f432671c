//! Removing one point. Ties are broken by coordinates, so the cells that fill a vertex's star are
//! among those of its neighbours alone: the ones that inserting it there would destroy.

use super::ledger::{insert_sorted, paired_with, place};
use super::patch::Patch;
use crate::geometry::IndexSet;
use crate::query::build_of;
use crate::{NO_CELL, Triangulation};

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Takes `point` out, or returns `false` if that takes a fresh build.
    pub(super) fn remove_locally(&mut self, point: u32) -> bool {
        let heir = paired_with(&self.mesh.ledger.copies, point).next();
        if let Ok(rank) = self.duplicate_rank(point) {
            let [_, first] = self.mesh.duplicates.remove(rank);
            self.mesh.ledger.copies.remove(&[first, point]);
        } else if let Ok(rank) = self.hidden().binary_search(&point) {
            self.remove_hidden(rank, heir);
        } else if let Some(heir) = heir {
            self.rename_vertex(point, heir);
        } else if !self.remove_vertex(point) {
            return false;
        }
        if let Some(heir) = heir {
            self.pass_on_copies(point, heir);
        }
        insert_sorted(&mut self.mesh.removed, point);
        true
    }

    fn remove_hidden(&mut self, rank: usize, heir: Option<u32>) {
        let point = self.mesh.hidden.remove(rank);
        heir.into_iter().for_each(|heir| insert_sorted(&mut self.mesh.hidden, heir));
        let found = self.view().find(self.points[point as usize]);
        if let Some([cell, _]) = found.and_then(|found| self.buried_twin(point, found)) {
            self.mesh.ledger.buried.remove(&[cell, point]);
            self.mesh.ledger.buried.extend(heir.map(|heir| [cell, heir]));
        }
    }

    fn rename_vertex(&mut self, point: u32, heir: u32) {
        let mut star = IndexSet::default();
        self.view().star(point, &mut star);
        for &cell in star.iter() {
            let corner = self.view().corner_of(cell, point);
            self.mesh.cells[cell as usize][corner] = heir;
            self.set_vertex_cell(heir, cell);
        }
        self.set_vertex_cell(point, NO_CELL);
        self.mesh.ledger.places.entry(place(self.points[point as usize])).and_modify(|v| *v = heir);
    }

    /// The duplicates of `point` become those of `heir`, which was the first of them.
    fn pass_on_copies(&mut self, point: u32, heir: u32) {
        for copy in paired_with(&self.mesh.ledger.copies, point).collect::<Vec<_>>() {
            self.mesh.ledger.copies.remove(&[point, copy]);
            let Ok(rank) = self.duplicate_rank(copy) else { continue };
            if copy == heir {
                self.mesh.duplicates.remove(rank);
            } else {
                self.mesh.duplicates[rank][1] = heir;
                self.mesh.ledger.copies.insert([heir, copy]);
            }
        }
    }

    fn remove_vertex(&mut self, vertex: u32) -> bool {
        if self.cells().is_empty() {
            let at = self.points[vertex as usize];
            let spans = self.mesh.ledger.basis.iter().any(|&v| self.points[v as usize] == at);
            return !spans
                && self.hidden().is_empty()
                && self.mesh.ledger.places.remove(&place(at)).is_some();
        }
        let (view, mut patch, mut nearby) = (self.view(), Patch::default(), Vec::new());
        view.star(vertex, &mut patch.old);
        for &cell in patch.old.iter() {
            nearby.extend(self.cells()[cell as usize].into_iter().filter(|&v| v != vertex));
            nearby.extend(paired_with(&self.mesh.ledger.buried, cell));
        }
        nearby.sort_unstable();
        nearby.dedup();
        let Ok(small) = build_of::<D, N>(view.points, view.weights, &nearby) else { return false };
        patch.new = small.cells.into_iter().filter(|&cell| view.encloses(cell, vertex)).collect();
        self.apply(patch, Some(vertex))
    }
}

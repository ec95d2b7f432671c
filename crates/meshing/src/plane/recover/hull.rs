//! Keeping the hull as a boundary, where the domain reaches to it.

use delone_topology::{CellId, FaceId, VertexId};

use crate::plane::owners::Owner;
use crate::plane::plan::Plan;

impl Plan {
    /// Among the sides of `cells`, makes the hull hold its edges if it bounds the domain, and no others.
    pub(in crate::plane) fn follow_hull(&mut self, cells: impl IntoIterator<Item = CellId>) {
        let (fills_hull, mut stale) = (self.constraints.fills_hull(), Vec::new());
        let is_hull = |owner: Owner| owner.segment().is_err();
        for side in cells.into_iter().flat_map(CellId::faces::<3>) {
            let topology = &self.topology;
            let apexes = [side, topology.twin(side)].map(|side| topology.apex(side));
            let should_hold = fills_hull && apexes.contains(&VertexId::GHOST);
            let held =
                topology.constraint_on(side).filter(|(id, _)| self.owners_of(*id).any(is_hull));
            match held {
                None if should_hold => self.hold_hull(side),
                Some((id, _)) if !should_hold => stale.push(id),
                _ => {}
            }
        }
        stale.sort_unstable();
        stale.dedup();
        let freed: Vec<_> = stale.into_iter().filter_map(|id| self.let_go(id, is_hull)).collect();
        self.legalize(freed);
    }

    /// [`follow_hull`](Self::follow_hull) everywhere, where it holds nothing yet.
    pub(in crate::plane) fn enclose_hull(&mut self) {
        if !self.constraints.fills_hull() {
            return;
        }
        for cell in self.topology.cell_ids() {
            if self.topology.is_ghost(cell) {
                self.hold_hull(self.topology.opposite(cell, VertexId::GHOST));
            }
        }
    }

    fn hold_hull(&mut self, side: FaceId) {
        self.hull.push(self.end_points(side));
        self.hold(side, Owner::hull(self.hull.len() - 1));
    }
}

//! What surrounds every edit: opening the mesh, and settling its domain afterwards.

use std::sync::OnceLock;

use delone::internal::Copies;
use delone_control::Control;
use delone_topology::{CellId, VertexId};

use crate::error::Error;
use crate::plane::listing::Listing;
use crate::plane::mesh::{Ledger, Mesh};
use crate::plane::plan::{OUTSIDE, Plan};
use crate::plane::summary::Quality;

/// How far the effect of a change reaches.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// To the cells that it touches, and any barrier that rounding bends.
    Local,
    /// To which cells are in the domain. That may fail, so the mesh is copied first.
    Domain,
}

impl Mesh {
    /// Closes the topology and fills the ledger, unless that is done. Cells change only if a point
    /// that was outside has since come to lie in the domain.
    pub(super) fn open(&mut self, control: Control) -> Result<(), Error> {
        if self.plan.topology.is_closed() {
            return Ok(());
        }
        let mut plan = self.plan.copy(control)?;
        plan.reopen(control)?;
        control.afford(0, plan.survey_bytes() + 48 * plan.constraints.segments.len())?;
        let is_changed = plan.barriers_moved;
        plan.settle(Reach::Local)?;
        let (copies, size) = (Copies::new(&plan.points.duplicates), plan.owners.size());
        let mut ledger = Ledger { copies, size, ..Ledger::default() };
        ledger.count_ends(plan.constraints.live().map(|(_, segment)| segment.ends), 1);
        (self.plan, self.ledger, self.closed) = (plan, ledger, OnceLock::new());
        if is_changed {
            (self.listing, self.quality) = (Listing::default(), Quality::default());
        }
        Ok(())
    }

    /// Runs `change` on the open mesh, and settles what it did even if it fails. One that reaches the
    /// domain is undone instead.
    pub(super) fn edit<R>(
        &mut self,
        reach: Reach,
        control: Control,
        change: impl FnOnce(&mut Plan, &mut Ledger) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let backup = match reach {
            Reach::Local => None,
            Reach::Domain => Some((self.plan.copy(control)?, self.ledger.clone())),
        };
        let result = change(&mut self.plan, &mut self.ledger);
        let near = self.plan.topology.touched.iter().flatten().next().copied().unwrap_or_default();
        let result = match (result, &backup) {
            (Err(error), Some(_)) => Err(error),
            (result, _) => self.plan.settle(reach).and(result),
        };
        if let (Err(_), Some(backup)) = (&result, backup) {
            (self.plan, self.ledger) = backup;
            return result;
        }
        let plan = &mut self.plan;
        let size = |plan: &Plan| plan.owners.size().max(plan.topology.constraints.len());
        if size(plan) > 2 * self.ledger.size + plan.topology.len() {
            plan.compact();
            self.ledger.size = size(plan);
        }
        self.landmarks.note_edit(near, plan.inside);
        (self.listing, self.quality) = (Listing::default(), Quality::default());
        result
    }

    /// `point`, if it is one that is present.
    pub(super) fn present(&self, point: u32) -> Result<VertexId, Error> {
        let exists = (point as usize) < self.points().len();
        let is_present = exists && !self.plan.points.is_removed(VertexId(point));
        is_present.then_some(VertexId(point)).ok_or(Error::AbsentPoint { point })
    }
}

impl Plan {
    /// Makes the hull, the labels and the order of the cells true again.
    fn settle(&mut self, reach: Reach) -> Result<(), Error> {
        if reach == Reach::Domain {
            self.follow_hull(self.topology.cell_ids());
            if self.is_refined {
                self.absorb_slivers();
            }
        } else if self.constraints.fills_hull() && !self.is_refined {
            self.follow_hull(self.touched());
        }
        let mut cells = self.touched();
        if reach == Reach::Domain || (self.barriers_moved && self.needs_survey()) {
            self.label_cells();
            cells = self.topology.cell_ids().collect();
        } else if !self.needs_survey() {
            for &cell in &cells {
                self.topology.labels[cell] = if self.topology.is_ghost(cell) { OUTSIDE } else { 0 };
            }
        }
        self.put_inside_first(&cells);
        (self.topology.touched, self.barriers_moved) = (Some(Vec::new()), false);
        if self.inside == 0 { Err(Error::EmptyDomain) } else { Ok(()) }
    }

    /// The cells that have changed and are still there; sorted.
    fn touched(&self) -> Vec<CellId> {
        let mut cells = self.topology.touched.clone().unwrap_or_default();
        cells.retain(|cell| cell.index() < self.topology.len());
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// Only the sorted `cells` may be on the wrong side of `inside`.
    fn put_inside_first(&mut self, cells: &[CellId]) {
        let (topology, mut inside) = (&mut self.topology, self.inside);
        inside = inside.min(topology.len());
        let (early, late) = cells.split_at(cells.partition_point(|cell| cell.index() < inside));
        for &cell in late {
            if topology.labels[cell] != OUTSIDE {
                topology.swap_cells(cell, CellId(inside as u32));
                inside += 1;
            }
        }
        for &cell in early.iter().rev() {
            if topology.labels[cell] == OUTSIDE {
                inside -= 1;
                topology.swap_cells(cell, CellId(inside as u32));
            }
        }
        self.inside = inside;
    }
}

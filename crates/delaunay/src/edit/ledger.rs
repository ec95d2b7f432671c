//! Opening the ledger, and looking points up in it.

use delone_control::{Control, Stop};
use delone_topology::{CellId, Found, IdSet, VertexId};

use crate::copies::Copies;
use crate::ledger::{Ledger, listed_under, place};
use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    pub(super) fn open_ledger(&mut self, control: Control) -> Result<(), Stop> {
        if self.mesh.ledger.is_open {
            return Ok(());
        }
        let copies = Copies::new(self.duplicates());
        let mut ledger = Ledger { is_open: true, copies, ..Ledger::default() };
        self.view().vertex_cells(control)?;
        if self.cells().is_empty() {
            let is_vertex = |point: &VertexId| {
                self.hidden().binary_search(&point.0).is_err()
                    && Copies::rank(self.duplicates(), *point).is_err()
            };
            let vertices = self.present().filter(is_vertex);
            ledger.places = vertices.map(|v| (place(self.points[v]), v)).collect();
            ledger.basis = self.basis();
        } else {
            let places: Vec<_> = self.hidden().iter().map(|&v| self.points[v as usize]).collect();
            let pairs = self.find_cells_with(&places, control)?.into_iter().zip(self.hidden());
            ledger.hidden = pairs.map(|(cell, &point)| (CellId(cell), VertexId(point))).collect();
        }
        self.mesh.ledger = ledger;
        Ok(())
    }

    /// The entry of the hidden point that equals `point`, which was `found`.
    pub(super) fn hidden_twin(&self, point: VertexId, found: Found) -> Option<(CellId, VertexId)> {
        let (view, hidden) = (self.view(), &self.mesh.ledger.hidden);
        if hidden.is_empty() || found.exit.is_some() {
            return None;
        }
        let mut holders = IdSet::default();
        view.topology.around(found.cell, found.support, &mut holders);
        holders.iter().find_map(|&cell| {
            let is_twin = |&other: &VertexId| view.weighted(other) == view.weighted(point);
            Some((cell, listed_under(hidden, cell).find(is_twin)?))
        })
    }
}

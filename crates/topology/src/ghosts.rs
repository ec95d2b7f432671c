//! Closing a triangulation with ghost cells, which join its hull to the vertex at infinity.
//!
//! Then every half-edge has a twin and every vertex a whole ring, and the hull changes by flips.

use delone_control::{Stop, memory};

use crate::ids::{CellId, FaceId, VertexId};
use crate::topology::{Link, NO_CELL, Topology};

impl Topology<3> {
    /// Appends a ghost `[GHOST, to, from]` for each half-edge of the boundary, which is one ring of
    /// vertices below `points`.
    pub fn close(&mut self, points: usize) -> Result<(), Stop> {
        let real = self.len();
        self.reserve(self.links.as_flattened().iter().filter(|&&link| link == NO_CELL).count())?;
        let mut leaving: Vec<u32> = memory::zeroed(points)?;
        for cell in self.cell_ids() {
            if !self.links[cell].contains(&NO_CELL) {
                continue;
            }
            for side in cell.faces::<3>() {
                if self.links[cell][side.corner()] == NO_CELL {
                    let (ghost, [from, to]) = (self.add_cell(cell), self.ends(side));
                    self.set_corners(ghost, [VertexId::GHOST, to, from]);
                    self.attach(ghost.face(0), Link::Open(side));
                    leaving[from] = ghost.0;
                }
            }
        }
        for ghost in (real as u32..self.len() as u32).map(CellId) {
            let following = CellId(leaving[self.corners(ghost)[1]]);
            self.attach(ghost.face(2), Link::Open(following.face(1)));
        }
        self.has_ghosts = true;
        Ok(())
    }

    /// Appends those cells of the closed `other` that have this `label`. They meet the present ones
    /// only at constraints, and `same` gives the number and the side that each has here.
    pub fn append_labeled(
        &mut self,
        other: &Self,
        label: u32,
        same: impl Fn(&Self, FaceId) -> Link,
    ) {
        let cells: Vec<CellId> = other.cell_ids().filter(|&c| other.labels[c] == label).collect();
        let mut numbers = vec![CellId(0); other.len()];
        for &cell in &cells {
            numbers[cell] = self.add_cell(CellId(0));
            self.labels[numbers[cell]] = label;
            self.set_corners(numbers[cell], other.corners(cell));
        }
        let moved = |face: FaceId| numbers[face.cell()].face(face.corner());
        for face in cells.into_iter().flat_map(CellId::faces::<3>) {
            let link = match other.link(face) {
                Link::Open(twin) => Link::Open(moved(twin)),
                _ => same(self, face),
            };
            self.attach(moved(face), link);
        }
        self.has_ghosts = true;
    }

    /// Whether there are ghosts.
    pub fn is_closed(&self) -> bool {
        self.has_ghosts
    }
}

//! Closing a triangulation with ghost cells, which join its hull to the vertex at infinity.
//!
//! Then every half-edge has a twin and every vertex a whole ring, and the hull changes by flips.

use delone_control::Stop;

use crate::ids::{CellId, FaceId, VertexId};
use crate::topology::{Link, NO_CELL, Topology};

impl Topology<3> {
    /// Appends a ghost `[GHOST, to, from]` for each half-edge of the boundary.
    pub fn close(&mut self) -> Result<(), Stop> {
        let on_boundary = self.cell_ids().filter(|&cell| self.links[cell].contains(&NO_CELL));
        let sides = on_boundary.flat_map(CellId::faces::<3>);
        let sides: Vec<FaceId> = sides.filter(|&side| self.link(side) == Link::Border).collect();
        let following: Vec<FaceId> =
            sides.iter().map(|&side| self.next_on_boundary(side, self.ends(side)[0])).collect();
        self.reserve(sides.len())?;
        for &side in &sides {
            let (ghost, [from, to]) = (self.add_cell(side.cell()), self.ends(side));
            self.set_corners(ghost, [VertexId::GHOST, to, from]);
            self.attach(ghost.face(0), Link::Open(side));
        }
        for (side, following) in sides.into_iter().zip(following) {
            let [ghost, next] = [side, following].map(|side| self.twin(side).cell());
            self.attach(ghost.face(2), Link::Open(next.face(1)));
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

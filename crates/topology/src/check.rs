//! The invariants of a topology, for tests and fuzzing. Users' meshes have checkers of their own.

use delone_predicates::Sign;

use crate::geometry::Geometry;
use crate::ids::{CellId, ConstraintId, FaceId, VertexId, face_key};
use crate::topology::{Link, NO_CELL, Topology};

impl<const N: usize> Topology<N> {
    /// Says which invariant is broken first, if any is: cells are positive, links and constraints
    /// answer each other across equal faces, and the cells listed at vertices have them.
    pub fn check(&self, geometry: impl Geometry<N>) -> Result<(), String> {
        let require = |holds: bool, what: &str, number: u32| match holds {
            true => Ok(()),
            false => Err(format!("{what} {number}")),
        };
        let key = |face: FaceId| face_key(self.corners[face.cell()], face.corner());
        let labels = self.labels.len();
        require([0, self.len()].contains(&labels), "a wrong count of labels:", labels as u32)?;
        for cell in self.cell_ids() {
            let is_sound = self.is_ghost(cell)
                || geometry.orientation(&geometry.points(self.corners(cell))) == Sign::Positive;
            require(is_sound, "no positive volume in cell", cell.0)?;
            for face in cell.faces::<N>() {
                let is_answered = match self.twin(face) {
                    FaceId::NONE => !self.has_ghosts,
                    twin => self.twin(twin) == face && key(twin) == key(face),
                };
                require(is_answered, "a link without an answer in cell", cell.0)?;
                let vertex = self.apex(face);
                let is_listed = vertex == VertexId::GHOST
                    || self.vertex_cells.get().is_none_or(|cells| cells[vertex] != NO_CELL);
                require(is_listed, "no cell listed for vertex", vertex.0)?;
            }
        }
        for (id, constraint) in (0..).zip(&self.constraints) {
            for (side, face) in (0..).zip(constraint.sides).filter(|side| side.1 != FaceId::NONE) {
                let is_answered = self.link(face) == Link::Constrained(ConstraintId(id), side);
                require(is_answered, "a side without an answer in constraint", id)?;
            }
        }
        for (vertex, &cell) in (0..).zip(self.vertex_cells.get().into_iter().flatten()) {
            let has_it = cell == NO_CELL || self.corners[CellId(cell)].contains(&vertex);
            require(has_it, "a wrong cell listed for vertex", vertex)?;
        }
        Ok(())
    }
}

//! Checking a mesh of our own.

use delone_control::{Control, Stop, default_float_mode};
use delone_topology::VertexId;

use super::constraints::Constraints;
use super::mesh::Mesh;
use super::verify::{self, Defect};

impl Mesh {
    /// Checks the cells as [`verify`](crate::verify()) does, and their neighbors too.
    ///
    /// # Errors
    ///
    /// A defect, of which an exact kernel leaves none against the constraints that it was given.
    pub fn verify(&self, constraints: &Constraints) -> Result<(), Defect> {
        Control::heedless(|control| self.verify_with(constraints, control))
    }

    /// [`verify`](Self::verify), under `control`. The inner result is the verdict.
    pub fn verify_with(
        &self,
        constraints: &Constraints,
        control: Control,
    ) -> Result<Result<(), Defect>, Stop> {
        default_float_mode!(self.verify_with(constraints, control));
        let mut points = std::borrow::Cow::from(self.points());
        let corners = self.cells().as_flattened();
        if !self.removed().is_empty() {
            if let Some(k) = corners.iter().position(|&v| self.plan.points.is_removed(VertexId(v)))
            {
                return Ok(Err(Defect::NoSuchPoint { cell: k / 3, point: corners[k] as usize }));
            }
            // As duplicates of one vertex, removed points ask nothing of the cells.
            let twin = points[corners[0] as usize];
            self.removed().iter().for_each(|&point| points.to_mut()[point as usize] = twin);
        }
        let neighbors = self.listing.neighbors(&self.plan, control)?;
        verify::verdict(&points, self.cells(), Some(neighbors), constraints, 0.0, control)
    }
}

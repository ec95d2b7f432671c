//! Cells for points that span too few dimensions, so that they too have neighbors.

use delone_control::{Control, scramble, tasks};
use delone_topology::{VertexId, adds_a_dimension};

use super::view::View;
use crate::build::Builder;
use crate::error::Error;
use crate::mesh::Completion;
use crate::site::Bounds;
use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// This mesh if it has cells or no vertices, and otherwise its [`Completion`].
    pub(crate) fn completed(&self, control: Control) -> Result<View<'_, D, N>, Error> {
        if !self.cells().is_empty() || self.vertex_count() == 0 {
            return Ok(self.view());
        }
        let Completion { coordinates, weights, mesh } =
            &**tasks::try_cached(&self.mesh.completion, || self.complete(control))?;
        Ok(View::of(coordinates.as_chunks().0, weights.as_deref(), mesh))
    }

    fn complete(&self, control: Control) -> Result<Box<Completion<N>>, Error> {
        let (mut points, mut weights) = (self.points.clone(), self.weights.clone());
        let mut basis: Vec<[f64; D]> = self.basis().iter().map(|&v| points[v]).collect();
        let reach = Bounds::around(self.present().map(|v| points[v])).longest_side().1;
        for axis in 0..D {
            let mut apex = basis[0];
            let step = reach.max(apex[axis].abs()).clamp(f64::MIN_POSITIVE, f64::MAX);
            apex[axis] -= step.copysign(apex[axis]);
            if adds_a_dimension(&basis, apex) {
                basis.push(apex);
                points.push(apex);
                weights.iter_mut().for_each(|weights| weights.push(0.0));
            }
        }
        let builder = Builder::new().control(control);
        let mesh = builder.mesh_without(&points, weights.as_deref(), self.removed())?;
        Ok(Box::new(Completion { coordinates: points.into_flattened(), weights, mesh }))
    }

    /// Points that span what all do. They are picked as if at random, so that removing points in
    /// order seldom hits one.
    pub(crate) fn basis(&self) -> Vec<VertexId> {
        let mut order: Vec<VertexId> = self.present().collect();
        order.sort_unstable_by_key(|&point| scramble(point.0.into()));
        let mut places = Vec::new();
        order.retain(|&point| {
            let at = self.points[point];
            adds_a_dimension(&places, at).then(|| places.push(at)).is_some()
        });
        order
    }
}

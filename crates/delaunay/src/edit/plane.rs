//! Edits strictly inside the hull of unweighted points in the plane, which hide nothing and so can
//! be made in place. Each keeps every cell positive, even in a mesh from an inexact kernel.

use std::any::Any;

use delone_topology::{Found, Plain, VertexId};

use crate::triangulation::{Triangulation, Triangulation2};

impl<const D: usize, const N: usize> Triangulation<D, N> {
    pub(super) fn as_unweighted_plane(&mut self) -> Option<&mut Triangulation2> {
        let plane: &mut Triangulation2 = (self as &mut dyn Any).downcast_mut()?;
        plane.weights.is_none().then_some(plane)
    }
}

impl Triangulation2 {
    /// Returns `false`, and changes nothing, if `point` was `found` at a vertex or not inside the hull.
    pub(super) fn insert_inside(&mut self, point: VertexId, found: Found) -> bool {
        let (topology, geometry) = (&mut self.mesh.topology, Plain(&self.points));
        let edge = || found.cell.face(found.support.trailing_ones() as usize);
        match found.support.count_ones() {
            3 => {
                let rim = topology.split_cell(found.cell, point);
                topology.legalize_rim(geometry, rim);
            }
            2 if !topology.is_on_hull(edge()) => {
                let rim = topology.split_edge(edge(), point);
                topology.legalize_rim(geometry, rim);
            }
            _ => return false,
        }
        self.mesh.landmarks.note_edit(found.cell, topology.len());
        true
    }

    /// Returns `false`, and changes nothing, for a `vertex` on the hull or with very many neighbors.
    pub(super) fn remove_inside(&mut self, vertex: VertexId) -> bool {
        let topology = &mut self.mesh.topology;
        let near = topology.remove_inner_vertex(Plain(&self.points), vertex);
        near.map(|near| self.mesh.landmarks.note_edit(near, topology.len())).is_some()
    }
}

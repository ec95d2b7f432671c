//! Inserting one point: the cells whose spheres hold it give way to a star around it.

use delone_predicates::Sign;
use delone_topology::{
    Cavity, CellId, FaceId, Found, Geometry, IdSet, Plain, VertexId, adds_a_dimension,
};

use super::apply::Patch;
use crate::ledger::place;
use crate::query::{Location, View};
use crate::triangulation::Triangulation;

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Gives the last point its place, or returns `false` if that takes a fresh build.
    pub(super) fn insert_locally(&mut self, point: VertexId) -> bool {
        self.mesh.topology.set_point_count(self.points.len());
        let view = self.view();
        let at = view.points[point];
        let Some(found) = view.find_by_last_edit(at).or_else(|| view.find(at)) else {
            return self.insert_among_flat(point);
        };
        if self.as_unweighted_plane().is_some_and(|plane| plane.insert_inside(point, found)) {
            return true;
        }
        let view = self.view();
        let twin = match view.location(found) {
            Location::Vertex(v) if view.weighted(VertexId(v)) == view.weighted(point) => {
                Some(VertexId(v))
            }
            _ => self.hidden_twin(point, found).map(|entry| entry.1),
        };
        if let Some(first) = twin {
            self.add_duplicate(point, first);
        } else if found.exit.is_none() && !view.encloses(view.topology.corners(found.cell), point) {
            self.mesh.hidden.push(point.0);
            self.mesh.ledger.hidden.insert((found.cell, point));
        } else {
            return self.apply(view.patch_for(point, found), None);
        }
        true
    }

    fn insert_among_flat(&mut self, point: VertexId) -> bool {
        let (view, at) = (self.view(), self.points[point]);
        let basis = self.mesh.ledger.basis.iter().map(|&v| self.points[v]);
        if adds_a_dimension(&basis.collect::<Vec<_>>(), at) {
            return false;
        }
        match self.mesh.ledger.places.get(&place(at)) {
            Some(&first) if view.weighted(first) != view.weighted(point) => return false,
            Some(&first) => self.add_duplicate(point, first),
            None => drop(self.mesh.ledger.places.insert(place(at), point)),
        }
        true
    }

    fn add_duplicate(&mut self, point: VertexId, first: VertexId) {
        self.mesh.ledger.copies.add(&mut self.mesh.duplicates, point, first);
    }
}

impl<const D: usize, const N: usize> View<'_, D, N> {
    /// Where `point` is, if that is a few steps from the last edit. Edits that stay near each other,
    /// as when a point moves, then never need the landmarks chosen again.
    fn find_by_last_edit(self, point: [f64; D]) -> Option<Found> {
        let start = self.landmarks.recent().min(CellId(self.inside.checked_sub(1)? as u32));
        let corners = self.corners(start);
        let distance = |to: &[f64; D]| (0..D).map(|k| (to[k] - corners[0][k]).abs()).sum::<f64>();
        let is_near = distance(&point) <= 4.0 * corners.iter().map(distance).sum::<f64>();
        is_near
            .then(|| self.topology.walk_within(Plain(self.points), start, point, 8 * D as u64))?
    }

    fn patch_for(self, point: VertexId, found: Found) -> Patch<N> {
        let (topology, at) = (self.topology, self.points[point]);
        let with_point = |face: FaceId| {
            let mut cell = topology.corners(face.cell());
            cell[face.corner()] = point;
            cell
        };
        let conflicts = |cell| self.encloses(topology.corners(cell), point);
        let (mut patch, mut cavity) = (Patch::default(), Cavity::<false>::default());
        let mut grow = |cell| _ = cavity.grow(topology, cell, conflicts, |_| false);
        match found.exit_face() {
            None => grow(found.cell),
            Some(exit) => {
                for face in self.visible_faces(exit, at) {
                    if conflicts(face.cell()) {
                        grow(face.cell());
                    } else {
                        let mut cone = with_point(face);
                        cone.swap(0, 1);
                        patch.new.push(cone);
                        patch.covered.push(face);
                    }
                }
            }
        }
        let stays = |face: &FaceId| {
            topology.neighbor(*face).is_some() || self.side(*face, at) == Sign::Positive
        };
        patch.new.extend(cavity.rim.into_iter().filter(stays).map(with_point));
        Patch { old: cavity.cells, ..patch }
    }

    /// The hull faces that `point` is strictly beyond, from one of them.
    fn visible_faces(self, first: FaceId, point: [f64; D]) -> Vec<FaceId> {
        let (mut faces, mut seen, mut done) = (vec![first], IdSet::default(), 0);
        seen.insert(first);
        while let Some(&face) = faces.get(done) {
            done += 1;
            for k in 0..D {
                let dropped = self.topology.apex(face.sibling::<N>(k));
                let next = self.topology.next_on_hull(face, dropped);
                if seen.insert(next) && self.side(next, point) == Sign::Negative {
                    faces.push(next);
                }
            }
        }
        faces
    }

    fn side(self, face: FaceId, point: [f64; D]) -> Sign {
        Plain(self.points).side(&self.corners(face.cell()), face.corner(), point)
    }
}

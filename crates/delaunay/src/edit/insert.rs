//! Inserting one point: the cells whose spheres hold it give way to a star around it.

use delone_predicates::Sign;

use super::ledger::place;
use super::patch::Patch;
use crate::geometry::{IndexSet, adds_a_dimension, outward_face, side};
use crate::query::{Found, View};
use crate::{Location, NO_CELL, Triangulation};

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Gives the last point its place, or returns `false` if that takes a fresh build.
    pub(super) fn insert_locally(&mut self, point: u32) -> bool {
        self.set_vertex_cell(point, NO_CELL);
        let view = self.view();
        let Some(found) = view.find(view.points[point as usize]) else {
            return self.insert_among_flat(point);
        };
        let twin = match self.location(found) {
            Location::Vertex(v) if view.weighted(v) == view.weighted(point) => Some(v),
            _ => self.buried_twin(point, found).map(|entry| entry[1]),
        };
        if let Some(first) = twin {
            self.add_duplicate(point, first);
        } else if found.exit.is_none()
            && !view.encloses(view.mesh.cells[found.cell as usize], point)
        {
            self.mesh.hidden.push(point);
            self.mesh.ledger.buried.insert([found.cell, point]);
        } else {
            return self.apply(view.cavity(point, found), None);
        }
        true
    }

    fn insert_among_flat(&mut self, point: u32) -> bool {
        let (view, at) = (self.view(), self.points[point as usize]);
        let basis = self.mesh.ledger.basis.iter().map(|&v| self.points[v as usize]);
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

    fn add_duplicate(&mut self, point: u32, first: u32) {
        self.mesh.duplicates.push([point, first]);
        self.mesh.ledger.copies.insert([first, point]);
    }
}

impl<const D: usize, const N: usize> View<'_, D, N> {
    fn cavity(self, point: u32, found: Found) -> Patch<N> {
        let (at, cells) = (self.points[point as usize], &self.mesh.cells);
        let with_point = |cell: u32, corner: usize| {
            let mut cell = cells[cell as usize];
            cell[corner] = point;
            cell
        };
        let mut patch = Patch::default();
        match found.exit {
            None => drop(patch.old.insert(found.cell)),
            Some(exit) => {
                for (cell, corner) in self.visible_faces(found.cell, exit.into(), at) {
                    if self.encloses(cells[cell as usize], point) {
                        patch.old.insert(cell);
                    } else {
                        let mut cone = with_point(cell, corner);
                        cone.swap(0, 1);
                        patch.new.push(cone);
                        patch.covered.push((cell, corner));
                    }
                }
            }
        }
        let mut done = 0;
        while let Some(&cell) = patch.old.get(done) {
            done += 1;
            for (corner, next) in self.mesh.neighbors[cell as usize].into_iter().enumerate() {
                let stays = match next {
                    NO_CELL => side(&self.corners(cell), corner, at) == Sign::Positive,
                    _ => !patch.old.has(next) && !self.encloses(cells[next as usize], point),
                };
                if stays {
                    patch.new.push(with_point(cell, corner));
                } else if next != NO_CELL {
                    patch.old.insert(next);
                }
            }
        }
        patch
    }

    /// The hull faces that `point` is strictly beyond, from one of them.
    fn visible_faces(self, cell: u32, corner: usize, point: [f64; D]) -> Vec<(u32, usize)> {
        let (mut faces, mut seen, mut done) = (vec![(cell, corner)], IndexSet::default(), 0);
        seen.insert(cell << 2 | corner as u32);
        while let Some(&(cell, corner)) = faces.get(done) {
            done += 1;
            for dropped in outward_face::<D, N>(&self.mesh.cells[cell as usize], corner) {
                let (cell, corner) = self.next_hull_face(cell, corner, dropped);
                if seen.insert(cell << 2 | corner as u32)
                    && side(&self.corners(cell), corner, point) == Sign::Negative
                {
                    faces.push((cell, corner));
                }
            }
        }
        faces
    }

    /// The other hull face that has all vertices of this one but `dropped`.
    fn next_hull_face(self, mut cell: u32, corner: usize, mut dropped: u32) -> (u32, usize) {
        let mut apex = self.mesh.cells[cell as usize][corner];
        loop {
            let exit = self.corner_of(cell, dropped);
            let next = self.mesh.neighbors[cell as usize][exit];
            if next == NO_CELL {
                return (cell, exit);
            }
            let entry = self.corner_facing(next, cell);
            (cell, dropped, apex) = (next, apex, self.mesh.cells[next as usize][entry]);
        }
    }
}

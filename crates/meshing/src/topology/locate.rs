//! Finding a point, through walls, while the ghosts are there.

use delone_predicates::{Sign, orient2d};

use super::{Edge, GHOST, Topology, cell_of, edge, edges, next};
use crate::geometry::{Point, scramble};

pub(crate) enum Location {
    /// Strictly inside the cell; for a ghost, strictly beyond its edge of the hull.
    Inside,
    Edge(Edge),
    Vertex(u32),
}

impl Topology {
    /// Where `point` is, and the cell in which the walk from `start` ended.
    pub fn locate(&self, start: u32, point: Point) -> (Location, u32) {
        let on_hull = edges(start).into_iter().find(|&side| self.apex(side) == GHOST);
        let mut cell = on_hull.map_or(start, |side| cell_of(self.twin(side)));
        // Walls make cycles possible for a walk that tries the sides in a fixed order.
        let mut step = 0;
        'walk: while !self.is_ghost(cell) {
            step += 1;
            let first = edge(cell, (scramble(step) % 3) as usize);
            let mut location = Location::Inside;
            for side in [first, next(first), next(next(first))] {
                let [a, b] = self.end_points(side);
                match orient2d(a, b, point) {
                    Sign::Positive => {}
                    Sign::Zero => location = Location::Edge(side),
                    Sign::Negative => {
                        cell = cell_of(self.twin(side));
                        continue 'walk;
                    }
                }
            }
            let equal = self.corners[cell as usize].into_iter().find(|&v| self.point(v) == point);
            return (equal.map_or(location, Location::Vertex), cell);
        }
        (Location::Inside, cell)
    }
}

//! Retriangulating the two polygons that a new constraint leaves on its sides.
//!
//! Every vertex of such a polygon sees the constraint. A vertex may occur twice, where an edge dangles
//! into the polygon, so vertices are told apart by position.

use delone_control::scramble;
use delone_predicates::{Sign, incircle};
use delone_topology::{CellId, ConstraintId, FaceId, Geometry, Link, Plain, Topology, VertexId};

use crate::plane::geometry::{Point, encloses, is_left, is_lower};

/// Up to this many sides, the quadratic method is the faster.
const SMALL: usize = 24;

#[derive(Default)]
pub(in crate::plane) struct Corridor {
    pub(super) cells: Vec<CellId>,
    /// The sides of each polygon, counter-clockwise from one end of the constraint to the other.
    pub(super) rims: [Vec<FaceId>; 2],
    polygons: [Polygon; 2],
}

#[derive(Default)]
struct Polygon {
    vertices: Vec<VertexId>,
    /// What lies across the side from each vertex to the next.
    links: Vec<Link>,
    spans: Vec<(usize, usize, Link)>,
}

impl Corridor {
    /// Replaces the cells by those on both sides of a new constraint with this `label`.
    pub fn fill(&mut self, topology: &mut Topology<3>, points: &[Point], label: u32) {
        const GONE: [VertexId; 3] = [VertexId::GHOST; 3];
        let id = topology.add_constraint(label);
        for (rim, polygon) in self.rims.iter().zip(&mut self.polygons) {
            polygon.vertices.clear();
            polygon.vertices.push(topology.ends(rim[0])[0]);
            polygon.vertices.extend(rim.iter().map(|&side| topology.ends(side)[1]));
        }
        // Both cells of a dangling edge are about to go; a passing constraint lets the new ones meet.
        self.cells.iter().for_each(|&cell| topology.set_corners(cell, GONE));
        for (rim, polygon) in self.rims.iter().zip(&mut self.polygons) {
            polygon.links.clear();
            for &side in rim {
                if topology.open_neighbor(side).is_some_and(|cell| topology.corners(cell) == GONE) {
                    topology.constrain(side, 0);
                }
                polygon.links.push(topology.link(side));
            }
        }
        let (first, second) = self.cells.split_at(self.rims[0].len() - 1);
        let mut is_delaunay = true;
        for (side, (polygon, cells)) in (0..).zip(self.polygons.iter_mut().zip([first, second])) {
            let base = Link::Constrained(id, side);
            if polygon.links.len() > SMALL && polygon.grow(topology, points, cells, base) {
                is_delaunay = false;
            } else {
                polygon.wrap(topology, points, cells, base);
            }
        }
        for passing in id.0 + 1..topology.constraints.len() as u32 {
            topology.release(ConstraintId(passing));
        }
        topology.constraints.truncate(id.index() + 1);
        if !is_delaunay {
            topology.legalize(Plain(points), self.cells.iter().flat_map(|cell| cell.faces::<3>()));
        }
    }
}

impl Polygon {
    /// Gift wrapping: each base takes the vertex whose circle holds no other.
    fn wrap(&mut self, topology: &mut Topology<3>, points: &[Point], cells: &[CellId], base: Link) {
        self.spans.push((0, self.links.len(), base));
        for &cell in cells {
            let (low, high, base) = self.spans.pop().expect("a span for each cell");
            let at = |position: usize| points[self.vertices[position]];
            let apex = (low + 2..high).fold(low + 1, |best, other| {
                if encloses([at(low), at(best), at(high)], at(other)) { other } else { best }
            });
            topology
                .set_corners(cell, [self.vertices[apex], self.vertices[high], self.vertices[low]]);
            topology.attach(cell.face(0), base);
            for (from, to, side) in [(low, apex, cell.face(1)), (apex, high, cell.face(2))] {
                if to == from + 1 {
                    topology.attach(side, self.links[from]);
                } else {
                    self.spans.push((from, to, Link::Open(side)));
                }
            }
        }
    }

    /// Inserts the vertices in random order, in expected linear time, after Shewchuk and Brown,
    /// *Fast Segment Insertion and Incremental Construction of Constrained Delaunay
    /// Triangulations*. The polygons on the way may overlap themselves, so the result is checked:
    /// it is a triangulation, a few flips from Delaunay, if this returns true.
    fn grow(
        &self,
        topology: &mut Topology<3>,
        points: &[Point],
        cells: &[CellId],
        base: Link,
    ) -> bool {
        // The side that leaves position `k` is for now the constraint `first + k`.
        let first = topology.constraints.len();
        let passing = |k: usize| ConstraintId((first + k) as u32);
        self.links.iter().for_each(|_| _ = topology.add_constraint(0));
        let leaving = |topology: &Topology<3>, k: usize| topology.constraints[passing(k)].sides[0];
        let corners = |topology: &Topology<3>, cell| {
            Geometry::<3>::points(Plain(points), topology.corners(cell))
        };
        let mut unchecked = Vec::new();
        for (&cell, [low, apex, high]) in cells.iter().zip(self.removals(points).into_iter().rev())
        {
            let across = if cell == cells[0] { base } else { Link::Open(leaving(topology, low)) };
            topology
                .set_corners(cell, [self.vertices[apex], self.vertices[high], self.vertices[low]]);
            topology.attach(cell.face(0), across);
            topology.attach(cell.face(1), Link::Constrained(passing(low), 0));
            topology.attach(cell.face(2), Link::Constrained(passing(apex), 0));
            unchecked.push(cell.face(0));
            while let Some(side) = unchecked.pop() {
                let Link::Open(twin) = topology.link(side) else { continue };
                let [a, b, c] = corners(topology, side.cell());
                let beyond = points[topology.apex(twin)];
                if !is_left(a, b, c) || incircle(a, b, c, beyond) == Sign::Positive {
                    unchecked.extend(topology.flip(side));
                }
            }
        }
        for (position, &link) in self.links.iter().enumerate() {
            topology.attach(leaving(topology, position), link);
        }
        topology.constraints.truncate(first);
        cells.iter().map(|&cell| corners(topology, cell)).all(|[a, b, c]| is_left(a, b, c))
    }

    /// The inner positions, each between its neighbors of the moment, in a random order that never
    /// takes one that is nearer to the constraint than both of those. Each pass along the polygon
    /// takes about half, which keeps the cache warm.
    fn removals(&self, points: &[Point]) -> Vec<[usize; 3]> {
        let last = self.links.len();
        let at = |position: usize| points[self.vertices[position]];
        let base = [at(last), at(0)];
        let mut around: Vec<[usize; 2]> = (0..=last).map(|k| [k.wrapping_sub(1), k + 1]).collect();
        let mut removals = Vec::with_capacity(last);
        let (mut position, mut draws) = (1, 0);
        while removals.len() + 1 < last {
            draws += 1;
            let [low, high] = around[position];
            let is_lowest = || [low, high].iter().all(|&k| is_lower(base, at(position), at(k)));
            if scramble(draws) >> 63 == 0 && !is_lowest() {
                removals.push([low, position, high]);
                (around[low][1], around[high][0]) = (high, low);
            }
            position = if high == last { around[0][1] } else { high };
        }
        removals
    }
}

//! Retriangulating the two polygons that a new wall leaves on its sides.
//!
//! Every vertex of such a polygon sees the wall. A vertex may occur twice, where an edge dangles
//! into the polygon, so vertices are told apart by position.

use delone_predicates::{Sign, incircle};

use crate::geometry::{encloses, is_left, is_lower, scramble};
use crate::topology::{Edge, GHOST, Link, NONE, Topology, cell_of, edge, edges};

/// Up to this many sides, the quadratic method is the faster.
const SMALL: usize = 24;

#[derive(Default)]
pub(super) struct Cavity {
    pub cells: Vec<u32>,
    /// The sides of each polygon, counter-clockwise from one end of the wall to the other.
    pub rims: [Vec<Edge>; 2],
    polygons: [Polygon; 2],
}

#[derive(Default)]
struct Polygon {
    vertices: Vec<u32>,
    /// What lies across the side from each vertex to the next.
    links: Vec<Link>,
    spans: Vec<(usize, usize, Link)>,
}

impl Cavity {
    /// Replaces the cells by those on both sides of a new wall.
    pub fn fill(&mut self, topology: &mut Topology, owners: u32) {
        let wall = topology.add_wall(owners);
        for (rim, polygon) in self.rims.iter().zip(&mut self.polygons) {
            polygon.vertices.clear();
            polygon.vertices.push(topology.ends(rim[0])[0]);
            polygon.vertices.extend(rim.iter().map(|&side| topology.ends(side)[1]));
        }
        // Both cells of a dangling edge are about to go; a passing wall lets the new ones meet.
        self.cells.iter().for_each(|&cell| topology.corners[cell as usize] = [GHOST; 3]);
        for (rim, polygon) in self.rims.iter().zip(&mut self.polygons) {
            polygon.links.clear();
            for &side in rim {
                if topology.corners[cell_of(topology.twin(side)) as usize] == [GHOST; 3] {
                    topology.raise_wall(side);
                }
                polygon.links.push(topology.link(side));
            }
        }
        let (first, second) = self.cells.split_at(self.rims[0].len() - 1);
        let mut is_delaunay = true;
        for (side, (polygon, cells)) in self.polygons.iter_mut().zip([first, second]).enumerate() {
            let base = Link::to_wall(wall, side);
            if polygon.links.len() > SMALL && polygon.grow(topology, cells, base) {
                is_delaunay = false;
            } else {
                polygon.wrap(topology, cells, base);
            }
        }
        for passing in wall + 1..topology.walls.len() as u32 {
            topology.remove_wall(passing);
        }
        topology.walls.truncate(wall as usize + 1);
        if !is_delaunay {
            topology.legalize(self.cells.iter().flat_map(|&cell| edges(cell)), |_| ());
        }
    }
}

impl Polygon {
    /// Gift wrapping: each base takes the vertex whose circle holds no other.
    fn wrap(&mut self, topology: &mut Topology, cells: &[u32], base: Link) {
        self.spans.push((0, self.links.len(), base));
        for &cell in cells {
            let (low, high, base) = self.spans.pop().expect("a span for each cell");
            let at = |position: usize| topology.point(self.vertices[position]);
            let apex = (low + 2..high).fold(low + 1, |best, other| {
                if encloses([at(low), at(best), at(high)], at(other)) { other } else { best }
            });
            topology.set_corners(cell, [apex, high, low].map(|position| self.vertices[position]));
            topology.attach(edge(cell, 0), base);
            for (from, to, side) in [(low, apex, edge(cell, 1)), (apex, high, edge(cell, 2))] {
                if to == from + 1 {
                    topology.attach(side, self.links[from]);
                } else {
                    self.spans.push((from, to, Link::to(side)));
                }
            }
        }
    }

    /// Inserts the vertices in random order, in expected linear time, after Shewchuk and Brown,
    /// *Fast Segment Insertion and Incremental Construction of Constrained Delaunay
    /// Triangulations*. The polygons on the way may overlap themselves, so the result is checked:
    /// it is a triangulation, a few flips from Delaunay, if this returns true.
    fn grow(&self, topology: &mut Topology, cells: &[u32], base: Link) -> bool {
        // The side that leaves position `k` is for now the wall `first + k`.
        let first = topology.walls.len() as u32;
        self.links.iter().for_each(|_| _ = topology.add_wall(NONE));
        let leaving = |topology: &Topology, k: usize| topology.walls[first as usize + k].sides[0];
        let mut unchecked = Vec::new();
        for (&cell, [low, apex, high]) in
            cells.iter().zip(self.removals(topology).into_iter().rev())
        {
            let across = if cell == cells[0] { base } else { Link::to(leaving(topology, low)) };
            topology.set_corners(cell, [apex, high, low].map(|position| self.vertices[position]));
            topology.attach(edge(cell, 0), across);
            topology.attach(edge(cell, 1), Link::to_wall(first + low as u32, 0));
            topology.attach(edge(cell, 2), Link::to_wall(first + apex as u32, 0));
            unchecked.push(edge(cell, 0));
            while let Some(side) = unchecked.pop() {
                let Some(twin) = topology.link(side).open() else { continue };
                let [a, b, c] = topology.cell_points(cell_of(side));
                let beyond = topology.point(topology.apex(twin));
                if !is_left(a, b, c) || incircle(a, b, c, beyond) == Sign::Positive {
                    unchecked.extend(topology.flip(side));
                }
            }
        }
        for (position, &link) in self.links.iter().enumerate() {
            topology.attach(leaving(topology, position), link);
        }
        topology.walls.truncate(first as usize);
        cells.iter().map(|&cell| topology.cell_points(cell)).all(|[a, b, c]| is_left(a, b, c))
    }

    /// The inner positions, each between its neighbors of the moment, in a random order that never
    /// takes one that is nearer to the wall than both of those. Each pass along the polygon
    /// takes about half, which keeps the cache warm.
    fn removals(&self, topology: &Topology) -> Vec<[usize; 3]> {
        let last = self.links.len();
        let at = |position: usize| topology.point(self.vertices[position]);
        let wall = [at(last), at(0)];
        let mut around: Vec<[usize; 2]> = (0..=last).map(|k| [k.wrapping_sub(1), k + 1]).collect();
        let mut removals = Vec::with_capacity(last);
        let (mut position, mut draws) = (1, 0);
        while removals.len() + 1 < last {
            draws += 1;
            let [low, high] = around[position];
            let is_lowest = || [low, high].iter().all(|&k| is_lower(wall, at(position), at(k)));
            if scramble(draws) & 1 == 0 && !is_lowest() {
                removals.push([low, position, high]);
                (around[low][1], around[high][0]) = (high, low);
            }
            position = if high == last { around[0][1] } else { high };
        }
        removals
    }
}

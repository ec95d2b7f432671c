//! What inserting a point would do, found without changing the topology.

use delone_predicates::{Sign, orient2d};

use crate::geometry::{Point, Scale, dot, encloses, is_left};
use crate::topology::{Edge, Link, Topology, cell_of, edges, next, previous};

pub(super) enum Outcome {
    /// The probe holds the cavity.
    Fits,
    /// The point is behind this wall, or too near it.
    Encroaches(u32),
    /// The point would leave the cell as it is.
    Misses,
}

#[derive(Default)]
pub(super) struct Probe {
    pub point: Point,
    /// The cells whose circles hold the point, from the one that it lies in.
    pub cells: Vec<u32>,
    /// The ends and links of the edges around them, counter-clockwise.
    pub rim: Vec<([u32; 2], Link)>,
    unvisited: Vec<Edge>,
}

/// The points from which a wall takes up too wide an angle.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub scale: Scale,
    /// Of that angle, which is obtuse.
    pub squared_cosine: f64,
}

impl Lens {
    fn holds(self, [a, b]: [Point; 2], point: Point) -> bool {
        let (u, v) = (self.scale.vector(point, a), self.scale.vector(point, b));
        dot(u, v) < 0.0 && dot(u, v) * dot(u, v) >= self.squared_cosine * dot(u, u) * dot(v, v)
    }
}

impl Probe {
    /// Tries `point` as the means to remove `cell`.
    pub fn try_point(
        &mut self,
        topology: &Topology,
        lens: Lens,
        cell: u32,
        point: Point,
    ) -> Outcome {
        if !encloses(topology.cell_points(cell), point) {
            return Outcome::Misses;
        }
        match walk(topology, cell, point) {
            Ok(home) if topology.cell_points(home).contains(&point) => Outcome::Misses,
            Ok(home) => self.dig(topology, lens, home, point),
            Err(wall) => Outcome::Encroaches(wall),
        }
    }

    /// The cavity of a point in a constrained Delaunay triangulation is a tree of cells around the
    /// point's own, so a tour in depth meets no cell twice and the rim in order.
    fn dig(&mut self, topology: &Topology, lens: Lens, home: u32, point: Point) -> Outcome {
        self.point = point;
        self.cells.clear();
        self.rim.clear();
        self.unvisited.clear();
        self.cells.push(home);
        self.unvisited.extend(edges(home).into_iter().rev());
        while let Some(side) = self.unvisited.pop() {
            let link = topology.link(side);
            if let Some(twin) = link.open() {
                if encloses(topology.cell_points(cell_of(twin)), point) {
                    self.cells.push(cell_of(twin));
                    self.unvisited.extend([previous(twin), next(twin)]);
                    continue;
                }
            } else if let Some((wall, _)) = link.wall() {
                let [a, b] = topology.end_points(side);
                if lens.holds([a, b], point) || !is_left(a, b, point) {
                    return Outcome::Encroaches(wall);
                }
            }
            self.rim.push((topology.ends(side), link));
        }
        Outcome::Fits
    }
}

/// The cell that holds `point`, or the wall that hides it from `cell`, whose circle it is in.
fn walk(topology: &Topology, cell: u32, point: Point) -> Result<u32, u32> {
    let is_beyond = |side: Edge| {
        let [a, b] = topology.end_points(side);
        orient2d(a, b, point) == Sign::Negative
    };
    let Some(mut side) = edges(cell).into_iter().find(|&side| is_beyond(side)) else {
        return Ok(cell);
    };
    let eye = topology.point(topology.apex(side));
    loop {
        let link = topology.link(side);
        if let Some((wall, _)) = link.wall() {
            return Err(wall);
        }
        let entry = topology.twin(side);
        let passes_right = is_left(eye, point, topology.point(topology.apex(entry)));
        side = if passes_right { next(entry) } else { previous(entry) };
        if !is_beyond(side) {
            return Ok(cell_of(entry));
        }
    }
}

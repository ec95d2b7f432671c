//! Tracing the cells of a run of points into flat arrays.

use std::array::from_fn;

use delone_exact::{power_of_two, times_power_of_two};
use delone_predicates::Sign;
use delone_topology::{CellId, NO_CELL, Turn, VertexId, orientation, outward_face};

use super::polytope::{BOX, Corner, Frame, INFINITY, Polytope};
use crate::query::{NO_POINT, View};

/// The cells in a [`Block`].
pub(super) const BLOCK: usize = 1 << 10;

/// The cells that one task traced.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub measures: Vec<f64>,
    /// Where each cell's faces start, and then where the last ends.
    pub first_faces: Vec<u32>,
    /// For each face, the point on its other side, or `NO_POINT`.
    pub across: Vec<u32>,
    /// In 3D, where each face's vertices start. In 2D face i starts at vertex i.
    pub first_vertices: Vec<u32>,
    /// Until they are numbered: a Delaunay cell, or their count plus a position in the block's extras.
    pub vertices: Vec<u32>,
}

pub(super) struct Tracer<'a, const D: usize, const N: usize> {
    frame: Frame<'a, D, N>,
    /// The centre of each Delaunay cell.
    centers: &'a [[f64; D]],
    /// Points from here on only complete a flat mesh.
    point_count: usize,
    polytope: Polytope<D>,
    turn: Turn,
    /// For each corner on each face: the face, the planes it comes from and goes to, and the corner.
    steps: Vec<(u64, u32, u32)>,
    /// Corners, each with the plane along which it is left.
    ring: Vec<(u32, u32)>,
    /// For each vertex of the cell at hand, its corner.
    listed: Vec<u32>,
    pub block: Block,
    /// The vertices that cuts made.
    pub extras: Vec<[f64; D]>,
}

impl<'a, const D: usize, const N: usize> Tracer<'a, D, N> {
    pub fn new(
        view: View<'a, D, N>,
        point_count: usize,
        bounds: [[f64; D]; 2],
        centers: &'a [[f64; D]],
    ) -> Self {
        Self {
            frame: Frame { view, origin: ([0.0; D], 0.0), bounds },
            centers,
            point_count,
            polytope: Polytope::default(),
            turn: Turn::default(),
            steps: Vec::new(),
            ring: Vec::new(),
            listed: Vec::new(),
            block: Block {
                measures: Vec::new(),
                first_faces: vec![0],
                across: Vec::new(),
                first_vertices: vec![0],
                vertices: Vec::new(),
            },
            extras: Vec::new(),
        }
    }

    /// Appends the cell of `vertex`, which is a corner of the Delaunay `cell`.
    pub fn trace(&mut self, vertex: VertexId, cell: CellId) {
        self.frame.origin = self.frame.view.weighted(vertex);
        match self.frame.view.points.len() - self.point_count {
            0 => self.cut_star_by_box(vertex, cell),
            1 if D == 3 => self.cut_prism_by_box(vertex, cell),
            _ => self.cut_box_by_neighbors(vertex, cell),
        }
        let first_face = self.block.across.len();
        self.list_faces();
        let block = &mut self.block;
        for &corner in &self.listed {
            let Corner { at, dual, .. } = &mut self.polytope.corners[corner as usize];
            if *dual == NO_CELL {
                *dual = (self.centers.len() + self.extras.len()) as u32;
                self.extras.push(*at);
            }
            block.vertices.push(*dual);
        }
        block.first_faces.push(block.across.len() as u32);
        let measure = self.measure(first_face);
        self.block.measures.push(measure);
    }

    /// The corners of the whole cell: one for each Delaunay cell and each face of the hull at it.
    fn list_star(&mut self, vertex: VertexId, cell: CellId) {
        let (view, star, corners) =
            (self.frame.view, &mut self.turn.cells, &mut self.polytope.corners);
        view.topology.star(vertex, cell, star);
        corners.clear();
        for &dual in star.iter() {
            let (cell, own) = (&view.cells()[dual], view.topology.opposite(dual, vertex).corner());
            let planes = outward_face(cell, own);
            let at = self.centers.get(dual.index()).copied().unwrap_or([f64::NAN; D]);
            corners.push(Corner { planes, at, dual: dual.0 });
            for k in (0..N).filter(|&k| k != own && view.topology.neighbors()[dual][k] == NO_CELL) {
                let mut planes =
                    planes.map(|plane| if plane == cell[k] { INFINITY } else { plane });
                planes.swap(0, 1);
                corners.push(Corner { planes, at: [f64::NAN; D], dual: NO_CELL });
            }
        }
    }

    fn cut_star_by_box(&mut self, vertex: VertexId, cell: CellId) {
        self.list_star(vertex, cell);
        let ([low, high], corners) = (self.frame.bounds, &self.polytope.corners);
        if !corners.iter().all(|c| (0..D).all(|k| low[k] < c.at[k] && c.at[k] < high[k])) {
            (BOX..BOX + 2 * D as u32).for_each(|plane| self.polytope.cut(&self.frame, plane));
        }
    }

    /// The cell of a point on a plane in space is a prism, which the point that completes the plane
    /// closes at one end. Two opposite sides of the box close it instead.
    fn cut_prism_by_box(&mut self, vertex: VertexId, cell: CellId) {
        self.list_star(vertex, cell);
        let (frame, corners, apex) =
            (&self.frame, &mut self.polytope.corners, self.point_count as u32);
        let planes = corners[0].planes;
        let end = planes.iter().position(|&plane| plane == apex).unwrap_or(0);
        let base = [vertex.0, planes[(end + 1) % D], planes[(end + 2) % D]];
        let base = base.map(|point| frame.view.points[point as usize]);
        let turn = |axis: usize| orientation(&base.map(|p| [p[(axis + 1) % D], p[(axis + 2) % D]]));
        let axis = (0..D).find(|&axis| turn(axis) != Sign::Zero).unwrap_or(0);
        let side = u32::from(turn(axis) == Sign::Positive);
        let [near, far] = [side, 1 - side].map(|side| BOX + 2 * axis as u32 + side);
        corners.retain(|corner| corner.planes.contains(&apex));
        for k in 0..corners.len() {
            let closed_by = |end| corners[k].planes.map(|it| if it == apex { end } else { it });
            let (first, mut second) = (closed_by(near), closed_by(far));
            second.swap(0, 1);
            let corner = |planes| Corner { planes, at: frame.place(planes), dual: NO_CELL };
            corners[k] = corner(first);
            corners.push(corner(second));
        }
        let others = (BOX..BOX + 2 * D as u32).filter(|plane| ![near, far].contains(plane));
        others.for_each(|plane| self.polytope.cut(frame, plane));
    }

    /// The cells of points on a line have no corners to start from, and two neighbors at most.
    fn cut_box_by_neighbors(&mut self, vertex: VertexId, cell: CellId) {
        self.polytope.fill(&self.frame);
        self.frame.view.topology.for_each_neighbor(
            (vertex, cell),
            &mut self.turn,
            |neighbor, _| {
                if neighbor.index() < self.point_count {
                    self.polytope.cut(&self.frame, neighbor.0);
                }
            },
        );
        if self.polytope.lies_on_the_box(&self.frame) {
            self.polytope.corners.clear();
        }
    }

    /// Appends the faces that have an extent, and lists their corners.
    fn list_faces(&mut self) {
        let Self { steps, ring, listed, block, polytope: Polytope { corners, .. }, .. } = self;
        let point_beyond = |plane: u32| if plane < BOX { plane } else { NO_POINT };
        steps.clear();
        listed.clear();
        for (corner, &Corner { planes, .. }) in (0..).zip(&*corners) {
            // A polygon is the one face of itself.
            steps.extend((0..if D == 2 { 1 } else { D }).map(|k| {
                let face = if D == 2 { 0 } else { u64::from(planes[(k + 2) % D]) };
                (face << 32 | u64::from(planes[k]), planes[(k + 1) % D], corner)
            }));
        }
        steps.sort_unstable_by_key(|step| step.0);
        for face in steps.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32) {
            ring.clear();
            let mut step = face[0];
            for _ in face {
                ring.push((step.2, step.1));
                step = face[face.partition_point(|next| (next.0 as u32) < step.1) % face.len()];
            }
            let at = |&(corner, _): &(u32, u32)| corners[corner as usize].at;
            drop_repeats(ring, at);
            if D == 2 {
                block.across.extend(ring.iter().map(|&(_, plane)| point_beyond(plane)));
            } else {
                drop_spikes(ring, at);
                if ring.len() < 3 {
                    continue;
                }
                block.across.push(point_beyond((face[0].0 >> 32) as u32));
                block
                    .first_vertices
                    .push((block.vertices.len() + listed.len() + ring.len()) as u32);
            }
            listed.extend(ring.iter().map(|&(corner, _)| corner));
        }
    }

    /// The area or volume of the listed faces, on axes scaled so that nothing overflows.
    fn measure(&self, first_face: usize) -> f64 {
        let at = |k: usize| self.polytope.corners[self.listed[k] as usize].at;
        if self.listed.len() < N {
            return 0.0;
        }
        let first = at(0);
        let exponents: [i32; D] = from_fn(|axis| {
            let reaches = self.polytope.corners.iter().map(|c| (c.at[axis] - first[axis]).abs());
            ((reaches.map(f64::to_bits).max().unwrap_or(0) >> 52) as i32 - 1023).clamp(-960, 960)
        });
        let scales = exponents.map(|exponent| power_of_two(-exponent));
        let offset = |k: usize| -> [f64; D] {
            let (at, shrink) = (at(k), scales.map(|scale| scale.min(1.0)));
            from_fn(|a| (at[a] * shrink[a] - first[a] * shrink[a]) * scales[a].max(1.0))
        };
        let minor = |a: &[f64; D], b: &[f64; D], k: usize| {
            a[k % D] * b[(k + 1) % D] - a[(k + 1) % D] * b[k % D]
        };
        let mut sum = 0.0;
        if D == 2 {
            sum = (2..self.listed.len()).map(|k| minor(&offset(k - 1), &offset(k), 0)).sum::<f64>()
                / 2.0;
        } else {
            let starts = &self.block.first_vertices[first_face..];
            for face in starts.windows(2) {
                let (start, end) = ((face[0] - starts[0]) as usize, (face[1] - starts[0]) as usize);
                // Rounding bends a face, so both of its cells fan it from the same vertex.
                let hub = (start..end).fold(start, |hub, k| if at(k) < at(hub) { k } else { hub });
                let mut rim = (hub + 1..end).chain(start..hub).map(offset);
                let (a, mut b) = (offset(hub), rim.next().unwrap_or([0.0; D]));
                for c in rim {
                    sum += (0..D).map(|k| a[k] * minor(&b, &c, k + 1)).sum::<f64>();
                    b = c;
                }
            }
            sum /= 6.0;
        }
        times_power_of_two(sum.max(0.0), exponents.iter().sum::<i32>() as i64)
    }
}

/// Keeps the last of each run of equal vertices, which is the one that an edge leaves.
fn drop_repeats<T: Copy, P: PartialEq>(ring: &mut Vec<T>, at: impl Fn(&T) -> P) {
    let (first, mut kept) = (ring[0], 0);
    for k in 0..ring.len() {
        if at(&ring[k]) != at(ring.get(k + 1).unwrap_or(&first)) {
            ring[kept] = ring[k];
            kept += 1;
        }
    }
    ring.truncate(kept);
}

/// Turns a, b, a into a: rounding can fold a sliver of a face onto itself.
fn drop_spikes<T, P: PartialEq>(ring: &mut Vec<T>, at: impl Fn(&T) -> P) {
    while ring.len() > 2 {
        let len = ring.len();
        let is_spike =
            |&k: &usize| at(&ring[k]) == at(&ring[if k + 2 < len { k + 2 } else { k + 2 - len }]);
        let Some(base) = (0..len).find(is_spike) else { return };
        ring.rotate_left(base);
        ring.drain(..2);
    }
}

//! Tracing the cells of a run of points into flat arrays.

use delone_topology::{NO_CELL, Topology, Turn, outward_face};

use super::moments::moments;
use super::polytope::{BOX, Corner, INFINITY, Polytope};
use crate::query::{Home, NO_POINT};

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
    /// In a periodic diagram, the offset of each of those.
    pub offsets: Vec<i32>,
    /// In 3D, where each face's vertices start. In 2D face i starts at vertex i.
    pub first_vertices: Vec<u32>,
    /// Until they are numbered: a Delaunay cell, or their count plus a position in the block's extras.
    pub vertices: Vec<u32>,
}

pub(crate) struct Tracer<'a, const D: usize> {
    /// The centre of each Delaunay cell.
    centers: &'a [[f64; D]],
    pub polytope: Polytope<D>,
    pub turn: Turn,
    /// For each corner on each face: the face, the planes it comes from and goes to, and the corner.
    steps: Vec<(u64, u32, u32)>,
    /// Corners, each with the plane along which it is left.
    ring: Vec<(u32, u32)>,
    /// For each vertex of the cell at hand, its corner.
    listed: Vec<u32>,
    pub(super) block: Block,
    /// The vertices that cuts made.
    pub(super) extras: Vec<[f64; D]>,
}

impl<'a, const D: usize> Tracer<'a, D> {
    pub(super) fn new(centers: &'a [[f64; D]]) -> Self {
        Self {
            centers,
            polytope: Polytope::default(),
            turn: Turn::default(),
            steps: Vec::new(),
            ring: Vec::new(),
            listed: Vec::new(),
            block: Block {
                measures: Vec::new(),
                first_faces: vec![0],
                across: Vec::new(),
                offsets: Vec::new(),
                first_vertices: vec![0],
                vertices: Vec::new(),
            },
            extras: Vec::new(),
        }
    }

    /// Appends the polytope as a cell.
    pub(super) fn append(&mut self) {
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
    pub fn list_star<const N: usize>(&mut self, topology: &Topology<N>, (vertex, cell): Home) {
        let (star, corners) = (&mut self.turn.cells, &mut self.polytope.corners);
        topology.star(vertex, cell, star);
        corners.clear();
        for &dual in star.iter() {
            let (cell, own) = (&topology.cells()[dual], topology.opposite(dual, vertex).corner());
            let planes = outward_face(cell, own);
            let at = self.centers.get(dual.index()).copied().unwrap_or([f64::NAN; D]);
            corners.push(Corner { planes, at, dual: dual.0 });
            for k in (0..N).filter(|&k| k != own && topology.neighbors()[dual][k] == NO_CELL) {
                let mut planes =
                    planes.map(|plane| if plane == cell[k] { INFINITY } else { plane });
                planes.swap(0, 1);
                corners.push(Corner { planes, at: [f64::NAN; D], dual: NO_CELL });
            }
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

    /// The area or volume of the listed faces.
    fn measure(&self, first_face: usize) -> f64 {
        let at = |corner: u32| self.polytope.corners[corner as usize].at;
        if self.listed.len() <= D {
            return 0.0;
        } else if D == 2 {
            return moments(std::iter::once(&self.listed[..]), at).0;
        }
        let starts = &self.block.first_vertices[first_face..];
        let face = |ends: &[u32]| {
            &self.listed[(ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize]
        };
        moments(starts.windows(2).map(face), at).0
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

//! Tracing the cells of a run of points into flat arrays.

use delone_topology::{NO_CELL, Topology, Turn, outward_face};

use super::centers::Centers;
use super::moments::moments_among;
use super::polytope::{BOX, Corner, INFINITY, Polytope, Sites};
use super::rings::Rings;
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
    /// Until they are numbered: a centre, or their count plus a position in the block's extras.
    pub vertices: Vec<u32>,
}

pub(crate) struct Tracer<'a, const D: usize, const N: usize> {
    topology: &'a Topology<N>,
    centers: &'a Centers<D, N>,
    rings: Rings,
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

impl<'a, const D: usize, const N: usize> Tracer<'a, D, N> {
    /// With room for so many usual `cells`.
    pub(super) fn new(topology: &'a Topology<N>, centers: &'a Centers<D, N>, cells: usize) -> Self {
        let (faces, corners) = if D == 2 { (0, 6 * cells + 64) } else { (16 * cells, 84 * cells) };
        let mut first_vertices = Vec::with_capacity(faces + 1);
        first_vertices.push(0);
        Self {
            topology,
            centers,
            rings: Rings::new(),
            polytope: Polytope::default(),
            turn: Turn::default(),
            steps: Vec::new(),
            ring: Vec::new(),
            listed: Vec::new(),
            block: Block {
                measures: Vec::new(),
                first_faces: vec![0],
                across: Vec::with_capacity(if D == 2 { corners } else { faces }),
                offsets: Vec::new(),
                first_vertices,
                vertices: Vec::with_capacity(corners),
            },
            extras: Vec::new(),
        }
    }

    /// Appends a cell in space if it is small and the box does not cut it, and returns whether it was.
    pub(super) fn append_whole(&mut self, sites: &impl Sites<D>, home: Home) -> bool {
        let Self { rings, block, listed, centers: Centers { places, numbers }, .. } = self;
        let Some((faces, has_repeats)) = rings.trace((self.topology, numbers), home) else {
            return false;
        };
        let (firsts, at) = (&rings.firsts[..=faces], |vertex: u32| places.all[vertex as usize]);
        let vertices = &rings.vertices[..firsts[faces] as usize];
        if !sites.are_clear(vertices.iter().map(|&vertex| at(vertex))) {
            return false;
        }
        let (first_face, start) = (block.across.len(), block.vertices.len() as u32);
        if has_repeats {
            for (ends, &point) in firsts.windows(2).zip(&rings.points) {
                listed.clear();
                listed.extend(&vertices[ends[0] as usize..ends[1] as usize]);
                drop_repeats(listed, |&vertex| vertex);
                drop_spikes(listed, |&vertex| vertex);
                if listed.len() >= 3 {
                    block.across.push(point);
                    block.vertices.extend(&*listed);
                    block.first_vertices.push(block.vertices.len() as u32);
                }
            }
        } else {
            block.across.extend(&rings.points[..faces]);
            block.vertices.extend(vertices);
            block.first_vertices.extend(firsts[1..].iter().map(|first| start + first));
        }
        block.first_faces.push(block.across.len() as u32);
        let corners = &block.vertices[start as usize..];
        block.measures.push(measure(corners, &block.first_vertices[first_face..], at));
        true
    }

    /// Appends the polytope as a cell.
    pub(super) fn append(&mut self) {
        let first_face = self.block.across.len();
        self.list_faces();
        let block = &mut self.block;
        for &corner in &self.listed {
            let Corner { at, dual, .. } = &mut self.polytope.corners[corner as usize];
            if *dual == NO_CELL {
                *dual = (self.centers.places.all.len() + self.extras.len()) as u32;
                self.extras.push(*at);
            }
            block.vertices.push(*dual);
        }
        block.first_faces.push(block.across.len() as u32);
        let starts = block.first_vertices.get(first_face..).unwrap_or_default();
        let at = |corner: u32| self.polytope.corners[corner as usize].at;
        block.measures.push(measure(&self.listed, starts, at));
    }

    /// The corners of the whole cell: one for each Delaunay cell and each face of the hull at it.
    pub fn list_star(&mut self, (vertex, cell): Home) {
        let (topology, Centers { places, numbers }) = (self.topology, self.centers);
        let (star, corners) = (&mut self.turn.cells, &mut self.polytope.corners);
        topology.star(vertex, cell, star);
        corners.clear();
        for &dual in star.iter() {
            let (cell, own) = (&topology.cells()[dual], topology.opposite(dual, vertex).corner());
            let planes = outward_face(cell, own);
            let number = numbers.get(dual.index()).map_or(NO_CELL, |all| all[own]);
            let at = places.all.get(number as usize).copied().unwrap_or([f64::NAN; D]);
            corners.push(Corner { planes, at, dual: number });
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
}

/// The area or the volume of a cell. In space, `starts` parts its `corners` into faces.
#[inline(always)]
fn measure<const D: usize>(corners: &[u32], starts: &[u32], at: impl Fn(u32) -> [f64; D]) -> f64 {
    if corners.len() <= D {
        return 0.0;
    } else if D == 2 {
        return moments_among(corners.iter(), std::iter::once(corners), at).0;
    }
    let face =
        |ends: &[u32]| &corners[(ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize];
    moments_among(corners.iter(), starts.windows(2).map(face), at).0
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

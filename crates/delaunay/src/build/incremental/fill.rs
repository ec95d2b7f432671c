//! Replacing a cavity by a new cell from each of its boundary faces to the new vertex.
//!
//! ```text
//!     +-----+        +-----+
//!    /|\  p  \      / \ | / \
//!   + | \     +  →  +---p---+
//!    \|  \___/      \ / | \ /
//!     +-----+        +-----+
//! ```
//!
//! Two new cells meet where their boundary faces share a ridge (an edge in 3D, a vertex in 2D).
//! Each leaves its link under the ridge's key, and then picks up the other's under the reverse key.

use std::collections::HashMap;

use super::cavity::Cavity;
use super::context::Halt;
use super::slots::FreeSlots;
use super::view::{Face, Vertex, View};

/// Local numbers below this, as in nearly all cavities, index a table that stays in the first cache.
const SMALL: usize = 64;
/// Local numbers from this on go through a hash map.
const LARGE: usize = 512;

pub(super) struct Filler<const N: usize> {
    /// Free slots, used from the end. A cavity's own slots serve the next one, while still cached.
    ready: Vec<Face<N>>,
    reserve: FreeSlots,
    /// The local numbers of each new cell's boundary face.
    numbers: Vec<[u32; 3]>,
    small: Box<[Face<N>; SMALL * SMALL]>,
    large: Vec<Face<N>>,
}

/// Faces by a pair of local numbers.
trait Ridges<const N: usize> {
    fn at(&mut self, key: [u32; 2]) -> &mut Face<N>;
}

struct Table<'a, const N: usize, const SIDE: usize>(&'a mut [Face<N>]);

impl<const N: usize, const SIDE: usize> Ridges<N> for Table<'_, N, SIDE> {
    #[inline(always)]
    fn at(&mut self, [a, b]: [u32; 2]) -> &mut Face<N> {
        &mut self.0[(a as usize * SIDE + b as usize) % (SIDE * SIDE)]
    }
}

impl<const N: usize> Ridges<N> for HashMap<[u32; 2], Face<N>> {
    fn at(&mut self, key: [u32; 2]) -> &mut Face<N> {
        self.entry(key).or_default()
    }
}

impl<const N: usize> Filler<N> {
    pub fn new(reserve: FreeSlots) -> Self {
        let (ready, numbers, large) = Default::default();
        Self { ready, reserve, numbers, small: Box::new([Face::default(); SMALL * SMALL]), large }
    }

    /// Returns one of the new cells.
    #[inline(always)]
    pub fn fill<const D: usize>(
        &mut self,
        view: &View<D, N>,
        cavity: &Cavity<N>,
        vertex: Vertex,
    ) -> Result<Face<N>, Halt> {
        let faces = cavity.faces();
        if self.ready.len() < faces.len() || self.numbers.len() < faces.len() {
            self.make_room(view, faces.len())?;
        }
        let kept = self.ready.len() - faces.len();
        if cavity.number_limit() <= SMALL {
            let table = &mut Table::<N, SMALL>(&mut self.small[..]);
            connect(*view, faces, vertex, &self.ready[kept..], &mut self.numbers, table);
        } else {
            self.connect_large(view, cavity, vertex, kept);
        }
        let created = *self.ready[kept..].last().ok_or(Halt::Inconsistent)?;
        self.ready.truncate(kept);
        self.ready.extend_from_slice(cavity.cells());
        Ok(created)
    }

    /// The slots left over, cleared.
    pub fn into_free<const D: usize>(mut self, view: &View<D, N>) -> FreeSlots {
        self.ready.iter().for_each(|&cell| view.set_corners(cell, [Vertex::GHOST; N]));
        self.ready.sort_unstable_by_key(|cell| cell.slot());
        let runs = self.ready.chunk_by(|a, b| a.slot() + 1 == b.slot());
        self.reserve.extend(runs.map(|run| run[0].slot()..run[0].slot() + run.len() as u32));
        self.reserve
    }

    #[inline(never)]
    fn connect_large<const D: usize>(
        &mut self,
        view: &View<D, N>,
        cavity: &Cavity<N>,
        vertex: Vertex,
        kept: usize,
    ) {
        let (faces, cells) = (cavity.faces(), &self.ready[kept..]);
        if cavity.number_limit() <= LARGE {
            self.large.resize(LARGE * LARGE, Face::default());
            let table = &mut Table::<N, LARGE>(&mut self.large[..LARGE * LARGE]);
            connect(*view, faces, vertex, cells, &mut self.numbers, table);
        } else {
            let map = &mut HashMap::with_capacity(D * faces.len());
            connect(*view, faces, vertex, cells, &mut self.numbers, map);
        }
    }

    #[inline(never)]
    fn make_room<const D: usize>(&mut self, view: &View<D, N>, faces: usize) -> Result<(), Halt> {
        if self.numbers.len() < faces {
            self.numbers.resize(2 * faces, [0; 3]);
        }
        while self.ready.len() < faces {
            let run = self.reserve.pop().ok_or(Halt::Slots(faces))?;
            let split = run.end.min(run.start + 128);
            self.ready.splice(..0, (run.start..split).rev().map(|slot| view.cell(slot)));
            self.reserve.extend((split < run.end).then_some(split..run.end));
        }
        Ok(())
    }
}

/// The key of the ridge opposite corner `k` of a boundary face, and its reverse.
#[inline(always)]
fn ridge<const D: usize>(face: [u32; 3], k: usize) -> [[u32; 2]; 2] {
    if D == 3 {
        let (from, to) = (face[(k + 1) % 3], face[(k + 2) % 3]);
        [[from, to], [to, from]]
    } else {
        [[face[1 - k], k as u32], [face[1 - k], 1 - k as u32]]
    }
}

#[inline(always)]
fn connect<const D: usize, const N: usize>(
    view: View<D, N>,
    faces: &[Face<N>],
    vertex: Vertex,
    cells: &[Face<N>],
    numbers: &mut [[u32; 3]],
    ridges: &mut impl Ridges<N>,
) {
    for ((&face, &cell), numbers) in faces.iter().zip(cells).zip(&mut *numbers) {
        let (mut corners, mut local) = ([vertex; N], [0; 3]);
        for k in 0..D {
            corners[k] = view.apex(face.sibling(k));
            local[k] = view.local_number(corners[k]);
        }
        let outer = view.across(face);
        view.set_corners(cell, corners);
        view.set_mark(cell, 0);
        view.set_neighbor(cell, D, outer);
        view.set_across(outer, cell.with_corner(D));
        for k in 0..D {
            *ridges.at(ridge::<D>(local, k)[0]) = cell.with_corner(k);
        }
        *numbers = local;
    }
    for (&cell, &local) in cells.iter().zip(&*numbers) {
        for k in 0..D {
            view.set_neighbor(cell, k, *ridges.at(ridge::<D>(local, k)[1]));
        }
    }
}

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
use super::slots::FreeSlots;
use super::view::View;
use super::worker::Stop;
use crate::cells::{face_link, link};
use crate::site::GHOST;

/// Cavities with up to this many vertices, nearly all of them, use a table that fits the first cache.
const SMALL: usize = 32;
/// Cavities with more vertices than this use a hash map.
const LARGE: usize = 256;

pub(super) struct Filler {
    /// Free slots, used from the end. A cavity's own slots serve the next one, while still cached.
    ready: Vec<u32>,
    reserve: FreeSlots,
    /// The local numbers of each new cell's boundary face.
    numbers: Vec<[u32; 3]>,
    small: Box<[u32; SMALL * SMALL]>,
    large: Vec<u32>,
}

/// Links by a pair of local numbers.
trait Ridges {
    fn leave(&mut self, key: [u32; 2], link: u32);
    fn pick_up(&self, key: [u32; 2]) -> u32;
}

struct Table<'a, const SIDE: usize>(&'a mut [u32]);

impl<const SIDE: usize> Ridges for Table<'_, SIDE> {
    #[inline(always)]
    fn leave(&mut self, [a, b]: [u32; 2], link: u32) {
        self.0[(a as usize * SIDE + b as usize) % (SIDE * SIDE)] = link;
    }

    #[inline(always)]
    fn pick_up(&self, [a, b]: [u32; 2]) -> u32 {
        self.0[(a as usize * SIDE + b as usize) % (SIDE * SIDE)]
    }
}

impl Ridges for HashMap<[u32; 2], u32> {
    fn leave(&mut self, key: [u32; 2], link: u32) {
        self.insert(key, link);
    }

    fn pick_up(&self, key: [u32; 2]) -> u32 {
        self.get(&key).copied().unwrap_or(0)
    }
}

impl Filler {
    pub fn new(reserve: FreeSlots) -> Self {
        let (ready, numbers, large) = Default::default();
        Self { ready, reserve, numbers, small: Box::new([0; SMALL * SMALL]), large }
    }

    /// Returns one of the new cells.
    #[inline(always)]
    pub fn fill<const D: usize, const N: usize>(
        &mut self,
        view: View<D, N>,
        cavity: &Cavity,
        vertex: u32,
    ) -> Result<u32, Stop> {
        let faces = cavity.faces();
        if self.ready.len() < faces.len() || self.numbers.len() < faces.len() {
            self.make_room(faces.len())?;
        }
        let kept = self.ready.len() - faces.len();
        let (slots, numbers) = (&self.ready[kept..], &mut self.numbers[..faces.len()]);
        if cavity.vertex_count() <= SMALL {
            connect(view, faces, vertex, slots, numbers, &mut Table::<SMALL>(&mut self.small[..]));
        } else if cavity.vertex_count() <= LARGE {
            self.large.resize(LARGE * LARGE, 0);
            let table = &mut Table::<LARGE>(&mut self.large[..LARGE * LARGE]);
            connect(view, faces, vertex, slots, numbers, table);
        } else {
            connect(
                view,
                faces,
                vertex,
                slots,
                numbers,
                &mut HashMap::with_capacity(D * faces.len()),
            );
        }
        let created = *slots.last().ok_or(Stop::Inconsistent)?;
        self.ready.truncate(kept);
        self.ready.extend(cavity.entries().iter().map(|entry| entry >> 2));
        Ok(created)
    }

    /// The slots left over, cleared.
    pub fn into_free<const D: usize, const N: usize>(mut self, view: View<D, N>) -> FreeSlots {
        self.ready.iter().for_each(|&slot| view.set_corners(slot, [GHOST; N]));
        self.ready.sort_unstable();
        let runs = self.ready.chunk_by(|a, b| a + 1 == *b);
        self.reserve.extend(runs.map(|run| run[0]..run[0] + run.len() as u32));
        self.reserve
    }

    fn make_room(&mut self, faces: usize) -> Result<(), Stop> {
        if self.numbers.len() < faces {
            self.numbers.resize(2 * faces, [0; 3]);
        }
        while self.ready.len() < faces {
            let run = self.reserve.pop().ok_or(Stop::Slots(faces))?;
            let split = run.end.min(run.start + 128);
            self.ready.splice(..0, (run.start..split).rev());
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
    faces: &[u32],
    vertex: u32,
    slots: &[u32],
    numbers: &mut [[u32; 3]],
    ridges: &mut impl Ridges,
) {
    for ((&face, &cell), numbers) in faces.iter().zip(slots).zip(&mut *numbers) {
        let (mut corners, mut local) = ([vertex; N], [0; 3]);
        for k in 0..D {
            corners[k] = view.apex(face_link::<N>(face, k));
            local[k] = view.local_number(corners[k]);
        }
        let outer = view.across(face);
        view.set_corners(cell, corners);
        view.set_mark(cell, 0);
        view.set_across(link(cell, D), outer);
        view.set_across(outer, link(cell, D));
        for k in 0..D {
            ridges.leave(ridge::<D>(local, k)[0], link(cell, k));
        }
        *numbers = local;
    }
    for (&cell, &local) in slots.iter().zip(&*numbers) {
        for k in 0..D {
            view.set_across(link(cell, k), ridges.pick_up(ridge::<D>(local, k)[1]));
        }
    }
}

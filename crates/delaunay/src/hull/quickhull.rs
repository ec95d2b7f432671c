//! The boundary of a convex polytope, in any dimension: Quickhull (Barber, Dobkin and Huhdanpaa, 1996).
//!
//! The faces always bound the hull of the points taken so far, and every point outside it waits at
//! one face that it sees. Only exact signs decide that; estimates merely choose which point is next.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::mem::take;

use delone_control::{CHUNK, Control, Phase, memory, scramble};
use delone_topology::{MAX_CELLS, NO_CELL, adds_a_dimension};

use super::error::HullError;
use crate::error::Error;

/// Faces with more points than this go first, and in turn, so that the polytope grows evenly. The
/// others go depth first, while their points are in the cache.
const LONG: usize = 128;

/// Points in a space of `K` dimensions.
pub(super) trait Space<const K: usize>: Sync {
    /// Whether `point` is strictly beyond `face`.
    fn sees(&self, face: [u32; K], point: u32) -> bool;

    /// Of the `points` that see `face`, the one to take first.
    fn choose(&self, face: [u32; K], points: &[u32]) -> u32;
}

/// Faces, and the one opposite each of their corners.
pub(super) type Faces<const K: usize> = (Vec<[u32; K]>, Vec<[u32; K]>);

/// A random order that depends on the coordinates alone, with the first of equal points highest.
pub(super) fn lot<const D: usize>(points: &[[f64; D]], point: u32) -> (u64, Reverse<u32>) {
    let mix = |lot: u64, x: &f64| scramble(lot ^ (x + 0.0).to_bits());
    (points[point as usize].iter().fold(0, mix), Reverse(point))
}

/// `D + 1` points of `among` that span the space.
pub(super) fn simplex<const D: usize>(
    points: &[[f64; D]],
    among: &[u32],
) -> Result<Vec<u32>, HullError> {
    let (mut corners, mut basis) = (Vec::new(), Vec::new());
    while corners.len() <= D {
        let mut best = None;
        for &point in among {
            let lot = Some(lot(points, point));
            if lot > best && adds_a_dimension(&basis, points[point as usize]) {
                best = lot;
            }
        }
        let flat = HullError::Flat { dimension: corners.len().checked_sub(1) };
        let (_, Reverse(corner)) = best.ok_or(flat)?;
        corners.push(corner);
        basis.push(points[corner as usize]);
    }
    Ok(corners)
}

struct Face<const K: usize> {
    corners: [u32; K],
    across: [u32; K],
    waiting: Vec<u32>,
    is_gone: bool,
}

struct Polytope<'a, S, const K: usize> {
    space: &'a S,
    control: Control<'a>,
    faces: Vec<Face<K>>,
    free: Vec<u32>,
    long: VecDeque<u32>,
    short: Vec<u32>,
    /// Of one insertion: the faces that its point sees, and those that replace them.
    seen: Vec<u32>,
    made: Vec<u32>,
    /// For each of `made`, the face that it was copied from and the corner that was replaced.
    origins: Vec<(u32, usize)>,
}

/// The hull of the points `among`, from a simplex whose `base` faces away from its `apex`.
pub(super) fn wrap<const K: usize>(
    space: &impl Space<K>,
    (base, apex): ([u32; K], u32),
    mut among: Vec<u32>,
    control: Control,
) -> Result<Faces<K>, Error> {
    // Face k lacks corner k of the base, which comes last.
    let face = |lacking: usize| {
        let (mut corners, mut across) = (base, from_fn(|k| k as u32));
        if lacking < K {
            (corners[lacking], across[lacking]) = (apex, K as u32);
            corners.swap(0, 1);
            across.swap(0, 1);
        }
        Face { corners, across, waiting: Vec::new(), is_gone: false }
    };
    let mut polytope = Polytope {
        space,
        control,
        faces: (0..=K).map(face).collect(),
        free: Vec::new(),
        long: VecDeque::new(),
        short: Vec::new(),
        seen: Vec::new(),
        made: (0..=K as u32).collect(),
        origins: Vec::new(),
    };
    among.retain(|point| !base.contains(point) && *point != apex);
    polytope.share_out(&among)?;
    while let Some(face) = polytope.long.pop_front().or_else(|| polytope.short.pop()) {
        let Face { corners, waiting, .. } = &polytope.faces[face as usize];
        if waiting.is_empty() {
            continue;
        }
        control.check()?;
        let point = space.choose(*corners, waiting);
        polytope.cone(face, point)?;
        polytope.link();
        among.clear();
        for &face in &polytope.seen {
            let waiting = take(&mut polytope.faces[face as usize].waiting);
            among.extend(waiting.into_iter().filter(|&other| other != point));
        }
        polytope.free.extend(&polytope.seen);
        polytope.share_out(&among)?;
    }
    let faces = &polytope.faces;
    let arrays = |face: usize| (faces[face].corners, faces[face].across);
    kept(faces.len(), |face| !faces[face].is_gone, arrays)
}

/// Those of so many faces that are to be kept, numbered anew.
pub(super) fn kept<const K: usize>(
    count: usize,
    is_kept: impl Fn(usize) -> bool,
    arrays: impl Fn(usize) -> ([u32; K], [u32; K]),
) -> Result<Faces<K>, Error> {
    let (mut numbers, kept) = (memory::filled(NO_CELL, count)?, (0..count).filter(|&f| is_kept(f)));
    kept.clone().zip(0..).for_each(|(face, number)| numbers[face] = number);
    let mut faces = (memory::with_room(count)?, memory::with_room(count)?);
    faces.extend(kept.map(arrays).map(|(at, across)| (at, across.map(|f| numbers[f as usize]))));
    Ok(faces)
}

pub(super) fn position(list: &[u32], item: u32) -> usize {
    list.iter().position(|&other| other == item).expect("links go both ways")
}

impl<S: Space<K>, const K: usize> Polytope<'_, S, K> {
    /// Joins `point` to the horizon of the faces that it sees, of which `first` is one. Both sides
    /// of the horizon then lead to the new faces.
    fn cone(&mut self, first: u32, point: u32) -> Result<(), Error> {
        self.seen.clear();
        self.made.clear();
        self.origins.clear();
        self.seen.push(first);
        self.faces[first as usize].is_gone = true;
        let mut done = 0;
        while let Some(&face) = self.seen.get(done) {
            done += 1;
            for corner in 0..K {
                let Face { mut corners, across, .. } = self.faces[face as usize];
                let next = &mut self.faces[across[corner] as usize];
                if next.is_gone {
                    continue;
                } else if self.space.sees(next.corners, point) {
                    next.is_gone = true;
                    self.seen.push(across[corner]);
                    continue;
                }
                let back = position(&next.across, face);
                corners[corner] = point;
                let new =
                    self.add(Face { corners, across, waiting: Vec::new(), is_gone: false })?;
                self.faces[across[corner] as usize].across[back] = new;
                self.faces[face as usize].across[corner] = new;
                self.made.push(new);
                self.origins.push((face, corner));
            }
        }
        Ok(())
    }

    fn add(&mut self, face: Face<K>) -> Result<u32, Error> {
        if let Some(slot) = self.free.pop() {
            self.faces[slot as usize] = face;
            return Ok(slot);
        } else if self.faces.len() >= MAX_CELLS {
            return Err(Error::TooLarge { max_cells: MAX_CELLS });
        } else if self.faces.len() == self.faces.capacity() {
            let bytes = size_of_val(&self.faces[..]);
            self.control.afford(bytes, 2 * bytes)?;
            memory::reserve(&mut self.faces, 1)?;
        }
        self.faces.push(face);
        Ok(self.faces.len() as u32 - 1)
    }

    /// Finds the new faces' neighbors, by turning through the old faces about the corners they share.
    fn link(&mut self) {
        for (&new, &(origin, replaced)) in self.made.iter().zip(&self.origins) {
            for corner in (0..K).filter(|&corner| corner != replaced) {
                let (mut face, mut exit, mut other) = (origin, corner, replaced);
                self.faces[new as usize].across[corner] = loop {
                    let Face { corners, across, .. } = &self.faces[face as usize];
                    let next = &self.faces[across[exit] as usize];
                    if !next.is_gone {
                        break across[exit];
                    }
                    (face, exit, other) = (
                        across[exit],
                        position(&next.corners, corners[other]),
                        position(&next.across, face),
                    );
                };
            }
        }
    }

    /// Has each of `points` wait at a new face that it sees. One that sees none is not outside.
    fn share_out(&mut self, points: &[u32]) -> Result<(), Error> {
        let home = |faces: &[Face<K>], point: u32| {
            let sees = |&face: &u32| self.space.sees(faces[face as usize].corners, point);
            self.made.iter().copied().find(sees).unwrap_or(NO_CELL)
        };
        let mut homes = Vec::new();
        if points.len() > CHUNK {
            let each = (points.len(), CHUNK / 4);
            homes =
                self.control.tabulate(Phase::Building, each, |k| home(&self.faces, points[k]))?;
        }
        for (k, &point) in points.iter().enumerate() {
            let home = homes.get(k).copied().unwrap_or_else(|| home(&self.faces, point));
            if let Some(face) = self.faces.get_mut(home as usize) {
                face.waiting.push(point);
            }
        }
        for &face in &self.made {
            match self.faces[face as usize].waiting.len() {
                0 => {}
                1..=LONG => self.short.push(face),
                _ => self.long.push_back(face),
            }
        }
        Ok(())
    }
}

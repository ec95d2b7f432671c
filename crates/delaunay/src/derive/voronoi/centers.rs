//! The centres of the Delaunay cells, with one number for each place.

use delone_control::{Control, Phase, Stop, memory, scramble, tasks};
use delone_exact::{Simplices, Twofold};
use delone_topology::{NO_CELL, is_finite, outward_face};

use super::polytope::{Planes, Sites};
use crate::build::centers_of;

/// The cells of a task, and of the tasks whose centres are numbered while they are in the cache.
const TASK: usize = 1 << 11;
const WAVE: usize = 1 << 16;

/// Distinct places, in the order in which they first came.
pub(super) struct Places<const D: usize> {
    pub all: Vec<[f64; D]>,
    /// A hash table, at most two thirds full, of their numbers plus 1, each with more of its hash.
    slots: Vec<[u32; 2]>,
}

impl<const D: usize> Places<D> {
    fn with_room(count: usize) -> Result<Self, Stop> {
        Ok(Self { all: memory::with_room(count)?, slots: memory::zeroed(count + count / 2 + 1)? })
    }

    #[inline(always)]
    fn first_slot(&self, at: [f64; D]) -> (usize, u32) {
        let hash = at.into_iter().fold(0, |hash, x| scramble(hash ^ (x + 0.0).to_bits()));
        (((u128::from(hash) * self.slots.len() as u128) >> 64) as usize, (hash >> 8) as u32)
    }

    pub fn into_all(self) -> Vec<[f64; D]> {
        self.all
    }

    /// The number of each.
    pub fn number(&mut self, places: &[[f64; D]]) -> Result<Vec<u32>, Stop> {
        let count = self.all.len() + places.len();
        if count + count / 2 >= self.slots.len() {
            let old = std::mem::replace(self, Self::with_room(count + count / 2)?);
            old.all.chunks(TASK).try_for_each(|some| self.number(some).map(drop))?;
        }
        let firsts = Vec::from_iter(places.iter().map(|&at| self.first_slot(at)));
        let mut numbers = Vec::with_capacity(places.len());
        for (k, (&at, &first)) in places.iter().zip(&firsts).enumerate() {
            memory::prefetch_at(&self.slots, firsts.get(k + 16).map_or(0, |it| it.0));
            numbers.push(self.number_one(at, first));
        }
        Ok(numbers)
    }

    #[inline(always)]
    fn number_one(&mut self, at: [f64; D], (mut slot, tag): (usize, u32)) -> u32 {
        // NaN is the same as itself here, or all of them would crowd one slot.
        let bits = |at: [f64; D]| at.map(|x| (x + 0.0).to_bits());
        while let [known @ 1..=u32::MAX, its_tag] = self.slots[slot] {
            if its_tag == tag && bits(self.all[known as usize - 1]) == bits(at) {
                return known - 1;
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        self.all.push(at);
        self.slots[slot] = [self.all.len() as u32, tag];
        self.all.len() as u32 - 1
    }
}

pub(super) struct Centers<const D: usize, const N: usize> {
    pub places: Places<D>,
    /// For each corner of each cell, the centre as that corner's Voronoi cell has it, or `NO_CELL`.
    pub numbers: Vec<[u32; N]>,
}

impl<const D: usize, const N: usize> Centers<D, N> {
    pub fn of(sites: &impl Sites<D>, cells: &[[u32; N]], control: Control) -> Result<Self, Stop> {
        let mut numbers = control.tabulate(Phase::Preparing, (cells.len(), WAVE), |_| [0; N])?;
        let mut places = Places::with_room(cells.len())?;
        for (wave, (some, numbers)) in cells.chunks(WAVE).zip(numbers.chunks_mut(WAVE)).enumerate()
        {
            control.report(Phase::Preparing, wave * WAVE, Some(cells.len()))?;
            let find = |(cells, numbers)| find(sites, cells, numbers);
            let found = tasks::map(some.chunks(TASK).zip(numbers.chunks_mut(TASK)), find);
            for (found, numbers) in found.iter().zip(numbers.chunks_mut(TASK)) {
                let known = places.number(found)?;
                for number in numbers.as_flattened_mut() {
                    *number = known.get(*number as usize).copied().unwrap_or(NO_CELL);
                }
            }
        }
        Ok(Self { places, numbers })
    }
}

/// A cell's centre is rounded once for each frame among its corners. `numbers` count in the result.
fn find<const D: usize, const N: usize>(
    sites: &impl Sites<D>,
    cells: &[[u32; N]],
    numbers: &mut [[u32; N]],
) -> Vec<[f64; D]> {
    let mut wanted: Vec<(u32, [u32; D])> = Vec::with_capacity(cells.len());
    for (cell, numbers) in cells.iter().zip(numbers) {
        cell.iter().for_each(|&corner| sites.prefetch(corner));
        let frames = cell.map(|corner| sites.frame(corner));
        if frames[0].is_some() && frames.iter().all(|it| *it == frames[0]) {
            *numbers = [wanted.len() as u32; N];
            wanted.push((cell[0], outward_face(cell, 0)));
            continue;
        }
        for own in 0..N {
            numbers[own] = match (0..own).find(|&k| frames[k] == frames[own]) {
                Some(earlier) => numbers[earlier],
                None if frames[own].is_none() => NO_CELL,
                None => {
                    wanted.push((cell[own], outward_face(cell, own)));
                    wanted.len() as u32 - 1
                }
            };
        }
    }
    let (mut simplices, mut found) = (Simplices::default(), Vec::with_capacity(wanted.len()));
    for batch in wanted.chunks(Simplices::<D>::LANES) {
        for (lane, &(own, others)) in batch.iter().enumerate() {
            let planes = sites.around(own);
            simplices.set_origin(lane, planes.origin());
            for (k, other) in others.into_iter().enumerate() {
                let (step, weights) = planes.toward::<Twofold>(other);
                simplices.set_corner((lane, k), step, weights);
            }
        }
        let centers = centers_of(&simplices);
        for (lane, &(own, others)) in batch.iter().enumerate() {
            let at: [f64; D] = std::array::from_fn(|axis| centers[axis][lane]);
            found.push(if is_finite(&at) { at } else { sites.around(own).place(others) });
        }
    }
    found
}

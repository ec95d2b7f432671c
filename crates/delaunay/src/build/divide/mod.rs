//! Divide and conquer in the plane: Guibas and Stolfi's merge, with Dwyer's alternating cuts.
//!
//! A closed mesh of `n` points has `2n - 2` triangles, ghosts included, and a merge adds exactly
//! two. So `n` consecutive sites own `2n` consecutive slots, with the last two spare for the merge
//! that follows: tasks share nothing, and every slot is the same for any number of threads.

mod block;
mod merge;
mod signs;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use block::{Block, Hull};
use delone_control::{CHUNK, Control, Phase, memory, tasks};
use signs::Signs;

use super::cells::Cells;
use super::job::{Built, Job};
use super::oracle::Oracle;
use super::order::{cut_evenly, cut_in_middle};
use super::simd::Unit;
use crate::error::Error;
use crate::site::Bounds;
use crate::stats::{Counts, Tally};

/// Blocks up to this size are cut in the middle of their box, on one thread.
const SMALL_BLOCK: usize = 512;

pub(super) fn build<U: Unit, T: Tally>(
    job: Job<2, 3>,
    unit: U,
    counts: &mut Counts,
) -> Result<Built<3>, Error> {
    let Job { mut sites, oracle, control, .. } = job;
    let count = sites.len() - 1;
    control.afford(0, (2 * count).saturating_mul(Cells::<3>::SLOT_BYTES))?;
    control.report(Phase::Building, 0, Some(count))?;
    let mut cells = Cells::new(2 * count)?;
    let watch = Watch { control, done: AtomicUsize::new(0), count };
    let mut task = Task::<U, T>::new(oracle, unit, &watch);
    if count > 0 {
        task.solve(&mut Block::whole(&mut sites, &mut cells));
    }
    let Task { result, tally, duplicates, .. } = task;
    result?;
    counts.absorb(tally.into_counts());
    control.report(Phase::Building, count, Some(count))?;
    let cells = cells.finish(&sites, control)?;
    let distinct = count - duplicates.len();
    let dimension = if cells.corners.is_empty() { distinct.min(2).checked_sub(1) } else { Some(2) };
    Ok(Built { cells, dimension, duplicates, hidden: Vec::new() })
}

/// What all threads report to.
struct Watch<'a> {
    control: Control<'a>,
    /// The sites of the blocks of about a chunk that are finished.
    done: AtomicUsize,
    count: usize,
}

/// What one thread carries through the recursion.
struct Task<'a, U, T> {
    oracle: &'a dyn Oracle<2, 3>,
    unit: U,
    watch: &'a Watch<'a>,
    tally: T,
    duplicates: Vec<[u32; 2]>,
    result: Result<(), Error>,
}

impl<'a, U: Unit, T: Tally> Task<'a, U, T> {
    fn new(oracle: &'a dyn Oracle<2, 3>, unit: U, watch: &'a Watch<'a>) -> Self {
        Self { oracle, unit, watch, tally: T::default(), duplicates: Vec::new(), result: Ok(()) }
    }

    /// Triangulates a block of any size. Returns its hull, and the box around it.
    fn solve(&mut self, block: &mut Block) -> (Hull, Bounds<2>) {
        if let Err(stop) = self.watch.control.check() {
            self.result = Err(stop.into());
            // Any sound part of the mesh lets the merges above end.
            return (Hull::point(block.vertex(0)), Bounds::of(&block.sites[..1]));
        }
        let is_large = block.sites.len() > SMALL_BLOCK;
        let Some(cut) = is_large.then(|| cut_evenly(block.sites)).flatten() else {
            let bounds = Bounds::of(block.sites);
            return (self.solve_small(block, 0, block.sites.len(), bounds), bounds);
        };
        let (mut below, mut above) = block.split(cut.below);
        let mut other = Self::new(self.oracle, self.unit, self.watch);
        let ((left, left_bounds), (right, right_bounds)) =
            tasks::join(|| self.solve(&mut below), || other.solve(&mut above));
        self.tally.absorb(other.tally);
        self.note_duplicates(other.duplicates.into_iter());
        if other.result.is_err() {
            self.result = other.result;
        }
        if block.sites.len() > CHUNK {
            let Watch { control, done, count } = self.watch;
            let sides = [cut.below, block.sites.len() - cut.below];
            let more: usize = sides.into_iter().filter(|&side| side <= CHUNK).sum();
            // An interrupt is seen by the next block, or when the cells are finished.
            _ = control.report(Phase::Building, done.fetch_add(more, Relaxed) + more, Some(*count));
        }
        let bounds = left_bounds.union(right_bounds);
        let hull = self.unit.enter(
            #[inline(always)]
            || self.merge(block, [left, right], cut.below, cut.axis, &bounds),
        );
        (hull, bounds)
    }

    /// Triangulates the sites `start..end` of `block`, which lie in `bounds`.
    fn solve_small(
        &mut self,
        block: &mut Block,
        start: usize,
        end: usize,
        bounds: Bounds<2>,
    ) -> Hull {
        self.unit.enter(
            #[inline(always)]
            || {
                let mut bounds = bounds;
                let Some(cut) = cut_in_middle(&mut block.sites[start..end], &mut bounds) else {
                    return self.merge_equal(block, start, end);
                };
                let middle = start + cut.below;
                let (mut below, mut above) = (bounds, bounds);
                (below.high[cut.axis], above.low[cut.axis]) = (cut.pivot, cut.pivot);
                let left = match self.solve_leaf(block, start, middle, &below) {
                    Some(hull) => hull,
                    None => self.solve_small(block, start, middle, below),
                };
                let right = match self.solve_leaf(block, middle, end, &above) {
                    Some(hull) => hull,
                    None => self.solve_small(block, middle, end, above),
                };
                self.merge(block, [left, right], middle, cut.axis, &bounds)
            },
        )
    }

    /// Triangulates one site, two that differ, or three that span a triangle.
    #[inline(always)]
    fn solve_leaf(
        &mut self,
        block: &mut Block,
        start: usize,
        end: usize,
        bounds: &Bounds<2>,
    ) -> Option<Hull> {
        let first = block.vertex(start);
        match &block.sites[start..end] {
            [_] => Some(Hull::point(first)),
            [a, b] if a.at != b.at => Some(block.make_edge(first)),
            [_, _, _] => {
                let ends = [0, 1, 2].map(|k| block.end(block.vertex(start + k)));
                let counter_clockwise = self.signs(bounds).turn(block, ends)?;
                Some(block.make_triangle(first, counter_clockwise))
            }
            _ => None,
        }
    }

    fn note_duplicates(&mut self, more: impl ExactSizeIterator<Item = [u32; 2]>) {
        match memory::reserve(&mut self.duplicates, more.len()) {
            Ok(()) => self.duplicates.extend(more),
            Err(stop) => self.result = Err(stop.into()),
        }
    }

    /// Keeps the first in input order of equal sites. The others' slots stay unused.
    #[cold]
    fn merge_equal(&mut self, block: &mut Block, start: usize, end: usize) -> Hull {
        let equal = &mut block.sites[start..end];
        let first = (0..equal.len()).min_by_key(|&k| equal[k].index).unwrap_or(0);
        equal.swap(0, first);
        self.note_duplicates(equal[1..].iter().map(|site| [site.index, equal[0].index]));
        Hull::point(block.vertex(start))
    }

    #[inline(always)]
    fn merge(
        &mut self,
        block: &mut Block,
        hulls: [Hull; 2],
        middle: usize,
        axis: usize,
        bounds: &Bounds<2>,
    ) -> Hull {
        let merged =
            merge::merge(&mut block.reborrow(), hulls, middle, axis, &mut self.signs(bounds));
        if merged.is_none() {
            self.result = Err(Error::Inconsistent);
        }
        merged.unwrap_or(hulls[0])
    }

    #[inline(always)]
    fn signs(&mut self, bounds: &Bounds<2>) -> Signs<'_, U, T> {
        Signs::new(self.oracle, self.unit, &mut self.tally, bounds.longest_side().1)
    }
}

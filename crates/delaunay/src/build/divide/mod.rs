//! Divide and conquer in the plane: Guibas and Stolfi's merge, with Dwyer's alternating cuts.
//!
//! A closed mesh of `n` points has `2n - 2` triangles, ghosts included, and a merge adds exactly
//! two. So `n` consecutive sites own `2n` consecutive slots, with the last two spare for the merge
//! that follows: tasks share nothing, and every slot is the same for any number of threads.

mod angle;
mod block;
mod grid;
mod merge;
mod signs;
mod stretch;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use block::{Block, Hull};
use delone_control::{CHUNK, Control, Phase, memory, tasks};
use grid::{Area, Grid};
use signs::Signs;

use super::cells::Cells;
use super::job::{Built, Job};
use super::oracle::Oracle;
use super::order::{cut_evenly, cut_in_middle};
use super::simd::Unit;
use crate::error::Error;
use crate::stats::{Counts, Tally};

/// Fewer sites do not pay for a grid.
const LEAST_FOR_GRID: usize = 24;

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
    let largest_alone = (count / 64).clamp(1024, grid::MOST_SITES);
    let watch = Watch { control, done: AtomicUsize::new(0), count, largest_alone };
    let mut task = Task::<U, T>::new(oracle, unit, &watch);
    if count > 0 {
        task.solve(&mut Block::whole(&mut sites, &mut cells));
    }
    let Task { result, signs: Signs { tally, .. }, duplicates, .. } = task;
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
    /// The most sites that are left to one thread.
    largest_alone: usize,
}

/// What one thread carries through the recursion.
struct Task<'a, U, T> {
    signs: Signs<'a, U, T>,
    watch: &'a Watch<'a>,
    duplicates: Vec<[u32; 2]>,
    result: Result<(), Error>,
}

impl<'a, U: Unit, T: Tally> Task<'a, U, T> {
    fn new(oracle: &'a dyn Oracle<2, 3>, unit: U, watch: &'a Watch<'a>) -> Self {
        let signs = Signs { oracle, unit, tally: T::default() };
        Self { signs, watch, duplicates: Vec::new(), result: Ok(()) }
    }

    /// Triangulates a block of any size.
    fn solve(&mut self, block: &mut Block) -> Hull {
        if let Err(stop) = self.watch.control.check() {
            self.result = Err(stop.into());
            // Any sound part of the mesh lets the merges above end.
            return Hull::point(block.vertex(0));
        }
        let len = block.sites().len();
        let is_large = len > self.watch.largest_alone;
        let Some(cut) = is_large.then(|| cut_evenly(block.sites())).flatten() else {
            return match is_large {
                true => self.merge_equal(block, 0..len),
                false => self.solve_alone(block, 0..len, 0),
            };
        };
        let (mut below, mut above) = block.split(cut.below);
        let mut other = Self::new(self.signs.oracle, self.signs.unit, self.watch);
        let (left, right) = tasks::join(|| self.solve(&mut below), || other.solve(&mut above));
        self.signs.tally.absorb(other.signs.tally);
        self.note_duplicates(other.duplicates.into_iter());
        if other.result.is_err() {
            self.result = other.result;
        }
        if len > CHUNK {
            let Watch { control, done, count, .. } = self.watch;
            let sides = [cut.below, len - cut.below];
            let more: usize = sides.into_iter().filter(|&side| side <= CHUNK).sum();
            // An interrupt is seen by the next block, or when the cells are finished.
            _ = control.report(Phase::Building, done.fetch_add(more, Relaxed) + more, Some(*count));
        }
        self.merge(block, [left, right], cut.below, cut.axis)
    }

    /// Triangulates the `sites` of `block` on one thread, within so many `grids`.
    #[inline(never)]
    fn solve_alone(&mut self, block: &mut Block, sites: Range<usize>, grids: usize) -> Hull {
        self.signs.unit.enter(
            #[inline(always)]
            || {
                let (start, own) = (sites.start, &mut block.sites()[sites.clone()]);
                let is_large = own.len() >= LEAST_FOR_GRID;
                // Sites at ever smaller scales would leave nearly all to one cell, again and again.
                if is_large
                    && grids < 3
                    && let Some((grid, area)) = Grid::sort(own)
                {
                    return self.solve_area(block, sites, &(grid, start, grids + 1), area);
                }
                let cut = match is_large {
                    true => cut_evenly(own),
                    false => cut_in_middle(own),
                };
                let Some(cut) = cut else { return self.merge_equal(block, sites) };
                let middle = start + cut.below;
                let mut hulls = [Hull::point(block.vertex(start)); 2];
                for (hull, half) in hulls.iter_mut().zip([start..middle, middle..sites.end]) {
                    *hull = match self.solve_leaf(block, half.clone()) {
                        Some(hull) => hull,
                        None => self.solve_alone(block, half, grids),
                    };
                }
                self.merge(block, hulls, middle, cut.axis)
            },
        )
    }

    /// The same for the sites in an `area` of a grid, which comes with its first site and its depth.
    fn solve_area(
        &mut self,
        block: &mut Block,
        sites: Range<usize>,
        within @ (grid, first, grids): &(Grid, usize, usize),
        area: Area,
    ) -> Hull {
        self.signs.unit.enter(
            #[inline(always)]
            || {
                let Some((axis, middle, [below, above])) = grid.cut(area) else {
                    return self.solve_alone(block, sites, *grids);
                };
                let middle = first + middle;
                let left = match self.solve_leaf(block, sites.start..middle) {
                    Some(hull) => hull,
                    None => self.solve_area(block, sites.start..middle, within, below),
                };
                let right = match self.solve_leaf(block, middle..sites.end) {
                    Some(hull) => hull,
                    None => self.solve_area(block, middle..sites.end, within, above),
                };
                self.merge(block, [left, right], middle, axis)
            },
        )
    }

    /// Triangulates one site, two that differ, or three that span a triangle.
    #[inline(always)]
    fn solve_leaf(&mut self, block: &mut Block, sites: Range<usize>) -> Option<Hull> {
        let (first, block) = (block.vertex(sites.start), &mut block.reborrow::<U>());
        match &block.sites()[sites.clone()] {
            [_] => Some(Hull::point(first)),
            [a, b] if a.at != b.at => Some(block.make_edge(first)),
            [_, _, _] => {
                let edge = [first, block.vertex(sites.start + 1)];
                let third = self.signs.see(block, edge, block.vertex(sites.start + 2));
                let counter_clockwise = self.signs.turn(block, third)?;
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
    fn merge_equal(&mut self, block: &mut Block, sites: Range<usize>) -> Hull {
        let (start, equal) = (sites.start, &mut block.sites()[sites]);
        let first = (0..equal.len()).min_by_key(|&k| equal[k].index).unwrap_or(0);
        equal.swap(0, first);
        self.note_duplicates(equal[1..].iter().map(|site| [site.index, equal[0].index]));
        Hull::point(block.vertex(start))
    }

    #[inline(always)]
    fn merge(&mut self, block: &mut Block, hulls: [Hull; 2], middle: usize, axis: usize) -> Hull {
        let merged = self.signs.unit.enter(
            #[inline(always)]
            || merge::merge(&mut block.reborrow::<U>(), hulls, middle, axis, &mut self.signs),
        );
        if merged.is_none() {
            self.result = Err(Error::Inconsistent);
        }
        merged.unwrap_or(hulls[0])
    }
}

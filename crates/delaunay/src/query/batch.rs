//! Many queries at once: sorted along a curve, so that each walk starts where the last ended.

use std::sync::atomic::Ordering::Relaxed;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};
use delone_topology::{CellId, Found, NO_CELL, is_finite};

use super::view::{Location, View};
use crate::build::order::sort_along_curve;
use crate::landmarks::CELLS_PER_LANDMARK;
use crate::site::Site;

/// Queries that are sorted together, and that one task answers.
const SLAB: usize = 1 << 24;
const RUN: usize = 1 << 11;

/// Queries that take less time than handing them to another thread.
const FEW: usize = 32;

impl<const D: usize, const N: usize> View<'_, D, N> {
    /// Where each of `points` lies.
    pub fn locate_all(self, points: &[[f64; D]], control: Control) -> Result<Vec<Location>, Stop> {
        default_float_mode!(self.locate_all(points, control));
        self.answer_all(points, (1, Location::Outside), control, |_, found, (), result| {
            result[0] = self.location(found);
        })
    }

    /// A cell that holds each of `points`, or `NO_CELL`.
    pub fn find_cells(self, points: &[[f64; D]], control: Control) -> Result<Vec<u32>, Stop> {
        default_float_mode!(self.find_cells(points, control));
        self.vertex_cells(control)?;
        self.answer_all(points, (1, NO_CELL), control, |_, found, scratch, result| {
            result[0] = self.holder(found, scratch);
        })
    }

    /// The same on this thread, if that is quick: the points are few, and every table is made.
    pub fn find_few_cells(self, points: &[[f64; D]]) -> Option<Vec<u32>> {
        default_float_mode!(self.find_few_cells(points));
        let is_ready = self.topology.has_vertex_cells() && self.landmarks.are_chosen();
        let find = |&point| self.find_cell(point).unwrap_or(NO_CELL);
        (is_ready && points.len() <= FEW).then(|| points.iter().map(find).collect())
    }

    /// `width` results for each query, which are `blank` until `answer` fills them in, and stay so
    /// where [`find`](Self::find) has no answer.
    pub(crate) fn answer_all<R: Copy + Send + Sync, S: Default>(
        self,
        queries: &[[f64; D]],
        (width, blank): (usize, R),
        control: Control,
        answer: impl Fn([f64; D], Found, &mut S, &mut [R]) + Sync,
    ) -> Result<Vec<R>, Stop> {
        let row_bytes = width.saturating_mul(size_of::<R>());
        let working = queries.len().min(SLAB).saturating_mul(row_bytes + size_of::<Site<D>>() + 4);
        control.afford(0, queries.len().saturating_mul(row_bytes).saturating_add(working))?;
        if self.inside == 0 || queries.is_empty() {
            return memory::filled(blank, queries.len() * width);
        }
        self.landmarks.choose(self.points, self.cells(), control)?;
        let mut results = Vec::new();
        for queries in queries.chunks(SLAB) {
            let (sites, ranks) = sort(queries, control)?;
            let is_sparse = sites.len() < self.inside / (4 * CELLS_PER_LANDMARK);
            let is_dense = sites.len() > self.inside / 4;
            let each = (sites.len() * width, CHUNK);
            let mut sorted = control.tabulate(Phase::Preparing, each, |_| blank)?;
            let runs = sites.chunks(RUN).zip(sorted.chunks_mut(RUN * width));
            control.map(Phase::Querying, runs, |(run, sorted)| {
                let (mut scratch, mut last, mut warm) = (S::default(), None, [usize::MAX; 64]);
                for (site, result) in run.iter().zip(sorted.chunks_mut(width)) {
                    control.check()?;
                    let found = self.walk(last.unwrap_or_else(|| self.start(site.at)), site.at);
                    last = (!is_sparse).then_some(found.cell);
                    if is_dense && found.cell.index() < self.inside {
                        self.warm_up(found.cell, &mut warm);
                    }
                    answer(site.at, found, &mut scratch, result);
                }
                Ok::<_, Stop>(())
            })?;
            let answers = control.tabulate(Phase::Finishing, each, |k| {
                let (query, column) = if width == 1 { (k, 0) } else { (k / width, k % width) };
                let result = sorted[ranks[query] as usize * width + column];
                if is_finite(&queries[query]) { result } else { blank }
            })?;
            if results.is_empty() {
                results = answers;
            } else {
                memory::reserve_exactly(&mut results, answers.len())?;
                results.extend(answers);
            }
        }
        Ok(results)
    }

    /// Starts to load the points of the cells stored around `cell`, unless that block is `warm`.
    /// They are close in space but scattered in memory, and walks would wait for each in turn.
    #[inline]
    fn warm_up(self, cell: CellId, warm: &mut [usize]) {
        const BLOCK: usize = 64;
        let block = cell.index() / BLOCK;
        if std::mem::replace(&mut warm[block % warm.len()], block) != block {
            let cells = self.cells()[block * BLOCK..].iter().take(BLOCK);
            cells.flatten().for_each(|&vertex| memory::prefetch(&self.points[vertex as usize]));
            let neighbors = self.topology.neighbors()[block * BLOCK..].iter();
            neighbors.take(BLOCK).step_by(4).for_each(memory::prefetch);
        }
    }
}

/// The queries in spatial order, and the rank of each in it. The origin stands in for any that is
/// not finite.
fn sort<const D: usize>(
    queries: &[[f64; D]],
    control: Control,
) -> Result<(Vec<Site<D>>, Vec<u32>), Stop> {
    let mut sites = control.tabulate(Phase::Preparing, (queries.len(), CHUNK), |index| {
        let at = if is_finite(&queries[index]) { queries[index] } else { [0.0; D] };
        Site { at, index: index as u32, note: 0 }
    })?;
    sort_along_curve(&mut sites);
    let mut ranks = memory::zeroed(sites.len())?;
    let shared = memory::shared_words(&mut ranks);
    tasks::each(tasks::ranges(sites.len(), CHUNK), |ranks| {
        ranks.for_each(|rank| shared[sites[rank].index as usize].store(rank as u32, Relaxed));
    });
    Ok((sites, ranks))
}

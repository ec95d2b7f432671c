//! Many queries at once: sorted along a curve, so that each walk starts where the last ended.

use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::lookup::CELLS_PER_LANDMARK;
use super::{Found, View};
use crate::geometry::{gathered, is_finite, with_room};
use crate::memory::{self, CHUNK};
use crate::order::sort_along_curve;
use crate::site::Site;

/// Queries that are sorted together, and that one task answers.
const SLAB: usize = 1 << 24;
const RUN: usize = 1 << 11;

impl<const D: usize, const N: usize> View<'_, D, N> {
    /// `width` results for each query, which are `blank` until `answer` fills them in, and stay so
    /// where [`find`](Self::find) has no answer.
    pub fn answer_all<R: Copy + Send + Sync, S: Default>(
        self,
        queries: &[[f64; D]],
        (width, blank): (usize, R),
        answer: impl Fn([f64; D], Found, &mut S, &mut [R]) + Sync,
    ) -> Vec<R> {
        if self.mesh.cells.is_empty() {
            return vec![blank; queries.len() * width];
        }
        self.landmarks();
        let mut results = with_room(queries.len() * width);
        for queries in queries.chunks(SLAB) {
            let (sites, ranks) = sort(queries);
            let is_sparse = sites.len() < self.mesh.cells.len() / (4 * CELLS_PER_LANDMARK);
            let is_dense = sites.len() > self.mesh.cells.len() / 4;
            let each = || (0..sites.len() * width).into_par_iter().with_min_len(CHUNK);
            let mut sorted = gathered(each().map(|_| blank));
            sites.par_chunks(RUN).zip(sorted.par_chunks_mut(RUN * width)).for_each(
                |(run, sorted)| {
                    let (mut scratch, mut last) = (S::default(), None);
                    let mut warm = [u32::MAX; 64];
                    for (site, result) in run.iter().zip(sorted.chunks_mut(width)) {
                        let found = self.walk(last.unwrap_or_else(|| self.start(site.at)), site.at);
                        last = (!is_sparse).then_some(found.cell);
                        if is_dense {
                            self.warm_up(found.cell, &mut warm);
                        }
                        answer(site.at, found, &mut scratch, result);
                    }
                },
            );
            results.par_extend(each().map(|k| {
                let (query, column) = if width == 1 { (k, 0) } else { (k / width, k % width) };
                let result = sorted[ranks[query] as usize * width + column];
                if is_finite(&queries[query]) { result } else { blank }
            }));
        }
        results
    }

    /// Starts to load the points of the cells stored around `cell`, unless that block is `warm`.
    /// They are close in space but scattered in memory, and walks would wait for each in turn.
    #[inline]
    fn warm_up(self, cell: u32, warm: &mut [u32]) {
        const BLOCK: u32 = 64;
        let block = cell / BLOCK;
        if std::mem::replace(&mut warm[block as usize % warm.len()], block) != block {
            let cells = self.mesh.cells[(block * BLOCK) as usize..].iter().take(BLOCK as usize);
            cells.flatten().for_each(|&vertex| memory::prefetch(&self.points[vertex as usize]));
            let neighbors = self.mesh.neighbors[(block * BLOCK) as usize..].iter();
            neighbors.take(BLOCK as usize).step_by(4).for_each(memory::prefetch);
        }
    }
}

/// The queries in spatial order, and the rank of each in it. The origin stands in for any that is
/// not finite.
fn sort<const D: usize>(queries: &[[f64; D]]) -> (Vec<Site<D>>, Vec<u32>) {
    let site = |(index, at): (usize, &[f64; D])| Site {
        at: if is_finite(at) { *at } else { [0.0; D] },
        index: index as u32,
        note: 0,
    };
    let mut sites = gathered(queries.par_iter().enumerate().with_min_len(CHUNK).map(site));
    sort_along_curve(&mut sites);
    let mut ranks = vec![0; sites.len()];
    let shared = memory::shared_words(&mut ranks);
    let ranked = sites.par_iter().enumerate().with_min_len(CHUNK);
    ranked.for_each(|(rank, site)| shared[site.index as usize].store(rank as u32, Relaxed));
    (sites, ranks)
}

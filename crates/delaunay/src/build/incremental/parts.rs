//! Dividing the vertices among the workers ahead of time, phase by phase.
//!
//! Workers that claim vertices as they go are faster, but which insertions they put off is chance, and so
//! are their counts of predicate calls. A build that counts uses these parts, which depend on the points
//! alone.
//!
//! A k-d tree cuts the points into equal boxes, and each box is halved along every axis that the
//! tree cuts. A phase inserts the points of the same half, quarter or eighth of every box, with the
//! borders moved into the gaps between those pieces, so that hardly a cavity reaches a border.
//!
//! ```text
//!   phase 0               phase 1
//!   +--+--+--+--+--+--+   +--+--+--+--+--+--+
//!   |##| :|##| :|##|  |   |  |##|: |##|: |##|     ## inserted   : border
//!   +--+--+--+--+--+--+   +--+--+--+--+--+--+
//! ```
//!
//! Borders that stayed in place would put off a third of the insertions. Any division is correct,
//! so rounding and ties here can only cost time.

use delone_control::{CHUNK, tasks};

use super::ownership::RUN_BITS;
use crate::site::{Bounds, Site};

/// Fewer insertions than this do not pay for a box.
const MIN_SHARE: usize = 1024;

/// How many parts to use for a round that ends with so many `vertices`, out of `all`.
///
/// More parts serve more cores. But their pieces are smaller, so more of each borders on cells that
/// have left the cache, and one thread pays for that too. Early rounds matter less for that.
pub(super) fn count_for(vertices: usize, all: usize) -> usize {
    (all / 50_000).max(2).min(vertices / 6000).max(1)
}

/// The boxes of one pass over the pending points.
pub(super) struct Plan<const D: usize> {
    /// A binary heap, from 1, of (axis, position).
    borders: Vec<(usize, f64)>,
    /// For each box, where it is halved along each axis.
    middles: Vec<[f64; D]>,
    /// A bit for each axis that has a border. A phase is a subset: the axes on which it is the upper half.
    axes: usize,
}

impl<const D: usize> Plan<D> {
    /// At most `count` boxes that share `pending` evenly.
    pub fn new(sites: &[Site<D>], pending: &[u32], count: usize) -> Self {
        let count = 1 << count.min(pending.len() / MIN_SHARE).max(1).ilog2();
        let mut plan = Self { borders: vec![(0, 0.0); count], middles: Vec::new(), axes: 0 };
        if count > 1 {
            let stride = (pending.len() / (2048 + 128 * count)).max(1);
            let at = |&vertex: &u32| sites[vertex as usize].at;
            plan.place_borders(&mut pending.iter().step_by(stride).map(at).collect::<Vec<_>>(), 1);
        }
        plan
    }

    pub fn count(&self) -> usize {
        self.borders.len()
    }

    /// Each phase, with its vertices in their order.
    pub fn phases(&self, sites: &[Site<D>], pending: Vec<u32>) -> Vec<(usize, Vec<u32>)> {
        let phase_of = |at: [f64; D]| {
            let middle = self.middles[leaf(&self.borders, at)];
            (0..D).map(|axis| usize::from(at[axis] >= middle[axis]) << axis).sum::<usize>()
                & self.axes
        };
        let phases = Parts::new(sites, self.axes + 1, phase_of).divide(pending);
        phases.into_iter().enumerate().filter(|(_, vertices)| !vertices.is_empty()).collect()
    }

    /// Who owns each vertex during `phase`.
    pub fn parts(&self, sites: &[Site<D>], phase: usize) -> Parts {
        let mut borders = self.borders.clone();
        for (node, (axis, position)) in borders.iter_mut().enumerate().skip(1) {
            let is_upper = phase >> *axis & 1 == 1;
            // The idle halves lie below the border when the lower halves work, and above it otherwise.
            let idle_side = 2 * node + usize::from(is_upper);
            let boxes = self.count() >> idle_side.ilog2();
            let middles = &self.middles[idle_side * boxes - self.count()..][..boxes];
            let Bounds { low, high } = Bounds::around(middles.iter().copied());
            *position = 0.5 * *position + 0.5 * if is_upper { low[*axis] } else { high[*axis] };
        }
        Parts::new(sites, self.count(), |at| leaf(&borders, at))
    }

    fn place_borders(&mut self, samples: &mut [[f64; D]], node: usize) {
        let half = samples.len() / 2;
        let axis = Bounds::around(samples.iter().copied()).longest_side().0;
        let mut median = |axis: usize| {
            samples.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis])).1[axis]
        };
        if node >= self.count() {
            return self.middles.push(std::array::from_fn(median));
        }
        self.borders[node] = (axis, median(axis));
        self.axes |= 1 << axis;
        self.place_borders(&mut samples[..half], 2 * node);
        self.place_borders(&mut samples[half..], 2 * node + 1);
    }
}

/// The box that holds a point.
#[inline]
fn leaf<const D: usize>(borders: &[(usize, f64)], at: [f64; D]) -> usize {
    let descend = |node: usize, _| 2 * node + usize::from(at[borders[node].0] >= borders[node].1);
    (0..borders.len().ilog2()).fold(1, descend) - borders.len()
}

/// The part of every vertex.
pub(super) struct Parts {
    /// By run of vertices; empty where there is one part.
    table: Vec<u16>,
    count: usize,
}

impl Parts {
    /// One part, with every vertex.
    pub fn whole() -> Self {
        Self { table: Vec::new(), count: 1 }
    }

    fn new<const D: usize>(
        sites: &[Site<D>],
        count: usize,
        part_at: impl Fn([f64; D]) -> usize + Sync,
    ) -> Self {
        let part = |run: &[Site<D>]| part_at(run[run.len() / 2].at) as u16;
        let chunks = if count == 1 { &[] } else { sites }.chunks(4 * CHUNK);
        let parts = |chunk: &[Site<D>]| chunk.chunks(1 << RUN_BITS).map(part).collect::<Vec<_>>();
        Self { table: tasks::map(chunks, parts).concat(), count }
    }

    /// The owner of each of so many `runs`.
    pub fn owners(&self, runs: usize) -> impl Iterator<Item = u16> {
        (0..runs).map(|run| self.table.get(run).copied().unwrap_or(0))
    }

    /// The vertices of each part, in their order.
    pub fn divide(&self, vertices: Vec<u32>) -> Vec<Vec<u32>> {
        if self.count == 1 {
            return vec![vertices];
        }
        let part = |vertex: &u32| usize::from(self.table[(vertex >> RUN_BITS) as usize]);
        let runs = tasks::map(vertices.chunks(2 * CHUNK), |chunk| {
            chunk.chunk_by(|a, b| part(a) == part(b)).collect::<Vec<_>>()
        });
        let mut shares = vec![Vec::new(); self.count];
        runs.into_iter().flatten().for_each(|run| shares[part(&run[0])].push(run));
        tasks::map(shares, |runs| runs.concat())
    }
}

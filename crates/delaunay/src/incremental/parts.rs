//! Dividing the vertices among the workers of a phase.
//!
//! Any division is correct, so rounding and overflow here can only cost time. A good one has equal
//! shares and little wall.

use rayon::prelude::*;

use crate::memory::CHUNK;
use crate::order::scramble;
use crate::site::{Bounds, GHOST, Site};

/// Vertices are assigned in runs of `1 << RUN_BITS` along the curve, to keep the table small.
const RUN_BITS: u32 = 2;
/// Fewer insertions than this do not pay for a worker.
const MIN_SHARE: usize = 256;
const SAMPLES_A_PART: usize = 64;

/// How many parts a mesh with so many vertices can bear. More parts serve more cores, but put off
/// more insertions.
pub(super) fn count_for(vertices: usize) -> usize {
    vertices.isqrt() / 24
}

/// The part of every vertex.
pub(super) struct Parts {
    /// By run of vertices; empty where there is one part.
    table: Vec<u16>,
    count: usize,
}

/// One part.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    table: &'a [u16],
    number: u16,
}

impl Part<'_> {
    /// The one part that holds every vertex.
    pub const WHOLE: Self = Self { table: &[], number: 0 };

    /// Whether no other part has `vertex`. The ghost is in every part.
    #[inline(always)]
    pub fn may_use(self, vertex: u32) -> bool {
        let owner = self.table.get((vertex >> RUN_BITS) as usize);
        owner.is_none_or(|&owner| owner == self.number) || vertex == GHOST
    }

    /// Whether `vertex` is in this part and no other.
    #[inline(always)]
    pub fn owns(self, vertex: u32) -> bool {
        vertex != GHOST && self.may_use(vertex)
    }
}

impl Parts {
    /// At most `count` parts, the leaves of a k-d tree over `pending`. What a phase puts off lies
    /// along its walls, so each later phase turns the axes and crosses those walls obliquely.
    pub fn new<const D: usize>(
        sites: &[Site<D>],
        pending: &[u32],
        count: usize,
        phase: u64,
    ) -> Self {
        let depth = count.min(pending.len() / MIN_SHARE).max(1).ilog2();
        if depth == 0 {
            return Self { table: Vec::new(), count: 1 };
        }
        let count = 1 << depth;
        let turned = turn::<D>(phase);
        let stride = (pending.len() / (SAMPLES_A_PART * count)).max(1);
        let mut samples: Vec<[f64; D]> =
            pending.iter().step_by(stride).map(|&v| turned(sites[v as usize].at)).collect();
        let mut walls = vec![(0, 0.0); count];
        place_walls(&mut samples, &mut walls, 1);
        let part_of = |run: &[Site<D>]| {
            let at = turned(run[run.len() / 2].at);
            let descend =
                |node: usize, _| 2 * node + usize::from(at[walls[node].0] >= walls[node].1);
            ((0..depth).fold(1, descend) - count) as u16
        };
        let table = sites.par_chunks(1 << RUN_BITS).with_min_len(CHUNK).map(part_of).collect();
        Self { table, count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn member(&self, number: u16) -> Part<'_> {
        Part { table: &self.table, number }
    }

    /// The vertices of each part, in their order.
    pub fn divide(&self, vertices: Vec<u32>) -> Vec<Vec<u32>> {
        if self.count == 1 {
            return vec![vertices];
        }
        let part = |vertex: &u32| usize::from(self.table[(vertex >> RUN_BITS) as usize]);
        let runs: Vec<&[u32]> = vertices.par_chunk_by(|a, b| part(a) == part(b)).collect();
        let mut shares = vec![Vec::new(); self.count];
        runs.into_iter().for_each(|run| shares[part(&run[0])].push(run));
        shares.into_par_iter().map(|runs| runs.concat()).collect()
    }
}

/// Fills the subtree at `node` of a binary heap of (axis, position) with median cuts.
fn place_walls<const D: usize>(samples: &mut [[f64; D]], walls: &mut [(usize, f64)], node: usize) {
    if node >= walls.len() {
        return;
    }
    let axis = Bounds::around(samples.iter().copied()).longest_side().0;
    let middle = samples.len() / 2;
    samples.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
    walls[node] = (axis, samples[middle][axis]);
    place_walls(&mut samples[..middle], walls, 2 * node);
    place_walls(&mut samples[middle..], walls, 2 * node + 1);
}

/// A reflection that differs from phase to phase; in the first, none.
fn turn<const D: usize>(phase: u64) -> impl Fn([f64; D]) -> [f64; D] + Sync {
    let random = |axis: usize| (scramble(3 * phase + axis as u64) >> 56) as f64;
    let normal: [f64; D] = std::array::from_fn(|axis| 128.0 + random(axis));
    let scale = if phase == 0 { 0.0 } else { 2.0 / normal.iter().map(|x| x * x).sum::<f64>() };
    let normal: [f64; D] =
        std::array::from_fn(
            |axis| if phase >> axis & 1 == 0 { normal[axis] } else { -normal[axis] },
        );
    move |at| {
        let along: f64 = (0..D).map(|axis| scale * normal[axis] * at[axis]).sum();
        // Adding zero settles the sign of a zero, and `max` replaces a NaN, whose sign varies with
        // the processor.
        std::array::from_fn(|axis| (at[axis] - along * normal[axis] + 0.0).max(f64::MIN))
    }
}

//! What both triangulators take, and what they give.

use delone_control::Control;

use super::cells::Cells;
use super::oracle::Oracle;
use crate::site::Site;

pub(super) struct Job<'a, const D: usize, const N: usize> {
    pub sites: Vec<Site<D>>,
    pub oracle: &'a dyn Oracle<D, N>,
    /// By input index. Only the merging of equal points looks at them; the rest is the oracle's.
    pub weights: Option<&'a [f64]>,
    /// Whether the oracle is known never to contradict itself.
    pub trusted: bool,
    /// Whether predicate calls are counted, and so must be the same on every run.
    pub is_counted: bool,
    pub control: Control<'a>,
}

/// Finished cells, and the points left out of them, in no order.
pub(super) struct Built<const N: usize> {
    pub cells: Cells<N>,
    pub dimension: Option<usize>,
    pub duplicates: Vec<[u32; 2]>,
    pub hidden: Vec<u32>,
}

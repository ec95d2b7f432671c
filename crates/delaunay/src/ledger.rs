//! What edits need to know about the points that are not vertices, to keep their cost local.

use std::collections::{BTreeSet, HashMap};

use delone_topology::{CellId, VertexId};

use crate::copies::Copies;

/// Filled by the first edit after a build, and kept true by each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger<const N: usize> {
    pub is_open: bool,
    pub copies: Copies,
    /// Each hidden point, after one cell that holds it.
    pub hidden: BTreeSet<(CellId, VertexId)>,
    /// Without cells: the vertex at each [`place`], and points that span what all do.
    pub places: HashMap<[u64; N], VertexId>,
    pub basis: Vec<VertexId>,
}

/// A key that equal points share.
pub(crate) fn place<const D: usize, const N: usize>(point: [f64; D]) -> [u64; N] {
    std::array::from_fn(|axis| (point[axis % D] + 0.0).to_bits())
}

/// The hidden points that are listed under `cell`.
pub(crate) fn listed_under(
    hidden: &BTreeSet<(CellId, VertexId)>,
    cell: CellId,
) -> impl Iterator<Item = VertexId> {
    hidden.range((cell, VertexId(0))..=(cell, VertexId::GHOST)).map(|pair| pair.1)
}

/// Adds `point` to a sorted `list`.
pub(crate) fn insert_sorted(list: &mut Vec<u32>, point: VertexId) {
    list.insert(list.partition_point(|&other| other < point.0), point.0);
}

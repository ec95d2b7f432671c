//! What edits need to know about the points that are not vertices, to keep their cost local.

use std::collections::{BTreeSet, HashMap};

use crate::geometry::IndexSet;
use crate::query::Found;
use crate::{NO_CELL, Triangulation};

/// Filled by the first edit after a build, and kept true by each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger<const N: usize> {
    is_open: bool,
    /// `[first, point]` for each duplicate.
    pub(super) copies: BTreeSet<[u32; 2]>,
    /// `[cell, point]` for each hidden point, with one cell that holds it.
    pub(super) buried: BTreeSet<[u32; 2]>,
    /// Without cells: the vertex at each [`place`], and points that span what all do.
    pub(super) places: HashMap<[u64; N], u32>,
    pub(super) basis: Vec<u32>,
    /// Changes to the cells since the landmarks were chosen.
    pub(super) age: usize,
}

/// A key that equal points share.
pub(super) fn place<const D: usize, const N: usize>(point: [f64; D]) -> [u64; N] {
    std::array::from_fn(|axis| (point[axis % D] + 0.0).to_bits())
}

/// The second entries of the pairs that start with `first`.
pub(super) fn paired_with(pairs: &BTreeSet<[u32; 2]>, first: u32) -> impl Iterator<Item = u32> {
    pairs.range([first, 0]..=[first, u32::MAX]).map(|pair| pair[1])
}

pub(super) fn insert_sorted(list: &mut Vec<u32>, item: u32) {
    list.insert(list.partition_point(|&other| other < item), item);
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    pub(super) fn open_ledger(&mut self) {
        if self.mesh.ledger.is_open {
            return;
        }
        let copies = self.duplicates().iter().map(|&[point, first]| [first, point]).collect();
        let mut ledger = Ledger { is_open: true, copies, ..Ledger::default() };
        self.vertex_cells();
        let at = |&point: &u32| self.points[point as usize];
        if self.cells().is_empty() {
            let is_vertex = |point: &u32| {
                self.hidden().binary_search(point).is_err() && self.duplicate_rank(*point).is_err()
            };
            ledger.places = self.present().filter(is_vertex).map(|v| (place(at(&v)), v)).collect();
            ledger.basis = self.basis();
        } else {
            let cells = self.find_cells(&self.hidden().iter().map(at).collect::<Vec<_>>());
            ledger.buried =
                cells.iter().zip(self.hidden()).map(|(&c, &point)| [c, point]).collect();
        }
        self.mesh.ledger = ledger;
    }

    /// Where `point` is, or would be, among the duplicates.
    pub(super) fn duplicate_rank(&self, point: u32) -> Result<usize, usize> {
        self.duplicates().binary_search_by_key(&point, |pair| pair[0])
    }

    /// The entry of the hidden point that equals `point`, which was `found`.
    pub(super) fn buried_twin(&self, point: u32, found: Found) -> Option<[u32; 2]> {
        let (view, buried) = (self.view(), &self.mesh.ledger.buried);
        if buried.is_empty() || found.exit.is_some() {
            return None;
        }
        let mut holders = IndexSet::default();
        view.around(found.cell, found.support, &mut holders);
        holders.iter().find_map(|&cell| {
            let is_twin = |&other: &u32| view.weighted(other) == view.weighted(point);
            Some([cell, paired_with(buried, cell).find(is_twin)?])
        })
    }

    pub(super) fn set_vertex_cell(&mut self, point: u32, cell: u32) {
        if let Some(cells) = self.mesh.lookup.vertex_cells.get_mut() {
            cells.resize(self.points.len(), NO_CELL);
            cells[point as usize] = cell;
        }
    }
}

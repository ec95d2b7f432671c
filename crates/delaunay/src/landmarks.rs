//! Cells to start walks from. They are only hints, so edits let them age.

use std::array::from_fn;
use std::sync::OnceLock;

use delone_control::{CHUNK, Control, Phase, Stop, scramble, tasks};
use delone_topology::CellId;

use crate::site::Bounds;

/// One cell in so many is a landmark.
pub(crate) const CELLS_PER_LANDMARK: usize = 32;

/// Chosen on first use, so that a plain triangulation pays for none.
#[derive(Clone, Debug, Default)]
pub struct Landmarks<const N: usize> {
    /// A k-d tree, with each node in the middle of its subtree.
    tree: OnceLock<Vec<Landmark<N>>>,
    /// A cell near the last edit.
    recent: CellId,
    /// The edits since the tree was made.
    age: usize,
}

#[derive(Clone, Copy, Debug)]
struct Landmark<const N: usize> {
    /// Its centroid, and a spare entry.
    at: [f64; N],
    cell: CellId,
    axis: u8,
}

impl<const N: usize> Landmark<N> {
    fn new<const D: usize>(points: &[[f64; D]], cells: &[[u32; N]], cell: CellId) -> Self {
        let corners = cells[cell].map(|vertex| points[vertex as usize]);
        let at = from_fn(|axis| corners.iter().map(|at| at[axis % D] / N as f64).sum());
        Self { at, cell, axis: 0 }
    }
}

impl<const N: usize> Landmarks<N> {
    /// Chooses them among `cells`, unless that is done.
    pub(crate) fn choose<const D: usize>(
        &self,
        points: &[[f64; D]],
        cells: &[[u32; N]],
        control: Control,
    ) -> Result<(), Stop> {
        let pick = |group: usize| {
            let offset = (scramble(group as u64) >> 32) as usize % CELLS_PER_LANDMARK;
            Landmark::new(points, cells, CellId((group * CELLS_PER_LANDMARK + offset) as u32))
        };
        let make = || {
            let groups = (cells.len() / CELLS_PER_LANDMARK, CHUNK);
            let mut tree = control.tabulate(Phase::Querying, groups, pick)?;
            arrange::<D, N>(&mut tree);
            Ok(tree)
        };
        tasks::try_cached(&self.tree, make).map(drop)
    }

    pub(crate) fn are_chosen(&self) -> bool {
        self.tree.get().is_some()
    }

    /// One of `cells`, of which there are some, near `point`.
    pub(crate) fn near<const D: usize>(
        &self,
        points: &[[f64; D]],
        cells: &[[u32; N]],
        point: [f64; D],
    ) -> CellId {
        if self.tree.get().is_none() {
            // Without room for them, walks are merely longer.
            _ = self.choose(points, cells, Control::new());
        }
        let last = CellId(cells.len() as u32 - 1);
        let distance = |landmark: &Landmark<N>| {
            (0..D).map(|axis| (landmark.at[axis] - point[axis]).abs()).sum::<f64>()
        };
        let recent = Landmark::new(points, cells, self.recent.min(last));
        let mut best = (distance(&recent), recent.cell);
        let mut tree = self.tree.get().map_or(&[][..], Vec::as_slice);
        while let Some(node) = tree.get(tree.len() / 2) {
            if distance(node) < best.0 && node.cell <= last {
                best = (distance(node), node.cell);
            }
            let (axis, middle) = (usize::from(node.axis), tree.len() / 2);
            tree = if point[axis] < node.at[axis] { &tree[..middle] } else { &tree[middle + 1..] };
        }
        best.1
    }

    /// A cell near the last edit. Later edits may have left fewer cells than its number.
    pub(crate) fn recent(&self) -> CellId {
        self.recent
    }

    /// Notes an edit `near` a cell, after which there are so many `cells`.
    pub fn note_edit(&mut self, near: CellId, cells: usize) {
        (self.recent, self.age) = (near, self.age + 1);
        if self.age > 32 + cells / 256 {
            (self.tree, self.age) = (OnceLock::new(), 0);
        }
    }
}

fn arrange<const D: usize, const N: usize>(tree: &mut [Landmark<N>]) {
    if tree.len() < 2 {
        return;
    }
    let some = tree.iter().step_by(1 + tree.len() / 64);
    let axis = Bounds::<D>::around(some.map(|node| from_fn(|k| node.at[k]))).longest_side().0;
    let (below, node, above) =
        tree.select_nth_unstable_by(tree.len() / 2, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    node.axis = axis as u8;
    if below.len() > 2048 {
        tasks::join(|| arrange::<D, N>(below), || arrange::<D, N>(above));
    } else {
        arrange::<D, N>(below);
        arrange::<D, N>(above);
    }
}

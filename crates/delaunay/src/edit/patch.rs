//! Replacing some cells by others, which is all that an edit does to the arrays.

use super::ledger::{insert_sorted, paired_with};
use crate::cells::MAX_CELLS;
use crate::geometry::{IndexSet, face_key, orientation};
use crate::predicates::Sign;
use crate::{NO_CELL, Triangulation};

#[derive(Default)]
pub(super) struct Patch<const N: usize> {
    pub old: IndexSet,
    pub new: Vec<[u32; N]>,
    /// Hull faces of other cells that new cells cover, as cell and corner.
    pub covered: Vec<(u32, usize)>,
}

impl<const D: usize, const N: usize> Triangulation<D, N> {
    /// Applies `patch`, unless it would leave no cells, too many, or (in a mesh from an inexact
    /// kernel) a flipped one. Vertices that lose their cells, but for `leaving`, become hidden; hidden
    /// points that gain one become vertices.
    pub(super) fn apply(&mut self, patch: Patch<N>, leaving: Option<u32>) -> bool {
        let Patch { old, new, covered: mut rim } = patch;
        let len = self.cells().len() + new.len() - old.len();
        let is_positive =
            |cell: &[u32; N]| orientation(&cell.map(|v| self.points[v as usize])) == Sign::Positive;
        if len == 0 || len > MAX_CELLS || !new.iter().all(is_positive) {
            return false;
        }
        let (mut uprooted, mut unburied) = (IndexSet::default(), Vec::new());
        for &cell in old.iter() {
            for (vertex, other) in
                self.cells()[cell as usize].into_iter().zip(self.neighbors()[cell as usize])
            {
                uprooted.insert(vertex);
                if other != NO_CELL && !old.has(other) {
                    rim.push((other, self.view().corner_facing(other, cell)));
                }
            }
            self.unbury(cell, &mut unburied);
        }
        uprooted.iter().for_each(|&vertex| self.set_vertex_cell(vertex, NO_CELL));

        // New cells take the lowest slots, so any left over are the cheapest to close.
        let mut slots = old.to_vec();
        slots.sort_unstable();
        slots.extend(self.cells().len() as u32..len as u32);
        let (filled, gaps) = slots.split_at(new.len());
        self.resize(len.max(self.cells().len()));
        for (&slot, cell) in filled.iter().zip(new) {
            self.mesh.cells[slot as usize] = cell;
            rim.extend((0..N).map(|corner| (slot, corner)));
        }
        self.link(&rim);
        self.mesh.lookup.recent = rim.last().map_or(0, |face| face.0);
        gaps.iter().rev().for_each(|&gap| self.close(gap));
        self.settle_hidden(&uprooted, unburied, leaving);

        self.mesh.ledger.age += 1;
        if self.mesh.ledger.age > 32 + len / 256 {
            self.mesh.ledger.age = 0;
            self.mesh.lookup.landmarks.take();
        }
        true
    }

    /// Joins those of `faces` that match, and leaves the rest on the hull.
    fn link(&mut self, faces: &[(u32, usize)]) {
        let keyed = |&(cell, corner): &(u32, usize)| {
            let key = face_key(self.cells()[cell as usize], corner);
            (key[..D].iter().fold(0, |all, &v| all << 32 | u128::from(v)), cell, corner as u8)
        };
        let mut faces: Vec<(u128, u32, u8)> = faces.iter().map(keyed).collect();
        faces.sort_unstable_by_key(|face| face.0);
        for same in faces.chunk_by(|a, b| a.0 == b.0) {
            for (rank, &(_, cell, corner)) in same.iter().enumerate() {
                let other = same.get(rank ^ 1).map_or(NO_CELL, |face| face.1);
                self.mesh.neighbors[cell as usize][usize::from(corner)] = other;
            }
            let (_, cell, corner) = same[0];
            for k in (0..N).filter(|&k| k != usize::from(corner)) {
                self.set_vertex_cell(self.cells()[cell as usize][k], cell);
            }
        }
    }

    /// Moves the last cell into `gap`, which is the highest unused slot.
    fn close(&mut self, gap: u32) {
        let last = self.cells().len() as u32 - 1;
        self.mesh.cells.swap_remove(gap as usize);
        self.mesh.neighbors.swap_remove(gap as usize);
        if gap == last {
            return;
        }
        for (vertex, other) in
            self.cells()[gap as usize].into_iter().zip(self.neighbors()[gap as usize])
        {
            self.set_vertex_cell(vertex, gap);
            if other != NO_CELL {
                let corner = self.view().corner_facing(other, last);
                self.mesh.neighbors[other as usize][corner] = gap;
            }
        }
        let mut moved = Vec::new();
        self.unbury(last, &mut moved);
        self.mesh.ledger.buried.extend(moved.into_iter().map(|point| [gap, point]));
        if self.mesh.lookup.recent == last {
            self.mesh.lookup.recent = gap;
        }
    }

    fn settle_hidden(&mut self, uprooted: &[u32], mut hidden: Vec<u32>, leaving: Option<u32>) {
        for &vertex in uprooted {
            if self.vertex_cells()[vertex as usize] == NO_CELL && Some(vertex) != leaving {
                insert_sorted(&mut self.mesh.hidden, vertex);
                hidden.push(vertex);
            }
        }
        for point in hidden {
            if self.vertex_cells()[point as usize] == NO_CELL {
                let found = self.view().walk(self.mesh.lookup.recent, self.points[point as usize]);
                self.mesh.ledger.buried.insert([found.cell, point]);
            } else if let Ok(rank) = self.hidden().binary_search(&point) {
                self.mesh.hidden.remove(rank);
            }
        }
    }

    /// Moves the hidden points that are listed under `cell` to `points`.
    fn unbury(&mut self, cell: u32, points: &mut Vec<u32>) {
        let start = points.len();
        points.extend(paired_with(&self.mesh.ledger.buried, cell));
        for &point in &points[start..] {
            self.mesh.ledger.buried.remove(&[cell, point]);
        }
    }

    fn resize(&mut self, cells: usize) {
        self.mesh.cells.resize(cells, [0; N]);
        self.mesh.neighbors.resize(cells, [NO_CELL; N]);
    }
}

//! Replacing, moving and dropping cells, with the arrays left free of gaps.

use std::array::from_fn;

use delone_control::tasks;

use crate::ids::{CellId, FaceId, VertexId, face_key};
use crate::topology::{Link, NO_CELL, Topology};

impl<const N: usize> Topology<N> {
    /// Replaces the `old` cells by `new` ones, which may also cover the boundary faces `covered`, in
    /// a topology without constraints. Tells `moved` where other cells went from and to, and returns
    /// a cell near the change.
    pub fn replace(
        &mut self,
        old: &[CellId],
        new: &[[VertexId; N]],
        covered: Vec<FaceId>,
        mut moved: impl FnMut(CellId, CellId),
    ) -> CellId {
        // New cells take the lowest slots, so any left over are the cheapest to close.
        let (mut slots, mut faces) = (old.to_vec(), covered);
        slots.sort_unstable();
        for &cell in old {
            self.corners(cell).into_iter().for_each(|vertex| self.uproot(vertex));
            let twins = cell.faces::<N>().map(|face| self.twin(face)).into_iter();
            faces.extend(twins.filter(|&twin| {
                twin != FaceId::NONE && slots.binary_search(&twin.cell()).is_err()
            }));
        }
        faces.iter().for_each(|face| self.set_corners(face.cell(), self.corners(face.cell())));
        while slots.len() < new.len() {
            slots.push(self.add_cell(CellId(0)));
        }
        let (filled, gaps) = slots.split_at(new.len());
        for (&slot, &corners) in filled.iter().zip(new) {
            self.set_corners(slot, corners);
            faces.extend(slot.faces::<N>());
        }
        self.join(&faces);
        let mut near = faces.last().map_or(CellId(0), |face| face.cell());
        for &gap in gaps.iter().rev() {
            if let Some(from) = self.drop_cell(gap) {
                moved(from, gap);
                near = if near == from { gap } else { near };
            }
        }
        near
    }

    /// Links those of `faces` that match, and leaves the rest on the boundary.
    pub fn join(&mut self, faces: &[FaceId]) {
        let keyed = |&face: &FaceId| {
            let key = face_key(self.corners[face.cell()], face.corner());
            (key[..N - 1].iter().fold(0, |all, &vertex| all << 32 | u128::from(vertex)), face)
        };
        let mut faces: Vec<(u128, FaceId)> = faces.iter().map(keyed).collect();
        faces.sort_unstable_by_key(|face| face.0);
        for same in faces.chunk_by(|a, b| a.0 == b.0) {
            self.attach(same[0].1, same.get(1).map_or(Link::Border, |twin| Link::Open(twin.1)));
        }
    }

    /// Drops a cell that nothing links to. Returns the cell that took its number, if any did.
    pub fn drop_cell(&mut self, gap: CellId) -> Option<CellId> {
        let last = CellId(self.len() as u32 - 1);
        if gap != last {
            let links = from_fn(|corner| self.link(last.face(corner)));
            self.write(gap, self.corners(last), links);
        }
        self.corners.pop();
        self.links.pop();
        if !self.labels.is_empty() {
            self.labels.swap_remove(gap.index());
        }
        (gap != last).then_some(last)
    }

    /// Exchanges the numbers of two cells.
    pub fn swap_cells(&mut self, a: CellId, b: CellId) {
        let renamed = |link: Link| match link {
            Link::Open(face) if face.cell() == a => Link::Open(b.face(face.corner())),
            Link::Open(face) if face.cell() == b => Link::Open(a.face(face.corner())),
            other => other,
        };
        let read = |cell: CellId| {
            (self.corners(cell), cell.faces::<N>().map(|face| renamed(self.link(face))))
        };
        let (first, second) = (read(a), read(b));
        self.write(a, second.0, second.1);
        self.write(b, first.0, first.1);
        if !self.labels.is_empty() {
            self.labels.swap(a.index(), b.index());
        }
    }

    fn write(&mut self, cell: CellId, corners: [VertexId; N], links: [Link; N]) {
        self.set_corners(cell, corners);
        (0..N).for_each(|corner| self.attach(cell.face(corner), links[corner]));
    }

    /// Drops the cells with this `label`, the ghosts among them. Constraints must part them from
    /// the rest.
    pub fn drop_labeled(&mut self, label: u32) {
        self.forget_vertex_cells();
        for side in self.constraints.iter_mut().flat_map(|constraint| &mut constraint.sides) {
            if *side != FaceId::NONE && self.labels[side.cell()] == label {
                *side = FaceId::NONE;
            }
        }
        let mut cell = CellId(0);
        while cell.index() < self.len() {
            if self.labels[cell] != label {
                cell.0 += 1;
            } else {
                let is_last_dropped = self.labels.last() == Some(&label);
                self.drop_cell(if is_last_dropped { CellId(self.len() as u32 - 1) } else { cell });
            }
        }
        self.has_ghosts = false;
    }

    /// Gives the vertex `old` the number `new`, in the cells of its `star`.
    pub fn rename(&mut self, star: &[CellId], old: VertexId, new: VertexId) {
        for &cell in star {
            self.set_corners(cell, self.corners(cell).map(|v| if v == old { new } else { v }));
        }
        self.uproot(old);
    }

    /// Gives each vertex but the ghost another number.
    pub fn rename_all(&mut self, name: impl Fn(VertexId) -> VertexId) {
        self.forget_vertex_cells();
        let real = self.corners.as_flattened_mut().iter_mut().filter(|v| **v != VertexId::GHOST.0);
        real.for_each(|vertex| *vertex = name(VertexId(*vertex)).0);
    }

    /// The same cells in the order of `cells`, with corners in their order. `None` unless they are
    /// the same cells, oriented alike.
    pub fn reordered(self, cells: &[[u32; N]]) -> Option<Self> {
        if self.corners == cells {
            return Some(self);
        }
        let (own, given) = (by_vertices(&self.corners), by_vertices(cells));
        if !own.iter().map(|cell| cell.0).eq(given.iter().map(|cell| cell.0)) {
            return None;
        }
        let mut numbers = vec![CellId(0); cells.len()];
        own.iter().zip(given).for_each(|(own, given)| numbers[own.1] = given.1);
        let mut other = Self::new(cells.to_vec(), vec![[NO_CELL; N]; cells.len()]);
        (other.constraints, other.labels) = (self.constraints.clone(), self.labels.clone());
        other.has_ghosts = self.has_ghosts;
        for (cell, &number) in self.cell_ids().zip(&numbers) {
            if let Some(&label) = self.labels.get(cell.index()) {
                other.labels[number] = label;
            }
            for face in cell.faces::<N>() {
                let moved = |face: FaceId| other.opposite(numbers[face.cell()], self.apex(face));
                let link = match self.link(face) {
                    Link::Open(twin) => Link::Open(moved(twin)),
                    link => link,
                };
                other.attach(moved(face), link);
            }
        }
        Some(other)
    }
}

/// The sorted vertices of each cell and whether sorting mirrored it, with its number; sorted.
fn by_vertices<const N: usize>(cells: &[[u32; N]]) -> Vec<(([u32; N], bool), CellId)> {
    let key = |(mut cell, number): ([u32; N], u32)| {
        let inversions: usize = (1..N).map(|b| (0..b).filter(|&a| cell[a] > cell[b]).count()).sum();
        cell.sort_unstable();
        ((cell, inversions % 2 == 1), CellId(number))
    };
    let mut keyed: Vec<_> = cells.iter().copied().zip(0..).map(key).collect();
    tasks::sort(&mut keyed);
    keyed
}

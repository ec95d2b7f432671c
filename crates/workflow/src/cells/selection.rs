//! The cells to write: the triangulation's own arrays, borrowed until an option changes them.

use std::borrow::Cow;

use delone::{NO_CELL, Triangulation};
use rayon::prelude::*;

/// Cells, with neighbors and a boundary that always agree with them.
pub struct Selection<'a, const D: usize, const N: usize> {
    cells: Cow<'a, [[u32; N]]>,
    neighbors: Cow<'a, [[u32; N]]>,
    boundary: Cow<'a, [[u32; D]]>,
    kept: Option<Vec<bool>>,
}

impl<'a, const D: usize, const N: usize> Selection<'a, D, N> {
    pub fn whole(mesh: &'a Triangulation<D, N>) -> Self {
        Self {
            cells: mesh.cells().into(),
            neighbors: mesh.neighbors().into(),
            boundary: mesh.hull().into(),
            kept: None,
        }
    }

    /// All cells of a mesh that need not be convex.
    pub fn of(cells: &'a [[u32; N]], neighbors: &'a [[u32; N]]) -> Self {
        let boundary = open_faces(cells, neighbors).into();
        Self { cells: cells.into(), neighbors: neighbors.into(), boundary, kept: None }
    }

    /// For each cell of the whole mesh, whether it is selected; `None` if all are.
    pub fn kept(&self) -> Option<&[bool]> {
        self.kept.as_deref()
    }

    pub fn cells(&self) -> &[[u32; N]] {
        &self.cells
    }

    pub fn neighbors(&self) -> &[[u32; N]] {
        &self.neighbors
    }

    /// Edges with the cells on their left, or triangles that face away from them.
    pub fn boundary(&self) -> &[[u32; D]] {
        &self.boundary
    }

    /// Keeps the cells marked in `keep`, in their order.
    pub fn retain(&mut self, keep: &[bool]) {
        if !keep.contains(&false) {
            return;
        }
        let kept: Vec<u32> = (0..keep.len() as u32).filter(|&cell| keep[cell as usize]).collect();
        let mut numbers = vec![NO_CELL; keep.len()];
        kept.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        let renumber = |old: u32| numbers.get(old as usize).copied().unwrap_or(NO_CELL);
        self.cells = kept.par_iter().map(|&cell| self.cells[cell as usize]).collect();
        self.neighbors =
            kept.par_iter().map(|&cell| self.neighbors[cell as usize].map(renumber)).collect();
        self.boundary = open_faces(&self.cells, &self.neighbors).into();
        let earlier = self.kept.get_or_insert_with(|| vec![true; keep.len()]).iter_mut();
        earlier
            .filter(|is_kept| **is_kept)
            .zip(keep)
            .for_each(|(is_kept, &stays)| *is_kept = stays);
    }

    /// Puts point `substitutes[v]` wherever there is point `v`.
    pub fn substitute(&mut self, substitutes: &[u32]) {
        let (cells, boundary) = (self.cells.to_mut(), self.boundary.to_mut());
        for vertices in [cells.as_flattened_mut(), boundary.as_flattened_mut()] {
            vertices.par_iter_mut().for_each(|vertex| *vertex = substitutes[*vertex as usize]);
        }
    }
}

fn open_faces<const D: usize, const N: usize>(
    cells: &[[u32; N]],
    neighbors: &[[u32; N]],
) -> Vec<[u32; D]> {
    let of_cell = |(&cell, &neighbors): (&[u32; N], &[u32; N])| {
        (0..N).filter(move |&i| neighbors[i] == NO_CELL).map(move |i| outward_face(cell, i))
    };
    cells.par_iter().zip(neighbors).flat_map_iter(of_cell).collect()
}

fn outward_face<const D: usize, const N: usize>(cell: [u32; N], opposite: usize) -> [u32; D] {
    let mut face = std::array::from_fn(|corner| cell[corner + usize::from(corner >= opposite)]);
    if opposite % 2 == 1 {
        face.swap(0, 1);
    }
    face
}

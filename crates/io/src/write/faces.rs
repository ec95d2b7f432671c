//! Neighbors, and the triangles that stand for a mesh in a format without tetrahedra: every face
//! once, and those on the boundary facing outward.

use std::borrow::Cow;

use delone_control::{Phase, tasks};

use super::view::{NO_CELL, SCAN};
use super::{MeshView, Result, Shape};
use crate::budget::Budget;

/// The face opposite each vertex of a positive tetrahedron, counter-clockwise from outside.
const OUTWARD: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

#[inline]
pub(super) fn outward_face(tetrahedron: &[u32], opposite: usize) -> [u32; 3] {
    OUTWARD[opposite].map(|corner| tetrahedron[corner])
}

/// The view's neighbors, or else those found by matching faces.
pub(super) fn neighbors<'a>(mesh: &MeshView<'a>, budget: &Budget) -> Result<Cow<'a, [u32]>> {
    if let Some(neighbors) = mesh.neighbors {
        mesh.check_neighbors(neighbors, budget.control)?;
        return Ok(neighbors.into());
    }
    // The keys are made twice, to count and to deal them, so they are kept cheap.
    let key = |slot: usize| {
        let (cell, opposite) = (mesh.cell(slot / mesh.corners), slot % mesh.corners);
        let other = |k: usize| cell.get(k + usize::from(k >= opposite)).copied().unwrap_or(NO_CELL);
        let [a, b, c] = [other(0), other(1), other(2)];
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        (u64::from(low) << 32 | u64::from(a ^ b ^ c ^ low ^ high), high, slot)
    };
    let (scratch, slots) = (budget.scratch(), mesh.cells.len());
    let lowest = |face: &(u64, u32, usize)| (face.0 >> 32) as u32;
    let faces = scratch.sorted(Phase::Writing, (0..slots).map(key), mesh.point_count(), lowest)?;
    let mut neighbors = budget.filled(NO_CELL, slots)?;
    for equal in faces.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        budget.control.check()?;
        if let [(.., a), (.., b)] = *equal {
            neighbors[a] = (b / mesh.corners) as u32;
            neighbors[b] = (a / mesh.corners) as u32;
        }
    }
    Ok(neighbors.into())
}

/// The faces of a mesh, grouped by the cell that writes them. Edges and triangles are their own.
pub(super) struct Faces<'a> {
    mesh: MeshView<'a>,
    /// Empty unless the cells are tetrahedra.
    neighbors: Cow<'a, [u32]>,
}

impl<'a> Faces<'a> {
    pub fn of(mesh: &MeshView<'a>, budget: &Budget) -> Result<Self> {
        let solid = mesh.shape() == Shape::Tetrahedra;
        Ok(Self {
            mesh: *mesh,
            neighbors: if solid { neighbors(mesh, budget)? } else { Cow::default() },
        })
    }

    /// A shared face belongs to the earlier cell; `NO_CELL` is later than any.
    #[inline]
    fn owns(cell: usize, neighbor: u32) -> bool {
        neighbor as usize > cell
    }

    pub fn count(&self) -> usize {
        if self.neighbors.is_empty() {
            return self.mesh.cell_count();
        }
        let is_owned = |&slot: &usize| Self::owns(slot / 4, self.neighbors[slot]);
        let parts = tasks::ranges(self.neighbors.len(), SCAN);
        tasks::map(parts, |slots| slots.filter(is_owned).count()).into_iter().sum()
    }

    /// About how many indices the faces of one cell have.
    pub fn values_per_cell(&self) -> usize {
        if self.neighbors.is_empty() { 4 } else { 8 }
    }

    #[inline]
    pub fn for_each(&self, cell: usize, mut visit: impl FnMut(&[u32])) {
        let vertices = self.mesh.cell(cell);
        if self.neighbors.is_empty() {
            return visit(vertices);
        }
        for (opposite, &neighbor) in self.neighbors[4 * cell..][..4].iter().enumerate() {
            if Self::owns(cell, neighbor) {
                visit(&outward_face(vertices, opposite));
            }
        }
    }
}

//! The kept cells of a shape, as arrays of their own.

use std::borrow::Cow;

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};
use delone_topology::{NO_CELL, outward_face};

use super::selection::Shape;

/// What a shape's methods of the same names give. While all cells are kept these are the mesh's own
/// arrays, and the boundary of a triangulation is its hull.
#[allow(missing_docs)]
pub struct Kept<'a, const D: usize, const N: usize> {
    pub cells: Cow<'a, [[u32; N]]>,
    pub neighbors: Cow<'a, [[u32; N]]>,
    pub boundary: Cow<'a, [[u32; D]]>,
}

impl<'a, const D: usize, const N: usize> Shape<'a, D, N> {
    /// The kept cells, in the mesh's order.
    pub fn cells(&self) -> Vec<[u32; N]> {
        Control::heedless(|control| self.list(control, |cell| self.cells[cell]))
    }

    /// The neighbors of [`cells`](Self::cells) among themselves, with [`NO_CELL`](crate::NO_CELL) on the boundary.
    pub fn neighbors(&self) -> Vec<[u32; N]> {
        Control::heedless(|control| self.list_neighbors(control))
    }

    /// The faces with a kept cell on one side only. Edges have it on their left; triangles run
    /// counter-clockwise as seen from outside.
    pub fn boundary(&self) -> Vec<[u32; D]> {
        Control::heedless(|control| self.list_boundary(control))
    }

    #[doc(hidden)]
    pub fn arrays(&self, control: Control) -> Result<Kept<'a, D, N>, Stop> {
        let is_whole = self.is_whole();
        let boundary = match self.mesh.filter(|_| is_whole) {
            Some(mesh) => mesh.hull_with(control)?.into(),
            None => self.list_boundary(control)?.into(),
        };
        if is_whole {
            return Ok(Kept {
                cells: self.cells.into(),
                neighbors: self.neighbors.into(),
                boundary,
            });
        }
        let cells = self.list(control, |cell| self.cells[cell])?.into();
        Ok(Kept { cells, neighbors: self.list_neighbors(control)?.into(), boundary })
    }

    /// Whether every cell is kept.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        // Without an early end the loop takes a vector at a time.
        self.kept.iter().fold(true, |all, &is_kept| all & is_kept)
    }

    /// The `row` of each kept cell.
    fn list(
        &self,
        control: Control,
        row: impl Fn(usize) -> [u32; N] + Sync,
    ) -> Result<Vec<[u32; N]>, Stop> {
        let count = self.kept_cells().count();
        control.afford(0, (N + 1) * size_of::<u32>() * count)?;
        let mut cells = memory::with_room(count)?;
        cells.extend(self.kept_cells());
        control.tabulate(Phase::Selecting, (count, CHUNK), |k| row(cells[k] as usize))
    }

    fn list_neighbors(&self, control: Control) -> Result<Vec<[u32; N]>, Stop> {
        let mut numbers =
            control.tabulate(Phase::Selecting, (self.cells.len(), CHUNK), |_| NO_CELL)?;
        self.kept_cells().zip(0..).for_each(|(cell, number)| numbers[cell as usize] = number);
        let renumber = |cell: u32| numbers.get(cell as usize).copied().unwrap_or(NO_CELL);
        self.list(control, |cell| self.neighbors[cell].map(renumber))
    }

    fn list_boundary(&self, control: Control) -> Result<Vec<[u32; D]>, Stop> {
        let parts =
            control.map(Phase::Selecting, tasks::ranges(self.cells.len(), CHUNK), |cells| {
                let mut faces = Vec::new();
                for (cell, corner) in self.boundary_faces_of(cells) {
                    memory::reserve(&mut faces, 1)?;
                    faces.push(outward_face(&self.cells[cell as usize], corner));
                }
                Ok::<_, Stop>(faces)
            })?;
        let bytes = parts.iter().map(|part| size_of_val(&part[..])).sum();
        control.afford(bytes, bytes)?;
        Ok(parts.concat())
    }
}

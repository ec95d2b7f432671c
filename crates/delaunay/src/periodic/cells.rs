//! One of each cell of a periodic triangulation.

use std::array::from_fn;

use delone_control::{Control, Phase, Stop, memory, tasks};
use delone_topology::NO_CELL;

use super::copies::Image;
use super::cover::Cover;

/// The cells that, repeated, fill space. In a small box one may have a point at several corners, and
/// be its own neighbor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PeriodicMesh<const D: usize, const N: usize> {
    /// The points at the corners, oriented as in [`Mesh::cells`](crate::Mesh::cells).
    pub cells: Vec<[u32; N]>,
    /// How often each of the box's vectors is added to each corner. That puts the cell at the box.
    pub offsets: Vec<[[i32; D]; N]>,
    /// The cell opposite each corner, or [`NO_CELL`] where an axis that does not repeat ends.
    pub neighbors: Vec<[u32; N]>,
}

impl<const D: usize, const N: usize> Cover<D, N> {
    /// Of each cell it takes the copy whose least corner is a home.
    pub(super) fn cells(&self, control: Control) -> Result<PeriodicMesh<D, N>, Stop> {
        let (all, image) = (self.mesh.cells(), |copy: u32| self.copies.images[copy as usize]);
        let is_chosen = |cell: usize| {
            all[cell]
                .iter()
                .min_by_key(|&&copy| image(copy))
                .is_some_and(|&it| (it as usize) < self.homes)
        };
        let (mut numbers, mut chosen) =
            (memory::filled(NO_CELL, all.len())?, memory::with_room(all.len())?);
        for cell in (0..all.len()).filter(|&cell| is_chosen(cell)) {
            numbers[cell] = chosen.len() as u32;
            chosen.push(cell);
        }
        let (size, corners) = ((chosen.len(), 4096), |cell: usize| all[chosen[cell]].map(image));
        let number = |cell: u32| numbers.get(cell as usize).copied().unwrap_or(NO_CELL);
        let across = |cell: usize| self.mesh.neighbors()[chosen[cell]].map(number);
        let mut neighbors = control.tabulate(Phase::Finishing, size, across)?;
        let open = (0..N * chosen.len()).filter(|&face| neighbors.as_flattened()[face] == NO_CELL);
        let mut open = Vec::from_iter(open.map(|face| (key(corners(face / N), face % N), face)));
        tasks::sort(&mut open);
        for pair in open.chunk_by(|a, b| a.0 == b.0) {
            if let [(_, a), (_, b)] = *pair {
                (neighbors[a / N][a % N], neighbors[b / N][b % N]) =
                    ((b / N) as u32, (a / N) as u32);
            }
        }
        let offsets = |cell: usize| {
            let corners = corners(cell);
            let least = corners.into_iter().fold(corners[0], Ord::min);
            let into_box = self.into_box[least.source as usize];
            corners.map(|it| from_fn(|k| it.shift[k] - least.shift[k] + into_box[k]))
        };
        Ok(PeriodicMesh {
            cells: control
                .tabulate(Phase::Finishing, size, |it| corners(it).map(|it| it.source))?,
            offsets: control.tabulate(Phase::Finishing, size, offsets)?,
            neighbors,
        })
    }
}

/// The same for all copies of the face opposite `corner`.
fn key<const D: usize, const N: usize>(cell: [Image<D>; N], corner: usize) -> [Image<D>; D] {
    let mut face: [_; D] = from_fn(|k| cell[(corner + 1 + k) % N]);
    face.sort_unstable();
    face.map(|it| Image { shift: from_fn(|k| it.shift[k] - face[0].shift[k]), ..it })
}

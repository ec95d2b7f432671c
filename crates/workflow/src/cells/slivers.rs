//! Peels slivers off the boundary, from the outside in. No hole is opened, since a cell goes only
//! when one of its faces is exposed, and no vertex loses its last cell.

use std::collections::VecDeque;

use delone::NO_CELL;

use super::selection::Selection;
use super::simplex::Faces;

/// Returns the number of cells removed.
pub fn trim<const D: usize, const N: usize>(
    points: &[[f64; D]],
    selection: &mut Selection<D, N>,
    ratio: f64,
) -> usize {
    let (cells, neighbors) = (selection.cells(), selection.neighbors());
    let mut uses = vec![0_u32; points.len()];
    cells.as_flattened().iter().for_each(|&vertex| uses[vertex as usize] += 1);

    let mut keep = vec![true; cells.len()];
    let mut exposed: VecDeque<usize> =
        (0..cells.len()).filter(|&cell| neighbors[cell].contains(&NO_CELL)).collect();
    while let Some(cell) = exposed.pop_front() {
        let vertices = cells[cell].map(|vertex| vertex as usize);
        if keep[cell]
            && vertices.iter().all(|&vertex| uses[vertex] > 1)
            && Faces::of(&vertices.map(|vertex| points[vertex])).is_sliver(ratio)
        {
            keep[cell] = false;
            vertices.iter().for_each(|&vertex| uses[vertex] -= 1);
            let inner = neighbors[cell].into_iter().filter(|&neighbor| neighbor != NO_CELL);
            exposed.extend(inner.map(|neighbor| neighbor as usize));
        }
    }
    selection.retain(&keep);
    keep.len() - selection.cells().len()
}

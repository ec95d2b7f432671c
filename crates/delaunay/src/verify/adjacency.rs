//! Rebuilding the neighbors of cells from their corners alone.

use std::sync::atomic::Ordering::Relaxed;

use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_topology::NO_CELL;

use super::defect::{Defect, Failure};

/// The cell across each face. The cells are positive, so two on one side of a face overlap.
pub(super) fn neighbors<const N: usize>(
    point_count: usize,
    cells: &[[u32; N]],
    control: Control,
) -> Result<Vec<[u32; N]>, Failure> {
    control.afford(0, 8 * point_count + (8 + 4 * N) * cells.len())?;
    let (starts, listed) = list_by_lowest_corners(point_count, cells, control)?;
    let mut neighbors = memory::filled([NO_CELL; N], cells.len())?;
    let shared = memory::shared_words(neighbors.as_flattened_mut());
    control.first_defect(point_count, |lowest| {
        let around = &listed[starts[lowest]..starts[lowest + 1]];
        let mut faces = Vec::with_capacity(N * around.len());
        for &cell in around {
            for corner in 0..N {
                let (face, side) = sorted_face(cells[cell as usize], corner);
                if face[0] as usize == lowest {
                    faces.push((u64::from(face[1]) << 32 | u64::from(face[2]), side, cell, corner));
                }
            }
        }
        faces.sort_unstable();
        for pair in faces.windows(2) {
            let ((face, side, a, a_corner), (next, next_side, b, b_corner)) = (pair[0], pair[1]);
            if face == next && side == next_side {
                return Some(Defect::Overlap { cell: a as usize, other: b as usize });
            } else if face == next {
                shared[N * a as usize + a_corner].store(b, Relaxed);
                shared[N * b as usize + b_corner].store(a, Relaxed);
            }
        }
        None
    })?;
    Ok(neighbors)
}

/// The face opposite `corner`, sorted and followed by `u32::MAX`, and which side of it the cell is on.
pub(super) fn sorted_face<const N: usize>(mut cell: [u32; N], corner: usize) -> ([u32; N], bool) {
    cell[corner] = u32::MAX;
    let mut side = false;
    for end in (1..N).rev() {
        for k in 0..end {
            side ^= cell[k] > cell[k + 1];
            (cell[k], cell[k + 1]) = (cell[k].min(cell[k + 1]), cell[k].max(cell[k + 1]));
        }
    }
    (cell, side)
}

/// For each point, the cells in which it is one of the two lowest corners: every face's lowest
/// corner is one of those. Returns where each point's list starts, and the lists.
fn list_by_lowest_corners<const N: usize>(
    point_count: usize,
    cells: &[[u32; N]],
    control: Control,
) -> Result<(Vec<usize>, Vec<u32>), Stop> {
    let lowest_two = |cell: usize| {
        let mut cell = cells[cell];
        cell.sort_unstable();
        [cell[0], cell[1]]
    };
    let lowest = control.tabulate(Phase::Checking, (cells.len(), CHUNK), lowest_two)?;
    let mut starts = memory::zeroed::<usize>(point_count + 1)?;
    lowest.as_flattened().iter().for_each(|&point| starts[point as usize] += 1);
    (1..starts.len()).for_each(|point| starts[point] += starts[point - 1]);
    let mut listed = memory::zeroed(2 * cells.len())?;
    for (k, &point) in lowest.as_flattened().iter().enumerate() {
        starts[point as usize] -= 1;
        listed[starts[point as usize]] = (k / 2) as u32;
    }
    Ok((starts, listed))
}

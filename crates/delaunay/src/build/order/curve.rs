//! Sorting along a space-filling curve that adapts to the density of the points.
//!
//! Even cuts make boxes that fit the cache. Each box is sorted along a Hilbert curve on its own
//! grid, and points that share a grid cell get a finer grid of their own.

use delone_control::tasks;

use super::cut::cut_evenly;
use crate::site::{Bounds, Site};

/// A sort key holds a position on the curve above a position in the box.
const POSITION_BITS: u32 = 11;
const BOX_SITES: usize = 1 << POSITION_BITS;

/// Sorts `sites` so that neighbors in the order are close in space, and equal sites are adjacent.
/// Returns whether any are equal.
pub(crate) fn sort_along_curve<const D: usize>(sites: &mut [Site<D>]) -> bool {
    if sites.len() <= BOX_SITES {
        return sort_box(sites);
    }
    let Some(cut) = cut_evenly(sites) else { return true };
    let (below, above) = sites.split_at_mut(cut.below);
    let (a, b) = tasks::join(|| sort_along_curve(below), || sort_along_curve(above));
    a || b
}

/// The numbers of the finite `points`, in an order that keeps the walks from one to the next short.
pub fn spatial_order<const D: usize>(points: &[[f64; D]]) -> impl Iterator<Item = usize> + use<D> {
    let mut sites: Vec<_> =
        (0..).zip(points).map(|(index, &at)| Site { at, index, note: 0 }).collect();
    sort_along_curve(&mut sites);
    sites.into_iter().map(|site| site.index as usize)
}

fn sort_box<const D: usize>(sites: &mut [Site<D>]) -> bool {
    if sites.len() < 2 {
        return false;
    }
    let bounds = Bounds::of(sites);
    let side = bounds.longest_side().1;
    let bits = (32 - POSITION_BITS) / D as u32;
    let scale = (f64::from(1_u32 << bits) - 0.5) / side;
    let mut keys: Vec<u32> = (0..)
        .zip(&*sites)
        .map(|(position, site)| {
            let cell = std::array::from_fn(|k| ((site.at[k] - bounds.low[k]) * scale) as u32);
            hilbert_index::<D>(cell, bits) << POSITION_BITS | position
        })
        .collect();
    keys.sort_unstable();
    let same_cell = |a: &u32, b: &u32| a >> POSITION_BITS == b >> POSITION_BITS;
    if same_cell(&keys[0], &keys[keys.len() - 1]) {
        // Equal points, or a grid that overflowed.
        let Some(cut) = cut_evenly(sites) else { return true };
        let (below, above) = sites.split_at_mut(cut.below);
        return sort_box(below) | sort_box(above);
    }
    let unsorted = sites.to_vec();
    for (site, key) in sites.iter_mut().zip(&keys) {
        *site = unsorted[*key as usize % BOX_SITES];
    }
    let (mut start, mut any_equal) = (0, false);
    for run in keys.chunk_by(same_cell) {
        if run.len() > 1 {
            any_equal |= sort_box(&mut sites[start..start + run.len()]);
        }
        start += run.len();
    }
    any_equal
}

/// The position of a grid cell on the Hilbert curve, from the low `bits` of its coordinates.
#[inline]
fn hilbert_index<const D: usize>(cell: [u32; D], bits: u32) -> u32 {
    let steps = const { &hilbert_steps(D as u32) };
    let (mut index, mut state) = (0, 0);
    for bit in (0..bits).rev() {
        let octant: u32 = (0..D).map(|axis| (cell[axis] >> bit & 1) << axis).sum();
        let step = u32::from(steps[usize::from((state | octant) as u8)]);
        index = index << D | step & 7;
        state = step & !7;
    }
    index
}

/// From `8 * state + octant` to `8 * next state + rank of the octant`.
///
/// A state is `8 * turn + entry`: the curve enters at the corner `entry`, and visits the octants in
/// Gray-code order with the axes rotated by `turn + 1` places.
const fn hilbert_steps(dimension: u32) -> [u8; 256] {
    const fn gray(rank: u32) -> u32 {
        rank ^ rank >> 1
    }
    const fn rotate(corner: u32, by: u32, dimension: u32) -> u32 {
        (corner << by | corner >> (dimension - by)) & ((1 << dimension) - 1)
    }
    let mut steps = [0; 256];
    let mut case = 0;
    while case < dimension << (2 * dimension) {
        let corners = 1 << dimension;
        let (turn, entry, rank) =
            (case / corners / corners, case / corners % corners, case % corners);
        let octant = rotate(gray(rank), turn + 1, dimension) ^ entry;
        let (inner_entry, inner_turn) = match rank {
            0 => (0, 0),
            _ => (gray((rank - 1) & !1), ((rank - 1) | 1).trailing_ones()),
        };
        let next_entry = entry ^ rotate(inner_entry, turn + 1, dimension);
        let next_turn = (turn + inner_turn + 1) % dimension;
        steps[(64 * turn + 8 * entry + octant) as usize] =
            (64 * next_turn + 8 * next_entry + rank) as u8;
        case += 1;
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::hilbert_index;

    fn assert_continuous<const D: usize>() {
        let mut cells: Vec<[u32; D]> =
            (0..1 << (3 * D)).map(|k| std::array::from_fn(|axis| k >> (3 * axis) & 7)).collect();
        cells.sort_by_key(|&cell| hilbert_index(cell, 3));
        for pair in cells.windows(2) {
            assert_eq!((0..D).map(|k| pair[0][k].abs_diff(pair[1][k])).sum::<u32>(), 1, "{pair:?}");
        }
    }

    #[test]
    fn the_curve_moves_one_cell_at_a_time() {
        assert_continuous::<2>();
        assert_continuous::<3>();
    }
}

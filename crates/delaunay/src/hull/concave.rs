//! A concave outline, by peeling the triangulation (Duckham, Kulik, Worboys and Galton, 2008).
//!
//! A triangle goes only if its inner corner is not yet on the outline. So that stays one simple
//! polygon, and no point is left outside.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use delone_control::{Control, Stop, memory};
use delone_predicates::{Sign, compare_distances2d};
use delone_topology::NO_CELL;

use super::quickhull::position;
use crate::query::NO_POINT;
use crate::triangulation::Triangulation2;

/// An edge of the outline, and the corner of a cell that is opposite.
#[derive(PartialEq)]
struct Edge {
    ends: [[f64; 2]; 2],
    cell: u32,
    corner: usize,
}

impl Eq for Edge {}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        match compare_distances2d(self.ends[0], self.ends[1], other.ends[0], other.ends[1]) {
            Sign::Positive => Ordering::Greater,
            Sign::Negative => Ordering::Less,
            Sign::Zero => self.ends.partial_cmp(&other.ends).unwrap_or(Ordering::Equal),
        }
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The edges of the outline, and the triangles within it.
pub(super) type Peeled = (Vec<[u32; 2]>, Vec<[u32; 3]>);

pub(super) fn peel(mesh: &Triangulation2, limit: f64, control: Control) -> Result<Peeled, Stop> {
    let (points, cells, neighbors) = (mesh.points(), mesh.cells(), mesh.neighbors());
    control.afford(0, 13 * cells.len() + 12 * points.len())?;
    let mut following = memory::filled(NO_POINT, points.len())?;
    let mut is_gone: Vec<bool> = memory::zeroed(cells.len())?;
    let mut long = BinaryHeap::new();
    let expose = |cell: u32, corner: usize, following: &mut [u32]| {
        let [from, to] = [1, 2].map(|k| cells[cell as usize][(corner + k) % 3]);
        following[from as usize] = to;
        let ends @ [a, b] = [from, to].map(|end| points[end as usize]);
        let is_long = limit.is_finite()
            && compare_distances2d(a, b, [0.0; 2], [limit, 0.0]) == Sign::Positive;
        is_long.then_some(Edge { ends, cell, corner })
    };
    for (cell, across) in (0..).zip(neighbors) {
        let open = (0..3).filter(|&corner| across[corner] == NO_CELL);
        long.extend(open.filter_map(|corner| expose(cell, corner, &mut following)));
    }
    while let Some(Edge { cell, corner, .. }) = long.pop() {
        control.check()?;
        if following[cells[cell as usize][corner] as usize] == NO_POINT {
            is_gone[cell as usize] = true;
            for next in [1, 2].map(|k| neighbors[cell as usize][(corner + k) % 3]) {
                long.extend(expose(
                    next,
                    position(&neighbors[next as usize], cell),
                    &mut following,
                ));
            }
        }
    }
    let edges = (0..).zip(following).filter(|edge| edge.1 != NO_POINT).map(<[u32; 2]>::from);
    let mut left = memory::with_room(cells.len())?;
    left.extend(cells.iter().zip(is_gone).filter(|it| !it.1).map(|it| *it.0));
    Ok((edges.collect(), left))
}

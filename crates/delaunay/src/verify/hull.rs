//! Checking that the boundary of the cells is convex and winds once.

use delone_control::{Control, tasks};
use delone_predicates::Sign;
use delone_topology::NO_CELL;

use super::adjacency::sorted_face;
use super::defect::{Defect, Failure};
use super::signs::Signs;

pub(super) fn check<const D: usize, const N: usize>(
    signs: Signs<D>,
    cells: &[[u32; N]],
    neighbors: &[[u32; N]],
    control: Control,
) -> Result<(), Failure> {
    // The centre is a point of the first cell, infinitesimally off its first corner towards the
    // second, far less so towards the third, and so on. It lies on no face.
    let faces_centre = |cell: usize, corner: usize| {
        let mut sides = cells[0].iter().map(|&point| signs.side(cells[cell], corner, point));
        sides.find(|&side| side != Sign::Zero) == Some(Sign::Positive)
    };
    let origin = signs.points[cells[0][0] as usize];
    let may_hold_centre = |cell: usize| {
        let corners = cells[cell].map(|point| signs.points[point as usize]);
        (0..D).all(|axis| {
            corners.iter().any(|at| at[axis] <= origin[axis])
                && corners.iter().any(|at| at[axis] >= origin[axis])
        })
    };
    control.first_defect(cells.len(), |cell| {
        if cell > 0 && may_hold_centre(cell) && (0..N).all(|corner| faces_centre(cell, corner)) {
            return Some(Defect::Overlap { cell: 0, other: cell });
        }
        let turns_away = |corner| neighbors[cell][corner] == NO_CELL && !faces_centre(cell, corner);
        (0..N).any(turns_away).then_some(Defect::NotConvex { cell })
    })?;

    // The boundary is now star-shaped about the centre, so it is convex if it is so at each ridge.
    let count = D * neighbors.as_flattened().iter().filter(|&&cell| cell == NO_CELL).count();
    control.afford(0, 64 * count)?;
    let mut ridges = Vec::with_capacity(count);
    for (cell, neighbors) in neighbors.iter().enumerate() {
        for corner in (0..N).filter(|&corner| neighbors[corner] == NO_CELL) {
            let face = sorted_face(cells[cell], corner).0;
            ridges.extend((0..D).map(|k| (sorted_face(face, k).0, cell, corner, face[k])));
        }
    }
    tasks::sort(&mut ridges);
    let meetings: Vec<_> = ridges.chunk_by(|a, b| a.0 == b.0).collect();
    control.first_defect(meetings.len(), |meeting| {
        let (_, cell, corner, _) = meetings[meeting][0];
        let is_convex = match meetings[meeting] {
            [_, (.., far)] => signs.side(cells[cell], corner, *far) != Sign::Negative,
            _ => false,
        };
        (!is_convex).then_some(Defect::NotConvex { cell })
    })
}

//! Checking that every point outside the cells has a reason: an equal vertex, or its weight.

use delone_control::{Control, Phase, Stop, memory, scramble};
use delone_predicates::Sign;
use delone_topology::NO_CELL;

use super::defect::{Defect, Failure};
use super::signs::Signs;
use crate::build::order::sort_along_curve;
use crate::site::Site;

/// The cells are known to be the Delaunay or regular triangulation of their own vertices.
pub(super) fn check<const D: usize, const N: usize>(
    signs: Signs<D>,
    cells: &[[u32; N]],
    neighbors: &[[u32; N]],
    control: Control,
) -> Result<(), Failure> {
    let mut used = memory::filled(false, signs.points.len())?;
    cells.as_flattened().iter().for_each(|&point| used[point as usize] = true);
    control.afford(0, 2 * size_of::<Site<D>>() * used.iter().filter(|&&used| !used).count())?;
    let mut unused: Vec<Site<D>> = (0..)
        .zip(signs.points)
        .filter(|&(index, _)| !used[index as usize])
        .map(|(index, &at)| Site { at, index, note: 0 })
        .collect();
    // The order only shortens the walks.
    sort_along_curve(&mut unused);
    let left_out = control.map(Phase::Checking, unused.chunks(4096), |sites| {
        let mut cell = 0;
        // In the cell that holds it, a point is inside the sphere unless it is at a corner, or hidden.
        let has_reason = |point: u32, cell: &mut usize| {
            walk(signs, cells, neighbors, cell, point)
                && signs.in_sphere(cells[*cell], point) != Sign::Positive
        };
        let points = sites.iter().map(|site| site.index);
        Ok::<_, Stop>(points.filter(|&point| !has_reason(point, &mut cell)).min())
    })?;
    let first = left_out.into_iter().flatten().min();
    first.map_or(Ok(()), |point| Err(Defect::LeftOut { point: point as usize }.into()))
}

/// Moves `cell` to one that holds `point`, if any does.
fn walk<const D: usize, const N: usize>(
    signs: Signs<D>,
    cells: &[[u32; N]],
    neighbors: &[[u32; N]],
    cell: &mut usize,
    point: u32,
) -> bool {
    // Among cospherical cells a fixed choice of exit could go round in circles.
    for step in 0_u64.. {
        let first = (scramble(step) >> 32) as usize;
        let is_exit = |&corner: &usize| signs.side(cells[*cell], corner, point) == Sign::Negative;
        match (0..N).map(|k| (first % N + k) % N).find(is_exit).map(|exit| neighbors[*cell][exit]) {
            None => return true,
            Some(NO_CELL) => break,
            Some(next) => *cell = next as usize,
        }
    }
    false
}

//! A point in each hole of a planar mesh, whatever made the hole, for `.poly` files.

use std::collections::HashSet;

use delone::NO_CELL;
use delone::predicates::{Sign, orient2d};
use delone_control::{Stop, memory, tasks};
use delone_meshing::{Builder, Constraints};

use crate::failure::{Cause, Failure};
use crate::linework::undirected;
use crate::run::Run;

/// The holes among triangles, which without `neighbors` may have either orientation. None if they
/// are no mesh, which the writer will say.
pub fn among<const D: usize>(
    points: &[[f64; D]],
    cells: &[[u32; 3]],
    neighbors: Option<&[u32]>,
    run: &Run,
) -> Result<Vec<[f64; 2]>, Failure> {
    if let Some(neighbors) = neighbors {
        let open = (0..neighbors.len().min(3 * cells.len())).filter(|&at| neighbors[at] == NO_CELL);
        let side = |at: usize| [1, 2].map(|step| cells[at / 3][(at + step) % 3]);
        return within(points, &listed(open.map(side))?, run);
    }
    let mut sides = memory::with_room(3 * cells.len())?;
    for &[a, b, c] in cells {
        let [Some(p), Some(q), Some(r)] = [a, b, c].map(|corner| place(points, corner)) else {
            return Ok(Vec::new());
        };
        let [a, b] = if orient2d(p, q, r) == Sign::Negative { [b, a] } else { [a, b] };
        sides.extend([[a, b], [b, c], [c, a]]);
    }
    let key = |side: &[u32; 2]| undirected(*side);
    tasks::sort_by(&mut sides, |a, b| key(a).cmp(&key(b)));
    let alone = sides.chunk_by(|a, b| key(a) == key(b)).filter(|same| same.len() == 1);
    within(points, &listed(alone.map(|same| same[0]))?, run)
}

fn listed(sides: impl Iterator<Item = [u32; 2]> + Clone) -> Result<Vec<[u32; 2]>, Stop> {
    let mut list = memory::with_room(sides.clone().count())?;
    list.extend(sides);
    Ok(list)
}

/// Meshes what `boundary` encloses. The mesh is on its left, so a cell on its right is in a hole.
pub fn within<const D: usize>(
    points: &[[f64; D]],
    boundary: &[[u32; 2]],
    run: &Run,
) -> Result<Vec<[f64; 2]>, Failure> {
    run.control.afford(0, 128 * boundary.len())?;
    let ends: Vec<_> =
        boundary.as_flattened().iter().map_while(|&end| place(points, end)).collect();
    let mut outline = Constraints::new();
    for edge in 0..boundary.len() as u32 {
        outline.add_boundary([2 * edge, 2 * edge + 1], 0);
    }
    // Edges that cross, or enclose nothing, are no boundary of a mesh.
    let filled = match Builder::new()
        .control(run.control)
        .max_added_points(0)
        .triangulate(ends, &outline)
        .map_err(Failure::from)
    {
        Err(failure) if failure.cause == Cause::Input => return Ok(Vec::new()),
        filled => filled?,
    };
    let (cells, neighbors) = (filled.cells(), filled.neighbors());
    let side = |cell: usize, k: usize| {
        [1, 2].map(|step| boundary.as_flattened()[cells[cell][(k + step) % 3] as usize])
    };
    let corners = |cell: usize| cells[cell].map(|corner| filled.points()[corner as usize]);
    let area = |cell: usize| twice_area(corners(cell));
    run.control.afford(0, 24 * boundary.len() + 24 * cells.len())?;
    let reversed: HashSet<[u32; 2]> = boundary.iter().map(|&[a, b]| [b, a]).collect();
    let (mut is_seen, mut holes) = (vec![false; cells.len()], Vec::new());
    for start in (0..cells.len()).filter(|&c| (0..3).any(|k| reversed.contains(&side(c, k)))) {
        let (mut stack, mut largest) = (vec![start], None);
        while let Some(cell) = stack.pop() {
            if !std::mem::replace(&mut is_seen[cell], true) {
                largest = largest.filter(|&best| area(best) >= area(cell)).or(Some(cell));
                let open = (0..3).filter(|&k| !reversed.contains(&side(cell, k)));
                let next = open.map(|k| neighbors[cell][k]).filter(|&next| next != NO_CELL);
                stack.extend(next.map(|next| next as usize));
            }
        }
        holes.extend(largest.map(corners).map(centroid));
    }
    Ok(holes)
}

pub fn twice_area([a, b, c]: [[f64; 2]; 3]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

pub fn centroid(corners: [[f64; 2]; 3]) -> [f64; 2] {
    [0, 1].map(|k| corners.iter().map(|at| at[k] / 3.0).sum())
}

pub fn place<const D: usize>(points: &[[f64; D]], point: u32) -> Option<[f64; 2]> {
    let at = points.get(point as usize)?;
    at.iter().all(|x| x.is_finite()).then_some([at[0], at[1]])
}

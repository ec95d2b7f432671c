//! SciPy's floating-point views of cells. No exact answer depends on them.

use std::array::from_fn;

use delone::{NO_CELL, Triangulation};
use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_exact::{Barycentric, Fraction};

/// The edges from the last corner of a cell to each other one.
fn spokes<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    cell: usize,
) -> [[f64; D]; D] {
    let corners = mesh.cells()[cell].map(|corner| mesh.points()[corner as usize]);
    from_fn(|corner| from_fn(|axis| corners[corner][axis] - corners[D][axis]))
}

/// The unit normal and the offset of each cell's plane on the paraboloid: `D + 2` numbers.
pub fn equations<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    control: Control,
) -> Result<Vec<f64>, Stop> {
    let inverses = mesh.barycentric_transforms_with(control)?;
    control.afford(size_of_val(&inverses[..]), inverses.len() * (D + 2) * size_of::<f64>())?;
    let mut all = memory::zeroed(inverses.len() * (D + 2))?;
    let weight =
        |cell: usize, k: usize| mesh.weights().map_or(0.0, |w| w[mesh.cells()[cell][k] as usize]);
    control.map(
        Phase::Querying,
        all.chunks_mut(CHUNK * (D + 2)).enumerate(),
        |(part, planes)| {
            for (cell, plane) in (part * CHUNK..).zip(planes.chunks_mut(D + 2)) {
                let (rows, origin) = (inverses[cell], inverses[cell][D]);
                let lengths =
                    spokes(mesh, cell).map(|spoke| spoke.iter().map(|x| x * x).sum::<f64>());
                let rise = |k: usize| lengths[k] - weight(cell, k) + weight(cell, D);
                (plane[D], plane[D + 1]) = (-1.0, -weight(cell, D));
                for axis in 0..D {
                    plane[axis] =
                        2.0 * origin[axis] + (0..D).map(|k| rows[k][axis] * rise(k)).sum::<f64>();
                    plane[D + 1] += (origin[axis] - plane[axis]) * origin[axis];
                }
                let length = plane[..=D].iter().copied().fold(0.0, f64::hypot);
                plane.iter_mut().for_each(|x| *x /= length);
            }
            Ok::<_, Stop>(())
        },
    )?;
    Ok(all)
}

/// The cells that touch the boundary of a mesh over so many `points`.
pub fn rim<const N: usize>(
    points: usize,
    cells: &[[u32; N]],
    neighbors: &[[u32; N]],
    control: Control,
) -> Result<Vec<u32>, Stop> {
    let mut is_outer = memory::zeroed(points)?;
    for (cell, across) in cells.iter().zip(neighbors) {
        for open in (0..N).filter(|&k| across[k] == NO_CELL) {
            (0..N).filter(|&k| k != open).for_each(|k| is_outer[cell[k] as usize] = true);
        }
    }
    let mut rim = control.tabulate(Phase::Preparing, (cells.len(), CHUNK), |cell| cell as u32)?;
    rim.retain(|&cell| cells[cell as usize].iter().any(|&corner| is_outer[corner as usize]));
    rim.shrink_to_fit();
    Ok(rim)
}

/// Gives each query that was `found` in no cell the first of the `rim` in which none of its
/// barycentric coordinates is below `-tolerance`.
pub fn find_nearly<const D: usize, const N: usize>(
    (points, cells): (&[[f64; D]], &[[u32; N]]),
    (rim, tolerance): (&[u32], f64),
    queries: &[[f64; D]],
    found: &mut [u32],
    control: Control,
) -> Result<(), Stop> {
    let corners = |cell: u32| cells[cell as usize].map(|corner| points[corner as usize]);
    // A box around each cell, grown by the tolerance, spares most of them the arithmetic.
    let reaches = control.tabulate(Phase::Preparing, (rim.len(), CHUNK), |at| {
        from_fn::<_, D, _>(|axis| {
            let along = corners(rim[at]).map(|corner| corner[axis]);
            let [low, high] =
                [f64::min, f64::max].map(|pick| along.into_iter().fold(f64::NAN, pick));
            let margin = N as f64 * tolerance * (high - low);
            [low - margin, high + margin]
        })
    })?;
    let parts = queries.chunks(256).zip(found.chunks_mut(256));
    control.map(Phase::Querying, parts, |(queries, found)| {
        for (&query, found) in queries.iter().zip(found) {
            let holds = |&(&cell, reach): &(&u32, &[[f64; 2]; D])| {
                (0..D).all(|axis| (reach[axis][0]..=reach[axis][1]).contains(&query[axis]))
                    && Barycentric(corners(cell), query)
                        .quotients()
                        .iter()
                        .all(|&x| x >= -tolerance)
            };
            if *found == NO_CELL && query.iter().all(|x| x.is_finite()) {
                control.check()?;
                *found = rim.iter().zip(&reaches).find(holds).map_or(NO_CELL, |it| *it.0);
            }
        }
        Ok::<_, Stop>(())
    })?;
    Ok(())
}

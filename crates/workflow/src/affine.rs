//! SciPy's floating-point views of cells. No exact answer depends on them.

use std::array::from_fn;

use delone::{NO_CELL, Triangulation};
use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};

/// Above this condition number SciPy calls a simplex degenerate.
const WORST_CONDITION: f64 = 1e-3 / f64::EPSILON;

/// The edges from the last corner of a cell to each other one.
fn spokes<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    cell: usize,
) -> [[f64; D]; D] {
    let corners = mesh.cells()[cell].map(|corner| mesh.points()[corner as usize]);
    from_fn(|corner| from_fn(|axis| corners[corner][axis] - corners[D][axis]))
}

fn inverses<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    control: Control,
) -> Result<Vec<[[f64; D]; N]>, Stop> {
    control.afford(0, mesh.cells().len() * size_of::<[[f64; D]; N]>())?;
    Ok(mesh.barycentric_transforms())
}

/// The map to barycentric coordinates in each cell; NaN in one too thin for floating point.
pub fn transforms<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    control: Control,
) -> Result<Vec<[[f64; D]; N]>, Stop> {
    let mut all = inverses(mesh, control)?;
    let norm = |columns: [[f64; D]; D]| {
        columns.iter().map(|column| column.iter().map(|x| x.abs()).sum()).fold(0.0, f64::max)
    };
    control.map(Phase::Querying, all.chunks_mut(CHUNK).enumerate(), |(part, transforms)| {
        for (cell, rows) in (part * CHUNK..).zip(transforms) {
            let inverse = from_fn(|axis| from_fn(|row| rows[row][axis]));
            let is_sound = norm(spokes(mesh, cell)) * norm(inverse) <= WORST_CONDITION;
            *rows = if is_sound { *rows } else { [[f64::NAN; D]; N] };
        }
        Ok::<_, Stop>(())
    })?;
    Ok(all)
}

/// The unit normal and the offset of each cell's plane on the paraboloid: `D + 2` numbers.
pub fn equations<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    control: Control,
) -> Result<Vec<f64>, Stop> {
    let inverses = inverses(mesh, control)?;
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

/// The cells that touch the hull.
pub fn rim<const D: usize, const N: usize>(mesh: &Triangulation<D, N>) -> Result<Vec<u32>, Stop> {
    let mut is_on_hull = memory::zeroed(mesh.points().len())?;
    mesh.hull().as_flattened().iter().for_each(|&vertex| is_on_hull[vertex as usize] = true);
    let touches = |cell: &[u32; N]| cell.iter().any(|&corner| is_on_hull[corner as usize]);
    Ok((0..).zip(mesh.cells()).filter(|(_, cell)| touches(cell)).map(|(at, _)| at).collect())
}

/// Gives each query that was `found` in no cell the first of the `rim` in which none of its
/// barycentric coordinates is below `-tolerance`.
pub fn find_nearly<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    (rim, tolerance): (&[u32], f64),
    queries: &[[f64; D]],
    found: &mut [u32],
    control: Control,
) -> Result<(), Stop> {
    // A box around each cell, grown by the tolerance, spares most of them the arithmetic.
    let reaches = tasks::map(rim.chunks(CHUNK), |cells| {
        let reach = |&cell: &u32| -> [[f64; 2]; D] {
            let corners = mesh.cells()[cell as usize].map(|corner| mesh.points()[corner as usize]);
            from_fn(|axis| {
                let extreme = |pick| corners.iter().map(|at| at[axis]).fold(f64::NAN, pick);
                let [low, high] = [f64::min, f64::max].map(extreme);
                let margin = N as f64 * tolerance * (high - low);
                [low - margin, high + margin]
            })
        };
        cells.iter().map(reach).collect::<Vec<_>>()
    });
    let parts = queries.chunks(256).zip(found.chunks_mut(256));
    control.map(Phase::Querying, parts, |(queries, found)| {
        for (&query, found) in queries.iter().zip(found).filter(|pair| *pair.1 == NO_CELL) {
            let holds = |&(&cell, reach): &(&u32, &[[f64; 2]; D])| {
                (0..D).all(|axis| (reach[axis][0]..=reach[axis][1]).contains(&query[axis]))
                    && mesh
                        .barycentric(cell, query)
                        .is_some_and(|all| all.iter().all(|&x| x >= -tolerance))
            };
            *found =
                rim.iter().zip(reaches.iter().flatten()).find(holds).map_or(NO_CELL, |it| *it.0);
        }
        Ok::<_, Stop>(())
    })?;
    Ok(())
}

//! Choosing how to keep spheres: in the fastest format that decides nearly as many tests as any.
//!
//! Every format gives the same cells, so this only ever costs time.

use delone_control::scramble;
use delone_predicates::Lanes;
use delone_topology::FaceId;

use super::sphere::{self, Format, Spheres};
use crate::build::cells::Cells;
use crate::build::simd::{Columns, Scalar, Unit};
use crate::site::{GHOST_SITE, Site};

/// A round with fewer vertices does not pay for trying.
const LEAST_ROUND: usize = 2000;

/// The median of some `sites` along each axis.
pub(super) fn middle<const D: usize>(sites: &[Site<D>]) -> [f64; 3] {
    std::array::from_fn(|axis| {
        let mut some: [f64; 9] = std::array::from_fn(|k| sites[k * sites.len() / 9].row()[axis]);
        *some.select_nth_unstable_by(4, f64::total_cmp).1
    })
}

/// The format for so many `more` vertices, judged by the slots before `end`. No two `sites` are further
/// apart along an axis than `extent`.
pub(super) fn choose<const D: usize, const N: usize>(
    (cells, end): (&Cells<N>, usize),
    (sites, extent, middle): (&[Site<D>], f64, [f64; 3]),
    more: usize,
) -> Format {
    if extent > sphere::MAX_EXTENT {
        return Format::None;
    }
    if more < LEAST_ROUND {
        return Format::Singles;
    }
    let row = |vertex: u32| sites[vertex as usize].row();
    let mut decided = [0; 3];
    // Each cell is tried against the corners beyond its four faces.
    let samples = (more / 128).clamp(128, 2048);
    let slots = (0..samples).map(|k| (scramble(k as u64) >> 32) as usize % end);
    for slot in slots.filter(|&slot| cells.corners[slot][D] != GHOST_SITE.0) {
        let apex =
            |k: usize| cells.corners.as_flattened()[FaceId(cells.links[slot][k % N]).flat::<N>()];
        let corners = std::array::from_fn(|k| row(cells.corners[slot][k % N]));
        let points = std::array::from_fn(|k| row(apex(k)));
        for (count, format) in
            decided.iter_mut().zip([Format::Centre, Format::Singles, Format::Doubles])
        {
            *count += try_out(Scalar::<true>, format, corners, points, middle)[1].count_ones();
        }
    }
    // Each doubt costs about as much as five cells of a cavity, and the next round has more of them.
    let slack = samples as u32 / 16;
    match decided {
        [_, singles, doubles] if singles + slack < doubles => Format::Doubles,
        [centre, singles, _] if centre + slack < singles || extent > sphere::MAX_CENTRED_EXTENT => {
            Format::Singles
        }
        _ => Format::Centre,
    }
}

/// What the sphere of one cell, kept in `format`, says of four `points`: as [`sphere::by_depth`].
pub(super) fn try_out<U: Unit>(
    unit: U,
    format: Format,
    corners: [[f64; 4]; 4],
    points: [[f64; 4]; 4],
    middle: [f64; 3],
) -> [u32; 2] {
    let lanes = unit.four([0.0; 4]);
    let [a, b, c, last] =
        corners.map(|[x, y, z, _]| [lanes.splat(x), lanes.splat(y), lanes.splat(z)]);
    let moved = std::array::from_fn(|axis| last[axis] - lanes.splat(middle[axis]));
    let mut kept = Spheres::new([a, b, c], last).kept_as(format, moved, last).0;
    let mut singles = [[0.0; 4]; 4];
    Columns::scatter_singles(kept, |lane, row| singles[lane] = row);
    if format == Format::Centre {
        let rounded = points.map(|[x, y, z, _]| {
            [x - middle[0], y - middle[1], z - middle[2], 0.0].map(|x| x as f32)
        });
        let [x, y, z, _] = unit.quads(rounded);
        return sphere::by_centres(unit, singles, [x, y, z]);
    }
    if format == Format::Singles {
        kept = unit.quads(singles).map(U::widened);
    }
    let [x, y, z, _] = lanes.gather(|lane| points[lane]);
    sphere::by_depth::<U>(kept, [x - last[0], y - last[1], z - last[2]])
}

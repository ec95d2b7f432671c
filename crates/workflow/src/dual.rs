//! The unclipped Voronoi diagram of any cells, in the pieces from which SciPy's lists are made.

use std::array::from_fn;

use delone::NO_CELL;
use delone::predicates::{Sign, incircle, insphere};
use delone_control::{CHUNK, Control, Phase, Stop, memory};
use delone_exact::{Fraction, HalfSpace, Number};

/// The circumcentre of a cell, from its last corner.
struct Centre<const D: usize, const N: usize>([[f64; D]; N]);

impl<const D: usize, const N: usize> Fraction<D> for Centre<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        HalfSpace::meet(&from_fn(|k| HalfSpace::bisector((self.0[D], 0.0), (self.0[k], 0.0))))
    }
}

/// The circumcentres, correctly rounded, and the number of each cell's. Cells that have exactly the
/// same sphere share one.
pub fn centres<const D: usize, const N: usize>(
    points: &[[f64; D]],
    (cells, neighbors): (&[[u32; N]], &[[u32; N]]),
    control: Control,
) -> Result<(Vec<[f64; D]>, Vec<u32>), Stop> {
    let corners = |cell: usize| cells[cell].map(|corner| points[corner as usize]);
    let is_on_sphere = |cell: usize, point: u32| {
        let at = |k: usize| points[*cells[cell].get(k).unwrap_or(&point) as usize];
        let (flat, solid) = (|k| from_fn(|i| at(k)[i]), |k| from_fn(|i| at(k)[i % D]));
        Sign::Zero
            == match D {
                2 => incircle(flat(0), flat(1), flat(2), flat(3)),
                _ => insphere(solid(0), solid(1), solid(2), solid(3), solid(4)),
            }
    };
    let twins = control.tabulate(Phase::Tracing, (cells.len(), CHUNK), |cell| {
        neighbors[cell].map(|next| {
            let mut beyond = cells.get(next as usize).into_iter().flatten();
            beyond.any(|&apex| !cells[cell].contains(&apex) && is_on_sphere(cell, apex))
        })
    })?;
    let mut labels = memory::filled(NO_CELL, cells.len())?;
    let (mut firsts, mut pending) = (memory::with_room(cells.len())?, Vec::new());
    for first in 0..cells.len() {
        if labels[first] == NO_CELL {
            pending.push(first);
            while let Some(cell) = pending.pop() {
                if labels[cell] == NO_CELL {
                    labels[cell] = firsts.len() as u32;
                    let same = (0..N).filter(|&k| twins[cell][k]);
                    pending.extend(same.map(|k| neighbors[cell][k] as usize));
                }
            }
            firsts.push(first);
        }
    }
    let centres = control.tabulate(Phase::Tracing, (firsts.len(), 1024), |k| {
        let corners = corners(firsts[k]);
        Centre(corners).nearest_point(corners[D])
    })?;
    Ok((centres, labels))
}

/// The cells in order around each vertex of triangles, or around each edge of tetrahedra.
#[derive(Default)]
pub struct Rings {
    /// That vertex, or the ends of that edge.
    pub pivots: Vec<u32>,
    /// Where each ring ends in `labels`.
    pub ends: Vec<usize>,
    /// Those of the cells, each once, after `NO_CELL` if the ring is open.
    pub labels: Vec<u32>,
}

/// Rings around a vertex turn as the triangles do.
pub fn rings<const N: usize>(
    (cells, neighbors): (&[[u32; N]], &[[u32; N]]),
    labels: &[u32],
    control: Control,
) -> Result<Rings, Stop> {
    control.afford(0, 24 * N * cells.len())?;
    // A pivot is named by the two corners that it lacks; each cell has a bit for each such pair.
    let pairs = &[(1, 2), (2, 0), (0, 1), (0, 3), (1, 3), (2, 3)][..N * (N - 1) / 2];
    let bit = |exit: usize, entry: usize| 1 << (1 << exit | 1 << entry);
    let mut done: Vec<u16> = memory::zeroed(cells.len())?;
    let (mut rings, mut ring) = (Rings::default(), Vec::new());
    for first in 0..cells.len() {
        control.check()?;
        for &(exit, entry) in pairs {
            if done[first] & bit(exit, entry) != 0 {
                continue;
            }
            // Lists the cells after the first, and says whether they lead back to it.
            let mut turn = |mut exit: usize, mut entry: usize, ring: &mut Vec<u32>| {
                let mut cell = first;
                loop {
                    done[cell] |= bit(exit, entry);
                    let next = neighbors[cell][exit] as usize;
                    if next == first || next >= cells.len() {
                        return next == first;
                    }
                    let find = |list: [u32; N], item| list.iter().position(|&it| it == item);
                    let found = find(cells[next], cells[cell][entry])
                        .zip(find(neighbors[next], cell as u32));
                    (cell, (exit, entry)) = (next, found.expect("links go both ways"));
                    ring.push(labels[cell]);
                }
            };
            ring.push(labels[first]);
            if !turn(exit, entry, &mut ring) {
                ring.reverse();
                turn(entry, exit, &mut ring);
                ring.push(NO_CELL);
                ring.reverse();
            }
            ring.dedup();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            rings
                .pivots
                .extend((0..N).filter(|&k| k != exit && k != entry).map(|k| cells[first][k]));
            rings.labels.append(&mut ring);
            rings.ends.push(rings.labels.len());
        }
    }
    Ok(rings)
}

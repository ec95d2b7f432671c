//! Which tetrahedra are inside, after Amenta, Choi and Kolluri.
//!
//! Empty balls on one side of a surface overlap deeply, and those on opposite sides barely. So the cosine
//! of the angle at which two neighbors' spheres meet is near 1 or near -1. Labels spread from beyond the
//! hull, always along the clearest link that is left: a maximum spanning tree.

use std::array::from_fn;

use delone::{NO_CELL, Phase, Stop};
use delone_control::{CHUNK, memory};
use delone_exact::vector::difference;
use delone_exact::{Fraction, HalfSpace, Number};
use delone_topology::outward_face;

use crate::space::{Space, Vector, cross, dot};

/// The steps into which the clarity of a link is rounded, so that its queue is an array.
const LEVELS: usize = 1 << 9;

/// From the first corner.
struct Center([Vector; 4]);

impl Fraction<3> for Center {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 3], T) {
        HalfSpace::meet(&from_fn(|k| {
            HalfSpace::nearer_than(difference(&self.0[k + 1], &self.0[0]))
        }))
    }
}

/// The center, and one over the radius.
#[inline]
fn ball(space: &Space, cell: [u32; 4]) -> (Vector, f64) {
    let [a, b, c] = [1, 2, 3].map(|k| space.step(cell[0], cell[k]));
    let (normals, squares) =
        ([cross(b, c), cross(c, a), cross(a, b)], [a, b, c].map(|it| dot(it, it)));
    let volume = dot(a, normals[0]);
    let offset = match volume * volume > 1e-16 * squares[0] * squares[1] * squares[2] {
        true => from_fn(|axis| dot(squares, normals.map(|it| it[axis])) * (0.5 / volume)),
        false => Center(cell.map(|it| space.points[it as usize])).quotients(),
    };
    (
        from_fn(|axis| space.points[cell[0] as usize][axis] + offset[axis]),
        dot(offset, offset).sqrt().recip(),
    )
}

/// For each cell, whether it is inside.
pub fn label(space: &Space) -> Result<Vec<bool>, Stop> {
    let (cells, neighbors, control) = (space.mesh.cells(), space.mesh.neighbors(), space.control);
    let size = (cells.len(), CHUNK);
    let balls = control.tabulate(Phase::Selecting, size, |cell| ball(space, cells[cell]))?;
    let links = control.tabulate(Phase::Selecting, size, |cell| {
        let (center, scale, mut links) = (balls[cell].0, balls[cell].1, [0; 4]);
        for k in 0..4 {
            let corner = space.points[cells[cell][(k + 1) % 4] as usize];
            let spoke = |to: Vector| [to[0] - corner[0], to[1] - corner[1], to[2] - corner[2]];
            let (other, other_scale) = match balls.get(neighbors[cell][k] as usize) {
                Some(&(center, scale)) => (spoke(center), scale),
                // Beyond the hull the ball is a half-space.
                None => {
                    let normal = space.normal(outward_face(&cells[cell], k));
                    (normal, dot(normal, normal).sqrt().recip())
                }
            };
            links[k] = link(dot(spoke(center), other) * scale * other_scale);
        }
        links
    })?;
    drop(balls);
    spread(space, &links)
}

/// Twice the level, and 1 if the sides differ. A level is a step in the logarithm of the squared sine,
/// 32 to a halving, so they are finest where it matters.
#[inline(always)]
fn link(cosine: f64) -> u16 {
    let doubt = if cosine.is_nan() { 1.0 } else { (1.0 - cosine * cosine).max(0.0) };
    let level = (1.0_f64.to_bits() - doubt.to_bits()) >> 47;
    2 * level.min(LEVELS as u64 - 1) as u16 + u16::from(cosine < 0.0)
}

/// The cells that are next to a labelled one, by the clarity of their best link.
struct Front {
    /// For each cell its best link plus 2, or `DONE`; in either case odd for inside.
    offers: Vec<u16>,
    levels: Vec<Vec<u32>>,
    /// A bit for each level that has any.
    filled: [u64; LEVELS / 64],
}

const DONE: u16 = u16::MAX - 1;

impl Front {
    #[inline(always)]
    fn offer(&mut self, cell: u32, link: u16) {
        if let Some(best) = self.offers.get_mut(cell as usize).filter(|best| link + 2 > **best | 1)
        {
            let level = usize::from(link / 2);
            *best = link + 2;
            self.levels[level].push(cell);
            self.filled[level / 64] |= 1 << (level % 64);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        let word = self.filled.iter().rposition(|&word| word != 0)?;
        let bit = self.filled[word].ilog2() as usize;
        let cells = &mut self.levels[64 * word + bit];
        self.filled[word] ^= u64::from(cells.len() == 1) << bit;
        cells.pop().map(|cell| cell as usize)
    }
}

/// Prim's algorithm.
fn spread(space: &Space, links: &[[u16; 4]]) -> Result<Vec<bool>, Stop> {
    let (neighbors, offers) = (space.mesh.neighbors(), memory::zeroed(links.len())?);
    let mut front = Front { offers, levels: vec![Vec::new(); LEVELS], filled: [0; LEVELS / 64] };
    for (cell, (across, links)) in (0..).zip(neighbors.iter().zip(links)) {
        (0..4).filter(|&k| across[k] == NO_CELL).for_each(|k| front.offer(cell, links[k]));
    }
    while let Some(cell) = front.pop() {
        if front.offers[cell] < DONE {
            space.control.check()?;
            let side = front.offers[cell] & 1;
            front.offers[cell] = DONE + side;
            (0..4).for_each(|k| front.offer(neighbors[cell][k], links[cell][k] ^ side));
        }
    }
    Ok(front.offers.into_iter().map(|offer| offer & 1 == 1).collect())
}

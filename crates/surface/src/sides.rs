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
const LEVELS: usize = 1 << 10;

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

/// The center and the radius.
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
        dot(offset, offset).sqrt(),
    )
}

/// For each cell, whether it is inside.
pub fn label(space: &Space) -> Result<Vec<bool>, Stop> {
    let (cells, neighbors, control) = (space.mesh.cells(), space.mesh.neighbors(), space.control);
    let size = (cells.len(), CHUNK);
    let balls = control.tabulate(Phase::Selecting, size, |cell| ball(space, cells[cell]))?;
    let cosine = |cell: usize, k: usize| {
        let toward = |at: Vector| from_fn(|axis| balls[cell].0[axis] - at[axis]);
        let corner = cells[cell][(k + 1) % 4];
        let own = toward(space.points[corner as usize]);
        match balls.get(neighbors[cell][k] as usize) {
            Some(&(center, radius)) => {
                let other = from_fn(|axis| center[axis] - space.points[corner as usize][axis]);
                dot(own, other) / (balls[cell].1 * radius)
            }
            // Beyond the hull the ball is a half-space.
            None => {
                let normal = space.normal(outward_face(&cells[cell], k));
                dot(own, normal) / (balls[cell].1 * dot(normal, normal).sqrt())
            }
        }
    };
    // Twice the level, and 1 if the sides differ. Levels are even in the sine, so finest where it matters.
    let link = |cosine: f64| {
        let doubt = (1.0 - cosine * cosine).max(0.0).sqrt();
        let level = if cosine.is_nan() { 0 } else { ((1.0 - doubt) * (LEVELS - 1) as f64) as u16 };
        2 * level + u16::from(cosine < 0.0)
    };
    let links: Vec<[u16; 4]> =
        control.tabulate(Phase::Selecting, size, |cell| from_fn(|k| link(cosine(cell, k))))?;
    drop(balls);
    spread(space, &links)
}

/// Prim's algorithm.
fn spread(space: &Space, links: &[[u16; 4]]) -> Result<Vec<bool>, Stop> {
    const DONE: u16 = u16::MAX - 1;
    let neighbors = space.mesh.neighbors();
    // For each cell twice the level of its best offer plus 2, or `DONE`; and 1 if that says inside.
    let mut offers: Vec<u16> = memory::zeroed(links.len())?;
    let (mut queue, mut top) = (vec![Vec::new(); LEVELS], 0);
    let offer = |offers: &mut [u16], queue: &mut [Vec<u32>], cell: u32, link: u16| {
        let is_better = link + 2 > offers[cell as usize] | 1;
        if is_better {
            offers[cell as usize] = link + 2;
            queue[usize::from(link / 2)].push(cell);
        }
        if is_better { usize::from(link / 2) } else { 0 }
    };
    for (cell, (across, links)) in (0..).zip(neighbors.iter().zip(links)) {
        for k in (0..4).filter(|&k| across[k] == NO_CELL) {
            top = top.max(offer(&mut offers, &mut queue, cell, links[k]));
        }
    }
    for step in 0.. {
        let Some(level) = (0..=top).rfind(|&level| !queue[level].is_empty()) else { break };
        let cell = queue[level].pop().unwrap_or_default() as usize;
        if step % CHUNK == 0 {
            space.control.check()?;
        }
        top = level;
        if offers[cell] < DONE {
            let side = offers[cell] & 1;
            offers[cell] = DONE + side;
            for (&other, &link) in
                neighbors[cell].iter().zip(&links[cell]).filter(|it| *it.0 != NO_CELL)
            {
                top = top.max(offer(&mut offers, &mut queue, other, link ^ side));
            }
        }
    }
    Ok(offers.into_iter().map(|offer| offer & 1 == 1).collect())
}

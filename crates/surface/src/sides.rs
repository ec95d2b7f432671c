//! Which tetrahedra are inside, after Amenta, Choi and Kolluri.
//!
//! Empty balls on one side of a surface overlap deeply, and those on opposite sides barely. So the cosine
//! of the angle at which two neighbors' spheres meet is near 1 or near -1. Labels spread from beyond the
//! hull, always along the clearest link that is left: a maximum spanning tree.

use std::array::from_fn;

use delone::{Phase, Stop};
use delone_control::{memory, tasks};
use delone_exact::vector::difference;
use delone_exact::{Fraction, HalfSpace, Number};
use delone_topology::outward_face;

use crate::space::{Space, Vector, cross, dot};
use crate::tree::{self, Link};

/// The cells, or the faces, of a task.
const TASK: usize = 1 << 12;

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

/// The center, and the squared radius.
#[inline(always)]
fn ball(space: &Space, cell: [u32; 4]) -> (Vector, f64) {
    let [first, second, third, last] = cell;
    let (a, b, c) = (space.step(first, second), space.step(first, third), space.step(first, last));
    let (bc, ca, ab) = (cross(b, c), cross(c, a), cross(a, b));
    let (squares, volume) = ([dot(a, a), dot(b, b), dot(c, c)], dot(a, bc));
    let offset = match volume * volume > 1e-16 * squares[0] * squares[1] * squares[2] {
        true => from_fn(|axis| dot(squares, [bc[axis], ca[axis], ab[axis]]) * (0.5 / volume)),
        false => center_of_sliver(space, cell),
    };
    let at = space.points[first as usize];
    ([at[0] + offset[0], at[1] + offset[1], at[2] + offset[2]], dot(offset, offset))
}

#[cold]
fn center_of_sliver(space: &Space, cell: [u32; 4]) -> Vector {
    Center(cell.map(|it| space.points[it as usize])).quotients()
}

/// For each cell, whether it is inside.
pub fn label(space: &Space) -> Result<Vec<bool>, Stop> {
    let (cells, neighbors, control) = (space.mesh.cells(), space.mesh.neighbors(), space.control);
    let ball = |cell| ball(space, cells[cell]);
    let balls = control.tabulate(Phase::Selecting, (cells.len(), TASK), ball)?;
    // The node after the cells is all that is beyond the hull.
    let outside = cells.len() as u32;
    let link = |face: u32| {
        let (cell, k) = (face as usize / 4, face as usize % 4);
        let ((center, square), other) = (&balls[cell], neighbors[cell][k].min(outside));
        let (product, other_square) = match balls.get(other as usize) {
            Some((to, other_square)) => {
                let step = [to[0] - center[0], to[1] - center[1], to[2] - center[2]];
                ((square + other_square - dot(step, step)) / 2.0, *other_square)
            }
            None => beyond_the_hull(space, center, outward_face(&cells[cell], k)),
        };
        let strength = strength(product * product / (square * other_square));
        [cell as u32, other, strength << 1 | u32::from(product < 0.0)]
    };
    // A face is linked from the lower of its cells.
    let is_own = |face: usize| neighbors.as_flattened()[face] as usize > face / 4;
    let all_faces = || tasks::ranges(4 * cells.len(), TASK);
    let counts = tasks::map(all_faces(), |some| some.filter(|&face| is_own(face)).count());
    let mut links: Vec<Link> = memory::zeroed(counts.iter().sum())?;
    let mut rest = &mut links[..];
    let shares = counts.iter().map(|&count| rest.split_off_mut(..count).unwrap_or_default());
    control.map(Phase::Selecting, all_faces().zip(shares), |(some, links)| {
        let (mut faces, mut count) = ([0; TASK], 0);
        for face in some {
            faces[count] = face as u32;
            count += usize::from(is_own(face));
        }
        for (at, slot) in links.iter_mut().enumerate() {
            let later = faces[(at + 32) % TASK] as usize;
            memory::prefetch_at(&balls, neighbors.as_flattened()[later] as usize);
            *slot = link(faces[at]);
        }
        Ok::<_, Stop>(())
    })?;
    drop(balls);
    let sides = tree::sides(cells.len() + 1, links, control)?;
    let mut is_inside = memory::with_room(cells.len())?;
    is_inside.extend(sides[..cells.len()].iter().map(|&side| side != sides[cells.len()]));
    Ok(is_inside)
}

/// There the ball is a half-space. Gives the product of its normal with a radius, and that normal's square.
#[cold]
fn beyond_the_hull(space: &Space, center: &Vector, face: [u32; 3]) -> (f64, f64) {
    let (normal, corner) = (space.normal(face), space.points[face[0] as usize]);
    (dot(difference(center, &corner), normal), dot(normal, normal))
}

/// From the squared cosine. It is finest where that is near 1.
#[inline(always)]
fn strength(square: f64) -> u32 {
    // Rounding can make that a little more than 1.
    1.0_f32.to_bits().saturating_sub(((1.0 - square) as f32).abs().to_bits())
}

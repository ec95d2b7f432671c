//! The faces of the convex hull, whose corners are the extreme points and no others.

use std::array::from_fn;

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};
use delone_predicates::{Sign, orient2d, orient3d};
use delone_topology::{MAX_CELLS, cast};

use super::error::HullError;
use super::quickhull::{Faces, Space, lot, position, simplex, wrap};
use crate::build::check_input;
use crate::error::Error;
use crate::site::Bounds;

struct Flat<'a, const D: usize>(&'a [[f64; D]]);

impl<const D: usize> Flat<'_, D> {
    /// Negative beyond the face.
    #[inline(always)]
    fn side(&self, face: [u32; D], point: u32) -> Sign {
        let at = |point: u32| self.0[point as usize];
        let (a, b, c, point) = (at(face[0]), at(face[1]), at(face[D - 1]), at(point));
        match D {
            2 => orient2d(cast(a), cast(b), cast(point)),
            _ => orient3d(cast(a), cast(b), cast(c), cast(point)),
        }
    }
}

impl<const D: usize> Space<D> for Flat<'_, D> {
    #[inline(always)]
    fn sees(&self, face: [u32; D], point: u32) -> bool {
        self.side(face, point) == Sign::Negative
    }

    /// The furthest. Where doubles cannot tell, chance keeps sorted input from taking quadratic time.
    fn choose(&self, face: [u32; D], points: &[u32]) -> u32 {
        let origin = self.0[face[0] as usize];
        let spoke = |to: u32| from_fn::<_, D, _>(|k| self.0[to as usize][k] - origin[k]);
        let (u, v) = (spoke(face[1]), spoke(face[D - 1]));
        let normal: [f64; D] = from_fn(|k| match D {
            2 => [u[1], -u[0]][k],
            _ => u[(k + 1) % D] * v[(k + 2) % D] - u[(k + 2) % D] * v[(k + 1) % D],
        });
        let (mut best, mut most) = (points[0], -1.0);
        for &point in points {
            let height: f64 = spoke(point).iter().zip(normal).map(|(x, n)| x * n).sum();
            let height = height.max(0.0);
            if height > most || (height == most && lot(self.0, point) > lot(self.0, best)) {
                (best, most) = (point, height);
            }
        }
        best
    }
}

/// The faces, and the sorted corners.
pub(super) fn faces<const D: usize>(
    points: &[[f64; D]],
    control: Control,
) -> Result<(Faces<D>, Vec<u32>), HullError> {
    const { assert!(D == 2 || D == 3, "hulls are in the plane or in space") };
    if points.len() > MAX_CELLS {
        return Err(Error::TooLarge { max_cells: MAX_CELLS }.into());
    }
    check_input(points, None)?;
    control.afford(0, 20 * points.len())?;
    let (space, mut among) = (Flat(points), outside_the_core(points, control)?);
    // A point that was taken early may end up within an edge or a side. The second round has none.
    loop {
        let corners = simplex(points, &among)?;
        let (mut base, apex) = (from_fn(|k| corners[k]), corners[D]);
        if space.sees(base, apex) {
            base.swap(0, 1);
        }
        let (faces, neighbors) = wrap(&space, (base, apex), among, control)?;
        let folds = control.tabulate(Phase::Finishing, (faces.len(), CHUNK), |face| {
            neighbors[face].map(|next| {
                let back = || position(&neighbors[next as usize], face as u32);
                face < next as usize
                    && space.side(faces[face], faces[next as usize][back()]) != Sign::Zero
            })
        })?;
        // For each vertex, one more than the folds that meet there.
        let mut counts: Vec<u8> = memory::zeroed(points.len())?;
        for (face, folds) in faces.iter().zip(folds) {
            for (k, &corner) in face.iter().enumerate() {
                let more = (0..D).filter(|&other| other != k && folds[other]).count() as u8;
                counts[corner as usize] = counts[corner as usize].max(1).saturating_add(more);
            }
        }
        let is_extreme = |&point: &u32| counts[point as usize] > if D == 2 { 1 } else { 3 };
        among = (0..points.len() as u32).filter(is_extreme).collect();
        if faces.as_flattened().iter().all(is_extreme) {
            return Ok(((faces, neighbors), among));
        }
    }
}

/// The points outside a box that lies within the hull, after Akl and Toussaint (1978). Whatever is
/// strictly in the box has a point in each orthant around it, so comparisons prove it to be inside.
fn outside_the_core<const D: usize>(
    points: &[[f64; D]],
    control: Control,
) -> Result<Vec<u32>, Stop> {
    let is_high = |orthant: usize, axis: usize| orthant >> axis & 1 == 1;
    let ends = control.map(Phase::Preparing, points.chunks(CHUNK), |part| {
        let Bounds { low, high } = Bounds::around(part.iter().copied());
        Ok::<_, Stop>([low, high])
    })?;
    if ends.is_empty() {
        return Ok(Vec::new());
    }
    let Bounds { low, high } = Bounds::around(ends.into_flattened());
    let scale: [f64; D] = from_fn(|k| 1.0 / (high[k] - low[k]));
    // In each orthant, the point whose least step from the middle is the largest. Any would be right.
    let furthest = |points: &[[f64; D]]| {
        let mut best = [(f64::NEG_INFINITY, points[0]); 8];
        for at in points {
            let steps: [f64; D] = from_fn(|k| (at[k] - low[k]) * scale[k] - 0.5);
            for (orthant, best) in best.iter_mut().enumerate().take(1 << D) {
                let outward =
                    (0..D).map(|k| if is_high(orthant, k) { steps[k] } else { -steps[k] });
                let reach =
                    outward.fold(1.0, |least, step| if step < least { step } else { least });
                if reach >= best.0 && (reach, *at) > *best {
                    *best = (reach, *at);
                }
            }
        }
        best.map(|best| best.1)
    };
    let parts = control
        .map(Phase::Preparing, points.chunks(CHUNK), |part| Ok::<_, Stop>(furthest(part)))?;
    let (mut low, mut high) = ([f64::NEG_INFINITY; D], [f64::INFINITY; D]);
    for (orthant, at) in furthest(parts.as_flattened()).iter().enumerate().take(1 << D) {
        for k in 0..D {
            match is_high(orthant, k) {
                true => high[k] = high[k].min(at[k]),
                false => low[k] = low[k].max(at[k]),
            }
        }
    }
    let is_outside = |at: &[f64; D]| (0..D).any(|k| at[k] <= low[k] || at[k] >= high[k]);
    let outside = control.map(Phase::Preparing, tasks::ranges(points.len(), CHUNK), |range| {
        let outside = range.filter(|&point| is_outside(&points[point]));
        Ok::<Vec<_>, Stop>(outside.map(|point| point as u32).collect())
    })?;
    Ok(outside.concat())
}

//! The size and the centroid of a cell, and the size of a face, on axes scaled so that nothing overflows.

use std::array::from_fn;
use std::hint::select_unpredictable;

use delone_exact::{power_of_two, times_power_of_two};

/// Offsets from one corner, each axis divided by a power of two near its reach.
struct Scaling<const D: usize> {
    first: [f64; D],
    exponents: [i32; D],
    /// The factors for before and after the subtraction.
    before: [f64; D],
    after: [f64; D],
}

impl<const D: usize> Scaling<D> {
    #[inline(always)]
    fn new<'a>(mut corners: impl Iterator<Item = &'a u32>, at: impl Fn(u32) -> [f64; D]) -> Self {
        let first = corners.next().map_or([f64::NAN; D], |&corner| at(corner));
        let mut reaches = [0.0; D];
        for &corner in corners {
            let place = at(corner);
            for axis in 0..D {
                let step = (place[axis] - first[axis]).abs();
                reaches[axis] = if step > reaches[axis] { step } else { reaches[axis] };
            }
        }
        let exponents = reaches.map(|it| ((it.to_bits() >> 52) as i32 - 1023).clamp(-960, 960));
        let scales = exponents.map(|exponent| power_of_two(-exponent));
        let (before, after) = (scales.map(|it| it.min(1.0)), scales.map(|it| it.max(1.0)));
        Self { first, exponents, before, after }
    }

    #[inline(always)]
    fn offset(&self, at: [f64; D]) -> [f64; D] {
        from_fn(|k| (at[k] * self.before[k] - self.first[k] * self.before[k]) * self.after[k])
    }

    /// Visits the triangles of a face. Rounding bends a face, so both of its cells fan it from the same vertex.
    #[inline(always)]
    fn fan(
        &self,
        (face, at): (&[u32], impl Fn(u32) -> [f64; D]),
        mut visit: impl FnMut([[f64; D]; 3]),
    ) {
        if face.len() < 3 {
            return;
        }
        let hub = if D == 3 { lowest(face, &at) } else { 0 };
        let corner = |k: usize| {
            self.offset(at(
                face[select_unpredictable(k < face.len(), k, k.wrapping_sub(face.len()))]
            ))
        };
        let (a, mut b) = (corner(hub), corner(hub + 1));
        for k in hub + 2..hub + face.len() {
            let c = corner(k);
            visit([a, std::mem::replace(&mut b, c), c]);
        }
    }
}

/// The first of the least corners, by their coordinates in turn.
#[inline(always)]
fn lowest<const D: usize>(face: &[u32], at: impl Fn(u32) -> [f64; D]) -> usize {
    let (mut hub, mut least) = (0, at(face[0])[0]);
    for (k, &corner) in face.iter().enumerate().skip(1) {
        let x = at(corner)[0];
        if x == least && at(corner) < at(face[hub]) {
            hub = k;
        }
        hub = select_unpredictable(x < least, k, hub);
        least = if x < least { x } else { least };
    }
    hub
}

#[inline(always)]
fn minor<const D: usize>(a: &[f64; D], b: &[f64; D], k: usize) -> f64 {
    a[k % D] * b[(k + 1) % D] - a[(k + 1) % D] * b[k % D]
}

/// The area or the volume, and the centroid, of the polygons that tile a cell in the plane, or of the
/// faces around one in space. A cell that has no size has its first corner as its centroid.
#[inline(always)]
pub fn moments<'a, const D: usize>(
    faces: impl Iterator<Item = &'a [u32]> + Clone,
    at: impl Fn(u32) -> [f64; D],
) -> (f64, [f64; D]) {
    moments_among(faces.clone().flatten(), faces, at)
}

/// [`moments`], with a quicker way through the `corners` of all faces.
#[inline(always)]
pub(super) fn moments_among<'a, const D: usize>(
    corners: impl Iterator<Item = &'a u32>,
    faces: impl Iterator<Item = &'a [u32]>,
    at: impl Fn(u32) -> [f64; D],
) -> (f64, [f64; D]) {
    let scaling = Scaling::new(corners, &at);
    let (mut sum, mut moment) = (0.0, [0.0; D]);
    for face in faces {
        scaling.fan((face, &at), |[a, b, c]| {
            let from_a = |to: [f64; D]| from_fn(|axis| to[axis] - a[axis]);
            let size = match D {
                2 => minor::<D>(&from_a(b), &from_a(c), 0),
                _ => (0..D).map(|k| a[k] * minor(&b, &c, k + 1)).sum::<f64>(),
            };
            sum += size;
            moment = from_fn(|axis| moment[axis] + size * (a[axis] + b[axis] + c[axis]));
        });
    }
    let Scaling { first, exponents, .. } = scaling;
    let centroid = from_fn(|axis| {
        let share = if sum > 0.0 { moment[axis] / sum / (D + 1) as f64 } else { 0.0 };
        first[axis] + share.clamp(-2.0, 2.0) * power_of_two(exponents[axis])
    });
    let size = (sum / if D == 2 { 2.0 } else { 6.0 }).max(0.0);
    (times_power_of_two(size, exponents.iter().sum::<i32>().into()), centroid)
}

/// The area of a face in space.
pub fn area<const D: usize>(face: &[u32], at: impl Fn(u32) -> [f64; D]) -> f64 {
    let (scaling, mut normal) = (Scaling::new(face.iter(), &at), [0.0; D]);
    scaling.fan((face, at), |[a, b, c]| {
        let [b, c] = [b, c].map(|to| from_fn(|axis| to[axis] - a[axis]));
        normal = from_fn(|axis| normal[axis] + minor::<D>(&b, &c, axis + 1));
    });
    let all: i32 = scaling.exponents.iter().sum();
    let part =
        |axis: usize| times_power_of_two(normal[axis], (all - scaling.exponents[axis] - 1).into());
    length::<D>(from_fn(part))
}

/// That of a vector.
pub fn length<const D: usize>(vector: [f64; D]) -> f64 {
    let square: f64 = vector.iter().map(|x| x * x).sum();
    if square.is_normal() { square.sqrt() } else { vector.into_iter().fold(0.0, f64::hypot) }
}

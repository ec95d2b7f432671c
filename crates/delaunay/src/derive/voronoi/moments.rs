//! The size and the centroid of a cell, and the size of a face, on axes scaled so that nothing overflows.

use std::array::from_fn;

use delone_exact::{power_of_two, times_power_of_two};

/// Offsets from one corner, each axis divided by a power of two near its reach.
struct Scaling<const D: usize> {
    first: [f64; D],
    exponents: [i32; D],
}

impl<const D: usize> Scaling<D> {
    #[inline(always)]
    fn new(corners: impl Iterator<Item = [f64; D]>) -> Self {
        let (mut first, mut reaches) = (None, [0; D]);
        for at in corners {
            let first = first.get_or_insert(at);
            reaches = from_fn(|axis| reaches[axis].max((at[axis] - first[axis]).abs().to_bits()));
        }
        let exponents = reaches.map(|reach| ((reach >> 52) as i32 - 1023).clamp(-960, 960));
        Self { first: first.unwrap_or([f64::NAN; D]), exponents }
    }

    #[inline(always)]
    fn offset(&self, at: [f64; D]) -> [f64; D] {
        from_fn(|axis| {
            let scale = power_of_two(-self.exponents[axis]);
            (at[axis] * scale.min(1.0) - self.first[axis] * scale.min(1.0)) * scale.max(1.0)
        })
    }

    /// Visits the triangles of a face. Rounding bends a face, so both of its cells fan it from the same vertex.
    #[inline(always)]
    fn fan(
        &self,
        (face, at): (&[u32], impl Fn(u32) -> [f64; D]),
        mut visit: impl FnMut([[f64; D]; 3]),
    ) {
        let lowest = |hub: usize, k: usize| if at(face[k]) < at(face[hub]) { k } else { hub };
        let (before, after) =
            face.split_at(if D == 3 { (0..face.len()).fold(0, lowest) } else { 0 });
        let mut rim = after.iter().chain(before).map(|&corner| self.offset(at(corner)));
        let (Some(a), Some(mut b)) = (rim.next(), rim.next()) else { return };
        rim.for_each(|c| visit([a, std::mem::replace(&mut b, c), c]));
    }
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
    let scaling = Scaling::new(faces.clone().flatten().map(|&corner| at(corner)));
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
    let Scaling { first, exponents } = scaling;
    let centroid = from_fn(|axis| {
        let share = if sum > 0.0 { moment[axis] / sum / (D + 1) as f64 } else { 0.0 };
        first[axis] + share.clamp(-2.0, 2.0) * power_of_two(exponents[axis])
    });
    let size = (sum / if D == 2 { 2.0 } else { 6.0 }).max(0.0);
    (times_power_of_two(size, exponents.iter().sum::<i32>().into()), centroid)
}

/// The area of a face in space.
pub fn area<const D: usize>(face: &[u32], at: impl Fn(u32) -> [f64; D]) -> f64 {
    let (scaling, mut normal) = (Scaling::new(face.iter().map(|&corner| at(corner))), [0.0; D]);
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

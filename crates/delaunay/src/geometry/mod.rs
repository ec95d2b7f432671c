//! What the layers over a finished mesh share: signs and constructions in either dimension.

mod exact;
mod fraction;
mod index_set;
mod number;

use std::any::Any;
use std::array::from_fn;

use delone_predicates::{self as predicates, Sign};
pub(crate) use exact::{Exact, times_power_of_two};
pub(crate) use fraction::{Fraction, TOLERANCE};
pub(crate) use index_set::IndexSet;
pub(crate) use number::{Estimate, Number, Rough, Twofold, power_of_two};
use rayon::prelude::*;

use crate::cells::face_corner;
use crate::{Builder, Error, Triangulation, memory};

/// A point under the dimension that a branch on `D` has established.
#[inline(always)]
pub(crate) fn cast<const D: usize, const A: usize>(point: [f64; D]) -> [f64; A] {
    from_fn(|axis| point[axis % D])
}

#[inline]
pub(crate) fn is_finite<const D: usize>(point: &[f64; D]) -> bool {
    point.iter().all(|x| x.is_finite())
}

/// Positive for a cell as meshes orient them.
#[inline(always)]
pub(crate) fn orientation<const D: usize, const N: usize>(cell: &[[f64; D]; N]) -> Sign {
    match cell[..] {
        [a, b, c] => predicates::orient2d(cast(a), cast(b), cast(c)),
        [a, b, c, d] => predicates::orient3d(cast(b), cast(a), cast(c), cast(d)),
        _ => Sign::Zero,
    }
}

/// The side of the face opposite `corner` that `point` is on: positive for the cell's side.
#[inline(always)]
pub(crate) fn side<const D: usize, const N: usize>(
    cell: &[[f64; D]; N],
    corner: usize,
    point: [f64; D],
) -> Sign {
    orientation::<D, N>(&from_fn(|k| if k < D { cell[face_corner::<N>(corner, k)] } else { point }))
}

/// The face opposite `corner`: counter-clockwise around a triangle, or as seen from outside a
/// tetrahedron. `corner`, then this face, is oriented as the cell is.
#[inline]
pub(crate) fn outward_face<const D: usize, const N: usize>(
    cell: &[u32; N],
    corner: usize,
) -> [u32; D] {
    let mut face = from_fn(|k| cell[face_corner::<N>(corner, k)]);
    if D == 3 {
        face.swap(0, 1);
    }
    face
}

/// The face opposite `corner`, as both of its cells name it.
#[inline]
pub(crate) fn face_key<const N: usize>(mut cell: [u32; N], corner: usize) -> [u32; N] {
    cell[corner] = u32::MAX;
    cell.sort_unstable();
    cell
}

/// Whether `point` is off the point, line or plane that the independent `basis` spans.
pub(crate) fn adds_a_dimension<const D: usize>(basis: &[[f64; D]], point: [f64; D]) -> bool {
    match *basis {
        [] => true,
        [a] => a != point,
        [a, b] => (0..D).any(|axis| {
            orientation(&[a, b, point].map(|p| [p[axis], p[(axis + 1) % D]])) != Sign::Zero
        }),
        [a, b, c] if D == 3 => orientation(&[a, b, c, point]) != Sign::Zero,
        _ => false,
    }
}

/// An empty vector that is cheap to fill with `len` items.
pub(crate) fn with_room<T>(len: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(len);
    memory::prefer_huge_pages(items.spare_capacity_mut());
    items
}

/// `collect`, [with room](with_room).
pub(crate) fn gathered<T: Send>(items: impl IndexedParallelIterator<Item = T>) -> Vec<T> {
    let mut all = with_room(items.len());
    items.collect_into_vec(&mut all);
    all
}

/// A fresh triangulation in either dimension.
pub(crate) fn build<const D: usize, const N: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
) -> Result<Triangulation<D, N>, Error> {
    const { assert!((D == 2 || D == 3) && N == D + 1, "only triangles in 2D and tetrahedra in 3D") };
    let builder = weights.map_or(Builder::new(), |weights| Builder::new().weights(weights));
    let built: Box<dyn Any> = match D {
        2 => Box::new(builder.triangulate(points.as_flattened().as_chunks().0)?),
        _ => Box::new(builder.tetrahedralize(points.as_flattened().as_chunks().0)?),
    };
    Ok(*built.downcast().expect("the dimensions were matched above"))
}

#[inline(always)]
pub(crate) fn difference<T: Number, const D: usize>(to: &[f64; D], from: &[f64; D]) -> [T; D] {
    from_fn(|axis| T::difference(to[axis], from[axis]))
}

#[inline(always)]
pub(crate) fn dot<T: Number, const D: usize>(a: &[T; D], b: &[T; D]) -> T {
    (1..D).fold(a[0].times(&b[0]), |sum, axis| sum.plus(&a[axis].times(&b[axis])))
}

/// The cofactors of one row of a matrix, whose dot product with that row is the determinant.
#[inline(always)]
pub(crate) fn cofactors<T: Number, const D: usize>(rows: [&[T; D]; D], row: usize) -> [T; D] {
    let (a, b) = (rows[(row + 1) % D], rows[(row + 2) % D]);
    from_fn(|axis| {
        let (j, k) = ((axis + 1) % D, (axis + 2) % D);
        match D {
            2 if axis == row => a[j].clone(),
            2 => a[j].negated(),
            _ => a[j].times(&b[k]).minus(&a[k].times(&b[j])),
        }
    })
}

/// The positions x, relative to some origin, with `normal · x ≤ offset`.
pub(crate) struct HalfSpace<T, const D: usize> {
    pub normal: [T; D],
    pub offset: T,
}

impl<T: Number, const D: usize> HalfSpace<T, D> {
    /// Where the weighted point `origin` is at least as near as `other`.
    #[inline(always)]
    pub fn bisector(origin: ([f64; D], f64), other: ([f64; D], f64)) -> Self {
        let step: [T; D] = difference(&other.0, &origin.0);
        let mut offset = dot(&step, &step);
        if origin.1 != other.1 {
            offset = offset.plus(&T::difference(origin.1, other.1));
        }
        Self { normal: step.map(T::doubled), offset }
    }

    /// Where the boundaries meet, by Cramer's rule: numerators, and the determinant of the normals.
    #[inline(always)]
    pub fn meet(planes: &[Self; D]) -> ([T; D], T) {
        let normals = planes.each_ref().map(|plane| &plane.normal);
        let columns: [[T; D]; D] = from_fn(|row| cofactors(normals, row));
        let numerators = from_fn(|axis| {
            let term = |row: usize| planes[row].offset.times(&columns[row][axis]);
            (1..D).fold(term(0), |sum, row| sum.plus(&term(row)))
        });
        (numerators, dot(normals[0], &columns[0]))
    }
}

//! Half-spaces, and where their boundaries meet: circumcentres, and the corners of Voronoi cells.

use std::array::from_fn;

use crate::Number;
use crate::vector::{cofactors, difference, dot};

/// The positions x, relative to some origin, with `normal · x ≤ offset`.
pub struct HalfSpace<T, const D: usize> {
    /// Outward, and of any length.
    pub normal: [T; D],
    /// In the units of the normal.
    pub offset: T,
}

impl<T: Number, const D: usize> HalfSpace<T, D> {
    /// Where the origin is at least as near as the point at `step` from it.
    #[inline(always)]
    pub fn nearer_than(step: [T; D]) -> Self {
        Self { offset: dot(&step, &step), normal: step.map(T::doubled) }
    }

    /// Where the weighted point `origin` is at least as near as `other`.
    #[inline(always)]
    pub fn bisector(origin: ([f64; D], f64), other: ([f64; D], f64)) -> Self {
        Self::nearer_by_power(difference(&other.0, &origin.0), [origin.1, other.1])
    }

    /// [`nearer_than`](Self::nearer_than), with the weights of the origin and of the other point.
    #[inline(always)]
    pub fn nearer_by_power(step: [T; D], [own, other]: [f64; 2]) -> Self {
        let mut half = Self::nearer_than(step);
        if own != other {
            half.offset = half.offset.plus(&T::difference(own, other));
        }
        half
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

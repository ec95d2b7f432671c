//! Vectors of any [`Number`].

use std::array::from_fn;

use crate::Number;

/// The vector from one point of doubles to another.
#[inline(always)]
pub fn difference<T: Number, const D: usize>(to: &[f64; D], from: &[f64; D]) -> [T; D] {
    from_fn(|axis| T::difference(to[axis], from[axis]))
}

/// The dot product.
#[inline(always)]
pub fn dot<T: Number, const D: usize>(a: &[T; D], b: &[T; D]) -> T {
    (1..D).fold(a[0].times(&b[0]), |sum, axis| sum.plus(&a[axis].times(&b[axis])))
}

/// The cofactors of one row of a matrix, whose dot product with that row is the determinant. They
/// are a normal of the other rows.
#[inline(always)]
pub fn cofactors<T: Number, const D: usize>(rows: [&[T; D]; D], row: usize) -> [T; D] {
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

/// The determinant of two or three rows.
#[inline(always)]
pub fn determinant<T: Number, const D: usize>(rows: [&[T; D]; D]) -> T {
    dot(rows[0], &cofactors(rows, 0))
}

/// Vectors of three doubles, for estimates.
pub mod plain {
    /// x, y and z.
    pub type Vector = [f64; 3];

    /// The dot product.
    #[inline(always)]
    pub fn dot(a: Vector, b: Vector) -> f64 {
        a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    }

    /// The cross product.
    #[inline(always)]
    pub fn cross(a: Vector, b: Vector) -> Vector {
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    }
}

//! The geometry of points given as doubles, with or without weights, on the `fast` kernel.
//!
//! Shewchuk's orientation in space is the mirror of a mesh's, so there the first two corners swap.

use std::array::from_fn;
use std::cmp::Ordering;

use delone_predicates::{Fast, Kernel, Sign, insphere, orient2d, orient3d, power2d, power3d};

use crate::geometry::Geometry;
use crate::ids::VertexId;

/// A point under the dimension that a branch on `D` has established.
#[inline(always)]
pub fn cast<const D: usize, const A: usize>(point: [f64; D]) -> [f64; A] {
    from_fn(|axis| point[axis % D])
}

/// Whether no coordinate is NaN or infinite.
#[inline]
pub fn is_finite<const D: usize>(point: &[f64; D]) -> bool {
    point.iter().all(|x| x.is_finite())
}

/// Positive for a cell as meshes orient them.
#[inline(always)]
pub fn orientation<const D: usize, const N: usize>(cell: &[[f64; D]; N]) -> Sign {
    match cell[..] {
        [a, b, c] => orient2d(cast(a), cast(b), cast(c)),
        [a, b, c, d] => orient3d(cast(b), cast(a), cast(c), cast(d)),
        _ => Sign::Zero,
    }
}

/// Whether `point` is off the point, line or plane that the independent `basis` spans.
pub fn adds_a_dimension<const D: usize>(basis: &[[f64; D]], point: [f64; D]) -> bool {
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

/// Points, by vertex.
#[derive(Clone, Copy)]
pub struct Plain<'a, const D: usize>(pub &'a [[f64; D]]);

impl<const D: usize, const N: usize> Geometry<N> for Plain<'_, D> {
    type Point = [f64; D];

    #[inline(always)]
    fn point(self, vertex: VertexId) -> [f64; D] {
        self.0[vertex]
    }

    #[inline(always)]
    fn orientation(self, cell: &[[f64; D]; N]) -> Sign {
        orientation(cell)
    }

    #[inline(always)]
    fn in_sphere(self, cell: &[[f64; D]; N], point: [f64; D]) -> Sign {
        match cell[..] {
            // The kernel's method, unlike the function, is always inlined.
            [a, b, c] => Fast.incircle(&[cast(a), cast(b), cast(c), cast(point)]).sign,
            [a, b, c, d] => insphere(cast(b), cast(a), cast(c), cast(d), cast(point)),
            _ => Sign::Zero,
        }
    }

    #[inline(always)]
    fn compare(self, a: [f64; D], b: [f64; D]) -> Ordering {
        a.partial_cmp(&b).unwrap_or(Ordering::Equal)
    }

    #[inline(always)]
    fn coincide(self, a: [f64; D], b: [f64; D]) -> bool {
        a == b
    }
}

/// Points and their squared radii, by vertex. Without those, every weight is 0.
#[derive(Clone, Copy)]
pub struct Weighted<'a, const D: usize>(pub &'a [[f64; D]], pub Option<&'a [f64]>);

impl<const D: usize, const N: usize> Geometry<N> for Weighted<'_, D> {
    type Point = ([f64; D], f64);

    #[inline(always)]
    fn point(self, vertex: VertexId) -> Self::Point {
        (self.0[vertex], self.1.map_or(0.0, |weights| weights[vertex]))
    }

    #[inline(always)]
    fn orientation(self, cell: &[Self::Point; N]) -> Sign {
        orientation::<D, N>(&from_fn(|k| cell[k].0))
    }

    #[inline]
    fn in_sphere(self, cell: &[Self::Point; N], point: Self::Point) -> Sign {
        match cell[..] {
            _ if self.1.is_none() => {
                Geometry::<N>::in_sphere(Plain(self.0), &from_fn(|k| cell[k].0), point.0)
            }
            [a, b, c] => {
                let all = [a, b, c, point];
                power2d(all.map(|p| cast(p.0)), all.map(|p| p.1))
            }
            [a, b, c, d] => {
                let all = [b, a, c, d, point];
                power3d(all.map(|p| cast(p.0)), all.map(|p| p.1))
            }
            _ => Sign::Zero,
        }
    }

    #[inline(always)]
    fn compare(self, a: Self::Point, b: Self::Point) -> Ordering {
        Geometry::<N>::compare(Plain(self.0), a.0, b.0)
    }
}

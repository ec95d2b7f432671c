//! The exact tests of the mesher, and the rounded arithmetic that only proposes points.

use delone_predicates::{Sign, orient2d, predicate};
use delone_topology::{Geometry, Plain};

pub(super) type Point = [f64; 2];

predicate! {
    pub(super) fn corner(a: [f64; 2], apex: [f64; 2], b: [f64; 2]) { dot(a - apex, b - apex) }
}

predicate! {
    pub(super) fn turn(a: [f64; 2], b: [f64; 2], p: [f64; 2], q: [f64; 2]) {
        (b[0] - a[0]) * (p[1] - q[1]) - (b[1] - a[1]) * (p[0] - q[0])
    }
}

#[inline]
pub(super) fn is_left(a: Point, b: Point, point: Point) -> bool {
    orient2d(a, b, point) == Sign::Positive
}

/// Whether `p` is less far to the left of the line from `a` to `b` than `q` is.
pub(super) fn is_lower([a, b]: [Point; 2], p: Point, q: Point) -> bool {
    turn(a, b, p, q) == Sign::Negative
}

/// Whether `point` is in the closed disc with this diameter. It is then an end, or nearer to both
/// ends than they are to each other.
pub(super) fn is_in_disc([a, b]: [Point; 2], point: Point) -> bool {
    corner(a, point, b) != Sign::Positive
}

/// Whether `point` is inside the circle of the counter-clockwise `cell`, with ties broken.
#[inline(always)]
pub(super) fn encloses(cell: [Point; 3], point: Point) -> bool {
    Plain(&[]).encloses(&cell, point)
}

pub(super) fn centroid(cell: [Point; 3]) -> Point {
    [0, 1].map(|axis| cell.iter().map(|point| point[axis] / 3.0).sum())
}

pub(super) fn magnitude<'p>(points: impl IntoIterator<Item = &'p Point>) -> f64 {
    points.into_iter().flatten().fold(0.0, |largest, x| x.abs().max(largest))
}

/// The unit of rounding among `points`: one to two ulps of their largest coordinate.
pub(super) fn rounding_unit(points: &[Point]) -> f64 {
    (magnitude(points) * f64::EPSILON).max(f64::from_bits(1))
}

/// Whether a segment meets the square that reaches `units` of its rounding from `point`.
pub(super) fn passes_near([a, b]: [Point; 2], point: Point, units: f64) -> bool {
    let reach = units * rounding_unit(&[a, b]);
    let low = point.map(|x| (x - reach).max(f64::MIN));
    let high = point.map(|x| (x + reach).min(f64::MAX));
    if (0..2).any(|axis| high[axis] < a[axis].min(b[axis]) || low[axis] > a[axis].max(b[axis])) {
        return false;
    }
    let rises = (a[0] < b[0]) == (a[1] < b[1]);
    let [p, q] = if rises { [[low[0], high[1]], [high[0], low[1]]] } else { [low, high] };
    orient2d(a, b, p) * orient2d(a, b, q) != Sign::Positive
}

/// A power of two that brings coordinates near 1, so that products of differences stay in range.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub factor: f64,
    inverse: f64,
}

impl Scale {
    pub fn of<'p>(points: impl IntoIterator<Item = &'p Point>) -> Self {
        let exponent = (magnitude(points).to_bits() >> 52).clamp(1, 2045);
        let inverse = f64::from_bits(exponent << 52);
        Self { factor: 1.0 / inverse, inverse }
    }

    /// The scaled vector from `a` to `b`.
    #[inline]
    pub fn vector(self, a: Point, b: Point) -> Point {
        let factor = self.factor;
        [b[0] * factor - a[0] * factor, b[1] * factor - a[1] * factor]
    }

    /// `point`, moved by a scaled `vector`.
    #[inline]
    pub fn moved(self, point: Point, vector: Point) -> Point {
        std::array::from_fn(|axis| (point[axis] * self.factor + vector[axis]) * self.inverse)
    }
}

#[inline]
pub(super) fn dot(u: Point, v: Point) -> f64 {
    u[0] * v[0] + u[1] * v[1]
}

#[inline]
pub(super) fn cross(u: Point, v: Point) -> f64 {
    u[0] * v[1] - u[1] * v[0]
}

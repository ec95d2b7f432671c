//! A box with which space repeats.

use std::array::from_fn;

use delone_control::default_float_mode;
use delone_exact::vector::{cofactors, determinant};
use delone_exact::{Dyadic, Number, Rounding};
use delone_predicates::expansion::{two_diff, two_sum};
use delone_topology::is_finite;

/// A box that repeats along some or all of its vectors, and has walls across the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice<const D: usize> {
    origin: [f64; D],
    vectors: [[f64; D]; D],
    /// What the sides of a box have beyond the doubles in `vectors`.
    rests: [f64; D],
    is_periodic: [bool; D],
}

impl<const D: usize> Lattice<D> {
    /// The box between two corners, periodic along every axis. Its periods are the exact differences,
    /// so a point on one side equals that across from it.
    pub fn of_box(low: [f64; D], high: [f64; D]) -> Self {
        default_float_mode!(Self::of_box(low, high));
        let sides: [_; D] = from_fn(|axis| two_diff(high[axis], low[axis]));
        let vectors = from_fn(|row| from_fn(|axis| if axis == row { sides[row].0 } else { 0.0 }));
        Self { rests: sides.map(|side| side.1), ..Self::new(low, vectors) }
    }

    /// The box, perhaps sheared, that has these `vectors` as its edges from `origin`. All are periodic.
    pub fn new(origin: [f64; D], vectors: [[f64; D]; D]) -> Self {
        Self { origin, vectors, rests: [0.0; D], is_periodic: [true; D] }
    }

    /// Says for each vector whether space repeats along it.
    #[must_use]
    pub fn periodic_along(self, is_periodic: [bool; D]) -> Self {
        Self { is_periodic, ..self }
    }

    /// The corner from which the vectors start.
    pub fn origin(&self) -> [f64; D] {
        self.origin
    }

    /// The vectors, rounded.
    pub fn vectors(&self) -> [[f64; D]; D] {
        self.vectors
    }

    /// Whether space repeats along each vector.
    pub fn is_periodic(&self) -> [bool; D] {
        self.is_periodic
    }

    /// `start` plus so many of each vector.
    #[inline(always)]
    pub(crate) fn shift<T: Number>(&self, mut start: [T; D], counts: [f64; D]) -> [T; D] {
        for row in (0..D).filter(|&row| counts[row] != 0.0) {
            let step = |part: f64| T::of(part).times(&T::of(counts[row]));
            for axis in (0..D).filter(|&axis| self.vectors[row][axis] != 0.0) {
                start[axis] = start[axis].plus(&step(self.vectors[row][axis]));
            }
            if self.rests[row] != 0.0 {
                start[row] = start[row].plus(&step(self.rests[row]));
            }
        }
        start
    }

    /// A shifted point, if no step on the way to it has to be rounded.
    #[inline]
    pub(crate) fn exact_place(&self, mut point: [f64; D], shift: [i32; D]) -> Option<[f64; D]> {
        let mut add = |axis: usize, part: f64, count: i32| {
            // By powers of two, whose products are exact or infinite.
            let bits = (0..32 - count.unsigned_abs().leading_zeros()).rev();
            bits.filter(|bit| count.unsigned_abs() >> bit & 1 == 1).all(|bit| {
                let lost;
                let step = part * f64::from(count.signum()) * f64::from(1_u32 << bit);
                (point[axis], lost) = two_sum(point[axis], step);
                lost == 0.0
            })
        };
        let is_exact = (0..D).filter(|&row| shift[row] != 0).all(|row| {
            (0..D).all(|axis| add(axis, self.vectors[row][axis], shift[row]))
                && add(row, self.rests[row], shift[row])
        });
        is_exact.then_some(point)
    }

    /// The rows whose products with an offset say how many of each vector it is, unless the box is
    /// flat or not finite.
    pub(crate) fn duals(&self) -> Option<[[f64; D]; D]> {
        if !(self.vectors.iter().all(is_finite) && is_finite(&self.origin)) {
            return None;
        }
        let rows = self.vectors.map(|row| row.map(Dyadic::of));
        let volume = determinant(rows.each_ref());
        let duals = from_fn(|row| cofactors(rows.each_ref(), row).map(|it| it.over(&volume)));
        duals.iter().all(is_finite).then_some(duals)
    }

    /// The corners of the smallest box along the axes that holds this one.
    pub(crate) fn bounds(&self) -> [[f64; D]; 2] {
        [-1.0, 1.0].map(|way| {
            from_fn(|axis| {
                let counts = self.vectors.map(|vector| f64::from(way * vector[axis] > 0.0));
                self.shift(self.origin.map(Dyadic::of), counts)[axis].nearest()
            })
        })
    }

    /// Moves a point by whole vectors into the box, up to rounding.
    pub(crate) fn wrap(&self, duals: &[[f64; D]; D], mut point: [f64; D]) -> [f64; D] {
        for row in (0..D).filter(|&row| self.is_periodic[row]) {
            let count = along(&duals[row], from_fn(|axis| point[axis] - self.origin[axis])).floor();
            point = from_fn(|axis| point[axis] - count * self.vectors[row][axis]);
        }
        point
    }
}

#[inline(always)]
pub(crate) fn along<const D: usize>(a: &[f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|axis| a[axis] * b[axis]).sum()
}

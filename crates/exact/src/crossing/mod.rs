//! Where a line crosses a line or a plane, and the correctly rounded meeting of two segments.

use std::array::from_fn;

use delone_predicates::{Sign, orient2d};

use crate::vector::{cofactors, difference, dot};
use crate::{Fraction, Number};

type Segment = [[f64; 2]; 2];

/// What two closed segments have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meeting<P = [f64; 2]> {
    /// Nothing.
    Apart,
    /// One point. Doubles are rounded to nearest, ties to even.
    Point(P),
    /// A segment of positive length. Its ends are input points, in lexicographic order.
    Overlap([P; 2]),
}

/// How many times `step` takes a point to the line or plane that lies `gap` from it and is spanned by
/// the `D - 1` `spans`, as a numerator and a denominator.
#[inline(always)]
pub fn line_meets_plane<T: Number, const D: usize>(
    step: &[T; D],
    gap: &[T; D],
    spans: &[[T; D]],
) -> (T, T) {
    let normal = cofactors(from_fn(|row| if row == 0 { step } else { &spans[row - 1] }), 0);
    (dot(gap, &normal), dot(step, &normal))
}

/// The way from the start of the first segment to the line of the second.
struct Crossing(Segment, Segment);

impl Fraction<2> for Crossing {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 2], T) {
        let Self([a, b], [c, d]) = self;
        let step: [T; 2] = difference(b, a);
        let (above, below) = line_meets_plane(&step, &difference(c, a), &[difference(d, c)]);
        (step.map(|step| step.times(&above)), below)
    }
}

/// What two closed segments of finite doubles have in common. The order of the segments and of their
/// ends does not matter, and a rounded point lies in the bounding boxes of both.
pub fn segments_meet(first: Segment, second: Segment) -> Meeting {
    let before = |[a, b]: Segment, [c, d]: Segment, i: usize| a[i].max(b[i]) < c[i].min(d[i]);
    if (0..2).any(|axis| before(first, second, axis) || before(second, first, axis)) {
        return Meeting::Apart;
    }
    let sides = [(first, second), (second, first)].map(|([a, b], s)| s.map(|p| orient2d(a, b, p)));
    if sides.iter().any(|&[p, q]| p * q == Sign::Positive) {
        Meeting::Apart
    } else if sides == [[Sign::Zero; 2]; 2] {
        on_one_line(first, second)
    } else {
        Meeting::Point(Crossing(first, second).nearest_point(first[0]))
    }
}

/// Along a line, lexicographic order is the order of the line.
fn on_one_line(first: Segment, second: Segment) -> Meeting {
    let sorted = |[p, q]: Segment| if p <= q { [p, q] } else { [q, p] };
    let ([a, b], [c, d]) = (sorted(first), sorted(second));
    // Adding zero turns -0 into 0, so that equal results have equal bits.
    let [start, end] = [sorted([a, c])[1], sorted([b, d])[0]].map(|p| p.map(|x| x + 0.0));
    if start < end {
        Meeting::Overlap([start, end])
    } else if start == end {
        Meeting::Point(start)
    } else {
        Meeting::Apart
    }
}

#[cfg(test)]
mod tests;

//! Exact questions about the ball of a cell, in one double where that is enough.

use std::array::from_fn;
use std::cell::OnceCell;
use std::cmp::Ordering;

use delone_exact::vector::{cofactors, difference, dot};
use delone_exact::{Dyadic, Estimate, HalfSpace, Number, Rough, Twofold};
use delone_predicates::Sign;

use crate::tiling::Walls;

/// A point and its weight.
pub(crate) type Weighted<const D: usize> = ([f64; D], f64);

/// From the first corner to the center: numerators, over a positive denominator.
type Center<T, const D: usize> = ([T; D], T);

pub(crate) struct Ball<const D: usize, const N: usize> {
    corners: [Weighted<D>; N],
    rough: Center<Rough, D>,
    finer: OnceCell<Center<Twofold, D>>,
    exact: OnceCell<Box<Center<Dyadic, D>>>,
}

/// A polynomial in the first corner and the center.
trait Question<const D: usize> {
    fn value<T: Number>(&self, corner: Weighted<D>, center: &Center<T, D>) -> T;
}

#[inline]
fn center<T: Number, const D: usize>(corners: &[Weighted<D>]) -> Center<T, D> {
    HalfSpace::meet(&from_fn(|k| HalfSpace::bisector(corners[0], corners[k + 1])))
}

impl<const D: usize, const N: usize> Ball<D, N> {
    /// Of a positively oriented cell.
    #[inline]
    pub fn new(corners: [Weighted<D>; N]) -> Self {
        Self { corners, rough: center(&corners), finer: OnceCell::new(), exact: OnceCell::new() }
    }

    #[inline]
    fn sign(&self, question: impl Question<D>) -> Sign {
        question
            .value(self.corners[0], &self.rough)
            .sure_sign()
            .unwrap_or_else(|| self.finer(question))
    }

    #[cold]
    fn finer(&self, question: impl Question<D>) -> Sign {
        let corners = &self.corners;
        let exact = || self.exact.get_or_init(|| Box::new(center(corners)));
        question
            .value(corners[0], self.finer.get_or_init(|| center(corners)))
            .sure_sign()
            .unwrap_or_else(|| question.value(corners[0], exact()).sign())
    }

    /// Whether no point on or beyond the `walls` could touch the cell, even with the `heaviest` weight.
    pub fn is_within(&self, walls: &Walls<D>, heaviest: f64) -> bool {
        let mut all = (0..D).flat_map(|axis| [0, 1].map(|side| (axis, side, walls[side][axis])));
        all.all(|(axis, side, at)| {
            let (wall, inward) = (Wall { axis, at }, [Sign::Positive, Sign::Negative][side]);
            at.is_infinite()
                || (self.sign(wall) == inward && self.sign(Gap(wall, heaviest)) == Sign::Positive)
        })
    }

    /// How the power of `a` at the center compares with that of `b`.
    #[inline]
    pub fn compare(&self, a: Weighted<D>, b: Weighted<D>) -> Ordering {
        Sign::Zero.cmp(&self.sign(Lead(a, b)))
    }

    /// Which of two points is further out than the other, across a counter-clockwise `face` of the
    /// hull: `Less` for `a`.
    pub fn compare_beyond(&self, face: [[f64; D]; D], a: [f64; D], b: [f64; D]) -> Ordering {
        Sign::Zero.cmp(&self.sign(Rise(face, a, b)))
    }
}

/// How far the center is above a wall.
#[derive(Clone, Copy)]
struct Wall {
    axis: usize,
    at: f64,
}

impl<const D: usize> Question<D> for Wall {
    #[inline]
    fn value<T: Number>(&self, (corner, _): Weighted<D>, (step, scale): &Center<T, D>) -> T {
        T::difference(corner[self.axis], self.at).times(scale).plus(&step[self.axis])
    }
}

/// The square of that, less the squared radius within which a point of some weight would conflict.
struct Gap(Wall, f64);

impl<const D: usize> Question<D> for Gap {
    #[inline]
    fn value<T: Number>(&self, corner: Weighted<D>, center @ (step, scale): &Center<T, D>) -> T {
        let distance = self.0.value(corner, center);
        let widening = T::difference(self.1, corner.1).times(&scale.times(scale));
        distance.times(&distance).minus(&dot(step, step).plus(&widening))
    }
}

/// By how much the first point is nearer to the center than the second.
struct Lead<const D: usize>(Weighted<D>, Weighted<D>);

impl<const D: usize> Question<D> for Lead<D> {
    #[inline]
    fn value<T: Number>(&self, (corner, _): Weighted<D>, (step, scale): &Center<T, D>) -> T {
        let HalfSpace { normal, offset } = HalfSpace::<T, D>::bisector(self.0, self.1);
        let at_corner = offset.minus(&dot(&normal, &difference(&corner, &self.0.0)));
        at_corner.times(scale).minus(&dot(&normal, step))
    }
}

/// By how much the first point is further beyond a face than the second.
struct Rise<const D: usize>([[f64; D]; D], [f64; D], [f64; D]);

impl<const D: usize> Question<D> for Rise<D> {
    fn value<T: Number>(&self, _: Weighted<D>, _: &Center<T, D>) -> T {
        let edges: [[T; D]; D] = from_fn(|k| difference(&self.0[k], &self.0[0]));
        dot(&cofactors(edges.each_ref(), 0), &difference(&self.1, &self.2))
    }
}

//! Barycentric coordinates that stay accurate in flat cells and at any scale, and blending by them.

use std::array::from_fn;

use crate::vector::{cofactors, determinant, difference, dot};
use crate::{Fraction, Number};

/// The coordinates, in a cell, of a point. At a corner they are exactly 0 and 1.
pub struct Barycentric<const D: usize, const N: usize>(pub [[f64; D]; N], pub [f64; D]);

impl<const D: usize, const N: usize> Fraction<N> for Barycentric<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; N], T) {
        let spokes: [[T; D]; N] = from_fn(|corner| difference(&self.0[corner], &self.1));
        let parts: [T; N] = from_fn(|corner| {
            let minor = determinant(from_fn(|k| &spokes[k + usize::from(k >= corner)]));
            if corner % 2 == 0 { minor } else { minor.negated() }
        });
        let whole = parts[2..].iter().fold(parts[0].plus(&parts[1]), |sum, part| sum.plus(part));
        (parts, whole)
    }
}

/// The coordinates, between the ends of a segment, of a point's foot on its line.
pub struct Share<const D: usize>(pub [[f64; D]; 2], pub [f64; D]);

impl<const D: usize> Fraction<2> for Share<D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 2], T) {
        let Self([a, b], point) = self;
        let whole: [T; D] = difference(b, a);
        let parts = [difference(b, point), difference(point, a)];
        (parts.map(|part| dot(&part, &whole)), dot(&whole, &whole))
    }
}

/// The gradient of a cell's coordinate for one corner, which is not its last.
pub struct Gradient<const D: usize, const N: usize>(pub [[f64; D]; N], pub usize);

impl<const D: usize, const N: usize> Fraction<D> for Gradient<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; D], T) {
        let edges: [[T; D]; D] = from_fn(|corner| difference(&self.0[corner], &self.0[D]));
        let above = cofactors(edges.each_ref(), self.1);
        let below = dot(&edges[self.1], &above);
        (above, below)
    }
}

/// The mean of `(value, share)` pairs whose shares sum to one. It stays within the values' range, and
/// so keeps a constant exactly. A value with no share counts for nothing, even if it is NaN.
#[inline]
pub fn blend(pairs: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let (mut sum, mut low, mut high) = (0.0, f64::INFINITY, f64::NEG_INFINITY);
    for (value, share) in pairs.into_iter().filter(|pair| pair.1 != 0.0) {
        (sum, low, high) = (sum + share * value, low.min(value), high.max(value));
    }
    if sum <= low {
        low
    } else if sum >= high {
        high
    } else {
        sum
    }
}

/// [`blend`] of those `values` that are not NaN, which share what the others leave.
pub fn blend_known<const N: usize>(values: [f64; N], shares: [f64; N]) -> f64 {
    let pairs = || values.into_iter().zip(shares.map(|share| share.max(f64::MIN_POSITIVE)));
    let known = || pairs().filter(|pair| !pair.0.is_nan());
    let total: f64 = known().map(|pair| pair.1).sum();
    if total > 0.0 { blend(known().map(|(value, share)| (value, share / total))) } else { f64::NAN }
}

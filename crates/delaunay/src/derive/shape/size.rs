//! Exact comparisons of a cell's longest edge and of its radius with a limit.

use std::array::from_fn;

use delone_exact::vector::{difference, dot};
use delone_exact::{Fraction, HalfSpace, Number};
use delone_predicates::{Sign, predicate};
use delone_topology::cast;

predicate! {
    fn longer2d(a: [f64; 2], b: [f64; 2], limit: f64) { norm2(a - b) - limit * limit }

    fn longer3d(a: [f64; 3], b: [f64; 3], limit: f64) { norm2(a - b) - limit * limit }

    fn wider2d(a: [f64; 2], b: [f64; 2], c: [f64; 2], #[squared] w: [f64; 3], limit: f64) {
        let u = b - a;
        let v = c - a;
        let center = (norm2(u) + (w[0] - w[1])) * v - (norm2(v) + (w[0] - w[2])) * u;
        let scale = det(u, v) + det(u, v);
        norm2(center) - (limit * limit + w[0]) * (scale * scale)
    }

    fn wider3d(
        a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3], #[squared] w: [f64; 4], limit: f64,
    ) {
        let t = b - a;
        let u = c - a;
        let v = d - a;
        let center = (norm2(t) + (w[0] - w[1])) * cross(u, v)
            + (norm2(u) + (w[0] - w[2])) * cross(v, t)
            + (norm2(v) + (w[0] - w[3])) * cross(t, u);
        let scale = dot(t, cross(u, v)) + dot(t, cross(u, v));
        norm2(center) - (limit * limit + w[0]) * (scale * scale)
    }
}

/// The corners of a cell, each with its weight.
pub(super) struct Simplex<const D: usize, const N: usize>(pub [([f64; D], f64); N]);

/// A way to measure a cell.
#[derive(Clone, Copy)]
pub(super) enum Size {
    LongestEdge,
    Radius,
}

impl<const D: usize, const N: usize> Simplex<D, N> {
    /// Whether the size is at most `limit`. None is below zero or NaN.
    pub fn fits(&self, size: Size, limit: f64) -> bool {
        if !(0.0..f64::INFINITY).contains(&limit) {
            return limit > 0.0;
        }
        let (at, weight) = (|k: usize| self.0[k].0, |k: usize| self.0[k].1);
        let excess = match (size, D) {
            (Size::LongestEdge, _) => {
                return self.edges().all(|Edge(a, b)| match D {
                    2 => longer2d(cast(a), cast(b), limit) != Sign::Positive,
                    _ => longer3d(cast(a), cast(b), limit) != Sign::Positive,
                });
            }
            (Size::Radius, 2) => {
                let [a, b, c] = from_fn(|k| cast(at(k)));
                wider2d(a, b, c, from_fn(weight), limit)
            }
            (Size::Radius, _) => {
                let [a, b, c, d] = from_fn(|k| cast(at(k)));
                wider3d(a, b, c, d, from_fn(weight), limit)
            }
        };
        excess != Sign::Positive
    }

    /// A close lower bound on [`least_limit`](Self::least_limit), at a fraction of its cost.
    pub fn lower_bound(&self, size: Size) -> f64 {
        (self.estimate(size).min(f64::MAX) * (1.0 - 1e-10)).next_down().max(0.0)
    }

    /// The smallest double that the cell [fits](Self::fits).
    pub fn least_limit(&self, size: Size) -> f64 {
        // Doubles above zero are ordered as their bits are.
        let fits = |bits: i64| bits >= 0 && self.fits(size, f64::from_bits(bits as u64));
        let guess = self.estimate(size).abs().to_bits() as i64;
        let (mut low, mut high, mut step) = (guess, guess, 1_i64);
        if fits(guess) {
            while low == guess || fits(low) {
                (high, low, step) = (low, (low - step).max(-1), step.saturating_mul(2));
            }
        } else {
            while high == guess || !fits(high) {
                let next = high.saturating_add(step).min(f64::INFINITY.to_bits() as i64);
                (low, high, step) = (high, next, step.saturating_mul(2));
            }
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if fits(middle) { &mut high } else { &mut low }) = middle;
        }
        f64::from_bits(high as u64)
    }

    fn estimate(&self, size: Size) -> f64 {
        match size {
            Size::LongestEdge => self.edges().map(|edge| edge.root()).fold(0.0, f64::max),
            Size::Radius => self.root(),
        }
    }

    fn edges(&self) -> impl Iterator<Item = Edge<D>> {
        (1..N).flat_map(move |b| (0..b).map(move |a| Edge(self.0[a].0, self.0[b].0)))
    }
}

/// The squared radius.
impl<const D: usize, const N: usize> Fraction<1> for Simplex<D, N> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 1], T) {
        let bisectors = from_fn(|k| HalfSpace::<T, D>::bisector(self.0[0], self.0[k + 1]));
        let (center, scale) = HalfSpace::meet(&bisectors);
        let below = scale.times(&scale);
        ([dot(&center, &center).minus(&T::of(self.0[0].1).times(&below))], below)
    }
}

struct Edge<const D: usize>([f64; D], [f64; D]);

/// The squared length.
impl<const D: usize> Fraction<1> for Edge<D> {
    #[inline(always)]
    fn evaluate<T: Number>(&self) -> ([T; 1], T) {
        let step = difference(&self.0, &self.1);
        ([dot(&step, &step)], T::of(1.0))
    }
}

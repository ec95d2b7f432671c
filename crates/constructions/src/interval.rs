//! The double intervals of `delone-predicates`, with two rules added for lazy numbers.
//!
//! An interval with an infinite end is unknown, and unknown spreads through every operation, even a
//! product with zero. So a known interval also proves that nothing under it divides by zero.
//!
//! A result that cannot be exact is stepped outward unasked, which costs far less than finding out which
//! way it was rounded.

use std::ops::{Add, Div, Mul, Neg, Sub};

use delone_exact::Number;
use delone_predicates::{Interval as Range, Sign};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval(Range);

impl Interval {
    #[inline]
    pub fn point(value: f64) -> Self {
        Self(Range::point(value))
    }

    /// From ends that were rounded to nearest.
    pub fn widened(low: f64, high: f64) -> Self {
        Self::checked(Range::new(low.next_down(), high.next_up()))
    }

    /// As [`widened`](Self::widened), but without a branch, and coarser near underflow.
    #[inline(always)]
    fn outward(low: f64, high: f64) -> Self {
        let step = |end: f64| end.abs() * (f64::EPSILON / 2.0).next_up() + f64::MIN_POSITIVE;
        let (low, high) = (low - step(low), high + step(high));
        // All that `Range::new` asks is asked here, so that it costs nothing more.
        let is_finite = |end: f64| f64::NEG_INFINITY < end && end < f64::INFINITY;
        match is_finite(low) && is_finite(high) && low <= high {
            true => Self(Range::new(low, high)),
            false => Self::unknown(),
        }
    }

    #[inline(always)]
    fn checked(range: Range) -> Self {
        let is_finite = range.low() > f64::NEG_INFINITY && range.high() < f64::INFINITY;
        if is_finite { Self(range) } else { Self::unknown() }
    }

    /// Out of line, so that a test for it is a branch: a selection would delay every result.
    #[cold]
    #[inline(never)]
    fn unknown() -> Self {
        std::hint::black_box(Self(Range::WHOLE))
    }

    #[inline]
    pub fn is_known(self) -> bool {
        self.0.high() < f64::INFINITY
    }

    pub fn bounds(self) -> Option<[f64; 2]> {
        self.is_known().then(|| [self.0.low(), self.0.high()])
    }

    #[inline]
    pub fn sign(self) -> Option<Sign> {
        self.0.sign()
    }

    pub fn is_zero(self) -> bool {
        self.sign() == Some(Sign::Zero)
    }

    pub fn excludes_zero(self) -> bool {
        self.sign().is_some_and(|sign| sign != Sign::Zero)
    }

    /// Whether the ends agree in all but their last few bits.
    pub fn is_tight(self) -> bool {
        self.bounds().is_some_and(|[low, high]| high - low <= 64.0 * f64::EPSILON * high.abs())
    }

    /// For a value that has been proved positive, whatever the low end says.
    pub fn sqrt(self) -> Self {
        Self::checked(Range::new(self.0.low().max(0.0), self.0.high()).sqrt())
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        let (low, high) = (a.low() + b.low(), a.high() + b.high());
        // Taking the larger term from a sum is exact, so it shows whether the sum was.
        let is_exact = |sum: f64, x: f64, y: f64| sum - x == y && sum - y == x;
        if low == high && is_exact(low, a.low(), b.low()) && is_exact(high, a.high(), b.high()) {
            return Self::point(low);
        }
        Self::outward(low, high)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        if !(self.is_known() && other.is_known()) {
            return Self::unknown();
        }
        // A product is exact only if its factors' digits fit one double. Zero has none.
        let [spare, more] = [a, b].map(|it| (it.low().to_bits() | 1 << 52).trailing_zeros());
        if spare + more >= 52 {
            return Self::checked(a * b);
        }
        let sorted = |x: f64, y: f64| (if x < y { x } else { y }, if x > y { x } else { y });
        let [p, q] = [a.low(), a.high()].map(|end| sorted(end * b.low(), end * b.high()));
        Self::outward(sorted(p.0, q.0).0, sorted(p.1, q.1).1)
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let known = self.is_known() && other.is_known();
        Self::checked(if known { self.0 / other.0 } else { Range::WHOLE })
    }
}

impl Number for Interval {
    fn of(value: f64) -> Self {
        Self::point(value)
    }

    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn negated(&self) -> Self {
        -*self
    }
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;

    use super::*;

    #[test]
    fn results_hold_the_tightest_and_are_exact_where_it_is() {
        let mut random = Random::new(1);
        for _ in 0..200_000 {
            let reach = [1, 60, 1100][random.below(3)];
            let [a, b] = [(); 2].map(|()| {
                let scale = 2_f64.powf(random.below(2 * reach) as f64 - reach as f64);
                let [x, y] = [(); 2].map(|()| (random.bits() as i64 >> random.below(64)) as f64);
                let y = [x, x.next_up(), y][random.below(3)];
                Interval::checked(Range::new(x.min(y) * scale, x.max(y) * scale))
            });
            for (ours, tight) in [(a + b, a.0 + b.0), (a - b, a.0 - b.0), (a * b, a.0 * b.0)] {
                assert!(ours.0.low() <= tight.low() && tight.high() <= ours.0.high());
                assert!(ours.is_known() || ours.0 == Range::WHOLE);
                match a.is_known() && b.is_known() {
                    true => assert!(tight.low() < tight.high() || ours.0 == tight, "{a:?} {b:?}"),
                    false => assert!(!ours.is_known()),
                }
            }
        }
    }
}

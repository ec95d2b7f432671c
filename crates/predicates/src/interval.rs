//! Interval arithmetic, rounded outward with the processor left in round-to-nearest.
//!
//! Each endpoint is computed to nearest and moved one step if that went the wrong way. So an
//! exact result stays exact, as it would under directed rounding. Only where a product, quotient
//! or root meets a subnormal number is the step taken unasked.

use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::Sign;
use crate::expansion::two_sum;

/// A closed range of real numbers. An infinite endpoint means that there is no limit on that side.
///
/// ```
/// use delone_predicates::{Interval, Sign};
///
/// let root = Interval::point(2.0).sqrt();
/// assert_eq!(root.high(), root.low().next_up());
/// assert_eq!((root * root - Interval::point(2.0)).sign(), None);
/// assert_eq!((Interval::point(1.0) / Interval::point(4.0) - Interval::point(0.25)).sign(), Some(Sign::Zero));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    /// All real numbers.
    pub const WHOLE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// From `low` to `high`; [`Self::WHOLE`] if no real number lies between them.
    #[inline]
    pub fn new(low: f64, high: f64) -> Self {
        let holds_a_number = low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY;
        if holds_a_number { Self { low, high } } else { Self::WHOLE }
    }

    /// `value` alone; [`Self::WHOLE`] if it is not finite.
    #[inline]
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The lower endpoint.
    #[inline]
    pub fn low(self) -> f64 {
        self.low
    }

    /// The upper endpoint.
    #[inline]
    pub fn high(self) -> f64 {
        self.high
    }

    /// The sign that all its numbers share.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        let sign = Sign::of(self.low);
        (sign == Sign::of(self.high)).then_some(sign)
    }

    /// The square root; [`Self::WHOLE`] if the interval reaches below zero.
    pub fn sqrt(self) -> Self {
        if self.low < 0.0 {
            return Self::WHOLE;
        }
        let root = |value: f64| {
            let root = libm::sqrt(value);
            Self::around(root, value == 0.0, excess(root, root, value).map(Neg::neg))
        };
        Self { low: root(self.low).low, high: root(self.high).high }
    }

    /// The doubles next to a result that is not negative, from the nearest one and the sign of
    /// what the result exceeds it by.
    #[inline(always)]
    fn around(nearest: f64, is_zero: bool, excess: Option<i64>) -> Self {
        match excess {
            Some(excess) => Self {
                low: f64::from_bits(nearest.to_bits() - u64::from(excess < 0)),
                high: f64::from_bits(nearest.to_bits() + u64::from(excess > 0)),
            },
            None if is_zero => Self { low: 0.0, high: 0.0 },
            None => Self { low: nearest.next_down().max(0.0), high: nearest.next_up() },
        }
    }

    /// The least and the greatest magnitude, if the interval does not straddle zero.
    #[inline(always)]
    fn magnitudes(self) -> (f64, f64) {
        let (a, b) = (self.low.abs(), self.high.abs());
        (if a < b { a } else { b }, if a > b { a } else { b })
    }

    #[inline(always)]
    fn straddles_zero(self) -> bool {
        (self.low < 0.0) & (self.high > 0.0)
    }

    /// Magnitudes given the sign of `a * b`, where neither straddles zero.
    #[inline(always)]
    fn signed(least: f64, greatest: f64, a: Self, b: Self) -> Self {
        let negative = (a.low < 0.0) != (b.low < 0.0);
        let pick = |if_negative: f64, otherwise: f64| {
            f64::from_bits(core::hint::select_unpredictable(
                negative,
                if_negative.to_bits(),
                otherwise.to_bits(),
            ))
        };
        Self { low: pick(-greatest, least), high: pick(-least, greatest) }
    }

    /// `operation` on the two sides of zero, joined.
    #[cold]
    fn by_halves(self, operation: &dyn Fn(Self) -> Self) -> Self {
        let (a, b) = (operation(Self { high: 0.0, ..self }), operation(Self { low: 0.0, ..self }));
        Self { low: a.low.min(b.low), high: a.high.max(b.high) }
    }
}

/// A number with the sign of `a * b - near`, for positive normal numbers where `near` is within a
/// few units in the last place of the product. The leading bits cancel, so 64 are enough.
#[inline(always)]
fn excess(a: f64, b: f64, near: f64) -> Option<i64> {
    let field = |value: f64| value.to_bits() >> 52;
    let significand = |value: f64| value.to_bits() & ((1 << 52) - 1) | 1 << 52;
    let is_normal = |value: f64| field(value).wrapping_sub(1) < 0x7fe;
    (is_normal(a) & is_normal(b) & is_normal(near)).then(|| {
        let shift = field(near) + 1075 - field(a) - field(b);
        significand(a).wrapping_mul(significand(b)).wrapping_sub(significand(near) << shift) as i64
    })
}

#[inline(always)]
fn sum_rounded_up(a: f64, b: f64) -> f64 {
    let (sum, error) = two_sum(a, b);
    if error.is_nan() {
        // Something overflowed; a sum below every double rounds up to the least.
        return sum.next_up();
    }
    // A sum that was rounded is not zero, so its neighbor has the same sign.
    let step = (sum.to_bits() as i64 >> 63 | 1) * i64::from(error > 0.0);
    f64::from_bits(sum.to_bits().wrapping_add_signed(step))
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            low: -sum_rounded_up(-self.low, -other.low),
            high: sum_rounded_up(self.high, other.high),
        }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.straddles_zero() {
            return self.by_halves(&|half| half * other);
        } else if other.straddles_zero() {
            return other.by_halves(&|half| self * half);
        }
        let product =
            |a: f64, b: f64| Self::around(a * b, a == 0.0 || b == 0.0, excess(a, b, a * b));
        let (a, b) = (self.magnitudes(), other.magnitudes());
        Self::signed(product(a.0, b.0).low, product(a.1, b.1).high, self, other)
    }
}

/// [`Interval::WHOLE`] if the divisor holds zero.
impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if other.low <= 0.0 && other.high >= 0.0 {
            return Self::WHOLE;
        } else if self.straddles_zero() {
            return self.by_halves(&|half| half / other);
        }
        let quotient =
            |a: f64, b: f64| Self::around(a / b, a == 0.0, excess(a / b, b, a).map(Neg::neg));
        let (a, b) = (self.magnitudes(), other.magnitudes());
        Self::signed(quotient(a.0, b.1).low, quotient(a.1, b.0).high, self, other)
    }
}

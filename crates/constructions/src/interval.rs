//! Intervals of doubles: the filter in front of everything else.
//!
//! An interval holds the true value between finite ends, or is unknown (NaN). Unknown spreads through
//! every operation, so a known interval also proves that nothing under it divides by zero.

use std::ops::{Add, Div, Mul, Neg, Sub};

use delone_predicates::Sign;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const UNKNOWN: Self = Self::point(f64::NAN);

    pub const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    fn checked(low: f64, high: f64) -> Self {
        if low.is_finite() && high.is_finite() { Self { low, high } } else { Self::UNKNOWN }
    }

    /// From ends that were rounded to nearest.
    pub fn widened(low: f64, high: f64) -> Self {
        Self::checked(low.next_down(), high.next_up())
    }

    fn hull([a, b, c, d]: [f64; 4]) -> Self {
        Self::widened(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    pub fn is_known(self) -> bool {
        !self.low.is_nan()
    }

    pub fn is_zero(self) -> bool {
        self.low == 0.0 && self.high == 0.0
    }

    pub fn excludes_zero(self) -> bool {
        self.low > 0.0 || self.high < 0.0
    }

    /// Whether the ends agree in all but their last few bits.
    pub fn is_tight(self) -> bool {
        self.high - self.low <= 64.0 * f64::EPSILON * self.high.abs()
    }

    pub fn sign(self) -> Option<Sign> {
        (self.excludes_zero() || self.is_zero()).then(|| Sign::of(self.low))
    }

    pub fn sqrt(self) -> Self {
        // The caller has proved the value positive, whatever the low end says.
        Self::widened(self.low.max(0.0).sqrt(), self.high.sqrt())
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        // A sum that rounds to zero is exact.
        let (low, high) = (self.low + other.low, self.high + other.high);
        let low = if low == 0.0 { low } else { low.next_down() };
        Self::checked(low, if high == 0.0 { high } else { high.next_up() })
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        if self.is_zero() || other.is_zero() {
            return Self::point(a * c);
        }
        Self::hull([a * c, a * d, b * c, b * d])
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, divisor);
        if divisor.excludes_zero() {
            Self::hull([a / c, a / d, b / c, b / d])
        } else {
            Self::UNKNOWN
        }
    }
}

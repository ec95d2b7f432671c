//! The two numbers that know their error.
//!
//! An estimate carries its *size*: the same formula on absolute values. Inputs beyond 2^±100 make the
//! size NaN, so formulas up to degree 8 neither overflow nor lose anything to underflow. The error
//! bounds allow for 64 roundings in a term.

use delone_predicates::Sign;
use delone_predicates::expansion::{two_diff, two_product, two_sum};

use crate::{Number, power_of_two};

/// A number that knows its error.
pub trait Estimate: Number {
    /// The estimate, rounded to a double.
    fn value(&self) -> f64;
    /// A bound on the error before that rounding; NaN if there is none.
    fn error(&self) -> f64;

    /// The sign, if the error leaves no doubt of it.
    #[inline(always)]
    fn sure_sign(&self) -> Option<Sign> {
        let (value, error) = (self.value(), self.error());
        (value.abs() > error || error == 0.0).then(|| Sign::of(value))
    }
}

#[inline(always)]
fn size_of_input(value: f64) -> f64 {
    let size = value.abs();
    let in_range = (size <= power_of_two(100)) & ((size >= power_of_two(-100)) | (size == 0.0));
    if in_range { size } else { f64::NAN }
}

/// One double.
#[derive(Clone, Copy)]
pub struct Rough {
    value: f64,
    size: f64,
}

impl Number for Rough {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::difference(value, 0.0)
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        Self { value: a - b, size: size_of_input(a - b) }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self { value: self.value + other.value, size: self.size + other.size }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self { value: self.value * other.value, size: self.size * other.size }
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self { value: -self.value, size: self.size }
    }
}

impl Estimate for Rough {
    #[inline(always)]
    fn value(&self) -> f64 {
        self.value
    }

    #[inline(always)]
    fn error(&self) -> f64 {
        self.size * power_of_two(-47)
    }
}

/// The sum of two doubles. `low` is small against the size, though not always against `high`.
#[derive(Clone, Copy)]
pub struct Twofold {
    pub(crate) high: f64,
    pub(crate) low: f64,
    pub(crate) size: f64,
}

impl Twofold {
    /// The value as a double and what that leaves.
    #[inline(always)]
    pub fn parts(&self) -> (f64, f64) {
        two_sum(self.high, self.low)
    }

    /// The quotient, which has no bound if `divisor` may be near zero.
    #[inline(always)]
    pub fn over(&self, divisor: &Self) -> Self {
        let ((a, a_low), (b, b_low)) = (self.parts(), divisor.parts());
        let (high, inverse) = (a / b, 1.0 / b);
        let (product, lost) = two_product(high, b);
        let low = ((a - product) - lost + (a_low - high * b_low)) * inverse;
        let size = 4.0 * (self.size + high.abs() * divisor.size) * inverse.abs();
        Self { high, low, size: if 2.0 * divisor.error() < b.abs() { size } else { f64::NAN } }
    }
}

impl Number for Twofold {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::difference(value, 0.0)
    }

    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_diff(a, b);
        Self { high, low, size: size_of_input(high) }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        Self { high, low: lost + (self.low + other.low), size: self.size + other.size }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (high, lost) = two_product(self.high, other.high);
        let low = lost + (self.high * other.low + self.low * other.high);
        Self { high, low, size: self.size * other.size }
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self { high: -self.high, low: -self.low, size: self.size }
    }

    #[inline(always)]
    fn doubled(self) -> Self {
        Self { high: 2.0 * self.high, low: 2.0 * self.low, size: 2.0 * self.size }
    }
}

impl Estimate for Twofold {
    #[inline(always)]
    fn value(&self) -> f64 {
        self.high + self.low
    }

    /// After k roundings `low` is within k ε of the size, and its own error within (k ε)².
    #[inline(always)]
    fn error(&self) -> f64 {
        self.size * power_of_two(-93)
    }
}

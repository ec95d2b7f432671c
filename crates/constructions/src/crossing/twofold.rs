//! Sums of two doubles that carry a running bound on their error.
//!
//! The true value is within `2 · error` of `high + low`: the factor of two covers the rounding of
//! the bound itself. Overflow turns a field into NaN, which fails every test.

use std::ops::{Add, Div, Mul, Sub};

use delone_predicates::Sign;

const UNIT: f64 = f64::EPSILON / 2.0;
/// More than one operation can lose to underflow, and large enough to keep bounds off the slow
/// subnormal range.
const UNDERFLOW: f64 = 1e-280;

#[derive(Clone, Copy, Debug)]
pub(super) struct Twofold {
    high: f64,
    low: f64,
    error: f64,
}

impl Twofold {
    pub fn exact(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    pub fn difference(a: f64, b: f64) -> Self {
        Self::sum(a, -b, 0.0)
    }

    /// Knuth's error-free sum.
    fn sum(a: f64, b: f64, error: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b), error }
    }

    /// The sign, if it is certain and not zero.
    pub fn sign(self) -> Option<Sign> {
        (self.high.abs() > 8.0 * self.error + self.low.abs()).then(|| Sign::of(self.high))
    }

    /// The double nearest to the true value, if it is certain.
    pub fn nearest(self) -> Option<f64> {
        let Self { high, low, error } = self;
        let reach = 4.0 * (error + UNIT * low.abs());
        (high + (low - reach) == high && high + (low + reach) == high).then_some(high)
    }
}

impl Add for Twofold {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let head = Self::sum(self.high, other.high, 0.0);
        let rounding = 2.0 * UNIT * (head.low.abs() + self.low.abs() + other.low.abs());
        Self::sum(head.high, head.low + (self.low + other.low), self.error + other.error + rounding)
    }
}

impl Sub for Twofold {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self { high: -other.high, low: -other.low, ..other }
    }
}

impl Mul for Twofold {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let cross = self.high * other.low + self.low * other.high;
        let inherited =
            self.high.abs() * other.error + (other.high.abs() + 2.0 * other.error) * self.error;
        // In units of UNIT² · |high|: two products and two sums (1 + 1 + 2 + 3), and low · low.
        let rounding = 8.0 * UNIT * UNIT * high.abs() + UNDERFLOW;
        Self::sum(high, self.high.mul_add(other.high, -high) + cross, inherited + rounding)
    }
}

impl Div for Twofold {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        if divisor.sign().is_none() {
            return Self::exact(f64::NAN);
        }
        // self / divisor = high + rest / divisor, and |divisor| is at least 3/4 of `size`.
        let high = self.high / divisor.high;
        let rest = self - divisor * Self::exact(high);
        let (low, size) = (rest.high / divisor.high, divisor.high.abs());
        let error = 2.0 * (rest.error / size + low.abs() * (2.0 * UNIT + divisor.error / size));
        Self::sum(high, low, error + UNDERFLOW)
    }
}

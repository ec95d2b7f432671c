//! Integers times powers of two: every double is one, and sums and products of them are exact.

use core::ops::{Add, Mul, Neg, Sub};

use dashu_int::IBig;

use crate::Sign;
use crate::float::decompose;

/// `mantissa · 2^exponent`. A value has many such forms.
#[derive(Clone, Debug)]
pub struct Dyadic {
    /// The digits, with their sign.
    pub mantissa: IBig,
    /// Of the last digit.
    pub exponent: i64,
}

impl Dyadic {
    /// `mantissa · 2^exponent`.
    pub fn new(mantissa: impl Into<IBig>, exponent: i64) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    /// The value of a double that is not NaN. Infinity reads as 2^1024, which is where rounding
    /// places it.
    #[inline]
    pub fn of(value: f64) -> Self {
        let (mantissa, exponent) = decompose(value);
        Self::new(mantissa, if mantissa == 0 { 0 } else { exponent.into() })
    }

    /// The sign.
    #[inline]
    pub fn sign(&self) -> Sign {
        Sign::of_ordering(self.mantissa.cmp(&IBig::ZERO))
    }

    fn aligned(&self, other: &Self, operation: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let (a, b) = (&self.mantissa, &other.mantissa);
        let shift = self.exponent.abs_diff(other.exponent) as usize;
        // A zero takes the other's exponent, so that it lengthens nothing.
        if shift == 0 || b.is_zero() {
            Self::new(operation(a, b), self.exponent)
        } else if self.exponent > other.exponent || a.is_zero() {
            Self::new(operation(&(a << shift), b), other.exponent)
        } else {
            Self::new(operation(a, &(b << shift)), self.exponent)
        }
    }
}

impl Add for &Dyadic {
    type Output = Dyadic;

    #[inline(never)]
    fn add(self, other: Self) -> Dyadic {
        self.aligned(other, |a, b| a + b)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    #[inline(never)]
    fn sub(self, other: Self) -> Dyadic {
        self.aligned(other, |a, b| a - b)
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    #[inline(never)]
    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

impl Neg for &Dyadic {
    type Output = Dyadic;

    fn neg(self) -> Dyadic {
        Dyadic::new(-&self.mantissa, self.exponent)
    }
}

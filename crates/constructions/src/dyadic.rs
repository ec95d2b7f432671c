//! Integers times powers of two: every double is one, and sums and products of them are exact.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use delone_predicates::Sign;

/// `mantissa · 2^exponent`. A value has many such forms.
#[derive(Clone, Debug)]
pub(crate) struct Dyadic {
    pub mantissa: IBig,
    pub exponent: i64,
}

pub(crate) fn sign_of(integer: &IBig) -> Sign {
    match integer.cmp(&IBig::ZERO) {
        Ordering::Less => Sign::Negative,
        Ordering::Equal => Sign::Zero,
        Ordering::Greater => Sign::Positive,
    }
}

impl Dyadic {
    pub fn new(mantissa: impl Into<IBig>, exponent: i64) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    /// The value of a double that is not NaN. Infinity reads as 2^1024, which is where rounding
    /// places it.
    pub fn of(value: f64) -> Self {
        if value == 0.0 {
            return Self::new(0, 0);
        }
        let biased = (value.to_bits() >> 52 & 0x7ff) as i64;
        let digits = (value.to_bits() & ((1 << 52) - 1)) as i64 | i64::from(biased != 0) << 52;
        let zeros = digits.trailing_zeros();
        let odd = digits >> zeros;
        Self::new(if value < 0.0 { -odd } else { odd }, biased.max(1) - 1075 + i64::from(zeros))
    }

    pub fn sign(&self) -> Sign {
        sign_of(&self.mantissa)
    }

    /// The nearest double, ties to even; infinite beyond the largest, and never -0.
    pub fn nearest(&self) -> f64 {
        let magnitude = (&self.mantissa).unsigned_abs();
        let top = magnitude.bit_len() as i64 + self.exponent;
        if magnitude.is_zero() || top < -1074 {
            return 0.0;
        }
        let unsigned = if top > 1024 {
            f64::INFINITY
        } else {
            let last_place = (top - 53).max(-1074);
            let digits = shift_to_nearest(magnitude, last_place - self.exponent);
            // The leading digit, and any carry out of it, lands in the exponent field.
            f64::from_bits((((last_place + 1074) as u64) << 52) + digits)
        };
        if self.sign() == Sign::Negative { 0.0 - unsigned } else { unsigned }
    }

    /// The double nearest to `self / divisor`, for a divisor that is not zero.
    pub fn nearest_quotient(&self, divisor: &Self) -> f64 {
        let [above, below] = [self, divisor].map(|x| (&x.mantissa).unsigned_abs());
        let shift = (below.bit_len() + 56).saturating_sub(above.bit_len());
        let (quotient, remainder) = (above << shift).div_rem(below);
        // One more digit, set when inexact, keeps a value just past a tie from reading as the tie.
        let digits = (quotient << 1) + u8::from(!remainder.is_zero());
        let sign = self.mantissa.sign() * divisor.mantissa.sign();
        let exponent = self.exponent - divisor.exponent - shift as i64 - 1;
        Self::new(IBig::from_parts(sign, digits), exponent).nearest()
    }

    /// Both mantissas at their common exponent, and that exponent.
    fn aligned(&self, other: &Self) -> (IBig, IBig, i64) {
        let exponent = self.exponent.min(other.exponent);
        let [a, b] = [self, other].map(|x| &x.mantissa << (x.exponent - exponent) as usize);
        (a, b, exponent)
    }
}

/// `magnitude / 2^shift` to the nearest integer, ties to even, which must fit in 64 bits.
fn shift_to_nearest(magnitude: UBig, shift: i64) -> u64 {
    let narrow = |digits: UBig| u64::try_from(digits).expect("at most 53 digits are kept");
    if shift <= 0 {
        return narrow(magnitude << -shift as usize);
    }
    let shift = shift as usize;
    let (half, tie) = (magnitude.bit(shift - 1), magnitude.trailing_zeros() == Some(shift - 1));
    let kept = narrow(magnitude >> shift);
    kept + u64::from(half && (!tie || kept & 1 == 1))
}

impl Add for &Dyadic {
    type Output = Dyadic;

    fn add(self, other: Self) -> Dyadic {
        let (a, b, exponent) = self.aligned(other);
        Dyadic::new(a + b, exponent)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    fn sub(self, other: Self) -> Dyadic {
        let (a, b, exponent) = self.aligned(other);
        Dyadic::new(a - b, exponent)
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;

    use super::*;

    #[test]
    fn rounding_matches_the_processor_over_the_whole_range() {
        let mut random = Random::new(1);
        for _ in 0..100_000 {
            // Short mantissas make ties.
            let [a, b] = [(); 2].map(|()| f64::from_bits(random.bits() & !0 << random.below(52)));
            if a.is_finite() && b.is_finite() && b != 0.0 {
                let (x, y) = (Dyadic::of(a), Dyadic::of(b));
                assert_eq!((&x + &y).nearest(), a + b);
                assert_eq!((&x * &y).nearest(), a * b);
                assert_eq!(x.nearest_quotient(&y), a / b);
            }
        }
    }
}

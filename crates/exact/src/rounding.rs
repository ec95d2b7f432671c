//! From exact numbers back to doubles, correctly rounded.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use delone_predicates::{Dyadic, Sign};

/// 2^exponent, in the normal range.
#[inline]
pub const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// For a `value` of moderate size, and any exponent.
#[inline]
pub fn times_power_of_two(value: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-2000, 2000) as i32;
    value * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

/// What a [`Dyadic`] needs beyond its ring, which is all that predicates ask of it.
pub trait Rounding {
    /// The exponent of a power of two that is within a factor of two of the magnitude.
    fn magnitude(&self) -> i64;

    /// Times 2^`places`.
    fn shifted(&self, places: i64) -> Self;

    /// The quotient to at least `bits` places, the last of which is set if anything was cut off.
    /// So it rounds to fewer places as the true quotient would. The divisor is not zero.
    fn quotient(&self, divisor: &Self, bits: usize) -> Self;

    /// The nearest double, ties to even; infinite beyond the largest, and never -0.
    fn nearest(&self) -> f64;

    /// The double nearest to the quotient; NaN if there is none.
    fn over(&self, divisor: &Self) -> f64;
}

impl Rounding for Dyadic {
    fn magnitude(&self) -> i64 {
        self.mantissa.bit_len() as i64 + self.exponent
    }

    fn shifted(&self, places: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent + places)
    }

    fn quotient(&self, divisor: &Self, bits: usize) -> Self {
        let [above, below] = [self, divisor].map(|x| (&x.mantissa).unsigned_abs());
        let places = (below.bit_len() + bits) as i64 - above.bit_len() as i64;
        let (whole, rest) = match usize::try_from(places) {
            Ok(places) => (above << places).div_rem(below),
            Err(_) => above.div_rem(below << places.unsigned_abs() as usize),
        };
        let digits = whole << 1 | u8::from(!rest.is_zero());
        let mantissa = IBig::from_parts(self.mantissa.sign() * divisor.mantissa.sign(), digits);
        Self::new(mantissa, self.exponent - divisor.exponent - places - 1)
    }

    fn nearest(&self) -> f64 {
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

    fn over(&self, divisor: &Self) -> f64 {
        if divisor.mantissa.is_zero() { f64::NAN } else { self.quotient(divisor, 56).nearest() }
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
                assert_eq!(x.over(&y), a / b);
            }
        }
    }
}

//! The last resort of a construction: integers of any length, times powers of two.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use delone_predicates::Sign;

use super::number::{Number, power_of_two};

/// `digits · 2^scale`.
#[derive(Clone)]
pub(crate) struct Exact {
    digits: IBig,
    scale: isize,
}

impl Exact {
    pub fn sign(&self) -> Sign {
        Sign::of(f64::from(self.digits.cmp(&IBig::ZERO) as i8))
    }

    /// The exponent of a power of two that is within a factor of two of the magnitude.
    pub fn magnitude(&self) -> isize {
        self.digits.bit_len() as isize + self.scale
    }

    pub fn shifted(&self, places: isize) -> Self {
        Self { digits: self.digits.clone(), scale: self.scale + places }
    }

    /// The quotient to at least `bits` places, the last of which is set if anything was cut off.
    /// So it rounds to fewer places as the true quotient would. The divisor is not zero.
    pub fn quotient(&self, divisor: &Self, bits: usize) -> Self {
        let (above, below) = ((&self.digits).unsigned_abs(), (&divisor.digits).unsigned_abs());
        let places = (below.bit_len() + bits) as isize - above.bit_len() as isize;
        let (whole, rest) = match usize::try_from(places) {
            Ok(places) => (above << places).div_rem(below),
            Err(_) => above.div_rem(below << places.unsigned_abs()),
        };
        let digits = whole << 1 | u8::from(!rest.is_zero());
        Self {
            digits: IBig::from_parts(self.digits.sign() * divisor.digits.sign(), digits),
            scale: self.scale - divisor.scale - places - 1,
        }
    }

    /// The quotient, rounded to 53 bits and then into the range of doubles; NaN if there is none.
    pub fn over(&self, divisor: &Self) -> f64 {
        if divisor.digits.is_zero() {
            return f64::NAN;
        }
        let Self { digits, scale } = self.quotient(divisor, 64);
        let rounded =
            i128::try_from(digits).expect("a quotient to 64 places has at most 66") as f64;
        times_power_of_two(rounded, scale) + 0.0
    }

    #[inline(never)]
    fn combine(&self, other: &Self, operation: fn(&IBig, &IBig) -> IBig) -> Self {
        let (a, b, gap) = (&self.digits, &other.digits, self.scale.abs_diff(other.scale));
        if gap == 0 || b.is_zero() {
            Self { digits: operation(a, b), scale: self.scale }
        } else if a.is_zero() || self.scale > other.scale {
            Self { digits: operation(&(a << gap), b), scale: other.scale }
        } else {
            Self { digits: operation(a, &(b << gap)), scale: self.scale }
        }
    }
}

/// For a `value` of moderate size, and any exponent.
pub(crate) fn times_power_of_two(value: f64, exponent: isize) -> f64 {
    let exponent = exponent.clamp(-2000, 2000) as i32;
    value * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

impl Number for Exact {
    fn of(value: f64) -> Self {
        let field = (value.to_bits() >> 52 & 0x7ff) as isize;
        let digits = (value.to_bits() & (u64::MAX >> 12)) as i64 | i64::from(field > 0) << 52;
        let zeros = digits.trailing_zeros() % 64;
        let signed = if value < 0.0 { -digits } else { digits };
        Self { digits: (signed >> zeros).into(), scale: field.max(1) - 1075 + zeros as isize }
    }

    #[inline(never)]
    fn difference(a: f64, b: f64) -> Self {
        Self::of(a).minus(&Self::of(b))
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b)
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        Self { digits: &self.digits * &other.digits, scale: self.scale + other.scale }
    }

    fn negated(&self) -> Self {
        Self { digits: -&self.digits, scale: self.scale }
    }

    fn doubled(self) -> Self {
        Self { scale: self.scale + 1, ..self }
    }
}

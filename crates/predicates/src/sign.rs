//! The answer of a predicate.

use core::cmp::Ordering;
use core::ops::{Mul, Neg};

/// The sign of a real number. `sign as i8` is -1, 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Sign {
    /// Below zero.
    Negative = -1,
    /// Exactly zero.
    Zero = 0,
    /// Above zero.
    Positive = 1,
}

impl Sign {
    /// The sign of `value`; [`Sign::Zero`] for NaN.
    #[inline]
    pub fn of(value: f64) -> Self {
        Self::from_i8(i8::from(value > 0.0) - i8::from(value < 0.0))
    }

    #[doc(hidden)]
    #[inline]
    pub fn of_ordering(ordering: Ordering) -> Self {
        match ordering {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }

    #[inline]
    fn from_i8(value: i8) -> Self {
        match value {
            0 => Self::Zero,
            1 => Self::Positive,
            _ => Self::Negative,
        }
    }
}

impl Neg for Sign {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::from_i8(-(self as i8))
    }
}

impl Mul for Sign {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::from_i8(self as i8 * other as i8)
    }
}

//! The double intervals of `delone-predicates`, with one rule added for lazy numbers.
//!
//! An interval with an infinite end is unknown, and unknown spreads through every operation, even a
//! product with zero. So a known interval also proves that nothing under it divides by zero.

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

    #[inline]
    fn checked(range: Range) -> Self {
        Self(if range.low() > f64::NEG_INFINITY && range.high() < f64::INFINITY {
            range
        } else {
            Range::WHOLE
        })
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

macro_rules! spreading {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Interval {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let known = self.is_known() && other.is_known();
                Self::checked(if known { self.0.$method(other.0) } else { Range::WHOLE })
            }
        }
    )*};
}

spreading!(Add add, Sub sub, Mul mul, Div div);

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

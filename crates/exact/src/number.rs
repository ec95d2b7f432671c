//! What a construction asks of the numbers that it is evaluated in.

use delone_predicates::Dyadic;

/// A ring that holds the finite doubles, or an estimate of one.
pub trait Number: Clone {
    /// A finite double.
    fn of(value: f64) -> Self;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The opposite.
    fn negated(&self) -> Self;

    /// The difference.
    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// Twice the number.
    #[inline(always)]
    fn doubled(self) -> Self {
        self.plus(&self)
    }

    /// `a - b`. An estimate's error starts from the difference, not from the operands.
    #[inline(always)]
    fn difference(a: f64, b: f64) -> Self {
        Self::of(a).minus(&Self::of(b))
    }
}

/// Implements [`Number`] for a type whose references have the operators.
#[macro_export]
macro_rules! number_by_operators {
    ($type:ty, $of:expr) => {
        impl $crate::Number for $type {
            fn of(value: f64) -> Self {
                $of(value)
            }

            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            fn times(&self, other: &Self) -> Self {
                self * other
            }

            fn negated(&self) -> Self {
                -self
            }
        }
    };
}

number_by_operators!(Dyadic, Dyadic::of);

/// An estimate whose error is the caller's to bound.
impl Number for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        -self
    }
}

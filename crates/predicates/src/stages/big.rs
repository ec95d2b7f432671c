//! The last stage: integers of any length, each with a power of two.

use dashu_int::IBig;

use super::Stage;
use crate::float::decompose;
use crate::{Arithmetic, Inputs, Polynomial, Sign};

/// Exact for all finite input; [`Sign::Zero`] for any other. It never passes.
#[derive(Clone, Copy, Debug, Default)]
pub struct BigInteger;

impl BigInteger {
    pub(crate) const NAME: &'static str = "big-integer";

    #[inline(never)]
    pub(crate) fn exact_sign<P: Polynomial>(inputs: &Inputs<P>) -> Sign {
        if !inputs.as_ref().iter().all(|input| input.is_finite()) {
            return Sign::Zero;
        }
        Sign::of_ordering(P::evaluate(&mut Dyadics, inputs).significand.cmp(&IBig::ZERO))
    }
}

impl<P: Polynomial> Stage<P> for BigInteger {
    const NAME: &'static str = Self::NAME;

    #[inline]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Some(Self::exact_sign::<P>(inputs))
    }
}

/// `significand * 2^exponent`.
struct Dyadic {
    significand: IBig,
    exponent: i32,
}

struct Dyadics;

impl Dyadics {
    fn aligned(a: &Dyadic, b: &Dyadic, operation: impl Fn(&IBig, &IBig) -> IBig) -> Dyadic {
        let shift = a.exponent.abs_diff(b.exponent) as usize;
        // A zero takes the other's exponent, so that it lengthens nothing.
        let (significand, exponent) = if shift == 0 || b.significand.is_zero() {
            (operation(&a.significand, &b.significand), a.exponent)
        } else if a.exponent > b.exponent || a.significand.is_zero() {
            (operation(&(&a.significand << shift), &b.significand), b.exponent)
        } else {
            (operation(&a.significand, &(&b.significand << shift)), a.exponent)
        };
        Dyadic { significand, exponent }
    }
}

impl Arithmetic for Dyadics {
    type Number = Dyadic;

    fn number(&mut self, value: f64) -> Dyadic {
        let (significand, exponent) = decompose(value);
        Dyadic { significand: significand.into(), exponent }
    }

    #[inline(never)]
    fn add(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        Self::aligned(a, b, |a, b| a + b)
    }

    #[inline(never)]
    fn sub(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        Self::aligned(a, b, |a, b| a - b)
    }

    #[inline(never)]
    fn mul(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        Dyadic { significand: &a.significand * &b.significand, exponent: a.exponent + b.exponent }
    }

    fn neg(&mut self, a: &Dyadic) -> Dyadic {
        Dyadic { significand: -&a.significand, exponent: a.exponent }
    }

    #[inline(never)]
    fn difference(&mut self, a: f64, b: f64) -> Dyadic {
        let (a, b) = (self.number(a), self.number(b));
        self.sub(&a, &b)
    }
}

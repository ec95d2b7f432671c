//! The last stage: integers of any length, each with a power of two.

use super::Stage;
use crate::{Arithmetic, Dyadic, Inputs, Polynomial, Sign};

/// Exact for all finite input; [`Sign::Zero`] for any other. It never passes.
#[derive(Clone, Copy, Debug, Default)]
pub struct BigInteger;

impl BigInteger {
    pub(crate) const NAME: &'static str = "big-integer";

    #[inline(never)]
    pub(crate) fn exact_sign<P: Polynomial>(inputs: &Inputs<P>) -> Sign {
        Self::exact_value::<P>(inputs).map_or(Sign::Zero, |value| value.sign())
    }

    /// The value, if all inputs are finite.
    #[inline(always)]
    pub(crate) fn exact_value<P: Polynomial>(inputs: &Inputs<P>) -> Option<Dyadic> {
        let is_finite = inputs.as_ref().iter().all(|input| input.is_finite());
        is_finite.then(|| P::evaluate(&mut Dyadics, inputs))
    }
}

impl<P: Polynomial> Stage<P> for BigInteger {
    const NAME: &'static str = Self::NAME;

    #[inline]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Some(Self::exact_sign::<P>(inputs))
    }
}

struct Dyadics;

impl Arithmetic for Dyadics {
    type Number = Dyadic;

    fn number(&mut self, value: f64) -> Dyadic {
        Dyadic::of(value)
    }

    #[inline]
    fn add(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        a + b
    }

    #[inline]
    fn sub(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        a - b
    }

    #[inline]
    fn mul(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        a * b
    }

    fn neg(&mut self, a: &Dyadic) -> Dyadic {
        -a
    }

    #[inline(never)]
    fn difference(&mut self, a: f64, b: f64) -> Dyadic {
        &Dyadic::of(a) - &Dyadic::of(b)
    }
}

//! Filters that need nothing but the arguments of one call.

use super::{Stage, certify};
use crate::float::power_of_two;
use crate::polynomial::has_squares;
use crate::{Arithmetic, Inputs, Polynomial, Sign};

/// Doubles, with an error bound from the largest difference along each axis. One branch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Columns;

impl<P: Polynomial> Stage<P> for Columns {
    const NAME: &'static str = "columns";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify(P::column_filter(inputs))
    }
}

/// Doubles, with an error bound from the sum of the terms' magnitudes. One branch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Permanent;

impl<P: Polynomial> Stage<P> for Permanent {
    const NAME: &'static str = "permanent";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify(P::permanent_filter(inputs))
    }
}

/// The semi-static filter of Devillers and Pion: a [`Static`](super::Static) bound, scaled at each
/// call to the largest difference. With `#[squared]` arguments it is [`Columns`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent;

impl<P: Polynomial> Stage<P> for Extent {
    const NAME: &'static str = "extent";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        if has_squares::<P>() {
            return Stage::<P>::sign(&Columns, inputs);
        }
        certify((P::value(inputs), P::extent_bound(P::extent(inputs))))
    }
}

/// Bartels' semi-static filter, with protection against underflow. It never answers zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct SemiStatic;

impl<P: Polynomial> Stage<P> for SemiStatic {
    const NAME: &'static str = "semi-static";
    const ALLOWS_FOR_ROUNDING: bool = true;

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify(P::semi_static_filter::<true>(inputs))
    }
}

/// [`SemiStatic`] without the protection: **it can be wrong when a product underflows.** In return
/// it answers zero when its bound is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unprotected;

impl<P: Polynomial> Stage<P> for Unprotected {
    const NAME: &'static str = "unprotected";
    const EXACT: bool = false;
    const ALLOWS_FOR_ROUNDING: bool = true;

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let (value, bound) = P::semi_static_filter::<false>(inputs);
        certify((value, bound)).or((bound == 0.0).then_some(Sign::of(value)))
    }
}

/// A filter in the manner of Meyer and Pion's FPG: a bound from the largest difference along each
/// axis, and separate tests of those against underflow and overflow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fpg;

impl<P: Polynomial> Stage<P> for Fpg {
    const NAME: &'static str = "fpg";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let estimate = P::fpg_filter(inputs);
        if estimate.may_underflow {
            Stage::<P>::sign(&Zero, inputs)
        } else if P::RANGE > 0 && estimate.greatest < power_of_two(P::RANGE) {
            certify((estimate.value, estimate.bound))
        } else {
            None
        }
    }
}

/// The commonest case of [`Zero`], at a fraction of its cost: all points agree in one coordinate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flat;

impl<P: Polynomial> Stage<P> for Flat {
    const NAME: &'static str = "flat";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        P::is_flat(inputs).then_some(Sign::Zero)
    }
}

/// Bartels' zero filter: answers zero when every term has a factor that is exactly zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Zero;

impl<P: Polynomial> Stage<P> for Zero {
    const NAME: &'static str = "zero";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        P::evaluate(&mut SurelyZero, inputs).then_some(Sign::Zero)
    }
}

struct SurelyZero;

impl Arithmetic for SurelyZero {
    type Number = bool;

    #[inline(always)]
    fn number(&mut self, value: f64) -> bool {
        value == 0.0
    }

    #[inline(always)]
    fn add(&mut self, a: &bool, b: &bool) -> bool {
        a & b
    }

    #[inline(always)]
    fn mul(&mut self, a: &bool, b: &bool) -> bool {
        a | b
    }

    #[inline(always)]
    fn neg(&mut self, a: &bool) -> bool {
        *a
    }

    #[inline(always)]
    fn difference(&mut self, a: f64, b: f64) -> bool {
        a == b
    }
}

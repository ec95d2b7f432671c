//! Filters that need nothing but the arguments of one call.

use super::{Stage, certify};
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
///
/// This is Shewchuk's stage A, made safe against underflow and overflow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Permanent;

impl<P: Polynomial> Stage<P> for Permanent {
    const NAME: &'static str = "permanent";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        certify(P::permanent_filter(inputs))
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

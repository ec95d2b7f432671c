//! The ways to find the sign of a polynomial, and how to stack them.
//!
//! A [`Stage`] answers with the right sign or passes. A tuple of stages is a [`Stack`]: it tries
//! them in order and ends in [`BigInteger`], so it is exact whatever it holds.

mod big;
mod expansions;
pub(crate) mod fast;
mod filters;
mod fixed;
pub(crate) mod heights;
mod intervals;
mod outward;
mod room;
mod rules;
mod shewchuk;
mod stack;
mod statics;
mod summation;

pub use big::BigInteger;
pub use fast::Standard;
pub use filters::{Columns, Extent, Flat, Fpg, Permanent, SemiStatic, Unprotected, Zero};
pub use fixed::{Int64, Int128, Integer53, Short};
pub use intervals::{Intervals, Translation};
pub use rules::{ErrorBound, Operand, Operation, Rules};
pub(crate) use shewchuk::by_expansions;
pub use shewchuk::{Shewchuk, ShewchukThen, ShewchukWithoutC, StageA, StageB, StageC, StageD};
pub use stack::{Doubles, Filters, Stack};
pub use statics::{AlmostStatic, Static, UncheckedStatic};
pub use summation::{DemmelHida, Ozaki};

use crate::{Inputs, Polynomial, Sign};

/// One attempt at the sign of the polynomial `P`.
pub trait Stage<P: Polynomial> {
    /// The name in tables of counts.
    const NAME: &'static str;

    /// Whether every answer is right for all finite input.
    const EXACT: bool = true;

    /// Whether answers hold for all real numbers that round to the `#[rounded]` arguments.
    const ALLOWS_FOR_ROUNDING: bool = false;

    /// The sign, or `None` to leave it to a later stage.
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign>;
}

/// The sign of `value` if its magnitude exceeds `bound`, with one branch. NaN passes.
#[inline(always)]
fn certify((value, bound): (f64, f64)) -> Option<Sign> {
    (value.abs() > bound).then_some(if value > 0.0 { Sign::Positive } else { Sign::Negative })
}

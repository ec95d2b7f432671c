//! The ways to find the sign of a polynomial, and how to stack them.
//!
//! A [`Stage`] answers with the right sign or passes. A tuple of stages is a [`Stack`]: it tries
//! them in order and ends in [`BigInteger`], so it is exact whatever it holds.

mod big;
mod filters;
mod fixed;
mod stack;

pub use big::BigInteger;
pub use filters::{Columns, Permanent, Zero};
pub use fixed::{Int64, Int128, Short};
pub use stack::{Rounded, Stack};

use crate::{Inputs, Polynomial, Sign};

/// One attempt at the sign of the polynomial `P`.
pub trait Stage<P: Polynomial> {
    /// The name in tables of counts.
    const NAME: &'static str;

    /// The sign, or `None` to leave it to a later stage.
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign>;
}

/// The stages of a [`predicate!`](crate::predicate) that names none.
pub const DEFAULT: (Permanent, Short, Zero, Int64, Int128) =
    (Permanent, Short, Zero, Int64, Int128);

/// The sign of `value` if its magnitude exceeds `bound`, with one branch. NaN passes.
#[inline(always)]
fn certify((value, bound): (f64, f64)) -> Option<Sign> {
    (value.abs() > bound).then_some(if value > 0.0 { Sign::Positive } else { Sign::Negative })
}

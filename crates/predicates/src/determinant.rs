//! Values of polynomials without `#[squared]` arguments, for callers that want more than the sign.
//!
//! A value has the exact sign, and is 0 only if the polynomial is. It is off by less than a third of
//! itself, and by no more than plain doubles could be. Any other than 0 is normal and finite: what
//! lies beyond is the nearest such double.

use crate::float::power_of_two;
use crate::stages::{BigInteger, Short, Stage, Zero, by_expansions};
use crate::{Inputs, Polynomial, Sign};

/// The value, or NaN if an input is not finite. It needs the default floating-point mode.
pub fn value<P: Polynomial>(inputs: &Inputs<P>) -> f64 {
    (in_doubles::<P>(inputs).or_else(|| with_expansions::<P>(inputs)))
        .unwrap_or_else(|| with_integers::<P>(inputs))
}

/// The value where it is far from 0, under flush-to-zero and any rounding too. Looking at the mode
/// would take longer than this does.
///
/// Directed rounding doubles each error. A flushed number is below 2^-1022, which vanishes beside
/// the floor of the extent's bound. Rounding toward 0 hides an overflow, so the range rules one out.
#[inline(always)]
pub fn in_any_mode<P: Polynomial>(inputs: &Inputs<P>) -> Option<f64> {
    let (value, extent) = (P::value(inputs), P::extent(inputs));
    (value.abs() > 8.0 * P::extent_bound(extent) && extent < power_of_two(P::RANGE))
        .then_some(value)
}

/// Where the error is small for the permanent, or nothing rounds.
#[inline(always)]
pub fn in_doubles<P: Polynomial>(inputs: &Inputs<P>) -> Option<f64> {
    let (value, bound) = P::permanent_filter(inputs);
    if !value.is_finite() {
        None
    } else if value.abs() > 4.0 * bound || Short::is_exact::<P>(inputs, P::extent(inputs)) {
        Some(value + 0.0)
    } else {
        Stage::<P>::sign(&Zero, inputs).map(|_| 0.0)
    }
}

/// Where the inputs are in the range of expansions.
#[inline(never)]
pub fn with_expansions<P: Polynomial>(inputs: &Inputs<P>) -> Option<f64> {
    by_expansions::<P>(inputs).map(|value| value + 0.0)
}

/// For any input, correctly rounded.
#[inline(never)]
pub fn with_integers<P: Polynomial>(inputs: &Inputs<P>) -> f64 {
    let Some(exact) = BigInteger::exact_value::<P>(inputs) else { return f64::NAN };
    let magnitude = exact.to_f64().abs().clamp(f64::MIN_POSITIVE, f64::MAX);
    match exact.sign() {
        Sign::Negative => -magnitude,
        Sign::Zero => 0.0,
        Sign::Positive => magnitude,
    }
}

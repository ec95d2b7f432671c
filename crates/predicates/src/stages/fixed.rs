//! Exact stages for inputs that are short integers in some unit.
//!
//! Each takes the finest power of two at which the differences still fit its width, and passes
//! unless every input is a multiple of that unit. Only the differences need to fit: the inputs
//! are taken modulo the width. A squared length is counted in the square of the unit.

use super::Stage;
use crate::float::{decompose, exponent_above, power_of_two};
use crate::polynomial::{Array, Floating, has_squares};
use crate::{Inputs, Polynomial, Sign};

/// Reads one double with a load of its own.
///
/// The caller has only just stored the inputs, and a vector load that spans two of its stores
/// waits until both have retired, which costs about as much as a whole stage.
#[inline(always)]
#[allow(unsafe_code)]
fn load(input: &f64) -> f64 {
    // SAFETY: the pointer comes from a reference.
    unsafe { core::ptr::read_volatile(input) }
}

/// An e with every length among the leaves below 2^e, and every squared length below 4^e. It is
/// above 1024 after an overflow.
#[inline(always)]
fn leaf_exponent<P: Polynomial>(inputs: &Inputs<P>, extent: f64) -> i32 {
    let mut exponent = exponent_above(extent);
    if has_squares::<P>() {
        let leaves = P::leaves(&mut Floating, inputs);
        for (leaf, &value) in P::LEAVES.iter().zip(leaves.as_ref()) {
            if P::SQUARED[leaf.first()] {
                let own = exponent_above(value);
                exponent = exponent.max(if own > 1024 { own } else { (own + 1) >> 1 });
            }
        }
    }
    exponent
}

/// Doubles, when the differences have so few bits that nothing rounds, as on a lattice.
#[derive(Clone, Copy, Debug, Default)]
pub struct Short;

impl Short {
    #[inline(always)]
    pub(crate) fn is_exact<P: Polynomial>(inputs: &Inputs<P>, extent: f64) -> bool {
        // Most inputs that are not short show it in the last bits of the first two. So do whole
        // numbers above 2^45, which are left to the next stage.
        if inputs.as_ref().iter().take(2).fold(0, |bits, input| bits | input.to_bits()) as u8 != 0 {
            return false;
        }
        // Within this limit, no power of the unit up to the degree leaves the range of doubles.
        let limit = 900 / P::DEGREE.max(2) as i32;
        let unit = (leaf_exponent::<P>(inputs, extent) - P::EXACT_BITS).max(-limit);
        if P::EXACT_BITS == 0 || unit > limit {
            return false;
        }
        // Adding 2^52 units rounds to a whole number of units.
        let rounders = [power_of_two(unit + 52), power_of_two(2 * unit + 52)];
        let mut remainders = 0;
        for (index, input) in inputs.as_ref().iter().enumerate() {
            let (magnitude, rounder) =
                (load(input).abs(), rounders[usize::from(is_squared::<P>(index))]);
            remainders |= (((magnitude + rounder) - rounder) - magnitude).to_bits();
        }
        remainders == 0
    }
}

impl<P: Polynomial> Stage<P> for Short {
    const NAME: &'static str = "short";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Self::is_exact::<P>(inputs, P::extent(inputs)).then(|| Sign::of(P::value(inputs)))
    }
}

#[inline(always)]
fn is_squared<P: Polynomial>(index: usize) -> bool {
    has_squares::<P>() && P::SQUARED[index]
}

/// `value` in units of 2^unit, rounded down and modulo 2^128, and whether it is a whole number.
#[inline(always)]
fn in_units(value: f64, unit: i32) -> (i128, bool) {
    let (significand, exponent) = decompose(value);
    let shift = exponent - unit;
    let integer = if shift >= 0 {
        i128::from(significand).unbounded_shl(shift as u32)
    } else {
        i128::from(significand.unbounded_shr(shift.unsigned_abs()))
    };
    (integer, ((shift >= 0) | (significand == 0)) & value.is_finite())
}

/// Integers of fixed width, for differences of about 61 bits: one word for each degree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int64;

impl Int64 {
    #[inline(always)]
    pub(super) fn sign_within<P: Polynomial>(inputs: &Inputs<P>, extent: f64) -> Option<Sign> {
        let unit = (leaf_exponent::<P>(inputs, extent) - P::NARROW_BITS).max(-1074);
        if P::NARROW_BITS == 0 || unit > 900 {
            return None;
        }
        let mut lengths = P::Inputs::<i64>::from_fn(|_| 0);
        if whole_lengths::<P>(inputs, unit, &mut lengths) {
            narrow::<P>(inputs, unit, &lengths)
        } else {
            None
        }
    }
}

impl<P: Polynomial> Stage<P> for Int64 {
    const NAME: &'static str = "int64";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        Self::sign_within::<P>(inputs, P::extent(inputs))
    }
}

/// A call of its own keeps the optimizer from dragging the integer code into vector registers.
#[inline(never)]
fn narrow<P: Polynomial>(inputs: &Inputs<P>, unit: i32, lengths: &P::Inputs<i64>) -> Option<Sign> {
    let mut squares = P::Inputs::<i128>::from_fn(|_| 0);
    for (index, &input) in inputs.as_ref().iter().enumerate() {
        if is_squared::<P>(index) {
            let (integer, true) = in_units(input, 2 * unit) else { return None };
            squares.as_mut()[index] = integer;
        }
    }
    Some(P::narrow(lengths, &squares))
}

/// Writes each length in units of 2^unit, modulo 2^64. Returns whether all are whole numbers of
/// units, and below 2^102 of them.
///
/// Adding 1.5 × 2^52 units leaves the nearest whole number of units in the low bits. Two such steps
/// take a length apart with no branch and no conversion, so the loop becomes vector code.
#[inline(never)]
fn whole_lengths<P: Polynomial>(
    inputs: &Inputs<P>,
    unit: i32,
    lengths: &mut P::Inputs<i64>,
) -> bool {
    let rounder = |exponent: i32| f64::from_bits(power_of_two(exponent).to_bits() | 1 << 51);
    let (coarse, fine) = (rounder(unit + 103), rounder(unit + 52));
    let (mut remainders, mut strayed) = (0, 0);
    for (index, (input, length)) in inputs.as_ref().iter().zip(lengths.as_mut()).enumerate() {
        if !is_squared::<P>(index) {
            let input = load(input);
            let high = input + coarse;
            let rest = input - (high - coarse);
            let low = rest + fine;
            strayed |= high.to_bits() ^ coarse.to_bits();
            remainders |= ((low - fine) - rest).to_bits();
            // The shift drops all of `coarse` itself.
            *length = (high.to_bits() << 51)
                .wrapping_add(low.to_bits())
                .wrapping_sub(fine.to_bits()) as i64;
        }
    }
    remainders | strayed >> 52 == 0
}

/// Integers of fixed width, for differences of about 120 bits: two words for each degree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int128;

impl<P: Polynomial> Stage<P> for Int128 {
    const NAME: &'static str = "int128";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let exponent = leaf_exponent::<P>(inputs, P::extent(inputs));
        if P::WIDE_BITS == 0 || exponent > 1024 {
            return None;
        }
        let (unit, two_digits) = (exponent - P::WIDE_BITS, 2 * P::WIDE_RADIX);
        let mut low = P::Inputs::<i128>::from_fn(|_| 0);
        let mut high = low;
        for (index, &input) in inputs.as_ref().iter().enumerate() {
            let unit = unit << u32::from(is_squared::<P>(index));
            let (integer, true) = in_units(input, unit) else { return None };
            low.as_mut()[index] = integer;
            if is_squared::<P>(index) {
                low.as_mut()[index] &= (1 << two_digits) - 1;
                high.as_mut()[index] = in_units(input, unit + two_digits as i32).0;
            }
        }
        Some(P::wide(&low, &high))
    }
}

/// Integers of fixed width for whole inputs up to 2^53, as Fortune and Van Wyk's LN generates.
///
/// Behind a [`Static`](super::Static) filter it plays the part of LN in Shewchuk's tables.
#[derive(Clone, Copy, Debug, Default)]
pub struct Integer53;

impl<P: Polynomial> Stage<P> for Integer53 {
    const NAME: &'static str = "integer53";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let mut all_whole = P::NARROW_BITS > 54;
        let integers = P::Inputs::<i64>::from_fn(|index| {
            let input = inputs.as_ref()[index];
            let integer = input as i64;
            all_whole &= (integer as f64 == input) & (integer.unsigned_abs() <= 1 << 53);
            integer
        });
        if all_whole { narrow::<P>(inputs, 0, &integers) } else { None }
    }
}

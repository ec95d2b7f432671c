//! Exact stages for inputs that are short integers in some unit.
//!
//! Each takes the finest power of two at which the differences still fit its width, and passes
//! unless every input is a multiple of that unit. Only the differences need to fit: the inputs
//! are taken modulo the width. A squared length is counted in the square of the unit.

use super::Stage;
use crate::float::{exponent_above, power_of_two};
use crate::int::Int;
use crate::polynomial::{Array, Floating, has_squares};
use crate::{Inputs, Polynomial, Sign};

/// An e with every length among the leaves below 2^e, and every squared length below 4^e. It is
/// above 1024 after an overflow.
#[inline(always)]
fn leaf_exponent<P: Polynomial>(inputs: &Inputs<P>) -> i32 {
    let mut exponent = exponent_above(P::extent(inputs));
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

impl<P: Polynomial> Stage<P> for Short {
    const NAME: &'static str = "short";

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        // Within this limit, no power of the unit up to the degree leaves the range of doubles.
        let limit = 900 / P::DEGREE.max(2) as i32;
        let unit = (leaf_exponent::<P>(inputs) - P::EXACT_BITS).max(-limit);
        if P::EXACT_BITS == 0 || unit > limit {
            return None;
        }
        // Adding 2^52 units rounds to a whole number of units.
        let rounders = [power_of_two(unit + 52), power_of_two(2 * unit + 52)];
        let mut remainders = 0;
        for (index, input) in inputs.as_ref().iter().enumerate() {
            let rounder = rounders[usize::from(has_squares::<P>() && P::SQUARED[index])];
            remainders |= (((input.abs() + rounder) - rounder) - input.abs()).to_bits();
        }
        (remainders == 0).then(|| Sign::of(P::value(inputs)))
    }
}

/// Integers of fixed width, for differences of about 62 bits: one limb for each degree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int64;

impl<P: Polynomial> Stage<P> for Int64 {
    const NAME: &'static str = "int64";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let unit = (leaf_exponent::<P>(inputs) - P::NARROW_BITS).max(-1074);
        if P::NARROW_BITS == 0 || unit > 900 {
            return None;
        }
        // Adding 1.5 × 2^52 units leaves the nearest whole number of units in the low bits. Two
        // such steps take a length apart with no branch, and the compiler makes vectors of them.
        let (coarse, fine) = (1.5 * power_of_two(unit + 103), 1.5 * power_of_two(unit + 52));
        let offset = (coarse.to_bits() << 51).wrapping_add(fine.to_bits());
        let (mut remainders, mut strayed) = (0, 0);
        let mut integers = P::Inputs::<Int<2>>::from_fn(|_| Int([0; 2]));
        for (index, (&input, integer)) in inputs.as_ref().iter().zip(integers.as_mut()).enumerate()
        {
            if has_squares::<P>() && P::SQUARED[index] {
                let whole;
                (*integer, whole) = Int::from_double(input, 2 * unit);
                remainders |= u64::from(!(whole & input.is_finite()));
                continue;
            }
            let high = input + coarse;
            let rest = input - (high - coarse);
            let low = rest + fine;
            strayed |= high.to_bits() ^ coarse.to_bits();
            remainders |= ((low - fine) - rest).to_bits();
            integer.0[0] = (high.to_bits() << 51).wrapping_add(low.to_bits()).wrapping_sub(offset);
        }
        (remainders | strayed >> 52 == 0).then(|| P::narrow(&integers))
    }
}

/// Integers of fixed width, for differences of about 126 bits: two limbs for each degree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int128;

impl<P: Polynomial> Stage<P> for Int128 {
    const NAME: &'static str = "int128";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let exponent = leaf_exponent::<P>(inputs);
        if P::WIDE_BITS == 0 || exponent > 1024 {
            return None;
        }
        let unit = exponent - P::WIDE_BITS;
        let mut all_whole = true;
        let integers = P::Inputs::<Int<4>>::from_fn(|index| {
            let input = inputs.as_ref()[index];
            let (integer, whole) = if has_squares::<P>() && P::SQUARED[index] {
                Int::from_double(input, 2 * unit)
            } else {
                let (integer, whole) = Int::<2>::from_double(input, unit);
                (integer.resize(), whole)
            };
            all_whole &= whole & input.is_finite();
            integer
        });
        all_whole.then(|| P::wide(&integers))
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
        let integers = P::Inputs::<Int<2>>::from_fn(|index| {
            let input = inputs.as_ref()[index];
            let integer = input as i64;
            all_whole &= (integer as f64 == input) & (integer.unsigned_abs() <= 1 << 53);
            Int::from(integer)
        });
        all_whole.then(|| P::narrow(&integers))
    }
}

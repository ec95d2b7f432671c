//! Exact stages that multiply a polynomial out and sum the products as a list of doubles.
//!
//! A product of n inputs is the sum of 2^(n-1) doubles, one for each choice of the rounded result
//! or its error at each multiplication. One with k errors among its choices is of *order* k: it is
//! at most ε^k times the rounded product.

use super::Stage;
use crate::expansion::two_product;
use crate::float::{EPSILON, exponent_above, power_of_two};
use crate::polynomial::in_range;
use crate::{Inputs, Polynomial, Sign};

/// Runs `sum` with room for every term, if the polynomial was multiplied out and is in range.
#[inline(always)]
fn with_room<P: Polynomial>(
    inputs: &Inputs<P>,
    sum: impl FnOnce(&mut [f64]) -> Sign,
) -> Option<Sign> {
    if P::MONOMIALS.is_empty() || !in_range::<P>(inputs) {
        return None;
    }
    Some(match P::MONOMIALS.len() << (P::DEGREE - 1) {
        count @ ..=12 => sum(&mut [0.0; 12][..count]),
        count @ ..=96 => sum(&mut [0.0; 96][..count]),
        count => sum(&mut [0.0; 384][..count]),
    })
}

/// Writes the terms of one order and returns their number.
#[inline(always)]
fn write_terms<P: Polynomial>(inputs: &Inputs<P>, order: u32, terms: &mut [f64]) -> usize {
    let mut count = 0;
    for errors in (0_u32..1 << (P::DEGREE - 1)).filter(|errors| errors.count_ones() == order) {
        for (term, &(sign, factors)) in terms[count..].iter_mut().zip(P::MONOMIALS) {
            *term = sign * inputs.as_ref()[factors[0]];
            for (step, &factor) in factors[1..P::DEGREE as usize].iter().enumerate() {
                let factor = inputs.as_ref()[factor];
                let takes_error = errors >> step & 1 == 1;
                *term = if takes_error { two_product(*term, factor).1 } else { *term * factor };
            }
        }
        count += P::MONOMIALS.len();
    }
    count
}

/// Algorithm 4 of Ozaki, Ogita, Rump and Oishi: sums the leading bits of all terms without error,
/// then the next bits, and builds each order of terms only when its bits are due.
///
/// It serves polynomials of up to 48 products of four inputs: orient2d (6, then 12 terms),
/// orient3d (24, 72, 96) and incircle (48, 192, 336, 384). It passes on any other, and on inputs
/// out of the range of expansions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ozaki;

impl<P: Polynomial> Stage<P> for Ozaki {
    const NAME: &'static str = "ozaki";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        with_room::<P>(inputs, |terms| {
            let headroom = (terms.len() + 2).next_power_of_two() as f64;
            let mut count = write_terms::<P>(inputs, 0, terms);
            let largest = terms[..count].iter().fold(0.0, |largest, term| term.abs().max(largest));
            if largest == 0.0 {
                return Sign::Zero;
            }
            let (mut sigma, mut total) = (headroom * power_of_two(exponent_above(largest)), 0.0);
            for order in 1.. {
                let (leading, exhausted) = extract(&mut terms[..count], sigma);
                total += leading;
                // Each term has at most εσ left, and those not yet built have that much together.
                // The paper runs on to the underflow threshold when the sum is zero.
                let decided = total.abs() >= (count + 1) as f64 * EPSILON * sigma;
                if decided || (exhausted && count == terms.len()) {
                    break;
                }
                count += write_terms::<P>(inputs, order, &mut terms[count..]);
                sigma *= headroom * EPSILON;
            }
            Sign::of(total)
        })
    }
}

/// Takes the multiples of εσ out of the terms. Returns their sum, and whether nothing is left.
fn extract(terms: &mut [f64], sigma: f64) -> (f64, bool) {
    // No sum rounds, so the order is free, and separate totals let the additions overlap.
    let (mut totals, mut left) = ([0.0; 4], 0);
    let mut take = |terms: &mut [f64]| {
        for (term, total) in terms.iter_mut().zip(&mut totals) {
            let leading = (sigma + *term) - sigma;
            *term -= leading;
            *total += leading;
            left |= term.to_bits();
        }
    };
    let (fours, rest) = terms.as_chunks_mut::<4>();
    fours.iter_mut().for_each(|four| take(four));
    take(rest);
    (totals.iter().sum(), left << 1 == 0)
}

/// Demmel and Hida's summation: builds all terms, sorts them by falling exponent, and adds them
/// in a wider accumulator. It serves the same polynomials as [`Ozaki`].
///
/// An `i128` in units of the current term's last place stands in for their 80-bit register. Where
/// theirs would begin to round, the terms still to come can no longer change the sign.
#[derive(Clone, Copy, Debug, Default)]
pub struct DemmelHida;

impl<P: Polynomial> Stage<P> for DemmelHida {
    const NAME: &'static str = "demmel-hida";

    #[inline(never)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        with_room::<P>(inputs, |terms| {
            let mut count = 0;
            for order in 0..P::DEGREE {
                count += write_terms::<P>(inputs, order, &mut terms[count..]);
            }
            sorted_sum(terms)
        })
    }
}

fn sorted_sum(terms: &mut [f64]) -> Sign {
    terms.sort_unstable_by_key(|&term| -exponent_above(term));
    let (mut total, mut exponent) = (0_i128, 0);
    for &term in terms.iter().take_while(|&&term| term != 0.0) {
        if total != 0 {
            let shift = (exponent - exponent_above(term)) as u32;
            // Fewer than 2^11 terms remain, each below 2^53 units.
            if total.unsigned_abs().ilog2() + shift >= 64 {
                break;
            }
            total <<= shift;
        }
        exponent = exponent_above(term);
        total += i128::from((term * power_of_two(53 - exponent)) as i64);
    }
    Sign::of_ordering(total.cmp(&0))
}

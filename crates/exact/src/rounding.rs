//! From exact numbers back to doubles, correctly rounded.

use delone_predicates::{Dyadic, Sign};

/// 2^exponent, in the normal range.
#[inline]
pub const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// For a `value` of moderate size, and any exponent.
#[inline]
pub fn times_power_of_two(value: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-2000, 2000) as i32;
    value * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

/// What a [`Dyadic`] needs beyond its ring, which is all that predicates ask of it.
pub trait Rounding {
    /// The exponent of a power of two that is within a factor of two of the magnitude.
    fn magnitude(&self) -> i64;

    /// Times 2^`places`.
    fn shifted(&self, places: i64) -> Self;

    /// The quotient to at least `bits` places, and one more that is set if anything was cut off.
    /// So it rounds to fewer places as the true quotient would. The divisor is not zero.
    fn quotient(&self, divisor: &Self, bits: usize) -> Self;

    /// The nearest double, ties to even; infinite beyond the largest, and never -0.
    fn nearest(&self) -> f64;

    /// The double nearest to the quotient; NaN if there is none.
    fn over(&self, divisor: &Self) -> f64;
}

impl Rounding for Dyadic {
    fn magnitude(&self) -> i64 {
        let (limbs, exponent) = self.limbs();
        let unused = limbs.last().map_or(0, |last| last.leading_zeros());
        exponent + 64 * limbs.len() as i64 - i64::from(unused)
    }

    fn shifted(&self, places: i64) -> Self {
        self * &Self::new(1, places)
    }

    fn quotient(&self, divisor: &Self, bits: usize) -> Self {
        // With the divisor's top bit set, each guess at a limb is at most two too high.
        let places = -divisor.magnitude();
        let (above, below) = (self.shifted(places), divisor.shifted(places));
        let ((above, above_exponent), (below, below_exponent)) = (above.limbs(), below.limbs());
        let padding = (below.len() + bits.div_ceil(64) + 1).saturating_sub(above.len());
        let mut rest = [&vec![0; padding], above, &[0]].concat();
        let mut limbs = vec![0; rest.len() - below.len() + 1];
        for place in (1..limbs.len()).rev() {
            limbs[place] = divide(&mut rest[place - 1..][..=below.len()], below);
        }
        limbs[0] = u64::from(rest.iter().any(|&limb| limb != 0));
        let exponent = above_exponent - below_exponent - 64 * (padding as i64 + 1);
        Self::from_limbs(&limbs, exponent, self.sign() != divisor.sign())
    }

    fn nearest(&self) -> f64 {
        self.to_f64()
    }

    fn over(&self, divisor: &Self) -> f64 {
        if divisor.sign() == Sign::Zero { f64::NAN } else { self.quotient(divisor, 56).nearest() }
    }
}

/// One limb of a quotient, as in Knuth's Algorithm D. `rest` is a limb longer than `divisor` and less
/// than 2^64 times it, and becomes the remainder.
fn divide(rest: &mut [u64], divisor: &[u64]) -> u64 {
    let len = divisor.len();
    let leading = u128::from(rest[len]) << 64 | u128::from(rest[len - 1]);
    let mut guess = u64::try_from(leading / u128::from(divisor[len - 1])).unwrap_or(u64::MAX);
    let terms = || divisor.iter().chain(&[0]).map(|&term| u128::from(term));
    let mut borrow = 0_u128;
    for (limb, term) in rest.iter_mut().zip(terms()) {
        let taken = borrow + u128::from(guess) * term;
        let (difference, wrapped) = limb.overflowing_sub(taken as u64);
        (*limb, borrow) = (difference, (taken >> 64) + u128::from(wrapped));
    }
    while borrow != 0 {
        let mut carry = 0_u128;
        for (limb, term) in rest.iter_mut().zip(terms()) {
            carry += u128::from(*limb) + term;
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        (guess, borrow) = (guess - 1, borrow - carry);
    }
    guess
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;
    use num_bigint::BigInt;
    use num_rational::BigRational;
    use num_traits::{Signed, ToPrimitive, Zero};

    use super::*;

    fn rational(value: &Dyadic) -> BigRational {
        let (limbs, exponent) = value.limbs();
        let digits = limbs.iter().rev().fold(BigInt::ZERO, |all, &limb| (all << 64) + limb);
        BigRational::from(digits * value.sign() as i8)
            * BigRational::from(BigInt::from(2)).pow(exponent as i32)
    }

    #[test]
    fn long_numbers_agree_with_another_library() {
        let mut random = Random::new(2);
        for _ in 0..4000 {
            // Such limbs make long carries, cancellation, and guesses that are too high.
            let [a, b] = [(); 2].map(|()| {
                let (len, exponent) =
                    (random.below(7), [0, 64, random.below(400)][random.below(3)]);
                let mut limb =
                    || [0, 1, 1 << 63, u64::MAX, u64::MAX - 1, random.bits()][random.below(6)];
                let limbs: Vec<u64> = (0..len).map(|_| limb()).collect();
                Dyadic::from_limbs(&limbs, exponent as i64 - 256, random.below(2) == 0)
            });
            let (x, y) = (rational(&a), rational(&b));
            assert_eq!(
                [&a + &b, &a - &b, &a * &b, -&a].each_ref().map(rational),
                [&x + &y, &x - &y, &x * &y, -&x]
            );
            assert_eq!((&(&a + &b) - &b, Some(a.nearest())), (a.clone(), x.to_f64()));
            if !y.is_zero() {
                let (bits, exact) = (random.below(200), &x / &y);
                let error = (rational(&a.quotient(&b, bits)) - &exact).abs();
                assert!(error * (BigInt::from(1) << bits) <= exact.abs());
                assert_eq!((Some(a.over(&b)), (&a * &b).quotient(&b, 500)), (exact.to_f64(), a));
            }
        }
    }

    #[test]
    fn rounding_matches_the_processor_over_the_whole_range() {
        let mut random = Random::new(1);
        for _ in 0..100_000 {
            // Short mantissas make ties.
            let [a, b] = [(); 2].map(|()| f64::from_bits(random.bits() & !0 << random.below(52)));
            if a.is_finite() && b.is_finite() && b != 0.0 {
                let (x, y) = (Dyadic::of(a), Dyadic::of(b));
                assert_eq!((&x + &y).nearest(), a + b);
                assert_eq!((&x * &y).nearest(), a * b);
                assert_eq!(x.over(&y), a / b);
            }
        }
    }
}

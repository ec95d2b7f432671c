//! Rational numbers modulo random primes (Milenkovic and Sacks, section 2).
//!
//! A nonzero residue proves a number nonzero. Zero residues only make zero likely.

use dashu_int::ops::UnsignedAbs;
use delone_predicates::Sign;

use crate::real::{Operator, Recipe};
use crate::seed::draw;
use crate::walk::Evaluator;
use crate::{Real, Statistics};

/// How many primes have exactly 6, 7, … 32 bits.
const PRIME_COUNTS: [u32; 27] = [
    7, 13, 23, 43, 75, 137, 255, 464, 872, 1612, 3030, 5709, 10749, 20390, 38635, 73586, 140336,
    268216, 513708, 985818, 1894120, 3645744, 7027290, 13561907, 26207278, 50697537, 98182656,
];

pub(crate) fn prime_count(bits: u32) -> Option<usize> {
    PRIME_COUNTS.get(bits.checked_sub(6)? as usize).map(|&count| count as usize)
}

/// `count` distinct primes, uniform among those of `bits` bits. There must be that many.
pub(crate) fn random_primes(seed: u64, bits: u32, count: usize) -> Vec<u32> {
    let mut seen = std::collections::HashSet::new();
    let candidates =
        (0..).map(|index| (draw(seed, index) >> (64 - bits)) as u32 | 1 << (bits - 1) | 1);
    candidates.filter(|&odd| is_prime(odd) && seen.insert(odd)).take(count).collect()
}

/// Miller and Rabin's test for an odd number. Jaeschke's three bases make it exact below 2^32.
fn is_prime(odd: u32) -> bool {
    let (modulus, twos) = (Modulus(odd.into()), (odd - 1).trailing_zeros());
    [2, 7, 61].into_iter().all(|base| {
        let first = modulus.pow(base, u64::from(odd >> twos));
        let squares = std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)));
        base == modulus.0 || first == 1 || squares.take(twos as usize).any(|x| x == modulus.0 - 1)
    })
}

/// Below 2^32, so that products of residues fit.
#[derive(Clone, Copy)]
struct Modulus(u64);

impl Modulus {
    fn add(self, a: u64, b: u64) -> u64 {
        if a + b >= self.0 { a + b - self.0 } else { a + b }
    }

    fn sub(self, a: u64, b: u64) -> u64 {
        self.add(a, self.0 - b)
    }

    fn mul(self, a: u64, b: u64) -> u64 {
        a * b % self.0
    }

    fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }

    /// By the extended Euclidean algorithm, for a nonzero residue of a prime.
    fn inverse(self, residue: u64) -> u64 {
        let (mut a, mut b, mut s, mut t) = (self.0 as u32, residue as u32, 0_i64, 1_i64);
        while b != 0 {
            (a, b, s, t) = (b, a % b, t, s - i64::from(a / b) * t);
        }
        s.rem_euclid(self.0 as i64) as u64
    }
}

/// The prime divides a divisor.
pub(crate) struct UnluckyPrime;

pub(crate) struct Residues<'a> {
    pub prime: u32,
    pub seen: &'a mut Statistics,
}

impl Evaluator for Residues<'_> {
    type Value = u64;
    type Stop = UnluckyPrime;

    fn known(&mut self, number: &Real) -> Option<u64> {
        number.cache().residue(self.prime).map(u64::from)
    }

    fn compute(&mut self, number: &Real, operands: &[u64]) -> Result<u64, UnluckyPrime> {
        let modulus = Modulus(self.prime.into());
        let residue = match (number.recipe(), operands) {
            (Recipe::Leaf { value, .. }, _) => {
                let value = value.exact();
                let (mantissa, exponent) = crate::digits::digits(&value);
                let digits = mantissa.unsigned_abs() % modulus.0;
                let base = if exponent < 0 { modulus.0.div_ceil(2) } else { 2 };
                let size = modulus.mul(digits, modulus.pow(base, exponent.unsigned_abs()));
                return Ok(if value.sign() == Sign::Negative {
                    modulus.sub(0, size)
                } else {
                    size
                });
            }
            (Recipe::Neg(_), &[a]) => modulus.sub(0, a),
            (Recipe::Binary(operator, _), &[a, b]) => match operator {
                Operator::Add => modulus.add(a, b),
                Operator::Sub => modulus.sub(a, b),
                Operator::Mul => modulus.mul(a, b),
                Operator::Div if b == 0 => return Err(UnluckyPrime),
                Operator::Div => modulus.mul(a, modulus.inverse(b)),
            },
            _ => unreachable!("only rational numbers have residues"),
        };
        // Subexpressions known to be nonzero are the sample from which failures are estimated.
        if number.interval().excludes_zero() {
            self.seen.sampled_residues += 1;
            self.seen.zero_residues += u64::from(residue == 0);
        }
        Ok(residue)
    }

    fn remember(&mut self, number: &Real, &residue: &u64) {
        number.cache().set_residue(self.prime, residue as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_and_the_table_count_the_same_primes() {
        for bits in 6..=20 {
            let odd = ((1 << (bits - 1)) + 1..1 << bits).step_by(2);
            assert_eq!(Some(odd.filter(|&n| is_prime(n)).count()), prime_count(bits));
        }
        // π(2^32), less the 11 primes below 32.
        assert_eq!(PRIME_COUNTS.iter().sum::<u32>(), 203_280_221 - 11);
    }

    #[test]
    fn drawn_primes_survive_trial_division() {
        for prime in random_primes(1, 32, 50) {
            assert!(prime >= 1 << 31 && (2..1 << 16).all(|divisor| prime % divisor != 0));
        }
    }
}

//! Integers of fixed width with their carries put off.
//!
//! Every product of two digits is one signed multiplication and one 128-bit addition. The
//! expression compiler picks the radix and the lengths so that nothing overflows.

use crate::Sign;

/// The number Σ sums\[k\] · 2^(radix · k).
#[derive(Clone, Copy, Debug)]
pub struct Sums<const N: usize>(pub [i128; N]);

impl<const N: usize> Sums<N> {
    #[inline(always)]
    fn at(&self, position: usize) -> i128 {
        if position < N { self.0[position] } else { 0 }
    }

    /// `a + b`.
    #[inline(always)]
    pub fn plus<const A: usize, const B: usize>(a: Sums<A>, b: Sums<B>) -> Self {
        Self(core::array::from_fn(|position| a.at(position) + b.at(position)))
    }

    /// `a - b`.
    #[inline(always)]
    pub fn minus<const A: usize, const B: usize>(a: Sums<A>, b: Sums<B>) -> Self {
        Self(core::array::from_fn(|position| a.at(position) - b.at(position)))
    }

    /// The product of two numbers given by their [`digits`](Self::digits).
    #[inline]
    pub fn product<const A: usize, const B: usize>(a: [i64; A], b: [i64; B]) -> Self {
        let mut sums = [0; N];
        for i in 0..A {
            for j in 0..B {
                sums[i + j] += i128::from(a[i]) * i128::from(b[j]);
            }
        }
        Self(sums)
    }

    /// The digits, least significant first. Only the top one can be negative.
    #[inline]
    pub fn digits<const D: usize>(self, radix: u32) -> [i64; D] {
        const { assert!(N <= D) };
        let (mut digits, mut total) = ([0; D], self.0[0]);
        for position in 1..D {
            digits[position - 1] = (total & ((1 << radix) - 1)) as i64;
            total = (total >> radix) + self.at(position);
        }
        debug_assert!(i64::try_from(total).is_ok());
        digits[D - 1] = total as i64;
        digits
    }

    /// The sign.
    #[inline(always)]
    pub fn sign(self, radix: u32) -> Sign {
        let (mut below, mut total) = (0, self.0[0]);
        for sum in &self.0[1..] {
            below |= total as u64;
            total = (total >> radix) + sum;
        }
        let low = total as u64 | below << (64 - radix);
        Sign::of_ordering(((total >> 64) as i64 | i64::from(low != 0)).cmp(&0))
    }
}

//! Integers of a fixed number of 64-bit limbs, in two's complement.
//!
//! Each operation gives its result modulo 2^(64 N). The expression compiler picks N so that
//! nothing is lost.

use crate::Sign;
use crate::float::decompose;

/// The limbs, least significant first.
#[derive(Clone, Copy, Debug)]
pub struct Int<const N: usize>(pub(crate) [u64; N]);

impl<const N: usize> From<i64> for Int<N> {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Int([value as u64]).resize()
    }
}

impl<const N: usize> Int<N> {
    /// A finite `value` in units of 2^unit, and whether that is a whole number.
    #[inline(always)]
    pub(crate) fn from_double(value: f64, unit: i32) -> (Self, bool) {
        let (significand, exponent) = decompose(value);
        let shift = exponent - unit;
        let shifted = i128::from(significand) << (shift & 63);
        let parts = Int([shifted as u64, (shifted >> 64) as u64]);
        let mut limbs = [0; N];
        for (index, limb) in limbs.iter_mut().enumerate() {
            let part = index as i32 - (shift >> 6);
            *limb = if part < 0 { 0 } else { parts.limb(part as usize) };
        }
        (Self(limbs), (shift >= 0) | (significand == 0))
    }

    /// All ones when negative, else zero.
    #[inline(always)]
    fn extension(&self) -> u64 {
        (self.0[N - 1] as i64 >> 63) as u64
    }

    #[inline(always)]
    fn limb(&self, index: usize) -> u64 {
        if index < N { self.0[index] } else { self.extension() }
    }

    /// The same number in more limbs, or its remainder in fewer.
    #[inline(always)]
    pub fn resize<const R: usize>(self) -> Int<R> {
        let mut limbs = [0; R];
        for (index, limb) in limbs.iter_mut().enumerate() {
            *limb = self.limb(index);
        }
        Int(limbs)
    }

    /// `a + b`.
    #[inline(always)]
    pub fn plus<const A: usize, const B: usize>(a: Int<A>, b: Int<B>) -> Self {
        let (mut limbs, mut carry) = ([0; N], false);
        for (index, limb) in limbs.iter_mut().enumerate() {
            (*limb, carry) = add_with_carry(a.limb(index), b.limb(index), carry);
        }
        Self(limbs)
    }

    /// `a - b`.
    #[inline(always)]
    pub fn minus<const A: usize, const B: usize>(a: Int<A>, b: Int<B>) -> Self {
        let (mut limbs, mut borrow) = ([0; N], false);
        for (index, limb) in limbs.iter_mut().enumerate() {
            (*limb, borrow) = sub_with_borrow(a.limb(index), b.limb(index), borrow);
        }
        Self(limbs)
    }

    /// `a * b`.
    #[inline]
    pub fn times<const A: usize, const B: usize>(a: Int<A>, b: Int<B>) -> Self {
        const { assert!(N <= A + B) };
        if A == 1 && B == 1 {
            let product = i128::from(a.0[0] as i64) * i128::from(b.0[0] as i64);
            return Int([product as u64, (product >> 64) as u64]).resize();
        }
        let mut limbs = [0; N];
        for i in 0..A.min(N) {
            let mut carry = 0;
            for j in 0..B.min(N - i) {
                let sum = u128::from(a.0[i]) * u128::from(b.0[j])
                    + u128::from(limbs[i + j])
                    + u128::from(carry);
                (limbs[i + j], carry) = (sum as u64, (sum >> 64) as u64);
            }
            if i + B < N {
                limbs[i + B] = carry;
            }
        }
        // Read as unsigned, a negative factor was too large by 2^(64 × its limbs).
        let mut product = Self(limbs);
        product.subtract_masked(A, b, a.extension());
        product.subtract_masked(B, a, b.extension());
        product
    }

    #[inline(always)]
    fn subtract_masked<const A: usize>(&mut self, offset: usize, term: Int<A>, mask: u64) {
        let mut borrow = false;
        for index in offset..N {
            let limb = term.0[index - offset] & mask;
            (self.0[index], borrow) = sub_with_borrow(self.0[index], limb, borrow);
        }
    }

    /// The sign.
    #[inline(always)]
    pub fn sign(self) -> Sign {
        let nonzero = self.0.iter().fold(0, |any, limb| any | limb) != 0;
        Sign::from_i8(self.extension() as i8 | i8::from(nonzero))
    }
}

#[inline(always)]
fn add_with_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    let (sum, first) = a.overflowing_add(b);
    let (sum, second) = sum.overflowing_add(u64::from(carry));
    (sum, first | second)
}

#[inline(always)]
fn sub_with_borrow(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    let (difference, first) = a.overflowing_sub(b);
    let (difference, second) = difference.overflowing_sub(u64::from(borrow));
    (difference, first | second)
}

//! Integers times powers of two: every double is one, and sums and products of them are exact.
//!
//! The exponent counts whole limbs, so a sum shifts no bits. A general library of big integers would
//! be no faster at these sizes, and alone takes longer to compile than all of a light build.

use core::cmp::Ordering;
use core::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use crate::float::decompose;
use crate::sign::Sign;

/// Enough for the products in most predicates.
type Limbs = SmallVec<[u64; 8]>;

/// `± limbs · 2^(64 · place)`, least limb first. Neither end is 0, so a value has one form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dyadic {
    limbs: Limbs,
    place: i64,
    is_negative: bool,
}

impl Dyadic {
    /// `mantissa · 2^exponent`.
    #[inline]
    pub fn new(mantissa: i64, exponent: i64) -> Self {
        let wide = u128::from(mantissa.unsigned_abs()) << (exponent & 63);
        let limbs =
            Limbs::from_buf_and_len([wide as u64, (wide >> 64) as u64, 0, 0, 0, 0, 0, 0], 2);
        Self::trimmed(limbs, exponent >> 6, mantissa < 0)
    }

    /// `± limbs · 2^exponent`, least limb first.
    pub fn from_limbs(limbs: &[u64], exponent: i64, is_negative: bool) -> Self {
        &Self::trimmed(Limbs::from_slice(limbs), 0, is_negative) * &Self::new(1, exponent)
    }

    /// The value of a double that is not NaN. Infinity reads as 2^1024, which is where rounding
    /// places it.
    #[inline]
    pub fn of(value: f64) -> Self {
        let (mantissa, exponent) = decompose(value);
        Self::new(mantissa, exponent.into())
    }

    /// The limbs of the magnitude, of which the last is not 0, and the exponent of the first.
    #[inline]
    pub fn limbs(&self) -> (&[u64], i64) {
        (&self.limbs, 64 * self.place)
    }

    /// The sign.
    #[inline]
    pub fn sign(&self) -> Sign {
        match (self.limbs.is_empty(), self.is_negative) {
            (true, _) => Sign::Zero,
            (_, true) => Sign::Negative,
            _ => Sign::Positive,
        }
    }

    /// The nearest double, ties to even; infinite beyond the largest, and never -0.
    pub fn to_f64(&self) -> f64 {
        let limbs = self.limbs.as_slice();
        let top = 64 * self.top() - i64::from(limbs.last().map_or(0, |last| last.leading_zeros()));
        let Some(last) = limbs.last().filter(|_| top >= -1074) else { return 0.0 };
        let unsigned = if top > 1024 {
            f64::INFINITY
        } else {
            // The first 128 bits, of which the last stands for all that follow.
            let second = limbs.len().checked_sub(2).map_or(0, |k| limbs[k]);
            let leading = (u128::from(*last) << 64 | u128::from(second)) << last.leading_zeros();
            let leading = leading | u128::from(limbs.len() > 2);
            let last_place = (top - 53).max(-1074);
            let kept = (top - last_place) as u32;
            let (digits, rest) = (leading.unbounded_shr(128 - kept) as u64, leading << kept);
            let rounds_up = rest > 1 << 127 || (rest == 1 << 127 && digits & 1 == 1);
            // The leading digit, and any carry out of it, lands in the exponent field.
            f64::from_bits((((last_place + 1074) as u64) << 52) + digits + u64::from(rounds_up))
        };
        if self.is_negative { 0.0 - unsigned } else { unsigned }
    }

    #[inline(always)]
    fn trimmed(mut limbs: Limbs, place: i64, is_negative: bool) -> Self {
        let all = limbs.as_mut_slice();
        let Some(first) = all.iter().position(|&limb| limb != 0) else { return Self::default() };
        let end = all.iter().rposition(|&limb| limb != 0).unwrap_or(first) + 1;
        if first > 0 {
            (first..end).for_each(|k| all[k - first] = all[k]);
        }
        limbs.truncate(end - first);
        Self { limbs, place: place + first as i64, is_negative }
    }

    /// The place above the last limb.
    fn top(&self) -> i64 {
        self.place + self.limbs.len() as i64
    }

    /// The sum with the magnitude of `other`, under the sign given for that.
    #[inline(never)]
    fn sum(&self, other: &Self, other_is_negative: bool) -> Self {
        if other.limbs.is_empty() {
            return self.clone();
        } else if self.limbs.is_empty() {
            return Self { is_negative: other_is_negative, ..other.clone() };
        }
        let by_limbs = || self.limbs.iter().rev().cmp(other.limbs.iter().rev());
        let (large, small, is_negative) = match self.top().cmp(&other.top()).then_with(by_limbs) {
            Ordering::Less => (other, self, other_is_negative),
            _ => (self, other, self.is_negative),
        };
        let place = self.place.min(other.place);
        let mut limbs = zeros((large.top() - place) as usize + 1);
        let all = limbs.as_mut_slice();
        all[(large.place - place) as usize..]
            .iter_mut()
            .zip(&large.limbs)
            .for_each(|(to, from)| *to = *from);
        let factor = if self.is_negative == other_is_negative { 1 } else { -1 };
        let (mut carry, mut terms) = (0_i128, small.limbs.iter());
        for limb in &mut all[(small.place - place) as usize..] {
            carry += i128::from(*limb) + factor * i128::from(terms.next().copied().unwrap_or(0));
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        Self::trimmed(limbs, place, is_negative)
    }
}

#[inline(always)]
fn zeros(len: usize) -> Limbs {
    if len <= 8 { Limbs::from_buf_and_len([0; 8], len) } else { smallvec![0; len] }
}

impl Add for &Dyadic {
    type Output = Dyadic;

    #[inline]
    fn add(self, other: Self) -> Dyadic {
        self.sum(other, other.is_negative)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    #[inline]
    fn sub(self, other: Self) -> Dyadic {
        self.sum(other, !other.is_negative)
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    #[inline(never)]
    fn mul(self, other: Self) -> Dyadic {
        let (a, b) = (self.limbs.as_slice(), other.limbs.as_slice());
        let mut limbs = zeros(a.len() + b.len());
        let all = limbs.as_mut_slice();
        for (row, &factor) in a.iter().enumerate() {
            let mut carry = 0_u128;
            for (limb, &term) in all[row..].iter_mut().zip(b) {
                carry += u128::from(*limb) + u128::from(factor) * u128::from(term);
                (*limb, carry) = (carry as u64, carry >> 64);
            }
            all[row + b.len()] = carry as u64;
        }
        Dyadic::trimmed(limbs, self.place + other.place, self.is_negative != other.is_negative)
    }
}

impl Neg for &Dyadic {
    type Output = Dyadic;

    fn neg(self) -> Dyadic {
        Dyadic { is_negative: self.sign() == Sign::Positive, ..self.clone() }
    }
}

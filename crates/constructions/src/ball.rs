//! Intervals of any precision, as a center and a radius.
//!
//! The true value is within `radius · 2^exponent` of `center · 2^exponent`. Each operation rounds its
//! center to the precision asked for and adds what it lost to the radius.

use dashu_int::ops::{BitTest, EstimatedLog2, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use delone_exact::{Dyadic, Rounding};
use delone_predicates::Sign;

use crate::digits::{digits, dyadic};
use crate::interval::Interval;

/// Digits of the center far below the radius say nothing, and are dropped to keep it one word.
const RADIUS_BITS: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Ball {
    center: IBig,
    radius: UBig,
    exponent: i64,
}

impl Ball {
    pub fn exact(value: &Dyadic) -> Self {
        let (center, exponent) = digits(value);
        Self { center, radius: UBig::ZERO, exponent }
    }

    pub fn spanning([low, high]: &[Dyadic; 2]) -> Self {
        let ((low, low_exponent), (high, high_exponent)) = (digits(low), digits(high));
        let exponent = low_exponent.min(high_exponent);
        let (low, high) = (
            low << (low_exponent - exponent) as usize,
            high << (high_exponent - exponent) as usize,
        );
        Self { center: &high + &low, radius: (high - low).unsigned_abs(), exponent: exponent - 1 }
    }

    pub fn center(&self) -> Self {
        Self { center: self.center.clone(), radius: UBig::ZERO, exponent: self.exponent }
    }

    pub fn ends(&self) -> [Dyadic; 2] {
        [&self.center - &self.radius, &self.center + &self.radius]
            .map(|end| dyadic(&end, self.exponent))
    }

    pub fn interval(&self) -> Interval {
        if self.is_zero() {
            return Interval::point(0.0);
        }
        let [low, high] = self.ends().map(|end| end.nearest());
        Interval::widened(low, high)
    }

    fn magnitude(&self) -> UBig {
        (&self.center).unsigned_abs()
    }

    fn is_zero(&self) -> bool {
        self.center.is_zero() && self.radius.is_zero()
    }

    pub fn excludes_zero(&self) -> bool {
        self.magnitude() > self.radius
    }

    pub fn sign(&self) -> Option<Sign> {
        (self.excludes_zero() || self.is_zero())
            .then(|| Sign::of_ordering(self.center.cmp(&IBig::ZERO)))
    }

    /// Whether the radius is less than `2^-bits` of the center.
    pub fn is_accurate_to(&self, bits: usize) -> bool {
        self.magnitude() > &self.radius << bits
    }

    /// Every value in the ball is less than `2^top` in magnitude.
    pub fn top(&self) -> i64 {
        self.center.bit_len().max(self.radius.bit_len()) as i64 + 1 + self.exponent
    }

    /// Whether the exponent is small enough that the next operation cannot overflow it.
    pub fn is_in_range(&self) -> bool {
        self.exponent.abs() < 1 << 60
    }

    pub fn log2_center(&self) -> f64 {
        f64::from(self.center.log2_est()) + self.exponent as f64
    }

    pub fn log2_radius(&self) -> f64 {
        f64::from(self.radius.log2_est()) + self.exponent as f64
    }

    /// The same ball, or a slightly larger one, in units of `2^exponent`.
    fn rescaled(&self, exponent: i64) -> Self {
        let shift = usize::try_from(exponent.abs_diff(self.exponent)).unwrap_or(usize::MAX);
        if exponent <= self.exponent {
            return Self { center: &self.center << shift, radius: &self.radius << shift, exponent };
        }
        let inexact = |zeros: Option<usize>| u8::from(zeros.is_some_and(|zeros| zeros < shift));
        let lost = inexact(self.center.trailing_zeros()) + inexact(self.radius.trailing_zeros());
        Self { center: &self.center >> shift, radius: (&self.radius >> shift) + lost, exponent }
    }

    fn rounded(self, precision: usize) -> Self {
        let excess = (self.center.bit_len().saturating_sub(precision))
            .max(self.radius.bit_len().saturating_sub(RADIUS_BITS));
        if excess == 0 { self } else { self.rescaled(self.exponent + excess as i64) }
    }

    pub fn neg(&self) -> Self {
        Self { center: -&self.center, radius: self.radius.clone(), exponent: self.exponent }
    }

    pub fn add(&self, other: &Self, precision: usize) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let finest = self.top().max(other.top()) - precision as i64 - 3;
        let exponent = self.exponent.min(other.exponent).max(finest);
        let (a, b) = (self.rescaled(exponent), other.rescaled(exponent));
        Self { center: a.center + b.center, radius: a.radius + b.radius, exponent }
            .rounded(precision)
    }

    pub fn sub(&self, other: &Self, precision: usize) -> Self {
        self.add(&other.neg(), precision)
    }

    pub fn mul(&self, other: &Self, precision: usize) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self { center: IBig::ZERO, radius: UBig::ZERO, exponent: 0 };
        }
        let radius =
            self.magnitude() * &other.radius + (other.magnitude() + &other.radius) * &self.radius;
        let exponent = self.exponent + other.exponent;
        Self { center: &self.center * &other.center, radius, exponent }.rounded(precision)
    }

    /// `None` if the divisor holds zero.
    pub fn div(&self, divisor: &Self, precision: usize) -> Option<Self> {
        if !divisor.excludes_zero() {
            return None;
        }
        if self.is_zero() {
            return Some(self.clone());
        }
        let shift = (precision + divisor.center.bit_len()).saturating_sub(self.center.bit_len());
        let center = (&self.center << shift) / &divisor.center;
        let spread = (&self.radius << shift) + ((&center).unsigned_abs() + 1_u8) * &divisor.radius;
        let radius = spread / (divisor.magnitude() - &divisor.radius) + 2_u8;
        let exponent = self.exponent - divisor.exponent - shift as i64;
        Some(Self { center, radius, exponent }.rounded(precision))
    }

    /// `None` unless the whole ball is positive.
    pub fn sqrt(&self, precision: usize) -> Option<Self> {
        if self.sign() != Some(Sign::Positive) {
            return None;
        }
        let shift = (2 * precision).saturating_sub(self.center.bit_len());
        let exponent = (self.exponent - shift as i64).div_euclid(2);
        let scaled = self.rescaled(2 * exponent);
        let root = scaled.magnitude().sqrt();
        // |√x − √c| = |x − c| / (√x + √c).
        let radius = scaled.radius / &root + 2_u8;
        Some(Self { center: root.into(), radius, exponent }.rounded(precision))
    }
}

#[cfg(test)]
mod tests {
    use delone_workloads::Random;

    use super::*;

    fn holds(ball: &Ball, mut sign_at: impl FnMut(&Dyadic) -> Sign) -> bool {
        let [low, high] = ball.ends().map(|end| sign_at(&end));
        low * high != Sign::Positive
    }

    /// At a few bits of precision, a bound that is short by one unit shows at once.
    #[test]
    fn results_hold_every_combination_of_ends() {
        let mut random = Random::new(3);
        for _ in 0..20_000 {
            let [a, b] = [(); 2].map(|()| Ball {
                center: (random.bits() as i64 >> (24 + random.below(40))).into(),
                radius: (random.bits() >> 24 >> random.below(60)).into(),
                exponent: random.below(80) as i64 - 40,
            });
            let precision = 2 + random.below(40);
            for (x, y) in a.ends().iter().flat_map(|x| b.ends().map(|y| (x, y))) {
                assert!(holds(&a.add(&b, precision), |end| (end - &(x + &y)).sign()));
                assert!(holds(&a.sub(&b, precision), |end| (end - &(x - &y)).sign()));
                assert!(holds(&a.mul(&b, precision), |end| (end - &(x * &y)).sign()));
                if let Some(quotient) = a.div(&b, precision) {
                    assert!(holds(&quotient, |end| (&(end * &y) - x).sign()));
                }
                if let Some(root) = a.sqrt(precision) {
                    assert!(holds(&root, |end| match end.sign() {
                        Sign::Positive => (&(end * end) - x).sign(),
                        _ => Sign::Negative,
                    }));
                }
            }
        }
    }
}

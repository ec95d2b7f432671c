//! Exact binary fractions. Unlike `BigRational`, they spend no time on common divisors.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use delone_predicates::{Arithmetic, Inputs, Polynomial, Sign};
use num_bigint::BigInt;
use num_traits::{Float, Signed, ToPrimitive};

#[derive(Clone, Debug)]
pub struct Dyadic(BigInt, i64);

impl Dyadic {
    pub fn of(value: f64) -> Self {
        assert!(value.is_finite());
        let (significand, exponent, sign) = value.integer_decode();
        Self(BigInt::from(significand) * sign, if value == 0.0 { 0 } else { exponent.into() })
    }

    pub fn value_of<P: Polynomial>(inputs: &Inputs<P>) -> Self {
        P::evaluate(&mut Dyadics, inputs)
    }

    pub fn sign(&self) -> Sign {
        super::sign_of(&self.0)
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs(), self.1)
    }

    pub fn approximate(&self) -> f64 {
        let dropped = self.0.bits().saturating_sub(64);
        super::scaled((&self.0 >> dropped).to_f64().unwrap(), (self.1 + dropped as i64) as i32)
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let least = self.1.min(other.1);
        Self((self.0 << (self.1 - least)) + (other.0 << (other.1 - least)), least)
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Dyadic {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 + other.1)
    }
}

impl<'a> Sum<&'a f64> for Dyadic {
    fn sum<I: Iterator<Item = &'a f64>>(values: I) -> Self {
        values.fold(Self::of(0.0), |sum, &value| sum + Self::of(value))
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some((self.clone() - other.clone()).sign().cmp(&Sign::Zero))
    }
}

struct Dyadics;

impl Arithmetic for Dyadics {
    type Number = Dyadic;

    fn number(&mut self, value: f64) -> Dyadic {
        Dyadic::of(value)
    }

    fn add(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        a.clone() + b.clone()
    }

    fn mul(&mut self, a: &Dyadic, b: &Dyadic) -> Dyadic {
        a.clone() * b.clone()
    }

    fn neg(&mut self, a: &Dyadic) -> Dyadic {
        -a.clone()
    }
}

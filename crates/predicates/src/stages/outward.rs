//! Intervals that step outward after every operation, whether or not it rounded.
//!
//! They enclose those of [`Interval`](crate::Interval), and cost a fraction of them: finding out
//! which way a result was rounded is most of that work. Nothing may overflow.

use crate::float::{EPSILON, power_of_two};
use crate::{Arithmetic, Sign};

/// Adding this share of its magnitude takes a double at least to the next: see Rump, Zimmermann,
/// Boldo and Melquiond, *Computing Predecessor and Successor in Rounding to Nearest*.
const STEP: f64 = EPSILON * (1.0 + 2.0 * EPSILON);

/// Covers underflow. It is this large so that two of them multiply to a normal number, since many
/// processors are slow with others.
const LEAST_STEP: f64 = power_of_two(-400);

/// The negated low end, and the high end. Both are rounded up, as one vector.
#[derive(Clone, Copy)]
pub(super) struct Ends([f64; 2]);

impl Ends {
    #[inline(always)]
    pub(super) fn sign(self) -> Option<Sign> {
        let [below, above] = self.0;
        ((below < 0.0) | (above < 0.0)).then_some(if below < 0.0 {
            Sign::Positive
        } else {
            Sign::Negative
        })
    }

    #[inline(always)]
    fn with(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self([operation(self.0[0], other.0[0]), operation(self.0[1], other.0[1])])
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline(always)]
    fn widened(self) -> Self {
        Self(self.0.map(|end| end + (end.abs() * STEP + LEAST_STEP)))
    }
}

pub(super) struct Outward;

impl Arithmetic for Outward {
    type Number = Ends;

    #[inline(always)]
    fn number(&mut self, value: f64) -> Ends {
        Ends([-value, value])
    }

    #[inline(always)]
    fn add(&mut self, a: &Ends, b: &Ends) -> Ends {
        a.with(*b, |a, b| a + b).widened()
    }

    #[inline(always)]
    fn mul(&mut self, a: &Ends, b: &Ends) -> Ends {
        let (times, larger) = (|a: f64, b: f64| a * b, |a: f64, b: f64| if a > b { a } else { b });
        // Each end of `b` scales both of `a`, and turns them round if it is negative.
        let scaled = |factor: f64| {
            let products = a.with(Ends([factor; 2]), times);
            products.with(Ends(products.negated().0.map(|end| -end)), larger)
        };
        scaled(-b.0[0]).with(scaled(b.0[1]), larger).widened()
    }

    #[inline(always)]
    fn neg(&mut self, a: &Ends) -> Ends {
        a.negated()
    }

    #[inline(always)]
    fn difference(&mut self, a: f64, b: f64) -> Ends {
        self.number(a - b).widened()
    }
}

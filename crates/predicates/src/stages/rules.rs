//! Bartels' semi-static filter, with error rules that the caller supplies.
//!
//! The bound is derived as the polynomial is evaluated. Coefficients that depend on the expression
//! alone are folded by the optimizer, so they cost nothing at run time.

use super::{Stage, certify};
use crate::float::EPSILON;
use crate::polynomial::{Array, Leaf};
use crate::{Arithmetic, Inputs, Polynomial, Sign};

/// Says that a computed value is within `coefficient * magnitude` of the true one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorBound {
    /// The error, as a share of the magnitude.
    pub coefficient: f64,
    /// A bound on the size of the computed value. One that is smaller is raised to it.
    pub magnitude: f64,
}

/// A part of the polynomial that has been computed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Operand {
    /// Its value in doubles.
    pub value: f64,
    /// How far off that can be.
    pub bound: ErrorBound,
    /// Its position among the inputs, if it is one.
    pub input: Option<usize>,
}

/// What a rule is asked about. A negation is exact, and is not asked about.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Operation {
    /// The input at this position.
    Input(usize),
    /// A constant.
    Constant,
    /// The sum of two.
    Sum(Operand, Operand),
    /// The first less the second.
    Difference(Operand, Operand),
    /// The product of two.
    Product(Operand, Operand),
}

/// [`SemiStatic`](super::SemiStatic), with a function of yours that is asked first for the bound
/// of each [`Operation`], given its value in doubles. Where that returns `None`, Bartels' rules apply.
///
/// An answer is the sign for all true values within your bounds. With a bound that is negative or
/// NaN, the stage passes.
#[derive(Clone, Copy, Debug)]
pub struct Rules<R>(pub R);

impl<P: Polynomial, R: Fn(Operation, f64) -> Option<ErrorBound>> Stage<P> for Rules<R> {
    const NAME: &'static str = "rules";
    const ALLOWS_FOR_ROUNDING: bool = true;

    #[inline(always)]
    fn sign(&self, inputs: &Inputs<P>) -> Option<Sign> {
        let mut derivation = Derivation(&self.0);
        let input = |derivation: &Derivation<R>, at: usize| {
            let (value, (coefficient, floor)) = (inputs.as_ref()[at], P::ROUNDING[at]);
            let given = ErrorBound { coefficient, magnitude: value.abs() + floor };
            derivation.step(Operation::Input(at), value, given)
        };
        let leaves = Array::from_fn(|index| match P::LEAVES[index] {
            Leaf::Input(a) => input(&derivation, a),
            Leaf::Sum(a, b) => derivation.add(&input(&derivation, a), &input(&derivation, b)),
            Leaf::Difference(a, b) => {
                derivation.sub(&input(&derivation, a), &input(&derivation, b))
            }
        });
        let Derived { operand, of_sign } = P::combine(&mut derivation, leaves);
        certify((operand.value, raised(of_sign) * operand.bound.magnitude + f64::MIN_POSITIVE))
    }
}

#[derive(Clone, Copy)]
struct Derived {
    operand: Operand,
    /// The coefficient without a last rounding that cannot change the sign.
    of_sign: f64,
}

struct Derivation<'a, R>(&'a R);

/// Allows for the rounding of a magnitude, and for those in the coefficients themselves.
#[inline(always)]
fn raised(coefficient: f64) -> f64 {
    coefficient * (1.0 + 16.0 * EPSILON)
}

impl<R: Fn(Operation, f64) -> Option<ErrorBound>> Derivation<'_, R> {
    #[inline(always)]
    fn step(&self, operation: Operation, value: f64, otherwise: ErrorBound) -> Derived {
        let supplied = (self.0)(operation, value).map(|ErrorBound { coefficient, magnitude }| {
            let is_valid = (coefficient >= 0.0) & (magnitude >= 0.0) & !value.is_nan();
            let magnitude = if is_valid { magnitude.max(value.abs()) } else { f64::NAN };
            ErrorBound { coefficient, magnitude }
        });
        let bound = supplied.unwrap_or(otherwise);
        let of_sign = match (operation, supplied) {
            (Operation::Sum(a, b) | Operation::Difference(a, b), None) => larger(a, b),
            _ => bound.coefficient,
        };
        let input = if let Operation::Input(at) = operation { Some(at) } else { None };
        Derived { operand: Operand { value, bound, input }, of_sign }
    }
}

#[inline(always)]
fn larger(a: Operand, b: Operand) -> f64 {
    a.bound.coefficient.max(b.bound.coefficient)
}

/// Rules R3 and R6.
#[inline(always)]
fn of_sum(a: Operand, b: Operand, value: f64) -> ErrorBound {
    let both = a.bound.magnitude + b.bound.magnitude;
    // The product with zero keeps a NaN, which marks a bound that is not valid.
    let magnitude = if larger(a, b) == 0.0 { value.abs() + 0.0 * both } else { both };
    ErrorBound { coefficient: raised(larger(a, b) + EPSILON), magnitude }
}

impl<R: Fn(Operation, f64) -> Option<ErrorBound>> Arithmetic for Derivation<'_, R> {
    type Number = Derived;

    #[inline(always)]
    fn number(&mut self, value: f64) -> Derived {
        let exact = ErrorBound { coefficient: 0.0, magnitude: value.abs() };
        self.step(Operation::Constant, value, exact)
    }

    #[inline(always)]
    fn add(&mut self, a: &Derived, b: &Derived) -> Derived {
        let (a, b, value) = (a.operand, b.operand, a.operand.value + b.operand.value);
        self.step(Operation::Sum(a, b), value, of_sum(a, b, value))
    }

    #[inline(always)]
    fn sub(&mut self, a: &Derived, b: &Derived) -> Derived {
        let (a, b, value) = (a.operand, b.operand, a.operand.value - b.operand.value);
        self.step(Operation::Difference(a, b), value, of_sum(a, b, value))
    }

    /// Rule R7, protected against underflow. It gives R4, and R5 but for a term in ε².
    #[inline(always)]
    fn mul(&mut self, a: &Derived, b: &Derived) -> Derived {
        let (a, b) = (a.operand, b.operand);
        let (first, second) = (a.bound.coefficient, b.bound.coefficient);
        let bound = ErrorBound {
            coefficient: raised(first + second + first * second + EPSILON),
            magnitude: a.bound.magnitude * b.bound.magnitude + f64::MIN_POSITIVE,
        };
        self.step(Operation::Product(a, b), a.value * b.value, bound)
    }

    #[inline(always)]
    fn neg(&mut self, a: &Derived) -> Derived {
        Derived { operand: Operand { value: -a.operand.value, input: None, ..a.operand }, ..*a }
    }
}

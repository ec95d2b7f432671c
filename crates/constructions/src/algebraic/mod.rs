//! Square roots and roots of polynomials, and the two ways to find that such a number is zero.
//!
//! Every root in a number's history is a simple root of its polynomial: a radicand is positive, and
//! repeated factors are divided out first.

mod descartes;
mod perturbation;
mod ring;
mod terms;
mod tower;

use std::collections::HashSet;

use delone_control::default_float_mode;
use delone_predicates::Sign;

use crate::inquiry::{FIRST_PRECISION, Inquiry};
use crate::real::Recipe;
use crate::{Context, Error, Real};

impl Context {
    /// The square root.
    ///
    /// # Errors
    ///
    /// [`Error::NegativeSquareRoot`].
    pub fn sqrt(&self, number: &Real) -> Result<Real, Error> {
        default_float_mode!(self.sqrt(number));
        match self.sign(number)? {
            Sign::Negative => Err(Error::NegativeSquareRoot),
            Sign::Zero => Ok(Real::from(0)),
            Sign::Positive => Ok(Real::new(number.interval().sqrt(), Recipe::Sqrt(number.clone()))),
        }
    }

    /// The distinct real roots of a polynomial, in increasing order. The constant term comes first.
    ///
    /// ```
    /// use delone_constructions::{Context, Real};
    ///
    /// let context = Context::exact();
    /// let roots = context.roots(&[-1, -1, 1].map(Real::from))?; // x² − x − 1
    /// let golden = (Real::from(1) + context.sqrt(&Real::from(5))?) / Real::from(2);
    /// assert!(context.compare(&roots[1], &golden)?.is_eq());
    /// # Ok::<(), delone_constructions::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ZeroPolynomial`].
    pub fn roots(&self, coefficients: &[Real]) -> Result<Vec<Real>, Error> {
        default_float_mode!(self.roots(coefficients));
        let mut inquiry = Inquiry::untimed(self);
        coefficients.iter().try_for_each(|coefficient| inquiry.define(coefficient))?;
        let simple = inquiry.square_free(coefficients.to_vec())?;
        match &simple[..] {
            [_] => Ok(Vec::new()),
            [constant, slope] => Ok(vec![-constant / slope]),
            _ => inquiry.doubling(FIRST_PRECISION, |inquiry, precision| {
                let balls = simple.iter().map(|coefficient| inquiry.ball(coefficient, precision));
                let balls = balls.collect::<Result<Option<Vec<_>>, _>>()?;
                Ok(balls.and_then(|balls| descartes::roots(&simple, &balls, precision)))
            }),
        }
    }
}

impl Real {
    /// How many square roots and roots of polynomials are in the number's history. The cost of
    /// [`Detector::QuotientRing`](crate::Detector) is exponential in it.
    pub fn algebraic_arguments(&self) -> usize {
        let (mut pending, mut seen, mut count) = (vec![self], HashSet::new(), 0);
        while let Some(number) = pending.pop() {
            if number.is_algebraic() && seen.insert(number.identity()) {
                count += usize::from(number.recipe().takes_a_root());
                pending.extend(number.recipe().operands());
            }
        }
        count
    }
}

impl Inquiry<'_> {
    /// The polynomial with the same roots, each once, and a nonzero leading coefficient.
    fn square_free(&mut self, polynomial: Vec<Real>) -> Result<Vec<Real>, Error> {
        let polynomial = self.trimmed(polynomial)?;
        if polynomial.is_empty() {
            return Err(Error::ZeroPolynomial);
        }
        let derivative = polynomial.iter().zip(0_i64..).skip(1).map(|(c, n)| c * Real::from(n));
        let (mut common, mut next) = (polynomial.clone(), derivative.collect::<Vec<_>>());
        while !next.is_empty() {
            let (_, remainder) = divide(common, &next);
            (common, next) = (next, self.trimmed(remainder)?);
        }
        Ok(if common.len() == 1 { polynomial } else { divide(polynomial, &common).0 })
    }

    fn trimmed(&mut self, mut polynomial: Vec<Real>) -> Result<Vec<Real>, Error> {
        while let Some(leading) = polynomial.last()
            && self.is_zero(leading)?
        {
            polynomial.pop();
        }
        Ok(polynomial)
    }
}

/// The quotient and the remainder, for a divisor whose leading coefficient is not zero.
fn divide(mut rest: Vec<Real>, divisor: &[Real]) -> (Vec<Real>, Vec<Real>) {
    let (leading, lower) = divisor.split_last().expect("the divisor is not zero");
    let mut quotient = Vec::new();
    while rest.len() > lower.len()
        && let Some(top) = rest.pop()
    {
        let factor = top / leading;
        for (term, coefficient) in rest.iter_mut().rev().zip(lower.iter().rev()) {
            *term = &*term - &factor * coefficient;
        }
        quotient.push(factor);
    }
    quotient.reverse();
    (quotient, rest)
}

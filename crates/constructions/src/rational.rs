//! Rational numbers exactly, in lowest terms: the certain mode, and the baseline.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

use crate::real::{Operator, Recipe};
use crate::walk::Evaluator;
use crate::{Error, Real, Statistics};

pub(crate) struct Fractions<'a> {
    pub bit_limit: usize,
    pub seen: &'a mut Statistics,
}

impl Evaluator for Fractions<'_> {
    type Value = Arc<RBig>;
    type Stop = Error;

    fn known(&mut self, number: &Real) -> Option<Arc<RBig>> {
        number.cache().exact()
    }

    fn compute(&mut self, number: &Real, operands: &[Arc<RBig>]) -> Result<Arc<RBig>, Error> {
        let value = match (number.recipe(), operands) {
            (Recipe::Leaf { value, .. }, _) => {
                let (mantissa, exponent) = crate::digits::digits(&value.exact());
                let [up, down] = [exponent, -exponent].map(|x| x.max(0) as usize);
                RBig::from_parts(mantissa << up, UBig::ONE << down)
            }
            (Recipe::Neg(_), [a]) => -&**a,
            (Recipe::Binary(operator, _), [a, b]) => match operator {
                Operator::Add => &**a + &**b,
                Operator::Sub => &**a - &**b,
                Operator::Mul => &**a * &**b,
                Operator::Div if b.is_zero() => return Err(Error::DivisionByZero),
                Operator::Div => &**a / &**b,
            },
            _ => unreachable!("only rational numbers are fractions"),
        };
        let bits = value.numerator().bit_len();
        self.seen.max_bits = self.seen.max_bits.max(bits as u64);
        if bits.max(value.denominator().bit_len()) > self.bit_limit {
            return Err(Error::TooManyBits);
        }
        Ok(Arc::new(value))
    }

    fn remember(&mut self, number: &Real, value: &Arc<RBig>) {
        number.cache().set_exact(value);
    }
}

//! Enclosures of a number at a given precision. They shrink to it as the precision grows.

use crate::Real;
use crate::ball::Ball;
use crate::real::{Operator, Recipe};
use crate::walk::Evaluator;

pub(crate) enum NoBall {
    /// A divisor, a radicand or a slope cannot be told from zero at this precision.
    Coarse,
    /// An exponent is about to overflow.
    OutOfRange,
}

pub(crate) struct Balls {
    pub precision: usize,
}

impl Evaluator for Balls {
    type Value = Ball;
    type Stop = NoBall;

    fn known(&mut self, number: &Real) -> Option<Ball> {
        match number.recipe() {
            Recipe::Leaf { value, .. } => Some(Ball::exact(&value.exact())),
            _ => number.cache().ball(self.precision),
        }
    }

    fn compute(&mut self, number: &Real, operands: &[Ball]) -> Result<Ball, NoBall> {
        let precision = self.precision;
        let ball = match number.recipe() {
            Recipe::Leaf { value, .. } => Some(Ball::exact(&value.exact())),
            Recipe::Neg(_) => Some(operands[0].neg()),
            Recipe::Binary(Operator::Add, _) => Some(operands[0].add(&operands[1], precision)),
            Recipe::Binary(Operator::Sub, _) => Some(operands[0].sub(&operands[1], precision)),
            Recipe::Binary(Operator::Mul, _) => Some(operands[0].mul(&operands[1], precision)),
            Recipe::Binary(Operator::Div, _) => operands[0].div(&operands[1], precision),
            Recipe::Sqrt(_) => operands[0].sqrt(precision),
            Recipe::Root(root) => root.refine(operands, precision),
        };
        let ball = ball.ok_or(NoBall::Coarse)?;
        if ball.is_in_range() { Ok(ball) } else { Err(NoBall::OutOfRange) }
    }

    fn remember(&mut self, number: &Real, ball: &Ball) {
        number.cache().set_ball(self.precision, ball);
    }
}

//! How small a number can be without being zero, going by the sizes of its terms.
//!
//! An enclosure is only as fine as its largest term allows. If large terms cancel, a small one beside them
//! is lost in their rounding, and looks like an identity. So the perturbation detector calls a number zero
//! only at a precision that shows its least term, and the powers of that term that cancellation can leave.
//!
//! All sizes here are logarithms to base 2. That of an exact zero is infinite, which no minimum picks.

use dashu_int::ops::{BitTest, UnsignedAbs};
use delone_predicates::Sign;
use rustc_hash::FxHashMap;

use crate::Real;
use crate::ball::Ball;
use crate::precision::{Balls, NoBall};
use crate::real::{Operator, Recipe};
use crate::walk::Evaluator;

/// The highest power of a small term that is sure to show: (x + √2)^8 keeps its 16 for any x.
const ORDER: f64 = 8.0;

#[derive(Clone)]
pub(super) struct Terms {
    pub ball: Ball,
    /// The least that any one term adds to the number, to first order.
    least: f64,
    /// The widest gap between the sizes of two numbers that were added.
    gap: f64,
}

impl Terms {
    /// Whether the enclosure is finer by `spare` bits than all that the terms can leave.
    pub fn are_resolved(&self, spare: f64) -> bool {
        self.ball.log2_radius() + spare <= self.least - (ORDER - 1.0) * self.gap
    }

    /// A number that cannot be told from zero may yet be its least term.
    fn size(&self) -> f64 {
        if self.ball.excludes_zero() { self.ball.log2_center() } else { self.least }
    }
}

/// Encloses a number, and sizes up its terms on the way.
pub(super) struct Gauge {
    precision: usize,
    /// The size of a perturbation.
    delta: f64,
    found: FxHashMap<usize, Terms>,
}

impl Gauge {
    pub fn new(precision: usize, delta: f64) -> Self {
        Self { precision, delta: delta.log2(), found: FxHashMap::default() }
    }
}

impl Evaluator for Gauge {
    type Value = Terms;
    type Stop = NoBall;

    fn known(&mut self, number: &Real) -> Option<Terms> {
        self.found.get(&number.identity()).cloned()
    }

    fn compute(&mut self, number: &Real, operands: &[Terms]) -> Result<Terms, NoBall> {
        let mut balls = Balls { precision: self.precision };
        let ball = match (balls.known(number), operands) {
            (Some(ball), _) => ball,
            (None, [a, b]) => balls.compute(number, &[a.ball.clone(), b.ball.clone()])?,
            _ => {
                balls.compute(number, &Vec::from_iter(operands.iter().map(|it| it.ball.clone())))?
            }
        };
        if ball.sign() == Some(Sign::Zero) {
            return Ok(Terms { ball, least: f64::INFINITY, gap: 0.0 });
        }
        let size = ball.excludes_zero().then(|| ball.log2_center());
        let (least, gap) = match (number.recipe(), operands) {
            // What lies beyond a double's digits is a term of its own: a perturbation, past or to come.
            (Recipe::Leaf { value, is_input }, _) => {
                let digits = crate::digits::digits(&value.exact()).0.unsigned_abs().bit_len();
                let to_delta = if *is_input { ball.log2_center() - self.delta } else { 0.0 };
                let gap = (to_delta.max(digits as f64) - 53.0).max(0.0);
                (ball.log2_center() - gap, gap)
            }
            (Recipe::Neg(_), [a]) => (a.least, 0.0),
            (Recipe::Binary(Operator::Add | Operator::Sub, _), [a, b]) => {
                (a.least.min(b.least), range([a.size(), b.size()].into_iter()).1)
            }
            (Recipe::Binary(Operator::Mul, _), [a, b]) => (product(a, b), 0.0),
            (Recipe::Binary(Operator::Div, _), [a, b]) => (product(a, b) - 2.0 * b.size(), 0.0),
            (Recipe::Sqrt(_), [a]) => (a.least - a.size() / 2.0, 0.0),
            (Recipe::Root(_), coefficients) => root(coefficients, size),
            _ => unreachable!("each recipe has its number of operands"),
        };
        let gap = operands.iter().fold(gap, |gap, operand| gap.max(operand.gap));
        Ok(Terms { ball, least: size.map_or(least, |size| least.min(size)), gap })
    }

    fn remember(&mut self, number: &Real, terms: &Terms) {
        if !number.recipe().operands().is_empty() {
            number.cache().set_ball(self.precision, &terms.ball);
        }
        self.found.insert(number.identity(), terms.clone());
    }
}

fn product(a: &Terms, b: &Terms) -> f64 {
    (a.least + b.size()).min(b.least + a.size())
}

/// A root moves by about the share of the polynomial's largest term that a change is.
fn root(coefficients: &[Terms], size: Option<f64>) -> (f64, f64) {
    let Some(size) = size else { return (coefficients[0].least - coefficients[1].size(), 0.0) };
    let terms = || coefficients.iter().zip((0..).map(|power| f64::from(power) * size));
    let (largest, gap) = range(terms().map(|(it, power)| it.size() + power));
    let least = terms().map(|(it, power)| it.least + power).fold(f64::INFINITY, f64::min);
    (size + least - largest, gap)
}

/// The greatest of some sizes, and how far below it the least is. Zeros do not count.
fn range(sizes: impl Iterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), size: f64| (low.min(size), high.max(size));
    let (low, high) =
        sizes.filter(|size| size.is_finite()).fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    (high, (high - low).max(0.0))
}

//! Deciding algebraic identities by perturbation (Milenkovic and Sacks, section 4).
//!
//! An identity stays zero when its inputs move, and almost nothing else stays small. A first
//! perturbation, for good, removes the zeros that are not identities; a second, provisional one
//! tells the two apart.

use std::sync::atomic::Ordering::Relaxed;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use delone_control::default_float_mode;
use delone_exact::Dyadic;
use delone_predicates::Sign;
use rustc_hash::FxHashMap;

use super::terms::Gauge;
use crate::ball::Ball;
use crate::cache::lock;
use crate::inquiry::Inquiry;
use crate::precision::{Balls, NoBall};
use crate::real::Recipe;
use crate::seed::draw;
use crate::walk::Evaluator;
use crate::{Context, Error, Real};

/// The paper's b: the length of a perturbation, before any restart.
const PERTURBATION_BITS: usize = 26;
const MAX_RESTARTS: u32 = 5;

impl Context {
    /// An [input](Real::input) moved at random by at most [δ](crate::Options::delta). Each call
    /// draws afresh, so a run repeats if its calls come in the same order.
    ///
    /// # Errors
    ///
    /// [`Error::NonFinite`].
    pub fn perturb(&self, value: f64) -> Result<Real, Error> {
        default_float_mode!(self.perturb(value));
        if !value.is_finite() {
            return Err(Error::NonFinite);
        }
        let direction = self.direction(draw(1, self.perturbed.fetch_add(1, Relaxed)));
        Ok(Real::leaf(&Dyadic::of(value) + &(&Dyadic::of(self.options.delta) * &direction), true))
    }

    /// Runs a computation that makes its inputs with [`perturb`](Self::perturb), and runs it again,
    /// up to five times, while it fails with [`Error::SpecialPosition`]. Every second restart doubles
    /// the length of the perturbations and the precision allowed.
    pub fn retrying<T>(
        &mut self,
        mut computation: impl FnMut(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.doublings = 0;
        for restart in 1..=MAX_RESTARTS {
            match computation(self) {
                Err(Error::SpecialPosition) => lock(&self.statistics).perturbation_restarts += 1,
                result => return result,
            }
            self.doublings = restart / 2;
        }
        computation(self)
    }

    /// Uniform in (-1, 1), and never zero.
    fn direction(&self, key: u64) -> Dyadic {
        let stream = draw(self.options.seed, key);
        let odd = (0..1 << self.doublings).fold(IBig::ZERO, |digits, index| {
            (digits << PERTURBATION_BITS) + (draw(stream, index) >> (64 - PERTURBATION_BITS))
        }) * 2_u8
            + 1_u8;
        let bits = PERTURBATION_BITS << self.doublings;
        crate::digits::dyadic(&(odd - (IBig::ONE << bits)), -(bits as i64))
    }
}

impl Inquiry<'_> {
    pub(crate) fn sign_by_perturbation(&mut self, number: &Real) -> Result<Sign, Error> {
        let options = &self.context.options;
        // The paper's h, unless it is too low to enclose the number at all, or to show all its terms.
        let (precision, here, moved) =
            self.doubling(options.identity_bits, |this, precision| {
                let Some(here) = this.resolved(number, precision)? else { return Ok(None) };
                Ok(this.moved(number, precision)?.map(|moved| (precision, here, moved)))
            })?;
        let mut sign = here.sign();
        if sign.is_none() && !moved.excludes_zero() {
            return Ok(Sign::Zero);
        }
        // The paper's m is twice its h.
        for doublings in 0..=self.context.doublings {
            if sign.is_none() {
                sign =
                    self.ball(number, precision << (doublings + 1))?.and_then(|ball| ball.sign());
            }
        }
        let sign = sign.ok_or(Error::SpecialPosition)?;
        if sign != Sign::Zero {
            let change = moved.sub(&here, precision);
            let ratio = (change.log2_center() - change.log2_radius() - 1.0).exp2();
            self.seen.note_ratio(if ratio.is_nan() { 0.0 } else { ratio });
        }
        Ok(sign)
    }

    /// An enclosure that has a sign, or else shows the least term with half of h to spare.
    fn resolved(&mut self, number: &Real, precision: usize) -> Result<Option<Ball>, Error> {
        let options = &self.context.options;
        let spare = options.identity_bits as f64 / 2.0;
        let terms = self.enclose(&mut Gauge::new(precision, options.delta), number, precision)?;
        Ok(terms.filter(|it| it.ball.sign().is_some() || it.are_resolved(spare)).map(|it| it.ball))
    }

    /// The number after a second perturbation, short enough to keep each root in its bracket.
    fn moved(&mut self, number: &Real, precision: usize) -> Result<Option<Ball>, Error> {
        let mut reach = Dyadic::of(self.context.options.delta);
        // Past half of the precision, a move would begin to drown in rounding.
        for _ in 0..precision / 7 {
            let (context, balls) = (self.context, FxHashMap::default());
            let mut moved = Moved { context, reach: &reach, precision, balls, inputs: 0 };
            if let Some(ball) = self.enclose(&mut moved, number, precision)? {
                self.seen.max_inputs = self.seen.max_inputs.max(moved.inputs);
                return Ok(Some(ball));
            }
            reach = &reach * &Dyadic::new(205, -11); // a tenth, nearly
        }
        Ok(None)
    }
}

/// Enclosures with every input moved. They say nothing of the true numbers, so none is cached there.
struct Moved<'a> {
    context: &'a Context,
    reach: &'a Dyadic,
    precision: usize,
    balls: FxHashMap<usize, Ball>,
    inputs: u64,
}

impl Evaluator for Moved<'_> {
    type Value = Ball;
    type Stop = NoBall;

    fn known(&mut self, number: &Real) -> Option<Ball> {
        self.balls.get(&number.identity()).cloned()
    }

    fn compute(&mut self, number: &Real, operands: &[Ball]) -> Result<Ball, NoBall> {
        match number.recipe() {
            Recipe::Leaf { value, is_input: true } => {
                self.inputs += 1;
                let value = &value.exact();
                // Keyed by value, since addresses differ between runs. Equal inputs move as one.
                let (mantissa, exponent) = crate::digits::digits(value);
                let digits = mantissa.unsigned_abs() % u64::MAX;
                let key = draw(digits, (3 * exponent + value.sign() as i64) as u64);
                Ok(Ball::exact(&(value + &(self.reach * &self.context.direction(key)))))
            }
            Recipe::Root(root) if !root.is_bracketed(operands, self.precision) => {
                Err(NoBall::Coarse)
            }
            _ => Balls { precision: self.precision }.compute(number, operands),
        }
    }

    fn remember(&mut self, number: &Real, ball: &Ball) {
        self.balls.insert(number.identity(), ball.clone());
    }
}

//! One question that double intervals could not answer, from start to finish.
//!
//! First every divisor is proved nonzero, from the leaves up. Then a detector says whether the number
//! is zero. If it is not, intervals of doubling precision must find its sign.

use std::time::{Duration, Instant};

use delone_exact::{Dyadic, Rounding};
use delone_predicates::Sign;

use crate::ball::Ball;
use crate::cache::lock;
use crate::interval::Interval;
use crate::modular::{Residues, UnluckyPrime};
use crate::precision::{Balls, NoBall};
use crate::rational::Fractions;
use crate::real::{Operator, Recipe};
use crate::walk::Evaluator;
use crate::{Context, Detector, Error, Real, Statistics};

/// Two machine words, less room for carries.
pub(crate) const FIRST_PRECISION: usize = 120;

/// Counts gather here, and reach the context under one lock when the inquiry ends.
pub(crate) struct Inquiry<'c> {
    pub context: &'c Context,
    pub seen: Statistics,
    timed: bool,
}

impl Drop for Inquiry<'_> {
    fn drop(&mut self) {
        lock(&self.context.statistics).absorb(&self.seen);
    }
}

impl<'c> Inquiry<'c> {
    pub fn untimed(context: &'c Context) -> Self {
        Self { context, seen: Statistics::default(), timed: false }
    }

    pub fn timed(context: &'c Context) -> Self {
        Self { context, seen: Statistics::default(), timed: true }
    }

    /// Runs `work`, and charges its time to `account`.
    pub fn clocked<T>(
        &mut self,
        account: fn(&mut Statistics) -> &mut Duration,
        work: impl FnOnce(&mut Statistics) -> T,
    ) -> T {
        let start = self.timed.then(Instant::now);
        let result = work(&mut self.seen);
        if let Some(start) = start {
            *account(&mut self.seen) += start.elapsed();
        }
        result
    }

    /// The sign of a predicate that the filter left open.
    pub fn ambiguous(&mut self, number: &Real) -> Result<Sign, Error> {
        self.seen.ambiguous += 1;
        self.seen.algebraic += u64::from(number.is_algebraic());
        self.define(number)?;
        let sign = self.sign(number)?;
        if sign == Sign::Zero {
            self.seen.degenerate += 1;
            self.seen.algebraic_degenerate += u64::from(number.is_algebraic());
        }
        Ok(sign)
    }

    /// Proves that nothing under `number` divides by zero. The methods below assume it.
    pub fn define(&mut self, number: &Real) -> Result<(), Error> {
        Divisors(self).evaluate(number)
    }

    pub fn sign(&mut self, number: &Real) -> Result<Sign, Error> {
        if let Some(sign) = number.interval().sign() {
            return Ok(sign);
        }
        let options = &self.context.options;
        match (number.is_algebraic(), options.detector) {
            (true, Detector::Perturbation) => self.sign_by_perturbation(number),
            (false, _) if !options.modular => self.exact_sign(number),
            _ if self.is_zero(number)? => Ok(Sign::Zero),
            _ => self.doubling(FIRST_PRECISION, |this, precision| {
                Ok(this.ball(number, precision)?.and_then(|ball| ball.sign()))
            }),
        }
    }

    pub fn is_zero(&mut self, number: &Real) -> Result<bool, Error> {
        if let Some(sign) = number.interval().sign() {
            return Ok(sign == Sign::Zero);
        }
        if !number.is_algebraic() {
            return self.rational_is_zero(number);
        }
        if self.context.options.detector == Detector::Perturbation {
            return Ok(self.sign_by_perturbation(number)? == Sign::Zero);
        }
        // A ring costs far more than one look at higher precision.
        match self.ball(number, FIRST_PRECISION)?.and_then(|ball| ball.sign()) {
            Some(sign) => Ok(sign == Sign::Zero),
            None => self.vanishes_in_ring(number),
        }
    }

    fn rational_is_zero(&mut self, number: &Real) -> Result<bool, Error> {
        let mut wanted = self.context.options.primes;
        for &prime in &self.context.primes {
            let residue = |seen: &mut Statistics| Residues { prime, seen }.evaluate(number);
            match self.clocked(|seen| &mut seen.modular_time, residue) {
                Ok(0) if wanted == 1 => return Ok(true),
                Ok(0) => wanted -= 1,
                Ok(_) => return Ok(false),
                Err(UnluckyPrime) => self.seen.replaced_primes += 1,
            }
        }
        // The exact mode has no primes, and short ones can all be unlucky.
        Ok(self.exact_sign(number)? == Sign::Zero)
    }

    fn exact_sign(&mut self, number: &Real) -> Result<Sign, Error> {
        let bit_limit = self.context.options.bit_limit;
        let fraction = |seen: &mut Statistics| Fractions { bit_limit, seen }.evaluate(number);
        let exact = self.clocked(|seen| &mut seen.exact_time, fraction)?;
        Ok(Sign::of_ordering(exact.numerator().cmp(&dashu_int::IBig::ZERO)))
    }

    /// `None` if `precision` is too low to give any enclosure.
    pub fn ball(&mut self, number: &Real, precision: usize) -> Result<Option<Ball>, Error> {
        self.enclose(&mut Balls { precision }, number, precision)
    }

    pub fn enclose<T>(
        &mut self,
        evaluator: &mut impl Evaluator<Value = T, Stop = NoBall>,
        number: &Real,
        precision: usize,
    ) -> Result<Option<T>, Error> {
        self.seen.max_precision = self.seen.max_precision.max(precision as u64);
        match self.clocked(|seen| &mut seen.precision_time, |_| evaluator.evaluate(number)) {
            Ok(ball) => Ok(Some(ball)),
            Err(NoBall::Coarse) => Ok(None),
            Err(NoBall::OutOfRange) => Err(Error::TooManyBits),
        }
    }

    /// Doubles the precision until `attempt` has an answer.
    pub fn doubling<T>(
        &mut self,
        mut precision: usize,
        mut attempt: impl FnMut(&mut Self, usize) -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        while precision <= self.context.options.bit_limit {
            if let Some(answer) = attempt(self, precision)? {
                return Ok(answer);
            }
            precision *= 2;
        }
        Err(Error::TooManyBits)
    }

    /// The nearest double, which may be infinite.
    pub fn round(&mut self, number: &Real) -> Result<f64, Error> {
        self.define(number)?;
        // Near zero a ball narrows to one double after a thousand bits or so, with no zero test.
        let [low, high] = self.doubling(FIRST_PRECISION, |this, precision| {
            let ends = this.ball(number, precision)?.map(|x| x.ends().map(|end| end.nearest()));
            Ok(ends.filter(|[low, high]| low.next_up() >= *high))
        })?;
        if low == high {
            return Ok(low);
        }
        let tie = &(&Dyadic::of(low) + &Dyadic::of(high)) * &Dyadic::new(1, -1);
        Ok(match self.sign(&(number - Real::leaf(tie.clone(), false)))? {
            Sign::Negative => low,
            Sign::Zero => tie.nearest(),
            Sign::Positive => high,
        })
    }

    /// A tight double interval, if moderate precision gives one: a number's own widens with every
    /// round of construction.
    pub fn tighten(&mut self, number: &Real) -> Result<Interval, Error> {
        self.define(number)?;
        let mut interval = number.interval();
        for precision in (0..4).map(|step| FIRST_PRECISION << step) {
            if interval.is_tight() {
                break;
            }
            interval = self.ball(number, precision)?.map_or(interval, |ball| ball.interval());
        }
        Ok(interval)
    }
}

/// Tests each doubtful divisor after those under it, so that no test starts another.
struct Divisors<'a, 'c>(&'a mut Inquiry<'c>);

impl Evaluator for Divisors<'_, '_> {
    type Value = ();
    type Stop = Error;

    fn known(&mut self, number: &Real) -> Option<()> {
        (number.interval().is_known() || number.cache().is_defined()).then_some(())
    }

    fn compute(&mut self, number: &Real, _: &[()]) -> Result<(), Error> {
        match number.recipe() {
            Recipe::Binary(Operator::Div, [_, divisor]) if self.0.is_zero(divisor)? => {
                Err(Error::DivisionByZero)
            }
            _ => Ok(()),
        }
    }

    fn remember(&mut self, number: &Real, (): &()) {
        number.cache().set_defined();
    }
}

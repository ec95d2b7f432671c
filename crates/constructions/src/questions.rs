//! The questions that a context answers about numbers.

use std::cmp::Ordering;

use delone_control::default_float_mode;
use delone_predicates::Sign;

use crate::cache::lock;
use crate::inquiry::Inquiry;
use crate::modular::prime_count;
use crate::{Context, Error, Options, Real, Statistics};

impl Context {
    /// The sign of a number.
    pub fn sign(&self, number: &Real) -> Result<Sign, Error> {
        self.predicate(|| number.interval().sign(), || number.clone())
    }

    /// The order of two numbers.
    pub fn compare(&self, a: &Real, b: &Real) -> Result<Ordering, Error> {
        let filter = || {
            let same = a.identity() == b.identity() && a.interval().is_known();
            if same { Some(Sign::Zero) } else { (a.interval() - b.interval()).sign() }
        };
        Ok(self.predicate(filter, || a - b)?.cmp(&Sign::Zero))
    }

    /// The nearest double, ties to even.
    ///
    /// ```
    /// use delone_constructions::{Context, Real};
    ///
    /// let context = Context::exact();
    /// let root = context.sqrt(&Real::from(2))?;
    /// assert_eq!(context.round(&root)?, std::f64::consts::SQRT_2);
    /// assert_eq!(context.round(&(&root * &root))?, 2.0);
    /// # Ok::<(), delone_constructions::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Overflow`] if that would be infinite.
    pub fn round(&self, number: &Real) -> Result<f64, Error> {
        default_float_mode!(self.round(number));
        let nearest = Inquiry::untimed(self).round(number)?;
        if nearest.is_finite() { Ok(nearest) } else { Err(Error::Overflow) }
    }

    /// The counts and times so far.
    pub fn statistics(&self) -> Statistics {
        lock(&self.statistics).clone()
    }

    /// The estimated probability that the primes call one nonzero predicate zero: the share of zero
    /// residues among subexpressions known to be nonzero, to the power of the number of primes.
    ///
    /// It is `None` without a sample. With full-length primes it is nearly always 0, for want of any
    /// zero residue; the truth is then near 1e-19 for two primes.
    pub fn estimated_failure(&self) -> Option<f64> {
        let Statistics { sampled_residues, zero_residues, .. } = self.statistics();
        let rate = zero_residues as f64 / sampled_residues as f64;
        (sampled_residues > 0).then(|| rate.powi(self.options.primes as i32))
    }

    /// A proven bound on the same probability, for a predicate whose numerator and divisors have at
    /// most `bits` bits in all. It is 0 in the exact mode.
    pub fn failure_bound(&self, bits: u64) -> f64 {
        let Options { modular, primes, prime_bits, .. } = self.options;
        let available = prime_count(prime_bits).filter(|_| modular);
        available.map_or(0.0, |available| {
            let dividing = bits as f64 / f64::from(prime_bits - 1);
            (dividing / available as f64).min(1.0).powi(primes as i32)
        })
    }

    /// The estimated probability that [`Detector::Perturbation`](crate::Detector) calls one nonzero
    /// predicate an identity. `None` until it has met a nonzero ambiguous predicate.
    pub fn estimated_false_identity(&self) -> Option<f64> {
        let Statistics { max_inputs, min_perturbation_ratio, .. } = self.statistics();
        let slab = 2.0 * (2.0 * max_inputs.max(1) as f64).sqrt();
        min_perturbation_ratio.map(|ratio| (slab / ratio).min(1.0))
    }

    /// One predicate: the sign that `filter` finds, or else that of `number`.
    #[inline]
    pub(crate) fn predicate(
        &self,
        filter: impl FnOnce() -> Option<Sign>,
        number: impl FnOnce() -> Real,
    ) -> Result<Sign, Error> {
        default_float_mode!(self.predicate(filter, number));
        if !self.options.measure {
            return filter().map_or_else(|| Inquiry::untimed(self).ambiguous(&number()), Ok);
        }
        let mut inquiry = Inquiry::timed(self);
        let start = std::time::Instant::now();
        let filtered = filter();
        inquiry.seen.filter_time = start.elapsed();
        inquiry.seen.predicates = 1;
        inquiry.seen.time = inquiry.seen.filter_time;
        if let Some(sign) = filtered {
            return Ok(sign);
        }
        let sign = inquiry.ambiguous(&number());
        inquiry.seen.time = start.elapsed();
        sign
    }
}

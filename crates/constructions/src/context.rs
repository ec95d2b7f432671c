//! The value that holds a mode, its primes and its counts.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;

use crate::modular::{prime_count, random_primes};
use crate::{Error, Options, Statistics};

/// Primes held in reserve for those that divide a divisor.
const SPARE_PRIMES: usize = 8;

/// Decides signs. Threads may share one, and contexts may share numbers.
///
/// An answer of positive or negative is always right. Only an answer of zero, and what follows from
/// it, can be wrong, and only in the modes that say so.
///
/// Any method that looks at a number can fail with [`Error::DivisionByZero`] or
/// [`Error::TooManyBits`] and, if the number is algebraic, with [`Error::TooManyRoots`] or
/// [`Error::SpecialPosition`].
#[derive(Debug)]
pub struct Context {
    pub(crate) options: Options,
    /// Those in use, then the spares. Empty in the exact mode.
    pub(crate) primes: Vec<u32>,
    /// How many inputs have been perturbed.
    pub(crate) perturbed: AtomicU64,
    /// How often restarts have doubled the length of perturbations and the precision allowed.
    pub(crate) doublings: u32,
    pub(crate) statistics: Mutex<Statistics>,
}

impl Context {
    pub(crate) fn new(options: Options, primes: Vec<u32>) -> Self {
        Self { options, primes, perturbed: 0.into(), doublings: 0, statistics: Mutex::default() }
    }

    /// The defaults of [`Options::exact`]: every answer is certain.
    pub fn exact() -> Self {
        Options::exact().build().expect("the defaults are valid")
    }

    /// The defaults of [`Options::modular`]: fast at any depth, and wrong with a tiny probability.
    pub fn modular(seed: u64) -> Self {
        Options::modular(seed).build().expect("the defaults are valid")
    }
}

impl Options {
    /// The context.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOption`].
    pub fn build(self) -> Result<Context, Error> {
        let require =
            |holds: bool, rule| if holds { Ok(()) } else { Err(Error::InvalidOption(rule)) };
        let available = prime_count(self.prime_bits).unwrap_or(0);
        require(available > 0, "prime_bits must be from 6 to 32")?;
        require((1..=10_000).contains(&self.primes), "primes must be from 1 to 10,000")?;
        require(self.primes <= available, "there are fewer primes of prime_bits than asked for")?;
        require(self.delta.is_normal() && self.delta > 0.0, "delta must be positive and normal")?;
        require((256..=1 << 30).contains(&self.bit_limit), "bit_limit must be from 256 to 2^30")?;
        require(
            (53..=self.bit_limit).contains(&self.identity_bits),
            "identity_bits must be from 53 to bit_limit",
        )?;
        let count = if self.modular { available.min(self.primes + SPARE_PRIMES) } else { 0 };
        let primes = random_primes(self.seed, self.prime_bits, count);
        Ok(Context::new(self, primes))
    }
}

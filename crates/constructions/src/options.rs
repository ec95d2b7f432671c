//! The settings of a context, checked once when it is built.

/// How an algebraic number is found to be zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detector {
    /// Reduce the question to rational ones, in a tower of quotient rings. As certain as those are,
    /// for any input, at a cost exponential in the number of roots in the predicate.
    #[default]
    QuotientRing,
    /// Call a number zero if high precision cannot tell it from zero, both at its inputs and after
    /// moving them at random. Cheap for any number of roots, but never certain, and it finds
    /// identities only: make inputs with [`Context::perturb`](crate::Context::perturb) so that there are no other zeros.
    Perturbation,
}

/// The settings of a [`Context`](crate::Context).
///
/// ```
/// use delone_constructions::{Detector, Options};
///
/// let context = Options::modular(7).primes(5).detector(Detector::Perturbation).build()?;
/// assert!(context.failure_bound(1_000_000) < 1e-17);
/// # Ok::<(), delone_constructions::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) modular: bool,
    pub(crate) seed: u64,
    pub(crate) primes: usize,
    pub(crate) prime_bits: u32,
    pub(crate) detector: Detector,
    pub(crate) delta: f64,
    pub(crate) identity_bits: usize,
    pub(crate) bit_limit: usize,
    pub(crate) measure: bool,
}

impl Options {
    /// Rational zeros are found with exact fractions. With the default detector, every answer is
    /// certain.
    pub fn exact() -> Self {
        Self { modular: false, ..Self::modular(0) }
    }

    /// Rational zeros are found modulo random primes, which can call a nonzero number zero. The
    /// odds hold for input that was made without knowledge of `seed`.
    pub fn modular(seed: u64) -> Self {
        Self {
            modular: true,
            seed,
            primes: 2,
            prime_bits: 32,
            detector: Detector::default(),
            delta: 1.0 / f64::from(1 << 27),
            identity_bits: 212,
            bit_limit: 1 << 24,
            measure: false,
        }
    }

    /// The seed of the primes and the perturbations.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many primes must give a zero residue: the paper's k, from 1 to 10,000. The default is 2.
    pub fn primes(self, primes: usize) -> Self {
        Self { primes, ..self }
    }

    /// The length of the primes, from 6 to the default of 32. Short ones serve to watch failures.
    pub fn prime_bits(self, prime_bits: u32) -> Self {
        Self { prime_bits, ..self }
    }

    /// How algebraic zeros are found.
    pub fn detector(self, detector: Detector) -> Self {
        Self { detector, ..self }
    }

    /// The farthest that a perturbation moves an input: the paper's δ. The default is 2^-27.
    pub fn delta(self, delta: f64) -> Self {
        Self { delta, ..self }
    }

    /// The precision at which [`Detector::Perturbation`] looks: the paper's h. The default is 212.
    pub fn identity_bits(self, identity_bits: usize) -> Self {
        Self { identity_bits, ..self }
    }

    /// The longest fraction or interval to compute before giving up with [`Error::TooManyBits`](crate::Error::TooManyBits).
    /// The default is 2^24.
    pub fn bit_limit(self, bit_limit: usize) -> Self {
        Self { bit_limit, ..self }
    }

    /// Whether [`Statistics`](crate::Statistics) also counts the predicates that doubles decide,
    /// and keeps times. Each predicate then reads the clock and takes a lock.
    pub fn measure(self, measure: bool) -> Self {
        Self { measure, ..self }
    }
}

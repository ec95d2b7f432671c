//! What a context has seen: the columns of Milenkovic and Sacks's tables, and their estimators' samples.

use std::time::Duration;

/// Counts and times, from [`Context::statistics`](crate::Context::statistics).
///
/// A predicate is one sign asked for, by the user or by a construction. Fields marked *measured* stay
/// zero without [`Options::measure`](crate::Options::measure). Times add up over threads.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// All predicates (*measured*).
    pub predicates: u64,
    /// Predicates that double intervals left open.
    pub ambiguous: u64,
    /// Ambiguous predicates found to be zero.
    pub degenerate: u64,
    /// Ambiguous predicates with a root in their history.
    pub algebraic: u64,
    /// Those of them found to be zero.
    pub algebraic_degenerate: u64,
    /// Residues computed of subexpressions that are certainly nonzero.
    pub sampled_residues: u64,
    /// Those of them that were zero.
    pub zero_residues: u64,
    /// Times that a prime divided a divisor and gave way to another.
    pub replaced_primes: u64,
    /// Restarts of the quotient ring detector on a zero divisor.
    pub ring_restarts: u64,
    /// Restarts by [`Context::retrying`](crate::Context::retrying).
    pub perturbation_restarts: u64,
    /// The longest numerator of an exact fraction, in lowest terms.
    pub max_bits: u64,
    /// The highest precision of an interval.
    pub max_precision: u64,
    /// The most inputs under one perturbed predicate.
    pub max_inputs: u64,
    /// Over nonzero perturbed predicates, the least ratio of their change to its uncertainty.
    pub min_perturbation_ratio: Option<f64>,
    /// Time in predicates (*measured*): the four parts below, and building graphs and rings.
    pub time: Duration,
    /// Time in double intervals, with one reading of the clock for each predicate (*measured*).
    pub filter_time: Duration,
    /// Time in modular arithmetic (*measured*).
    pub modular_time: Duration,
    /// Time in intervals of higher precision (*measured*).
    pub precision_time: Duration,
    /// Time in exact fractions (*measured*).
    pub exact_time: Duration,
}

impl Statistics {
    pub(crate) fn absorb(&mut self, other: &Self) {
        macro_rules! add {
            ($($field:ident),*) => { $(self.$field += other.$field;)* };
        }
        add!(predicates, ambiguous, degenerate, algebraic, algebraic_degenerate);
        add!(sampled_residues, zero_residues, replaced_primes, ring_restarts);
        add!(time, filter_time, modular_time, precision_time, exact_time);
        self.max_bits = self.max_bits.max(other.max_bits);
        self.max_precision = self.max_precision.max(other.max_precision);
        self.max_inputs = self.max_inputs.max(other.max_inputs);
        if let Some(ratio) = other.min_perturbation_ratio {
            self.note_ratio(ratio);
        }
    }

    pub(crate) fn note_ratio(&mut self, ratio: f64) {
        self.min_perturbation_ratio = Some(self.min_perturbation_ratio.unwrap_or(ratio).min(ratio));
    }
}

//! Milenkovic and Sacks, *Efficient Predicate Evaluation using Statistical Degeneracy Detection*.
//!
//! The columns are the paper's and the cascades are ours. Numbers remember what is known of them,
//! so each run builds its own, from the same seed.

mod algebraic;
mod angles;
mod rational;

use delone_constructions::{Context, Options, Statistics};

use crate::Error;
use crate::lab::{Lab, percent, timed};

type Outcome<T> = Result<T, delone_constructions::Error>;

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    rational::run(lab)?;
    algebraic::cascades(lab)?;
    algebraic::detectors(lab)
}

/// One cascade in one mode.
struct Run<T> {
    result: T,
    seen: Statistics,
    seconds: f64,
    false_identity: Option<f64>,
}

impl<T> Run<T> {
    fn new(options: Options, cascade: impl FnOnce(&Context) -> Outcome<T>) -> Outcome<Self> {
        let context = options.measure(true).build()?;
        let (result, seconds) = timed(|| cascade(&context));
        let (seen, false_identity) = (context.statistics(), context.estimated_false_identity());
        Ok(Self { result: result?, seen, seconds, false_identity })
    }

    /// Columns p and a.
    fn counts(&self) -> [f64; 2] {
        [self.seen.predicates as f64 / 1e6, percent(self.seen.ambiguous, self.seen.predicates)]
    }

    /// Columns t, f, m, e and c.
    fn times(&self) -> [f64; 5] {
        let Statistics { time, filter_time, modular_time, precision_time, .. } = self.seen;
        let [f, m, e] =
            [filter_time, modular_time, precision_time].map(|it| 100.0 * it.div_duration_f64(time));
        [time.as_secs_f64(), f, m, e, self.seconds]
    }
}

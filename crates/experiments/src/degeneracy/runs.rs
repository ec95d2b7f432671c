//! A workload in one mode, run once in each round, and the columns that Tables 2 and 3 share.

use std::time::Duration;

use delone_constructions::{Context, Detector, Options, Statistics};

use crate::lab::{percent, timed};
use crate::report::{Cell, Value};
use crate::samples::Samples;

pub type Outcome<T> = Result<T, delone_constructions::Error>;

/// With the paper's h.
pub fn perturbation(seed: u64) -> Options {
    Options::modular(seed).detector(Detector::Perturbation).identity_bits(265)
}

pub struct Runs {
    options: Options,
    /// What each round saw, and its seconds in all.
    rounds: Vec<(Statistics, f64)>,
    pub false_identity: Option<f64>,
}

impl Runs {
    pub fn new(options: Options) -> Self {
        Self { options: options.measure(true), rounds: Vec::new(), false_identity: None }
    }

    /// One more round: its result, and its seconds in predicates.
    pub fn run<T>(&mut self, work: impl FnOnce(&Context) -> Outcome<T>) -> Outcome<(T, f64)> {
        let context = self.options.clone().build()?;
        let (result, seconds) = timed(|| work(&context));
        self.rounds.push((context.statistics(), seconds));
        self.false_identity = context.estimated_false_identity();
        Ok((result?, context.statistics().time.as_secs_f64()))
    }

    /// The counts, which all rounds share.
    pub fn seen(&self) -> &Statistics {
        &self.rounds[0].0
    }

    /// Whether a detector that always said zero would have been wrong.
    pub fn has_near_misses(&self) -> bool {
        self.seen().ambiguous > self.seen().degenerate
    }

    pub fn last_filter_seconds(&self) -> f64 {
        self.rounds.last().map_or(0.0, |(seen, _)| seen.filter_time.as_secs_f64())
    }

    pub fn seconds(&self) -> Samples {
        self.rounds.iter().map(|round| round.1).collect()
    }

    /// Columns p and a.
    pub fn counts(&self) -> [Value; 2] {
        let Statistics { predicates, ambiguous, .. } = *self.seen();
        [predicates as f64 / 1e6, percent(ambiguous, predicates)].map(Value::from)
    }

    /// Columns t, f, m, e and c.
    pub fn times(&self) -> [Value; 5] {
        let share = |part: fn(&Statistics) -> Duration| -> Samples {
            self.rounds.iter().map(|(it, _)| 100.0 * part(it).div_duration_f64(it.time)).collect()
        };
        [
            self.rounds.iter().map(|(it, _)| it.time.as_secs_f64()).collect(),
            share(|it| it.filter_time),
            share(|it| it.modular_time),
            share(|it| it.precision_time),
            self.seconds(),
        ]
        .map(Value::from)
    }
}

pub fn beside(ours: Vec<Value>, paper: &[f64]) -> impl Iterator<Item = Cell> {
    ours.into_iter().zip(paper).map(|(ours, &paper)| Cell::both(ours, paper))
}

//! What every experiment works with: sizes at the run's scale, a clock, and the growing report.

use std::hint::black_box;
use std::time::Instant;

use delone_workloads::Random;

use crate::Error;
use crate::report::{Report, Table};
use crate::samples::{ROUNDS, Samples};
use crate::settings::Settings;

pub struct Lab<'a> {
    pub settings: &'a Settings,
    pub report: Report,
    progress: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Lab<'a> {
    pub fn new(
        names: (&'static str, &'static str),
        settings: &'a Settings,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Self {
        Self { settings, report: Report::new(names, settings), progress }
    }

    /// `full` at this run's scale, and at least `least`.
    pub fn size(&self, full: usize, least: usize) -> usize {
        ((full as f64 * self.settings.scale).round() as usize).max(least)
    }

    /// How often to repeat a timed run. A small run is a check, not a measurement.
    pub fn rounds(&self, full: usize) -> usize {
        if self.settings.scale < 0.1 { 1 } else { full }
    }

    /// Measures each of `rivals` in turn, round after round.
    pub fn interleaved(
        &mut self,
        rivals: usize,
        mut measure: impl FnMut(&mut Self, usize) -> Result<f64, Error>,
    ) -> Result<Vec<Samples>, Error> {
        let mut all = vec![Samples::default(); rivals];
        for _ in 0..self.rounds(ROUNDS) {
            for (rival, samples) in all.iter_mut().enumerate() {
                samples.push(measure(self, rival)?);
            }
        }
        Ok(all)
    }

    pub fn random(&self) -> Random {
        Random::new(self.settings.seed)
    }

    pub fn step(&self, doing: &str) {
        (self.progress)(doing);
    }

    pub fn add(&mut self, table: Table) {
        self.report.tables.push(table);
    }

    /// Records one instance of a claim that must hold at any size.
    pub fn check(&mut self, claim: &'static str, holds: bool) {
        match self.report.checks.iter_mut().find(|(known, _)| *known == claim) {
            Some((_, so_far)) => *so_far &= holds,
            None => self.report.checks.push((claim, holds)),
        }
    }

    /// One sample of the mean time of `call` on `cases`: the best of a few short spells.
    pub fn nanoseconds<T: Copy, R>(&self, cases: &[T], call: impl Fn(T) -> R) -> f64 {
        let spell = 0.002 * self.settings.scale.clamp(0.01, 1.0);
        // A short list goes round many times between two readings of the clock.
        let passes = (1024 / cases.len().max(1)).max(1);
        let mean = || {
            let (start, mut calls) = (Instant::now(), 0);
            while (calls == 0 && !cases.is_empty()) || start.elapsed().as_secs_f64() < spell {
                for _ in 0..passes {
                    cases.iter().for_each(|&case| drop(black_box(call(black_box(case)))));
                }
                calls += passes * cases.len();
            }
            1e9 * start.elapsed().as_secs_f64() / calls as f64
        };
        (0..self.rounds(3)).map(|_| mean()).fold(f64::INFINITY, f64::min)
    }
}

/// The result of `work`, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}

/// `part` as a percentage of `whole`; not a number if that is zero.
pub fn percent(part: u64, whole: u64) -> f64 {
    100.0 * part as f64 / whole as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failed_instance_fails_its_claim_for_good() {
        let settings = Settings { scale: 1.0, seed: 0, models: Vec::new() };
        let mut lab = Lab::new(("name", "title"), &settings, &|_| {});
        for (claim, holds) in [("a", true), ("b", true), ("a", false), ("a", true)] {
            lab.check(claim, holds);
        }
        assert_eq!(lab.report.failures(), ["a"]);
        assert!(lab.report.text().contains("FAILED: a"));
    }
}

//! Interleaved runs, and the figures drawn from them.
//!
//! A machine's speed drifts, so a ratio is only ever taken between two runs of the same round.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::children;
use crate::measure::{self, Finished};

/// A run's time, and numbers that other programs should arrive at too.
pub type Reading = (f64, Vec<u64>);

type Reader = Box<dyn Fn(&Finished) -> Result<Reading>>;

/// A program with its input.
pub struct Entrant {
    name: String,
    is_ours: bool,
    command: Vec<OsString>,
    more_mib: f64,
    read: Reader,
}

impl Entrant {
    /// A program that times itself, and prints its seconds and then whole numbers.
    pub fn new(name: &str, program: impl AsRef<OsStr>) -> Self {
        let (name, command) = (name.to_owned(), vec![program.as_ref().to_owned()]);
        Self { name, is_ours: false, command, more_mib: 0.0, read: Box::new(read_line) }
    }

    /// One of [`children`].
    pub fn child(name: &str, bench: &Bench) -> Self {
        Self::new(name, &bench.program).arg(children::FLAG)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn arg(self, argument: impl AsRef<OsStr>) -> Self {
        self.args([argument])
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        self.command.extend(arguments.into_iter().map(|argument| argument.as_ref().to_owned()));
        self
    }

    /// Marks a run of Delone, whose failure is a fault; a peer's is only remarked on.
    pub fn ours(self) -> Self {
        Self { is_ours: true, ..self }
    }

    /// For a run that takes so much more memory than its peak shows, as for the cache of scratch files.
    pub fn besides(self, more_mib: f64) -> Self {
        Self { more_mib, ..self }
    }

    /// The same run of Delone by the baseline's program of the same name, if it has one.
    fn in_baseline(&self, bench: &Bench) -> Option<Vec<OsString>> {
        let folder = bench.options.baseline.as_ref().filter(|_| self.is_ours)?;
        let program = folder.join(Path::new(&self.command[0]).file_name()?);
        program.is_file().then(|| [&[program.into()], &self.command[1..]].concat())
    }

    /// For a program that reports in another way. `read` is called after each run.
    pub fn read_by(self, read: impl Fn(&Finished) -> Result<Reading> + 'static) -> Self {
        Self { read: Box::new(read), ..self }
    }
}

fn read_line(finished: &Finished) -> Result<Reading> {
    let mut words = finished.stdout.split_whitespace();
    let seconds = words.next().context("it printed nothing")?.parse()?;
    Ok((seconds, words.map(str::parse).collect::<Result<_, _>>()?))
}

/// An entrant's runs, one for each round.
#[derive(Default)]
pub struct Runs {
    pub name: String,
    /// What the first run found.
    pub answer: Vec<u64>,
    seconds: Vec<f64>,
    peak_mib: Vec<f64>,
}

impl Runs {
    pub fn seconds(&self) -> f64 {
        Spread::of(self.seconds.clone()).median
    }

    pub fn peak_mib(&self) -> f64 {
        Spread::of(self.peak_mib.clone()).median
    }

    /// These times over `other`'s.
    pub fn over(&self, other: &Self) -> Spread {
        Spread::of(self.seconds.iter().zip(&other.seconds).map(|(a, b)| a / b).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Spread {
    fn of(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        let median = f64::midpoint(values[last / 2], values[last.div_ceil(2)]);
        Self { least: values[0], median, most: values[last] }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { least: self.least * factor, median: self.median * factor, most: self.most * factor }
    }
}

/// The entrants that finished every round.
pub struct Results(Vec<Runs>);

impl Results {
    pub fn get(&self, name: &str) -> Option<&Runs> {
        self.iter().find(|runs| runs.name == name)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Runs> {
        self.0.iter()
    }
}

/// Runs each entrant once a round. One that fails or meets the time limit is not run again.
pub fn race(bench: &Bench, workload: &str, entrants: &[Entrant]) -> Results {
    eprintln!("running {workload}");
    let mut field = Vec::new();
    for entrant in entrants {
        field.push(Lane::new(entrant, entrant.command.clone(), false));
        field.extend(entrant.in_baseline(bench).map(|command| Lane::new(entrant, command, true)));
    }
    let mut order: Vec<usize> = (0..field.len()).collect();
    for _ in 0..bench.options.runs {
        for &index in &order {
            let Lane { entrant, command, is_baseline, runs } = &mut field[index];
            let Some(so_far) = runs else { continue };
            if let Err(error) = run_once(bench, entrant, command, so_far) {
                let text = format!("{workload}: {}: {error:#}.", entrant.name);
                match (*is_baseline, entrant.is_ours) {
                    (true, _) => bench.remark(format!("In the baseline, {text}")),
                    (_, true) => bench.fault(text),
                    _ => bench.remark(text),
                }
                *runs = None;
            }
        }
        // So that a steady drift favors no one.
        order.reverse();
    }
    for pair in field.windows(2).filter(|pair| pair[1].is_baseline) {
        if let (Some(now), Some(before)) = (&pair[0].runs, &pair[1].runs) {
            let Spread { least, median, most } = now.over(before);
            bench.remark(format!(
                "{workload}: {} takes {median:.2} ({least:.2}–{most:.2}) of the baseline's time, and {:.2} of its memory.",
                now.name,
                now.peak_mib() / before.peak_mib(),
            ));
        }
    }
    Results(
        field.into_iter().filter(|lane| !lane.is_baseline).filter_map(|lane| lane.runs).collect(),
    )
}

/// An entrant in a race, or its twin from the baseline.
struct Lane<'a> {
    entrant: &'a Entrant,
    command: Vec<OsString>,
    is_baseline: bool,
    /// `None` once it has failed.
    runs: Option<Runs>,
}

impl<'a> Lane<'a> {
    fn new(entrant: &'a Entrant, command: Vec<OsString>, is_baseline: bool) -> Self {
        let runs = Some(Runs { name: entrant.name.clone(), ..Runs::default() });
        Self { entrant, command, is_baseline, runs }
    }
}

fn run_once(bench: &Bench, entrant: &Entrant, command: &[OsString], runs: &mut Runs) -> Result<()> {
    let finished = measure::run(bench, command, runs.peak_mib.last().copied(), entrant.more_mib)?;
    let (seconds, answer) = (entrant.read)(&finished)?;
    if runs.seconds.is_empty() {
        runs.answer = answer;
    } else if entrant.is_ours {
        anyhow::ensure!(answer == runs.answer, "found {:?}, then {answer:?}", runs.answer);
    }
    runs.seconds.push(seconds);
    runs.peak_mib.push(finished.peak_mib);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_pairs_the_runs_of_each_round() {
        let runs = |seconds: &[f64]| Runs { seconds: seconds.to_vec(), ..Runs::default() };
        let (peer, ours) = (runs(&[2.0, 3.0, 20.0, 8.0]), runs(&[1.0, 3.0, 4.0, 2.0]));
        assert_eq!(peer.over(&ours), Spread { least: 1.0, median: 3.0, most: 5.0 });
        assert_eq!(runs(&[9.0, 1.0, 2.0]).seconds(), 2.0);
    }
}

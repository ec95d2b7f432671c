//! One run of one program: its wall time, its peak memory and what it printed.
//!
//! On Linux a child's peak memory starts from its parent's. So each program is started by a fresh,
//! small copy of this one, the watcher, and never by the process that generated the points.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use wait_timeout::ChildExt;

use crate::bench::Bench;
use crate::{children, warm};

pub struct Finished {
    pub wall_seconds: f64,
    /// NaN where the system does not tell.
    pub peak_mib: f64,
    pub stdout: String,
}

/// Runs `command`, a program and its arguments, in warm memory. Without the peak of an earlier run,
/// it first runs once to learn that.
pub fn run(
    bench: &Bench,
    command: &[OsString],
    peak_mib: Option<f64>,
    more_mib: f64,
) -> Result<Finished> {
    if !bench.options.cold {
        let learn = || watched(bench, command).map(|trial| trial.peak_mib);
        warm::up(bench, peak_mib.map_or_else(learn, Ok)? + more_mib)?;
    }
    watched(bench, command)
}

fn watched(bench: &Bench, command: &[OsString]) -> Result<Finished> {
    let output = Command::new(&bench.program)
        .args([children::FLAG, "watch", &bench.options.limit.to_string(), "--"])
        .args(command)
        .output()?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        bail!("{}", message.trim().replace('\n', "; "));
    }
    let text = String::from_utf8_lossy(&output.stdout);
    let (stdout, figures) = text.trim_end().rsplit_once('\n').context("the watcher is silent")?;
    let (wall, peak) = figures.split_once(' ').context("the watcher is silent")?;
    Ok(Finished { wall_seconds: wall.parse()?, peak_mib: peak.parse()?, stdout: stdout.to_owned() })
}

/// The watcher. It prints its figures on a last line, after the program's own output.
pub fn watch(limit: f64, command: &[OsString]) -> Result<()> {
    let (program, arguments) = command.split_first().context("no program to watch")?;
    let start = Instant::now();
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot start {}", program.display()))?;
    let Some(status) = child.wait_timeout(Duration::try_from_secs_f64(limit)?)? else {
        child.kill()?;
        child.wait()?;
        bail!("stopped after {limit} s");
    };
    let seconds = start.elapsed().as_secs_f64();
    ensure!(status.success(), "{status}");
    println!("\n{seconds} {}", peak_mib_of_children());
    Ok(())
}

#[cfg(unix)]
fn peak_mib_of_children() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    let units_in_mib = if cfg!(target_vendor = "apple") { 1024.0 * 1024.0 } else { 1024.0 };
    getrusage(UsageWho::RUSAGE_CHILDREN)
        .map_or(f64::NAN, |usage| usage.max_rss() as f64 / units_in_mib)
}

#[cfg(not(unix))]
fn peak_mib_of_children() -> f64 {
    f64::NAN
}

//! Times Delone against other Delaunay codes and prints Markdown tables. See `benches/README.md`.

mod bench;
mod children;
mod measure;
mod peers;
mod race;
mod shapes;
mod suites;
mod table;
mod warm;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::bench::{Bench, Options};

fn main() -> ExitCode {
    let outcome = if std::env::args_os().nth(1).is_some_and(|first| first == children::FLAG) {
        children::run()
    } else {
        compare(Options::parse())
    };
    outcome
        .inspect_err(|error| eprintln!("{error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn compare(options: Options) -> Result<()> {
    let bench = Bench::new(options)?;
    println!("{}\n", bench.conditions());
    for (name, run) in suites::ALL {
        if bench.options.suites.is_empty() || bench.options.suites.iter().any(|suite| suite == name)
        {
            run(&bench)?;
        }
    }
    bench.finish()
}

//! The `delone` command: parse, call the libraries, print.

mod args;
mod clip;
mod commands;
mod console;
mod failure;
mod human;
mod input;
mod interrupt;
mod output;
mod pipeline;
mod planar;

use std::process::ExitCode;

use clap::Parser;

use args::Cli;
use console::Console;
use failure::Failure;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    match start_threads(cli.threads).and_then(|()| rayon::scope(|_| cli.command.run(&console))) {
        Ok(()) => {
            console.end_progress();
            ExitCode::SUCCESS
        }
        Err(failure) => {
            console.error(&failure);
            failure.exit_code()
        }
    }
}

/// The command then runs inside the pool, so that no parallel step has to wake it from outside.
fn start_threads(threads: Option<u16>) -> Result<(), Failure> {
    const MAIN_THREAD_STACK: usize = 8 << 20;
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .stack_size(MAIN_THREAD_STACK)
        .build_global()
        .map_err(|error| Failure::new(format!("cannot start the threads: {error}")))
}

//! The `delone` command: parse, call a job of `delone-workflow`, print.

mod commands;
mod console;
mod endings;
mod options;
mod summary;

use std::process::ExitCode;

use clap::Parser;
use delone_io::write::Transaction;
use delone_workflow::{Cause, Control, Failure, Progress, Run};

use commands::Cli;
use console::Console;

fn main() -> ExitCode {
    let cli = Cli::try_parse();
    let console = Console::new(cli.as_ref().is_ok_and(|cli| cli.quiet));
    let outcome = match cli {
        Ok(cli) => run(&cli, &console),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => console::to_stdout(|_| help.print()),
    };
    console.end_progress();
    let Err(Failure { cause, message }) = outcome else { return ExitCode::SUCCESS };
    if cause == Cause::Interrupted {
        endings::await_end();
    }
    console.say("error", &message);
    ExitCode::from(if cause == Cause::Usage { 2 } else { 1 })
}

fn run(cli: &Cli, console: &Console) -> Result<(), Failure> {
    const MAIN_THREAD_STACK: usize = 8 << 20;
    const FAREWELL: &str =
        "\nerror: interrupted; the old output stays, and the scratch files are gone\n";
    let files = Transaction::new();
    let farewell = cli.command.is_out_of_core().then_some(FAREWELL);
    endings::watch(files.canceller(), farewell).map_err(Failure::no_thread)?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .stack_size(MAIN_THREAD_STACK)
        .build_global()
        .map_err(Failure::no_thread)?;
    let observer = |progress: Progress| console.advance(progress);
    // It needs no interrupt: a signal ends the process, so there is nothing to wind down.
    let control =
        cli.command.memory_limit().into_iter().fold(Control::new(), Control::memory_limit);
    let control = if console.has_bar() { control.progress(&observer) } else { control };
    // The job runs inside the pool, so that no parallel step has to wake it from outside.
    rayon::scope(|_| {
        let mut run = Run::new(console, control, files);
        cli.command.run(&mut run, console)?;
        run.commit()
    })
}

//! Everything said to the user. Nothing here can panic on a closed stream, and nothing from a file
//! reaches the terminal as a control code.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::failure::Failure;

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Console {
    quiet: bool,
    stdout_has_data: AtomicBool,
    progress: ProgressBar,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, stdout_has_data: AtomicBool::new(false), progress: ProgressBar::hidden() }
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    /// Sends results to standard error from now on, since a file goes to standard output.
    pub fn leave_stdout_to_data(&self) {
        self.stdout_has_data.store(true, Ordering::Relaxed);
    }

    /// Prints lines that the user asked for.
    pub fn result(&self, lines: &[String]) -> Result<(), Failure> {
        self.end_progress();
        let text: String = lines.iter().map(|line| harmless(line) + "\n").collect();
        if self.stdout_has_data.load(Ordering::Relaxed) {
            let _ = io::stderr().write_all(text.as_bytes());
            return Ok(());
        }
        to_stdout(|out| out.write_all(text.as_bytes()))
    }

    /// Prints what a run did, unless `--quiet`.
    pub fn summary(&self, lines: &[String]) -> Result<(), Failure> {
        if self.quiet { Ok(()) } else { self.result(lines) }
    }

    /// Advice, which `--quiet` drops.
    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            self.say("note", message);
        }
    }

    /// A doubt about the result.
    pub fn warn(&self, message: impl Display) {
        self.say("warning", message);
    }

    pub fn error(&self, message: impl Display) {
        self.end_progress();
        self.say("error", message);
    }

    fn say(&self, kind: &str, message: impl Display) {
        let line = format!("{kind}: {}\n", harmless(&message.to_string()));
        let _ = self.progress.suspend(|| io::stderr().write_all(line.as_bytes()));
    }

    /// Shows a bar of `steps` steps on a terminal, once the run has proved long.
    pub fn start_progress(&self, steps: u64) {
        if self.quiet || !io::stderr().is_terminal() {
            return;
        }
        let style = ProgressStyle::with_template("{spinner} [{bar:24}] {elapsed} {wide_msg}");
        let progress = self.progress.clone();
        progress.set_style(style.expect("the template is fixed").progress_chars("=> "));
        progress.set_length(steps);
        // Without a thread there is no bar, and no harm done.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PATIENCE);
            progress.set_draw_target(ProgressDrawTarget::stderr());
            while !progress.is_finished() {
                progress.tick();
                std::thread::sleep(Duration::from_millis(100));
            }
        });
    }

    /// Names the step that begins; the one before it is done.
    pub fn step(&self, doing: impl Display) {
        if !self.progress.message().is_empty() {
            self.progress.inc(1);
        }
        self.progress.set_message(harmless(&doing.to_string()));
    }

    pub fn end_progress(&self) {
        self.progress.finish_and_clear();
    }
}

/// A reader that has had enough, like `head`, is not a failure: the rest is dropped in silence.
pub fn to_stdout(write: impl FnOnce(&mut io::Stdout) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}

//! Everything said to the user. Nothing here can panic on a closed stream, and nothing from a file
//! reaches the terminal as a control code.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use delone_io::write::Stream;
use delone_workflow::{Cause, Failure, Front, Message, Progress, Setting, is_stream};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Console {
    quiet: bool,
    start: Instant,
    /// Results then go to standard error.
    stdout_has_data: AtomicBool,
    bar: ProgressBar,
    /// A job may go over its input twice.
    warned: Mutex<HashSet<String>>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            start: Instant::now(),
            stdout_has_data: false.into(),
            bar: ProgressBar::hidden(),
            warned: Mutex::default(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Prints lines that the user asked for.
    pub fn result(&self, lines: &[String]) -> Result<(), Failure> {
        self.end_progress();
        let text: String = lines.iter().map(|line| harmless(line) + "\n").collect();
        if self.stdout_has_data.load(Relaxed) {
            let _ = io::stderr().write_all(text.as_bytes());
            return Ok(());
        }
        to_stdout(|out| out.write_all(text.as_bytes()))
    }

    /// Prints what a run did, unless `--quiet`.
    pub fn summary(&self, lines: &[String]) -> Result<(), Failure> {
        if self.quiet { Ok(()) } else { self.result(lines) }
    }

    pub fn say(&self, kind: &str, message: &Message) {
        let text = harmless(&message.spell(|setting, value| self.spell(setting, value)));
        let _ = self.bar.suspend(|| io::stderr().write_all(format!("{kind}: {text}\n").as_bytes()));
    }

    pub fn has_bar(&self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    /// Shows how far the pass within a step has come.
    pub fn advance(&self, Progress { phase, done, total, .. }: Progress) {
        let amount = total.map_or(done.to_string(), |all| format!("{}%", 100 * done / all.max(1)));
        self.bar.set_prefix(format!("({phase:?} {amount})").to_lowercase());
    }

    pub fn end_progress(&self) {
        self.bar.finish_and_clear();
    }
}

impl Front for Console {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        delone_io::message::flag(setting.name(), value)
    }

    fn warn(&self, message: &Message) {
        let text = message.spell(|setting, value| self.spell(setting, value));
        if self.warned.lock().unwrap_or_else(PoisonError::into_inner).insert(text) {
            self.say("warning", message);
        }
    }

    fn is_talkative(&self) -> bool {
        !self.quiet
    }

    fn note(&self, message: &Message) {
        if !self.quiet {
            self.say("note", message);
        }
    }

    /// Shows a bar on a terminal, once the run has proved long.
    fn begin(&self, steps: usize, outputs: &[&Path]) {
        let is_stdout = |path: &&Path| is_stream(path) || *path == Path::new("/dev/stdout");
        self.stdout_has_data.store(outputs.iter().any(is_stdout), Relaxed);
        if !self.has_bar() {
            return;
        }
        let style =
            ProgressStyle::with_template("{spinner} [{bar:24}] {elapsed} {wide_msg} {prefix}");
        let bar = self.bar.clone();
        bar.set_style(style.expect("the template is fixed").progress_chars("=> "));
        bar.set_length(steps as u64);
        // Without a thread there is no bar, and no harm done.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PATIENCE);
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while !bar.is_finished() {
                bar.tick();
                std::thread::sleep(Duration::from_millis(100));
            }
        });
    }

    fn step(&self, doing: &str) {
        if !self.bar.message().is_empty() {
            self.bar.inc(1);
        }
        self.bar.set_prefix("");
        self.bar.set_message(harmless(doing));
    }

    fn stream(&self, write: &mut dyn FnMut(&mut Stream) -> io::Result<()>) -> Result<(), Failure> {
        if io::stdout().is_terminal() {
            self.end_progress();
        }
        to_stdout(|out| write(out))
    }
}

/// A reader that has had enough, like `head`, is not a failure: the rest is dropped in silence.
pub fn to_stdout(write: impl FnOnce(&mut io::Stdout) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let message = format!("cannot write standard output: {error}");
            Err(Failure::new(Cause::System(error.kind()), message))
        }
        _ => Ok(()),
    }
}

fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}

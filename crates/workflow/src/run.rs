//! What the steps of one job share: its front end, its limits, its files and its report.
//!
//! Files are checked before the work starts, and stay out of sight until [`Run::commit`].

use std::io;
use std::path::Path;
use std::time::Instant;

use delone_control::Control;
use delone_io::write::{Stream, Transaction, WriteError};

use crate::failure::Failure;
use crate::message::{Message, Setting, message};
use crate::report::{Report, Step};

/// What a job needs of the program that runs it.
pub trait Front: Sync {
    /// How users write this option, with this value.
    fn spell(&self, setting: Setting, value: Option<&str>) -> String;

    /// A doubt about the result.
    fn warn(&self, message: &Message);

    /// Whether anyone will read notes and measures, which take time to find.
    fn is_talkative(&self) -> bool {
        false
    }

    /// Advice.
    fn note(&self, _: &Message) {}

    /// The job will take about so many `steps`, and write these `outputs`.
    fn begin(&self, _steps: usize, _outputs: &[&Path]) {}

    /// A step begins, and the one before it is done.
    fn step(&self, _doing: &str) {}

    /// Lends `write` the output that is named `-`.
    fn stream(&self, _write: &mut dyn FnMut(&mut Stream) -> io::Result<()>) -> Result<(), Failure> {
        Err(Failure::usage("there is no standard output"))
    }
}

pub struct Run<'a> {
    pub front: &'a dyn Front,
    pub control: Control<'a>,
    pub report: Report,
    files: Transaction,
}

/// Whether `path` is `-`, for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call an output.
pub(crate) fn name_of(path: &Path) -> String {
    if is_stream(path) { "standard output".into() } else { path.display().to_string() }
}

impl<'a> Run<'a> {
    /// The front end makes `files`, so that it can cancel them from another thread.
    pub fn new(front: &'a dyn Front, control: Control<'a>, files: Transaction) -> Self {
        Self { front, control, report: Report::default(), files }
    }

    /// Puts the files in place. A front end prints first: that can fail too, and a failed run must
    /// leave the old files.
    pub fn commit(self) -> Result<(), Failure> {
        self.control.check()?;
        Ok(self.files.commit()?)
    }

    /// Fails now if an output or the `report` could not be written later, or is an input, so that a
    /// slip in a name costs no time. `steps` come before the writing.
    pub(crate) fn begin<'p>(
        &mut self,
        steps: usize,
        inputs: impl IntoIterator<Item = &'p Path>,
        outputs: impl IntoIterator<Item = &'p Path>,
        report: Option<&'p Path>,
    ) -> Result<(), Failure> {
        let mut paths: Vec<&Path> = outputs.into_iter().collect();
        self.report.outputs = paths.iter().map(|path| name_of(path)).collect();
        paths.extend(report);
        if paths.iter().filter(|path| is_stream(path)).count() > 1 {
            return Err(Failure::usage("only one output can go to standard output (`-`)"));
        }
        inputs.into_iter().for_each(|input| self.protect(input));
        self.files.check(paths.iter().copied().filter(|path| !is_stream(path)))?;
        self.front.begin(steps + self.report.outputs.len(), &paths);
        Ok(())
    }

    /// Refuses from now on to write over `input`.
    pub(crate) fn protect(&mut self, input: &Path) {
        if is_stream(input) { self.files.protect_stdin() } else { self.files.protect(input) }
    }

    pub(crate) fn is_input(&self, path: &Path) -> bool {
        self.files.is_protected(path)
    }

    /// Has the commit remove the file at `path`. Returns false if that is an input.
    pub(crate) fn remove(&mut self, path: &Path) -> bool {
        self.files.remove(path)
    }

    /// Tells the front end what it is `doing`, and adds the time of `work` to that of `step`.
    pub(crate) fn timed<T>(
        &mut self,
        step: Step,
        doing: &str,
        work: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.control.check()?;
        self.front.step(doing);
        // WebAssembly without a system has no clock, and asking for one panics.
        let start = cfg!(not(target_os = "unknown")).then(Instant::now);
        let result = work(self);
        *self.report.seconds.entry(step).or_default() +=
            start.map(|start| start.elapsed()).unwrap_or_default();
        result
    }

    /// Names the input file, if there is one, in a failure that it is to blame for.
    pub(crate) fn blame(&self, failure: impl Into<Failure>) -> Failure {
        let Failure { cause, message } = failure.into();
        let name = self.report.source.as_ref().map(|source| format!("{}: ", source.name));
        Failure { cause, message: message![name, message] }
    }

    pub(crate) fn write(
        &mut self,
        path: &Path,
        mut content: impl FnMut(&mut Stream, Control) -> Result<(), WriteError>,
    ) -> Result<(), Failure> {
        self.timed(Step::Write, &format!("writing {}", name_of(path)), |run| {
            if !is_stream(path) {
                return Ok(run.files.write(path, |out| content(out, run.control))?);
            }
            let mut refusal = Ok(());
            run.front.stream(&mut |out| match content(out, run.control) {
                Err(WriteError::Io(error)) => Err(error),
                other => {
                    refusal = other;
                    Ok(())
                }
            })?;
            Ok(refusal?)
        })
    }

    /// One of many files that another step writes on its way.
    pub(crate) fn write_aside(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        Ok(self.files.write(path, |out| Ok(out.write_all(bytes)?))?)
    }

    pub(crate) fn write_json(
        &mut self,
        path: Option<&Path>,
        value: impl FnOnce(&Report) -> serde_json::Value,
    ) -> Result<(), Failure> {
        let Some(path) = path else { return Ok(()) };
        let value = value(&self.report);
        self.write(path, |out, _| Ok(writeln!(out, "{value:#}")?))
    }
}

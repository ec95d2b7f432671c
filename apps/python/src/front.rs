//! How a job speaks in Python: options are keywords, failures exceptions and doubts warnings.

use std::ffi::CString;
use std::io;
use std::sync::{Mutex, PoisonError};

use delone_io::message::ReadOption;
use delone_workflow::{Cause, Failure, Front, Message, Setting};
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyUserWarning, PyValueError};
use pyo3::prelude::*;

/// Keeps a job's warnings for the thread that holds the GIL.
#[derive(Default)]
pub struct Warnings(Mutex<Vec<String>>);

impl Front for Warnings {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        spell(setting, value)
    }

    fn warn(&self, message: &Message) {
        // A job may go over its input twice.
        let (mut all, text) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), message.spell(spell));
        if !all.contains(&text) {
            all.push(text);
        }
    }
}

impl Warnings {
    /// Warns from the line that called into the package.
    pub fn issue(self, py: Python) -> PyResult<()> {
        for text in self.0.into_inner().unwrap_or_else(PoisonError::into_inner) {
            let (mut frame, mut level) = (py.import("sys")?.call_method0("_getframe")?, 1);
            let package = |frame: &Bound<PyAny>| {
                frame.getattr("f_globals")?.get_item("__package__")?.eq("delone")
            };
            while package(&frame).unwrap_or(false) {
                (frame, level) = (frame.getattr("f_back")?, level + 1);
            }
            let text = CString::new(text.replace('\0', "\u{FFFD}"))?;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text, level)?;
        }
        Ok(())
    }
}

fn spell(setting: Setting, value: Option<&str>) -> String {
    let keyword = match setting {
        Setting::Read(ReadOption::Classes) => "classes".into(),
        Setting::Clip => "bounds".into(),
        Setting::Read(ReadOption::Format) | Setting::OutputFormat => "format".into(),
        Setting::Dim => "ndim".into(),
        Setting::Models => "models".into(),
        Setting::OutOfCore => "delone.out_of_core".into(),
        _ => setting.name().replace('-', "_"),
    };
    match value {
        None => format!("`{keyword}`"),
        Some(number) if number.parse::<f64>().is_ok() => format!("`{keyword}={number}`"),
        Some(word) => format!("`{keyword}={word:?}`"),
    }
}

pub fn exception(Failure { cause, message }: Failure) -> PyErr {
    let text = message.spell(spell);
    match cause {
        Cause::Usage | Cause::Input => PyValueError::new_err(text),
        Cause::System(kind) => io::Error::new(kind, text).into(),
        Cause::Memory | Cause::MemoryLimit => PyMemoryError::new_err(text),
        Cause::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}

/// Bad input, of which `cause` says all.
pub fn invalid(cause: impl ToString) -> Failure {
    Failure::of(cause, None)
}

/// The choice with this name, for an `argument`.
pub fn named<T: Copy>(argument: &str, name: &str, choices: &[(&str, T)]) -> Result<T, Failure> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        invalid(format!("no {argument} is named {name:?}; choose from {names:?}"))
    })
}

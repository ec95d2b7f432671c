//! Which exception each of the library's errors becomes.

use std::fmt::Display;
use std::io;

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};

pub fn invalid(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub fn of_build(error: delone::Error) -> PyErr {
    match error {
        delone::Error::MemoryLimit { .. } | delone::Error::OutOfMemory { .. } => {
            PyMemoryError::new_err(error.to_string())
        }
        _ => invalid(error),
    }
}

/// The `OSError` of this kind, such as `FileNotFoundError`.
pub fn of_system(kind: io::ErrorKind, cause: impl Display) -> PyErr {
    io::Error::new(kind, cause.to_string()).into()
}

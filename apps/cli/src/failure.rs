//! Why a run ended early, in words for the user, and its exit code.

use std::fmt;
use std::process::ExitCode;

use delone_io::write::WriteError;

#[derive(Debug)]
pub struct Failure {
    message: String,
    is_usage: bool,
}

impl Failure {
    /// Bad input, no cells, a failed check or a failed write.
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), is_usage: false }
    }

    /// A command line that no input could make right.
    pub fn usage(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), is_usage: true }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if self.is_usage { 2 } else { 1 })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Repeated { .. } | WriteError::UnknownFormat { .. } => Self::usage(error),
            _ => Self::new(error),
        }
    }
}

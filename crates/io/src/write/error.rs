//! Why a file was not written.

use std::io;
use std::path::{Path, PathBuf};

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The name or extension is that of no format.
    #[error("cannot tell the format of `{name}`; the formats are {}", super::Format::list())]
    UnknownFormat {
        /// The format's or file's name, as given.
        name: String,
    },
    /// The format cannot hold this mesh.
    #[error("{0}")]
    Unsupported(String),
    /// The arrays of a [`MeshView`](super::MeshView) do not fit together.
    #[error("invalid mesh: {0}")]
    InvalidMesh(String),
    /// The file is one that the transaction protects.
    #[error("{} is an input of this run and will not be overwritten; choose another name", path.display())]
    OverwritesInput {
        /// The output.
        path: PathBuf,
    },
    /// Two outputs of a transaction are one file.
    #[error("{} is named for two different outputs", path.display())]
    Repeated {
        /// The later of the two.
        path: PathBuf,
    },
    /// The system refused to write a file.
    #[error("cannot write {}: {cause}", path.display())]
    File {
        /// The output, never its temporary stand-in.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The system refused to write a stream.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A [`Canceller`](super::Canceller) ended the transaction.
    #[error("writing was cancelled")]
    Cancelled,
}

impl WriteError {
    pub(super) fn file(path: &Path, cause: io::Error) -> Self {
        Self::File { path: path.to_owned(), cause }
    }
}

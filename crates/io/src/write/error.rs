//! Why a file was not written.

use std::io;
use std::path::{Path, PathBuf};

use delone_control::Stop;

use crate::feature::Feature;

pub type Result<T, E = WriteError> = std::result::Result<T, E>;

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
    /// The format cannot hold this mesh, or its Cargo feature is off.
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
    /// The work was interrupted, or ran out of memory.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl WriteError {
    /// The interrupt or the lack of memory that ended the work, if one did.
    pub fn stop(&self) -> Option<Stop> {
        if let Self::Stopped(stop) = *self { Some(stop) } else { None }
    }

    pub(super) fn require(feature: Feature, extension: &str) -> Result<()> {
        feature.require(format_args!("writing .{extension}")).map_err(Self::Unsupported)
    }

    pub(super) fn file(path: &Path, cause: io::Error) -> Self {
        Self::File { path: path.to_owned(), cause }
    }
}

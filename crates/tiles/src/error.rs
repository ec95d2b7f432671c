//! Why the pieces could not be built.

use delone_control::Stop;

/// Why the pieces could not be built.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The triangulator refused a piece.
    #[error(transparent)]
    Build(delone::Error),
    /// Writing to the scratch folder failed, or reading back.
    #[error(transparent)]
    Scratch(#[from] std::io::Error),
    /// So many points stay together however they are shared out.
    #[error(
        "{0} of the points cannot be parted into tiles of the size allowed: they are nearly all on \
         one line, plane or sphere, or some are joined to most of the others"
    )]
    Inseparable(u64),
    /// The work was interrupted, or ran out of memory.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl From<delone::Error> for Error {
    fn from(error: delone::Error) -> Self {
        error.stop().map_or(Self::Build(error), Self::Stopped)
    }
}

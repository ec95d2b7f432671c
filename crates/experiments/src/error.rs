//! Why an experiment could not finish.

/// Why an experiment could not finish. A claim that fails is in the [`Report`](crate::Report) instead.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Triangulation(#[from] delone::Error),
    #[error(transparent)]
    Construction(#[from] delone_constructions::Error),
    #[error(transparent)]
    Solid(#[from] delone_meshing::space::Error),
    #[error("{0} has no tetrahedra: its points lie in one plane")]
    FlatModel(String),
    #[error("cannot encode a picture: {0}")]
    Picture(#[from] png::EncodingError),
    #[error("cannot start a thread: {0}")]
    Thread(#[from] rayon::ThreadPoolBuildError),
}

//! Why a number has no value, or a question no answer.

/// Why a construction or a decision failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is infinite or NaN.
    #[error("an input is infinite or NaN")]
    NonFinite,
}

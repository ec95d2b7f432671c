//! Why a number has no value, or a question no answer.

/// Why a construction or a decision failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is infinite or NaN.
    #[error("an input is infinite or NaN")]
    NonFinite,
    /// The number, or one that it was made from, is a quotient by zero.
    #[error("division by zero")]
    DivisionByZero,
    /// A square root of a negative number was asked for.
    #[error("square root of a negative number")]
    NegativeSquareRoot,
    /// The roots of the zero polynomial were asked for.
    #[error("every number is a root of the zero polynomial")]
    ZeroPolynomial,
    /// The number rounds to infinity.
    #[error("the number is beyond the largest double")]
    Overflow,
    /// The answer needs numbers longer than [`Options::bit_limit`](crate::Options::bit_limit), or
    /// an exponent beyond 2^60.
    #[error("the answer needs numbers too long for the bit limit, or an exponent beyond 2^60")]
    TooManyBits,
    /// The quotient ring of a predicate would have a dimension above 1024.
    #[error(
        "the degrees of a predicate's algebraic arguments multiply to more than 1024; \
         use the perturbation detector"
    )]
    TooManyRoots,
    /// The perturbation detector met a number that is zero, or nearly, for these inputs only.
    #[error(
        "an algebraic predicate is zero or nearly so for these inputs only; \
         perturb the inputs or use the quotient ring detector"
    )]
    SpecialPosition,
    /// An option is out of its range, which the text gives.
    #[error("invalid option: {0}")]
    InvalidOption(&'static str),
    /// The triangulator failed.
    #[error(transparent)]
    Triangulation(delone::Error),
}

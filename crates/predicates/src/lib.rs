//! Exact signs of geometric polynomials, for every finite double.
//!
//! ```
//! use delone_predicates::{Sign, orient2d};
//!
//! // Plain doubles call these three collinear.
//! assert_eq!(orient2d([0.5, 0.5_f64.next_up()], [12.0, 12.0], [24.0, 24.0]), Sign::Positive);
//! ```
//!
//! Signs follow Shewchuk's convention. Subnormal, huge and mixed exponents are all decided
//! exactly. With a NaN or an infinity among the arguments, the answer is [`Sign::Zero`].
//!
//! - The functions, such as [`incircle`], are all that most callers need.
//! - [`predicate!`] compiles a polynomial of your own into such a function.
//! - A [`Kernel`] is the six predicates of a triangulation, built from [`stages`] of some family.
//! - [`expansion`] and [`Interval`] are the arithmetic that some of those stages use.

#![no_std]

extern crate alloc;

#[doc(hidden)]
pub mod determinant;
mod dyadic;
pub mod expansion;
#[doc(hidden)]
pub mod extent;
mod float;
mod functions;
mod interval;
mod kernel;
mod kernels;
mod kind;
mod lanes;
mod macros;
mod polynomial;
pub mod polynomials;
mod sign;
pub mod stages;
mod sums;

#[doc(hidden)]
pub use dyadic::Dyadic;
pub use functions::{
    compare_distances2d, compare_distances3d, incircle, insphere, orient2d, orient3d, power2d,
    power3d,
};
pub use interval::Interval;
pub use kernel::{Decision, Kernel, Predicate};
pub use kernels::{Adaptive, Exact, Fast, Naive, Staged};
pub use kind::{KernelKind, UnknownKernel};
#[doc(hidden)]
pub use lanes::Lanes;
pub use polynomial::{Arithmetic, Inputs, Polynomial};
pub use sign::Sign;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/write-your-own-predicate.md")]
mod guide {}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/predicates.md")]
mod manual {}

/// What the code that [`predicate!`] generates refers to.
#[doc(hidden)]
pub mod __private {
    pub use delone_predicates_macros::compile;

    pub use crate::polynomial::{Array, FpgEstimate, Leaf};
    pub use crate::sums::Sums;
    pub use crate::{Arithmetic, Lanes, Polynomial, Sign};

    /// An `f32` or `f64` as the same number in an `f64`.
    #[inline(always)]
    pub fn widen(value: impl Into<f64>) -> f64 {
        value.into()
    }
}

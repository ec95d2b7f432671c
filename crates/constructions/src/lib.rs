//! Lazy exact numbers, and predicates on constructed points.
//!
//! Three crossings on one segment are collinear by construction. No floating-point filter can certify
//! that, and exact fractions grow without bound as constructions cascade. This crate decides such
//! zeros by the methods of Milenkovic and Sacks, *Efficient Predicate Evaluation using Statistical
//! Degeneracy Detection*.
//!
//! ```
//! use delone_constructions::{Context, Real, Sign};
//!
//! let context = Context::modular(1);
//! let [two, three, six] = [2, 3, 6].map(|n| context.sqrt(&Real::from(n)));
//! let difference = two? * three? - six?;
//! assert_eq!(context.sign(&difference)?, Sign::Zero);
//! assert_eq!(context.sign(&(difference + Real::constant(1e-40)?))?, Sign::Positive);
//! # Ok::<(), delone_constructions::Error>(())
//! ```
//!
//! [`Context::exact`] and the plain function [`segment_intersection`] are certain.
//! **[`Context::modular`] and [`Detector::Perturbation`] can call a nonzero number zero**: the former
//! about once in 10^19 nonzero predicates that doubles leave open. Nothing else in Delone uses them.

mod algebraic;
mod ball;
mod cache;
mod constructions;
mod context;
mod counted;
mod crossing;
mod digits;
mod error;
mod inquiry;
mod interval;
mod modular;
mod options;
mod point;
mod point_set;
mod precision;
mod questions;
mod rational;
mod real;
mod seed;
mod statistics;
mod walk;

pub use context::Context;
pub use crossing::segment_intersection;
pub use delone_exact::Meeting;
pub use delone_predicates::Sign;
pub use error::Error;
pub use options::{Detector, Options};
pub use point::{Point, Point2, Point3};
pub use point_set::PointSet;
pub use real::Real;
pub use statistics::Statistics;

/// The manual's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/constructions.md")]
struct Manual;

//! The numbers behind constructions, and each construction once.
//!
//! A construction is written for any [`Number`]. As a [`Fraction`] it is evaluated in one double,
//! then in two, then exactly, until the result is as accurate as was asked.
//!
//! This crate is internal. Only what other crates re-export from it is promised.

mod barycentric;
mod centers;
mod crossing;
mod estimate;
mod fraction;
mod half_space;
mod number;
mod rounding;
pub mod vector;

pub use barycentric::{Barycentric, Gradient, Share, blend, blend_known};
pub use centers::Simplices;
pub use crossing::{Meeting, line_meets_plane, segments_meet};
pub use delone_predicates::Dyadic;
pub use estimate::{Estimate, Rough, Twofold};
pub use fraction::{Fraction, TOLERANCE};
pub use half_space::HalfSpace;
pub use number::Number;
pub use rounding::{Rounding, power_of_two, times_power_of_two};

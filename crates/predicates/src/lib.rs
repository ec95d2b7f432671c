//! Exact signs of geometric polynomials, for every finite double.

#![no_std]

extern crate alloc;

mod kernel;
mod lanes;
mod sign;

pub use kernel::{Decision, Kernel, Predicate};
pub use lanes::Lanes;
pub use sign::Sign;

//! What every long step of Delone runs under: one [`Control`], large arrays, and tasks.
//!
//! This crate is internal. Only what `delone` and `delone-io` re-export from it is promised.

mod control;
pub mod float_mode;
pub mod memory;
#[cfg(all(feature = "span", unix))]
pub mod span;
mod stop;
mod system;
pub mod tasks;

pub use control::{Control, Phase, Progress};
pub use float_mode::in_default_float_mode;
pub use stop::{Failure, Stop};

/// Items in one task of a cheap pass over an array.
pub const CHUNK: usize = 1 << 14;

/// Spreads consecutive numbers over all 64 bits: chance that is the same on every run.
#[inline]
pub fn scramble(number: u64) -> u64 {
    let product = u128::from(number ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

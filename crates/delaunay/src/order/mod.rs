//! Spatial order: cuts along the axes, and a space-filling curve.
//!
//! No cut separates equal points, so they end up together and are merged on the way. Nothing here
//! depends on the number of threads.

mod curve;
mod cut;

pub(crate) use curve::sort_along_curve;
pub(crate) use cut::{cut_evenly, cut_in_middle};

/// Spreads consecutive numbers over all 64 bits.
#[inline]
pub(crate) fn scramble(number: u64) -> u64 {
    let product = u128::from(number ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

//! The working copy of the points, which the triangulators reorder.
//!
//! A *vertex* is a position in the array of sites. Position 0 is the ghost: the vertex at infinity
//! that closes the hull.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::Error;
use crate::memory::{self, CHUNK};

/// The vertex at infinity.
pub(crate) const GHOST: u32 = 0;

/// A point, and where it came from.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Site<const D: usize> {
    /// Coordinates; for a point set, their ranks. NaN in the ghost, so that no filter decides on it.
    pub at: [f64; D],
    /// The input index.
    pub index: u32,
    /// What would be padding, for the use of the algorithm at work.
    pub note: u32,
}

impl<const D: usize> Site<D> {
    /// The lexicographic order, in which ties are broken. 0.0 equals -0.0.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        self.at.partial_cmp(&other.at).unwrap_or(Ordering::Equal)
    }
}

/// The ghost, then a site for each point.
pub(crate) fn sites_of<const D: usize>(points: &[[f64; D]]) -> Result<Vec<Site<D>>, Error> {
    let mut sites: Vec<Site<D>> = memory::zeroed(points.len() + 1)?;
    sites[0].at = [f64::NAN; D];
    let finite = sites[1..]
        .par_chunks_mut(CHUNK)
        .zip(points.par_chunks(CHUNK))
        .enumerate()
        .map(|(chunk, (sites, points))| {
            let mut finite = true;
            for (offset, (site, &at)) in sites.iter_mut().zip(points).enumerate() {
                *site = Site { at, index: (chunk * CHUNK + offset) as u32, note: 0 };
                finite &= at.iter().all(|x| x.is_finite());
            }
            finite
        })
        .reduce(|| true, |a, b| a && b);
    match finite {
        true => Ok(sites),
        false => Err(Error::NonFinite { point: first_non_finite(points).unwrap_or(0) }),
    }
}

/// The first point with a NaN or an infinity.
pub(crate) fn first_non_finite<const D: usize>(points: &[[f64; D]]) -> Option<usize> {
    points.iter().position(|point| !point.iter().all(|x| x.is_finite()))
}

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };

    /// The smallest box around `points`.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, at| bounds.union(Self { low: at, high: at }))
    }

    /// The smallest box around `sites`.
    pub fn of(sites: &[Site<D>]) -> Self {
        let around = |sites: &[Site<D>]| Self::around(sites.iter().map(|site| site.at));
        match sites.len() <= CHUNK {
            true => around(sites),
            false => sites.par_chunks(CHUNK).map(around).reduce(|| Self::EMPTY, Self::union),
        }
    }

    #[inline(always)]
    pub fn union(mut self, other: Self) -> Self {
        for axis in 0..D {
            // Not `f64::min`, whose care for NaN costs three more instructions.
            let (low, high) = (other.low[axis], other.high[axis]);
            self.low[axis] = if low < self.low[axis] { low } else { self.low[axis] };
            self.high[axis] = if high > self.high[axis] { high } else { self.high[axis] };
        }
        self
    }

    /// The axis and the rounded length of the longest side. Rounding is monotone, so no rounded
    /// difference of two points in the box is longer. It is zero only for a single point.
    #[inline(always)]
    pub fn longest_side(&self) -> (usize, f64) {
        let mut longest = (0, self.high[0] - self.low[0]);
        for axis in 1..D {
            let side = self.high[axis] - self.low[axis];
            longest = if side > longest.1 { (axis, side) } else { longest };
        }
        longest
    }
}

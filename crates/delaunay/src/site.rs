//! The working copy of the points, which the triangulators reorder.
//!
//! A *vertex* is a position in the array of sites. Position 0 is the ghost: the vertex at infinity
//! that closes the hull.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use delone_control::{CHUNK, Control, Phase, Stop, tasks};
use delone_topology::{VertexId, is_finite};

/// The vertex at infinity. Unlike a topology's it has a site, so the inner loops need no branch for it.
pub(crate) const GHOST_SITE: VertexId = VertexId(0);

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
    /// A site in space as it lies in memory, so that one load takes it. The last lane is no number.
    #[inline(always)]
    pub fn row(&self) -> [f64; 4] {
        let rest = f64::from_bits(u64::from(self.index) | u64::from(self.note) << 32);
        [self.at[0], self.at[1], self.at[D - 1], rest]
    }

    /// The lexicographic order, in which ties are broken. 0.0 equals -0.0.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        self.at.partial_cmp(&other.at).unwrap_or(Ordering::Equal)
    }
}

/// The ghost, then a site for each point; `None` if a point is not finite.
pub(crate) fn sites_of<const D: usize>(
    points: &[[f64; D]],
    control: Control,
) -> Result<Option<Vec<Site<D>>>, Stop> {
    let all_finite = AtomicBool::new(true);
    let site = |vertex: usize| {
        let index = vertex.wrapping_sub(1);
        let Some(&at) = points.get(index) else {
            return Site { at: [f64::NAN; D], index: 0, note: 0 };
        };
        if !is_finite(&at) {
            all_finite.store(false, Relaxed);
        }
        Site { at, index: index as u32, note: 0 }
    };
    // A build's own limit is on its cells.
    let sites =
        control.within_the_system().tabulate(Phase::Preparing, (points.len() + 1, CHUNK), site)?;
    Ok(all_finite.into_inner().then_some(sites))
}

/// The first point with a NaN or an infinity.
pub(crate) fn first_non_finite<const D: usize>(points: &[[f64; D]]) -> Option<usize> {
    points.iter().position(|point| !is_finite(point))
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
            false => {
                tasks::map(sites.chunks(CHUNK), around).into_iter().fold(Self::EMPTY, Self::union)
            }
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

//! The signs that the triangulators ask for, and the breaking of ties.
//!
//! An oracle hides what the points are (plain, weighted or constructed) and which kernel decides.
//! `N` is `D + 1`, the number of corners of a cell.

mod coordinates;
mod set;

pub(crate) use coordinates::Coordinates;
use delone_predicates::{Decision, Sign};
pub use set::{PointSet2, PointSet3};
pub(crate) use set::{Set, ranks};

use crate::site::Site;
use crate::stats::{Question, Tally};

pub(crate) trait Oracle<const D: usize, const N: usize>: Sync {
    /// Positive for a counter-clockwise triangle, and for det(b − a, c − a, d − a) > 0.
    fn orientation(&self, cell: &[&Site<D>; N]) -> Decision;

    /// Positive where `point` is inside the sphere of the positively oriented `cell`.
    fn in_sphere(&self, cell: &[&Site<D>; N], point: &Site<D>) -> Decision;

    fn collinear(&self, points: [&Site<D>; 3]) -> bool;
}

/// [`Oracle::orientation`], counted.
#[inline]
pub(crate) fn orientation<const D: usize, const N: usize>(
    oracle: &dyn Oracle<D, N>,
    cell: &[&Site<D>; N],
    tally: &mut impl Tally,
) -> Sign {
    let decision = oracle.orientation(cell);
    tally.decided(Question::Orientation, decision.stage);
    decision.sign
}

/// Whether `point` is inside the sphere of the positively oriented `cell`, with ties broken.
#[inline]
pub(crate) fn encloses<const D: usize, const N: usize>(
    oracle: &dyn Oracle<D, N>,
    cell: &[&Site<D>; N],
    point: &Site<D>,
    tally: &mut impl Tally,
) -> bool {
    let decision = oracle.in_sphere(cell, point);
    tally.decided(Question::InSphere, decision.stage);
    match decision.sign {
        Sign::Zero => break_tie(cell, point, |cell| orientation(oracle, cell, tally)),
        sign => sign == Sign::Positive,
    }
}

/// Decides for a `point` on the sphere of `cell`, as if each point's lifted height were raised
/// infinitesimally, and infinitely more than that of every lexicographically smaller point.
///
/// Raising `point` takes it outside. Raising a corner tilts the cell's lifted plane, and so takes
/// `point` inside exactly where its barycentric coordinate for that corner is positive.
#[inline(always)]
pub(crate) fn break_tie<'a, const D: usize, const N: usize>(
    cell: &[&'a Site<D>; N],
    point: &'a Site<D>,
    mut orientation: impl FnMut(&[&'a Site<D>; N]) -> Sign,
) -> bool {
    let mut rest = *cell;
    loop {
        let (mut corner, mut largest) = (N, point);
        for (candidate, &site) in rest.iter().enumerate() {
            if site.compare(largest).is_gt() {
                (corner, largest) = (candidate, site);
            }
        }
        if corner == N {
            return false;
        }
        let mut replaced = *cell;
        replaced[corner] = point;
        match orientation(&replaced) {
            Sign::Zero => rest[corner] = point,
            sign => return sign == Sign::Positive,
        }
    }
}

//! What an oracle answers, counted, and with ties broken. `N` is `D + 1`, the corners of a cell.

use delone_predicates::{Decision, Sign};
use delone_topology::break_tie;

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
        Sign::Zero => {
            break_tie(cell, point, Site::compare, |cell| orientation(oracle, cell, tally))
        }
        sign => sign == Sign::Positive,
    }
}

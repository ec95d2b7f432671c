//! What rounding may have done to points, for the steps that should not mind it.
//!
//! The edge of a turned grid is straight only up to rounding, so exact cells fill the gaps between
//! it and the hull. Such a *sliver* joins points that are far apart, and says nothing about the
//! values in between. Every other cell is *sound*.

use std::array::from_fn;

use delone_exact::{Fraction, Gradient, power_of_two};
use delone_predicates::{Sign, orient2d};
use delone_topology::{Geometry, Plain};

use super::measure::Faces;
use crate::site::Bounds;

/// The share of itself that a coordinate may be off by: 64 to 128 ulps, which covers 15 digits.
const ROUNDING: f64 = power_of_two(-46);

/// A sliver's corners may be off by so many times that, which covers 14 digits, or else by a share
/// of its own extent along each axis, which covers 12 decimals on a grid of units. Taking a sound cell
/// for a sliver only moves a query by as much, so this can be wider than what counts as inside.
const SLIVER: (f64, f64) = (16.0, power_of_two(-36));

/// No cell is a sliver, and nothing is near it, by more than this share of its length. So a mesh at
/// the scale of ulps is taken as it is.
const THIN: f64 = power_of_two(-10);

/// A point is off by a share of its largest coordinate, since turning mixes them. But axes may have
/// units of their own, so on none is it off by more than a share of the largest value there.
#[derive(Clone, Copy)]
pub(super) struct Blur<const D: usize> {
    pub widest: [f64; D],
    /// What was subtracted from the points after they were rounded.
    origin: [f64; D],
}

impl<const D: usize> Blur<D> {
    pub fn of(points: &[[f64; D]], origin: [f64; D]) -> Self {
        let Bounds { low, high } = Bounds::around(points.iter().copied());
        let largest = |axis: usize| (high[axis] + origin[axis]).max(-low[axis] - origin[axis]);
        Self { widest: from_fn(|axis| ROUNDING * largest(axis)), origin }
    }

    /// No less than the reach of any sliver.
    pub fn widest_at_slivers(&self) -> [f64; D] {
        self.widest.map(|it| it * (2.0 * SLIVER.1 / ROUNDING))
    }

    /// How far each corner of a cell may be off along each axis.
    #[inline]
    fn of_corners<const N: usize>(&self, cell: &[[f64; D]; N]) -> [[f64; D]; N] {
        let most = THIN * Bounds::around(*cell).longest_side().1;
        from_fn(|k| {
            let sizes = (0..D).map(|axis| ROUNDING * (cell[k][axis] + self.origin[axis]).abs());
            let own = sizes.fold(0.0, f64::max);
            from_fn(|axis| own.min(most).min(self.widest[axis]))
        })
    }

    /// The same for a thin cell.
    fn of_thin_corners<const N: usize>(&self, cell: &[[f64; D]; N]) -> [[f64; D]; N] {
        let bounds = Bounds::around(*cell);
        let own = from_fn(|axis| SLIVER.1 * bounds.high[axis] - SLIVER.1 * bounds.low[axis]);
        let most = THIN * bounds.longest_side().1;
        self.of_corners(cell).map(|reach| wider(reach.map(|it| (SLIVER.0 * it).min(most)), own))
    }

    /// How far any part of a sliver may be off.
    pub fn in_sliver<const N: usize>(&self, cell: &[[f64; D]; N]) -> [f64; D] {
        self.of_thin_corners(cell).into_iter().fold([0.0; D], wider)
    }

    /// How far any part of a cell may be off.
    #[inline]
    pub fn anywhere<const N: usize>(&self, cell: &[[f64; D]; N]) -> [f64; D] {
        self.of_corners(cell).into_iter().fold([0.0; D], wider)
    }

    /// How far the place in a cell that has these `shares` may be off.
    pub fn at<const N: usize>(&self, cell: &[[f64; D]; N], shares: [f64; N]) -> [f64; D] {
        let (corners, shares) = (self.of_corners(cell), clamped(shares));
        from_fn(|axis| (0..N).map(|k| shares[k] * corners[k][axis]).sum())
    }

    /// Whether moving the corners that far could make a [thin](is_thin) cell flat. The volume changes
    /// with a corner as that corner's barycentric coordinate does with a point.
    #[cold]
    pub fn could_flatten<const N: usize>(&self, cell: &[[f64; D]; N]) -> bool {
        let reaches = self.of_thin_corners(cell);
        let change = |corner: usize| {
            let turned = from_fn(|k| cell[(corner + k) % N]);
            let gradient = Gradient::<D, N>(turned, 0).quotients();
            (0..D).map(|axis| gradient[axis].abs() * reaches[corner][axis]).sum::<f64>()
        };
        (1.0..f64::INFINITY).contains(&(0..N).map(change).sum::<f64>())
    }
}

/// Only such a cell can be a sliver.
#[inline(always)]
pub(super) fn is_thin<const D: usize, const N: usize>(cell: &[[f64; D]; N]) -> bool {
    Faces::of(cell).is_sliver(THIN)
}

#[inline]
pub(super) fn wider<const D: usize>(a: [f64; D], b: [f64; D]) -> [f64; D] {
    from_fn(|axis| a[axis].max(b[axis]))
}

/// The barycentric coordinates of a place in the cell, from those of one just outside.
pub(super) fn clamped<const N: usize>(shares: [f64; N]) -> [f64; N] {
    let total: f64 = shares.iter().map(|share| share.max(0.0)).sum();
    from_fn(|k| shares[k].max(0.0) / total)
}

#[inline]
pub(super) fn least<const N: usize>(shares: [f64; N]) -> f64 {
    shares.into_iter().fold(f64::INFINITY, f64::min)
}

/// The points within `reach` of one, along each axis.
#[derive(Clone, Copy)]
pub(super) struct Spot<const D: usize> {
    pub at: [f64; D],
    pub reach: [f64; D],
}

impl<const D: usize> Spot<D> {
    /// Whether some of it is on this `side` of the face opposite `corner`, or on the face's plane.
    pub fn touches<const N: usize>(&self, cell: &[[f64; D]; N], corner: usize, side: Sign) -> bool {
        self.corners().any(|point| Plain(&[]).side(cell, corner, point) != -side)
    }

    fn corners(&self) -> impl Iterator<Item = [f64; D]> {
        (0..1 << D).map(|ends: usize| {
            let step =
                |axis: usize| if ends >> axis & 1 == 0 { -1.0 } else { 1.0 } * self.reach[axis];
            from_fn(|axis| (self.at[axis] + step(axis)).clamp(f64::MIN, f64::MAX))
        })
    }

    /// Whether it meets the face opposite `corner`, given that it is not wholly inside that face's
    /// plane. In space, what keeps a box from a triangle may show only along an axis.
    pub fn meets_face<const N: usize>(&self, cell: &[[f64; D]; N], corner: usize) -> bool {
        let face: [[f64; D]; D] = from_fn(|k| cell[(corner + 1 + k) % N]);
        let parts = |axis: usize, edge: usize| {
            let flat = |point: [f64; D]| [point[(axis + 1) % D], point[(axis + 2) % D]];
            let [a, b, c] = [0, 1, 2].map(|k| flat(face[(edge + k) % D]));
            let is_all_on = |side| self.corners().all(|it| orient2d(a, b, flat(it)) == side);
            [Sign::Positive, Sign::Negative]
                .into_iter()
                .any(|it| it != orient2d(a, b, c) && is_all_on(it))
        };
        self.meets_box(Bounds::around(face))
            && self.touches(cell, corner, Sign::Positive)
            && (D == 2 || !(0..9).any(|k| parts(k / 3, k % 3)))
    }

    fn meets_box(&self, Bounds { low, high }: Bounds<D>) -> bool {
        (0..D)
            .all(|k| low[k] - self.at[k] <= self.reach[k] && self.at[k] - high[k] <= self.reach[k])
    }

    /// Whether it meets the box around a positive `cell`, and the inner side of each face. So it
    /// may pass a flat cell by.
    pub fn meets<const N: usize>(&self, cell: &[[f64; D]; N]) -> bool {
        self.meets_box(Bounds::around(*cell))
            && (0..N).all(|corner| self.touches(cell, corner, Sign::Positive))
    }
}

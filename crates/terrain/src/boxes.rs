//! Boxes along the axes, and a tree that finds the segments in one.

use delone_predicates::{Sign, orient2d};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::surface::Point;

/// The low and the high corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds(pub [Point; 2]);

impl Bounds {
    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = [[f64::MAX; 2], [f64::MIN; 2]];
        Self(points.into_iter().fold(empty, |[low, high], [x, y]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        }))
    }

    pub fn padded(self, by: f64) -> Self {
        let [low, high] = self.0;
        Self([low.map(|x| (x - by).max(f64::MIN)), high.map(|x| (x + by).min(f64::MAX))])
    }

    pub fn is_empty(self) -> bool {
        self.0[0][0] > self.0[1][0]
    }

    /// One to two units in the last place of its largest coordinate.
    #[inline]
    pub fn rounding(self) -> f64 {
        let largest =
            self.0.as_flattened().iter().fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
        largest * f64::EPSILON
    }

    /// Counter-clockwise.
    pub fn corners(self) -> [Point; 4] {
        let [low, high] = self.0;
        [low, [high[0], low[1]], high, [low[0], high[1]]]
    }

    pub fn meets(self, other: Self) -> bool {
        (0..2).all(|k| self.0[0][k] <= other.0[1][k] && other.0[0][k] <= self.0[1][k])
    }

    /// Exact.
    pub fn meets_segment(self, [a, b]: [Point; 2]) -> bool {
        self.meets(Self::around([a, b])) && {
            let sides = self.corners().map(|corner| orient2d(a, b, corner));
            sides[0] == Sign::Zero || sides != [sides[0]; 4]
        }
    }
}

/// Numbered segments, which may have no length.
pub(crate) struct Segments(RTree<GeomWithData<Line<Point>, u32>>);

impl Segments {
    pub fn new(segments: impl IntoIterator<Item = [Point; 2]>) -> Self {
        let numbered = segments.into_iter().zip(0..);
        let item = |([from, to], number): ([Point; 2], u32)| {
            GeomWithData::new(Line::new(from, to), number)
        };
        Self(RTree::bulk_load(numbered.map(item).collect()))
    }

    /// Those that meet `bounds`.
    pub fn within(&self, bounds: Bounds) -> impl Iterator<Item = (u32, [Point; 2])> {
        let near =
            self.0.locate_in_envelope_intersecting(AABB::from_corners(bounds.0[0], bounds.0[1]));
        let near = near.map(|item| (item.data, [item.geom().from, item.geom().to]));
        near.filter(move |segment| !bounds.is_empty() && bounds.meets_segment(segment.1))
    }

    pub fn meet(&self, bounds: Bounds) -> bool {
        self.within(bounds).next().is_some()
    }
}

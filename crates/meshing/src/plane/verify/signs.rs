//! The verifier's own exact tests, on the `adaptive` kernel.

use delone_predicates::{Adaptive, Kernel, Sign};

pub(super) type Point = [f64; 2];

/// How far a vertex may be from a segment that it stands for, in multiples of 2⁻⁵² times the
/// segment's largest coordinate.
const ROUNDINGS: f64 = 32.0;

pub(super) fn side(a: Point, b: Point, point: Point) -> Sign {
    Adaptive.orient2d(&[a, b, point]).sign
}

pub(super) fn is_in_circle([a, b, c]: [Point; 3], point: Point) -> bool {
    Adaptive.incircle(&[a, b, c, point]).sign == Sign::Positive
}

/// Whether two segments cross at a point inside both.
pub(super) fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    side(a, b, c) * side(a, b, d) == Sign::Negative
        && side(c, d, a) * side(c, d, b) == Sign::Negative
}

#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub low: Point,
    pub high: Point,
}

impl Rectangle {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { low: [f64::MAX; 2], high: [f64::MIN; 2] };
        points.into_iter().fold(empty, |Self { low, high }, [x, y]| Self {
            low: [low[0].min(x), low[1].min(y)],
            high: [high[0].max(x), high[1].max(y)],
        })
    }
}

/// A segment, thickened by what rounding may have done to the points on it.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub ends: [Point; 2],
    pub reach: f64,
}

impl Band {
    pub fn new(ends: [Point; 2], tolerance: f64) -> Self {
        let largest = ends.as_flattened().iter().fold(f64::MIN_POSITIVE, |m, x| m.max(x.abs()));
        Self { ends, reach: (largest * (ROUNDINGS * f64::EPSILON)).max(tolerance) }
    }

    pub fn holds(&self, point: Point) -> bool {
        self.ends.contains(&point) || self.meets(Rectangle { low: point, high: point })
    }

    pub fn meets(&self, rectangle: Rectangle) -> bool {
        let [a, b] = self.ends;
        let [left, bottom] = rectangle.low.map(|x| (x - self.reach).max(f64::MIN));
        let [right, top] = rectangle.high.map(|x| (x + self.reach).min(f64::MAX));
        let Rectangle { low, high } = Rectangle::around(self.ends);
        if right < low[0] || left > high[0] || top < low[1] || bottom > high[1] {
            return false;
        }
        let (first, second) =
            if (b[0] > a[0]) == (b[1] > a[1]) { (top, bottom) } else { (bottom, top) };
        side(a, b, [left, first]) * side(a, b, [right, second]) != Sign::Positive
    }
}

/// The corners of the convex hull, counter-clockwise, by Andrew's monotone chain.
pub(super) fn convex_hull(points: &[Point], mut among: Vec<u32>) -> Vec<u32> {
    let at = |vertex: u32| points[vertex as usize];
    among.sort_by(|&a, &b| at(a).partial_cmp(&at(b)).expect("the points are finite"));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<u32> = Vec::new();
        for &vertex in &among {
            while matches!(chain[..], [.., a, b] if side(at(a), at(b), at(vertex)) != Sign::Positive)
            {
                chain.pop();
            }
            chain.push(vertex);
        }
        chain.pop();
        hull.append(&mut chain);
        among.reverse();
    }
    hull
}

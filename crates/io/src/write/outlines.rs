//! Lines or polygons as flat arrays, and a walk over their points that can start anywhere, so that
//! one long line is formatted by many threads.

use std::ops::Range;

/// No ring and no feature is empty.
#[derive(Clone, Copy, Debug)]
pub struct Outlines<'a> {
    pub points: &'a [[f64; 2]],
    /// Where each line or ring ends among the points. A ring does not repeat its first point.
    pub ring_ends: &'a [usize],
    /// Where each polygon ends among the rings. `None` for lines, of which each is a feature.
    pub polygon_ends: Option<&'a [usize]>,
}

/// Some consecutive points of one line or ring.
pub struct Stretch {
    pub points: Range<usize>,
    /// All points of the line or ring.
    pub ring: Range<usize>,
    pub feature: usize,
    pub starts_feature: bool,
    pub ends_feature: bool,
}

impl Stretch {
    pub fn starts_ring(&self) -> bool {
        self.points.start == self.ring.start
    }

    pub fn ends_ring(&self) -> bool {
        self.points.end == self.ring.end
    }
}

fn span(ends: &[usize], at: usize) -> Range<usize> {
    at.checked_sub(1).map_or(0, |before| ends[before])..ends[at]
}

impl<'a> Outlines<'a> {
    pub fn are_polygons(&self) -> bool {
        self.polygon_ends.is_some()
    }

    pub fn feature_count(&self) -> usize {
        self.polygon_ends.unwrap_or(self.ring_ends).len()
    }

    fn ring_numbers(&self, feature: usize) -> Range<usize> {
        self.polygon_ends.map_or(feature..feature + 1, |ends| span(ends, feature))
    }

    pub fn rings(&self, feature: usize) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + use<'a> {
        let Self { points, ring_ends, .. } = *self;
        self.ring_numbers(feature).map(move |ring| &points[span(ring_ends, ring)])
    }

    /// These `points`, cut where a ring ends.
    pub fn stretches(&self, mut points: Range<usize>) -> impl Iterator<Item = Stretch> {
        let mut number = self.ring_ends.partition_point(|&end| end <= points.start);
        let polygon = |ends: &[usize]| ends.partition_point(|&end| end <= number);
        let mut feature = self.polygon_ends.map_or(number, polygon);
        std::iter::from_fn(move || {
            let ring = (!points.is_empty()).then(|| span(self.ring_ends, number))?;
            let (own, numbers) =
                (points.start..ring.end.min(points.end), self.ring_numbers(feature));
            let stretch = Stretch {
                starts_feature: own.start == ring.start && number == numbers.start,
                ends_feature: own.end == ring.end && number + 1 == numbers.end,
                points: own,
                ring,
                feature,
            };
            (points.start, number) = (stretch.points.end, number + 1);
            feature += usize::from(stretch.ends_feature);
            Some(stretch)
        })
    }

    /// About how many numbers a point takes, where a feature takes `per_feature` besides.
    pub fn values_per_point(&self, per_feature: usize) -> usize {
        2 + (per_feature * self.ring_ends.len()).div_ceil(self.points.len().max(1))
    }
}

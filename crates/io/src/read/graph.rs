//! Segments, rings, holes and regions as plain values. Every index is a position in the point
//! cloud read with them, from 0. Nothing is repaired: segments may repeat, cross or have no length.

use std::ops::Range;

/// A planar straight-line graph over the points of an [`Input`](super::Input).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The segments of a `.poly` file, or the pieces of GeoJSON lines. Rings are not among them.
    pub segments: Vec<Segment>,
    /// The rings of GeoJSON polygons: each polygon's outline, then its holes.
    pub rings: Vec<Ring>,
    /// A point inside each hole of a `.poly` file.
    pub holes: Vec<[f64; 2]>,
    /// The regions of a `.poly` file.
    pub regions: Vec<Region>,
    /// Whether the segments carry markers.
    pub has_markers: bool,
    /// Whether the segments are meant to enclose the domain, as those of a `.poly` file are.
    pub segments_bound_domain: bool,
}

impl Graph {
    /// Every edge to hold: the segments, then the sides of the rings with their feature numbers.
    pub fn edges(&self) -> impl Iterator<Item = Segment> + '_ {
        let sides = self.rings.iter().flat_map(|ring| {
            ring.sides().map(|ends| Segment { ends, marker: 0, feature: Some(ring.feature) })
        });
        self.segments.iter().copied().chain(sides)
    }
}

/// A straight edge between two points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Its two points.
    pub ends: [u32; 2],
    /// Its boundary marker, or 0.
    pub marker: i32,
    /// The GeoJSON feature that it belongs to, from 0.
    pub feature: Option<u32>,
}

/// A closed chain of consecutive points, in the file's winding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ring {
    /// Its corners; the last joins the first. A closing point that repeats the first stays in the
    /// cloud, outside this range.
    pub points: Range<u32>,
    /// Its polygon, from 0 through the whole file.
    pub polygon: u32,
    /// Its feature, from 0.
    pub feature: u32,
    /// Whether it is a hole and not the polygon's outline.
    pub is_hole: bool,
}

impl Ring {
    /// The ends of each side, the closing one included.
    pub fn sides(&self) -> impl Iterator<Item = [u32; 2]> + use<> {
        let Range { start, end } = self.points;
        (start..end).map(move |from| [from, if from + 1 < end { from + 1 } else { start }])
    }
}

/// The part of the domain that surrounds a point and that segments enclose.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// A point inside.
    pub point: [f64; 2],
    /// The value that its triangles get.
    pub attribute: f64,
    /// The largest area for its triangles, if a fifth field gives a positive one. Triangle can also
    /// take the fourth field of a four-field line as the limit; here that field is the attribute.
    pub max_area: Option<f64>,
}

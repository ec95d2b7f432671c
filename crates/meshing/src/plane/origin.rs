//! Where an added point came from, which is how it gets its values.

use delone_exact::{Barycentric, Fraction, Share, blend_known};
use delone_topology::VertexId;

use super::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    /// The ends of two segments or, after an edit, of their pieces that crossed.
    Crossing([[VertexId; 2]; 2]),
    /// The ends of the edge that it split.
    Segment([VertexId; 2]),
    Cell([VertexId; 3]),
    /// From the user, who alone knows its values.
    Inserted,
}

impl Origin {
    /// The points whose values it mixes.
    pub fn parents(&self) -> &[VertexId] {
        match self {
            Self::Crossing(segments) => segments.as_flattened(),
            Self::Segment(ends) => ends,
            Self::Cell(corners) => corners,
            Self::Inserted => &[],
        }
    }

    /// The linear interpolation at `point`, never outside the range of the values that it mixes.
    pub fn value_at(self, point: Point, points: &[Point], values: &[f64]) -> f64 {
        let along = |ends: [VertexId; 2]| {
            let shares = Share(ends.map(|end| points[end]), point).quotients();
            blend_known(ends.map(|end| values[end]), shares)
        };
        match self {
            Self::Segment(ends) => along(ends),
            Self::Crossing(segments) => blend_known(segments.map(along), [0.5; 2]),
            Self::Cell(corners) => {
                let shares = Barycentric(corners.map(|corner| points[corner]), point).quotients();
                blend_known(corners.map(|corner| values[corner]), shares)
            }
            Self::Inserted => f64::NAN,
        }
    }
}

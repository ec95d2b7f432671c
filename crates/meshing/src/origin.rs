//! Where added points came from, which is how they get their values.
//!
//! An origin names only earlier points, so values can be filled in one pass.

use crate::Error;
use crate::geometry::{Point, Scale, cross, dot};
use crate::topology::MAX_POINTS;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// The ends of two segments.
    Crossing([[u32; 2]; 2]),
    Segment([u32; 2]),
    Cell([u32; 3]),
}

/// The origin of each added point, within a budget.
pub(crate) struct Origins {
    pub list: Vec<Origin>,
    pub budget: usize,
}

impl Origins {
    pub fn new(inputs: usize, budget: usize) -> Self {
        Self { list: Vec::new(), budget: budget.min(MAX_POINTS - inputs) }
    }

    pub fn push(&mut self, origin: Origin) -> Result<(), Error> {
        if self.list.len() >= self.budget {
            return Err(Error::OverBudget { budget: self.budget });
        }
        self.list.push(origin);
        Ok(())
    }
}

impl Origin {
    /// The linear interpolation at `point`, never outside the range of the values that it mixes.
    pub fn value_at(self, point: Point, points: &[Point], values: &[f64]) -> f64 {
        let along = |ends: [u32; 2]| {
            let [a, b] = ends.map(|end| points[end as usize]);
            let scale = Scale::of(&[a, b]);
            let [whole, part] = [b, point].map(|to| scale.vector(a, to));
            let share = dot(part, whole) / dot(whole, whole);
            mix(ends.map(|end| values[end as usize]), [1.0 - share, share])
        };
        match self {
            Self::Segment(ends) => along(ends),
            Self::Crossing(segments) => mix(segments.map(along), [1.0; 2]),
            Self::Cell(corners) => {
                let cell = corners.map(|corner| points[corner as usize]);
                let scale = Scale::of(&cell);
                let [a, b, c] = cell.map(|corner| scale.vector(point, corner));
                let areas = [cross(b, c), cross(c, a), cross(a, b)];
                mix(corners.map(|corner| values[corner as usize]), areas)
            }
        }
    }
}

/// The weighted mean of those `values` that are not NaN.
fn mix<const N: usize>(values: [f64; N], weights: [f64; N]) -> f64 {
    let known = || values.iter().zip(weights).filter(|(value, _)| !value.is_nan());
    let positive = |weight: f64| weight.max(f64::MIN_POSITIVE);
    let total: f64 = known().map(|(_, weight)| positive(weight)).sum();
    let mean: f64 = known().map(|(value, weight)| value * (positive(weight) / total)).sum();
    let [low, high] = [f64::min, f64::max].map(|pick| values.into_iter().fold(f64::NAN, pick));
    if low.is_nan() { low } else { mean.clamp(low, high) }
}

//! The colors of terrain: by height, and lit from the north-west.

use super::color::{self, Color};
use crate::write::vector::{Vector, dot, unit};

const LIGHT: Vector = [-0.5, 0.5, std::f64::consts::FRAC_1_SQRT_2];

/// Heights are scaled so that the median slope is this. Their unit need not be that of x and y.
const MEDIAN_SLOPE: f64 = 0.3;

/// The colors of a terrain whose heights and longer side both run from -1 to 1.
pub struct Relief {
    low: f64,
    high: f64,
    exaggeration: f64,
}

impl Relief {
    pub fn new<P, F>(
        points: &[P],
        height: impl Fn(&P) -> f64,
        faces: &[F],
        normal: impl Fn(&F) -> Vector,
    ) -> Self {
        // A few stray returns from birds or wells must not take the whole range of colors.
        let [low, high] = quantiles(points, height, [0.005, 0.995]);
        let (low, high) = if low < high { (low, high) } else { (-1.0, 1.0) };
        let slope = |face: &F| {
            let [x, y, z] = normal(face);
            (x * x + y * y).sqrt() / z.abs().max(1e-9)
        };
        let [median] = quantiles(faces, slope, [0.5]);
        Self { low, high, exaggeration: MEDIAN_SLOPE / median.max(0.1) }
    }

    pub fn color(&self, height: f64, [x, y, z]: Vector) -> Color {
        let Self { low, high, exaggeration } = *self;
        let light = dot(unit([x * exaggeration, y * exaggeration, z]), LIGHT).max(0.0);
        color::lit(color::of_height((height - low) / (high - low)), 0.42 + 0.7 * light)
    }
}

/// Estimated from an even sample.
pub fn quantiles<T, const N: usize>(
    items: &[T],
    value: impl Fn(&T) -> f64,
    shares: [f64; N],
) -> [f64; N] {
    let mut sample: Vec<f64> = items.iter().step_by(items.len() / 4096 + 1).map(value).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| sample.get((share * sample.len() as f64) as usize).or(sample.last());
    shares.map(|share| at(share).copied().unwrap_or(0.0))
}

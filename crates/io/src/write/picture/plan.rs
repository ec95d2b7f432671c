//! A planar mesh from above: plain, by region, or as terrain colored by height and lit from the
//! north-west.

use rayon::prelude::*;

use super::color::{self, Color};
use super::scene::{Scene, normalized};
use crate::write::vector::{Vector, dot, unit, unit_normal};
use crate::write::{MeshView, Shape};

const LIGHT: Vector = [-0.5, 0.5, std::f64::consts::FRAC_1_SQRT_2];

/// Heights are scaled so that the median slope is this. Their unit need not be that of x and y.
const MEDIAN_SLOPE: f64 = 0.3;

pub(super) fn scene<'a>(mesh: &MeshView<'a>) -> Scene<'a> {
    let points = normalized(mesh, 2);
    let triangles: &[[u32; 3]] =
        if mesh.shape() == Shape::Triangles { mesh.cells.as_chunks().0 } else { &[] };
    let has_relief = points.iter().any(|point| point[2] != 0.0);
    let (fills, edge_strength) = match mesh.groups() {
        _ if has_relief && mesh.integers_on_cells("region").is_none() => {
            (terrain(&points, triangles), 0.3)
        }
        Some((groups, _)) => (groups.iter().copied().map(color::of_region).collect(), 0.85),
        None => (vec![color::PLAIN; triangles.len()], 0.85),
    };
    Scene { triangles: triangles.into(), fills, edge_strength, ..Scene::new(mesh, points) }
}

fn terrain(points: &[Vector], triangles: &[[u32; 3]]) -> Vec<Color> {
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| points[vertex as usize]);
    let normal = |triangle: &[u32; 3]| unit_normal(corners(triangle));
    let relief = Relief::new(points, |point| point[2], triangles, normal);
    let fill = |triangle: &[u32; 3]| {
        let height = corners(triangle).iter().map(|corner| corner[2]).sum::<f64>() / 3.0;
        relief.color(height, normal(triangle))
    };
    triangles.par_iter().map(fill).collect()
}

/// The colors of a terrain whose heights and longer side both run from -1 to 1.
pub(super) struct Relief {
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
pub(super) fn quantiles<T, const N: usize>(
    items: &[T],
    value: impl Fn(&T) -> f64,
    shares: [f64; N],
) -> [f64; N] {
    let mut sample: Vec<f64> = items.iter().step_by(items.len() / 4096 + 1).map(value).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| sample.get((share * sample.len() as f64) as usize).or(sample.last());
    shares.map(|share| at(share).copied().unwrap_or(0.0))
}

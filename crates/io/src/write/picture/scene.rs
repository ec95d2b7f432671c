//! What a picture shows, in pixels: x to the right, y down, and depth away from the viewer.

use std::borrow::Cow;

use rayon::prelude::*;

use super::color::{self, Color};
use crate::write::vector::Vector;
use crate::write::{MeshView, Shape};

/// The longer side of the drawing, and the blank around it.
const SIZE: f64 = 1160.0;
const MARGIN: f64 = 20.0;

pub(super) const EDGE_WIDTH: f64 = 1.0;
pub(super) const LINE_WIDTH: f64 = 2.0;

pub(super) struct Scene<'a> {
    pub width: usize,
    pub height: usize,
    pub points: Vec<Vector>,
    pub triangles: Cow<'a, [[u32; 3]]>,
    /// One for each triangle.
    pub fills: Vec<Color>,
    /// Whether triangles can hide one another.
    pub has_depth: bool,
    /// How dark the edges of large triangles are, from 0 to 1.
    pub edge_strength: f64,
    /// Drawn over the triangles.
    pub lines: Vec<(&'a [[u32; 2]], Color)>,
    /// The diameter of a dot at every point, where there are no cells.
    pub dot_size: Option<f64>,
}

impl<'a> Scene<'a> {
    /// Frames `points` (right, up, away; of moderate size) and adds all but the triangles.
    pub fn new(mesh: &MeshView<'a>, mut points: Vec<Vector>) -> Self {
        let range = |axis: usize| {
            let values = || points.iter().map(|point| point[axis]);
            (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0))
        };
        let ((left, right), (bottom, top)) = (range(0), range(1));
        let scale = SIZE / (right - left).max(top - bottom).max(1e-9);
        points.par_iter_mut().for_each(|[x, y, depth]| {
            (*x, *y) = (MARGIN + (*x - left) * scale, MARGIN + (top - *y) * scale);
            *depth *= scale;
        });
        let edges = if mesh.shape() == Shape::Edges { mesh.cells.as_chunks().0 } else { &[] };
        let dot_size = (200.0 / (points.len() as f64).sqrt()).clamp(1.0, 6.0);
        Self {
            width: ((right - left) * scale + 2.0 * MARGIN).round() as usize,
            height: ((top - bottom) * scale + 2.0 * MARGIN).round() as usize,
            points,
            triangles: Cow::default(),
            fills: Vec::new(),
            has_depth: false,
            edge_strength: 0.0,
            lines: vec![(edges, color::INK), (mesh.segments, color::SEGMENT)],
            dot_size: (mesh.shape() == Shape::Points).then_some(dot_size),
        }
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [Vector; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    /// The opacity of the edges. They fade as triangles shrink toward a pixel, where they would
    /// only blacken the picture; a plan without shading keeps more, having nothing else to show.
    pub fn edge_opacity(&self) -> f64 {
        let side = ((self.width * self.height) as f64 / self.triangles.len().max(1) as f64).sqrt();
        let least = if self.edge_strength > 0.6 { 0.3 } else { 0.0 };
        self.edge_strength * ((side - 3.0) / 12.0).clamp(least, 1.0)
    }
}

/// The points moved and scaled alike so that the first `axes` coordinates lie in [-1, 1], whatever
/// their exponents. Any other coordinate is fitted to that range on its own.
pub(super) fn normalized(mesh: &MeshView, axes: usize) -> Vec<Vector> {
    let [low, high] = mesh.bounds();
    let middle = [0, 1, 2].map(|axis| low[axis].midpoint(high[axis]));
    let mut radius =
        [0, 1, 2].map(|axis| (high[axis] - middle[axis]).max(middle[axis] - low[axis]));
    let common = radius[..axes].iter().copied().fold(0.0, f64::max);
    radius[..axes].fill(common);
    let radius = radius.map(|radius| if radius > 0.0 { radius } else { 1.0 });
    let fit = |point: Vector| [0, 1, 2].map(|axis| (point[axis] - middle[axis]) / radius[axis]);
    (0..mesh.point_count()).into_par_iter().map(|index| fit(mesh.unshifted(index))).collect()
}

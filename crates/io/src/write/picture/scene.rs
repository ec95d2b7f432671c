//! What a picture shows, in pixels: x to the right, y down, and depth away from the viewer.

use std::borrow::Cow;
use std::ops::Range;

use delone_control::{Phase, tasks};

use super::color::{self, Color};
use crate::budget::Budget;
use crate::write::vector::Vector;
use crate::write::view::SCAN;
use crate::write::{MeshView, Result, Shape};

/// The longer side of the drawing, and the blank around it.
pub const SIZE: f64 = 1160.0;
pub const MARGIN: f64 = 20.0;

pub const EDGE_WIDTH: f64 = 1.0;
pub const LINE_WIDTH: f64 = 2.0;

pub struct Scene<'a> {
    pub width: usize,
    pub height: usize,
    pub points: Vec<Vector>,
    pub triangles: Cow<'a, [[u32; 3]]>,
    /// One for each triangle.
    pub fills: Vec<Color>,
    /// Where triangles are the fans of polygons, the first of each one's fan; otherwise empty.
    pub fans: Vec<u32>,
    /// Whether triangles can hide one another.
    pub has_depth: bool,
    /// How dark the edges of large triangles are, from 0 to 1.
    pub edge_strength: f64,
    /// Drawn over the triangles.
    pub lines: Vec<(&'a [[u32; 2]], Color)>,
    /// The points that get a dot.
    pub dots: Range<usize>,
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
        transform(&mut points, |[x, y, depth]| {
            [MARGIN + (x - left) * scale, MARGIN + (top - y) * scale, depth * scale]
        });
        let edges = if mesh.shape() == Shape::Edges { mesh.cells.as_chunks().0 } else { &[] };
        let dots = 0..if mesh.shape() == Shape::Points { points.len() } else { 0 };
        Self {
            width: ((right - left) * scale + 2.0 * MARGIN).round() as usize,
            height: ((top - bottom) * scale + 2.0 * MARGIN).round() as usize,
            points,
            triangles: Cow::default(),
            fills: Vec::new(),
            fans: Vec::new(),
            has_depth: false,
            edge_strength: 0.0,
            lines: vec![(edges, color::INK), (mesh.segments, color::SEGMENT)],
            dots,
        }
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [Vector; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    pub fn dot_size(&self) -> f64 {
        dot_size(self.dots.len(), false)
    }

    /// The first triangle of the polygon that `triangle` is part of.
    #[inline]
    pub fn fan_of(&self, triangle: u32) -> u32 {
        self.fans.get(triangle as usize).copied().unwrap_or(triangle)
    }

    /// The vertices of the polygon whose fan starts at `first`.
    pub fn polygon(&self, first: u32) -> impl Iterator<Item = u32> {
        let fan = (first..).take_while(move |&triangle| self.fan_of(triangle) == first);
        let [a, b, _] = self.triangles[first as usize];
        [a, b].into_iter().chain(fan.map(|triangle| self.triangles[triangle as usize][2]))
    }

    pub fn edge_opacity(&self) -> f64 {
        edge_opacity([self.width, self.height], self.triangles.len(), self.edge_strength)
    }
}

pub fn dot_size(count: usize, is_on_cells: bool) -> f64 {
    let room = if is_on_cells { 140.0 } else { 200.0 };
    (room / (count as f64).sqrt()).clamp(1.0, 6.0)
}

/// Edges fade as triangles shrink toward a pixel, where they would only blacken the picture; a plan
/// without shading keeps more, having nothing else to show.
pub fn edge_opacity([width, height]: [usize; 2], triangles: usize, strength: f64) -> f64 {
    let side = ((width * height) as f64 / triangles.max(1) as f64).sqrt();
    let least = if strength > 0.6 { 0.3 } else { 0.0 };
    strength * ((side - 3.0) / 12.0).clamp(least, 1.0)
}

/// The points moved and scaled alike so that the first `axes` coordinates lie in [-1, 1], whatever
/// their exponents. Any other coordinate is fitted to that range on its own.
pub fn normalized(mesh: &MeshView, axes: usize, budget: &Budget) -> Result<Vec<Vector>> {
    let [low, high] = mesh.bounds();
    let middle = [0, 1, 2].map(|axis| low[axis].midpoint(high[axis]));
    let mut radius =
        [0, 1, 2].map(|axis| (high[axis] - middle[axis]).max(middle[axis] - low[axis]));
    let common = radius[..axes].iter().copied().fold(0.0, f64::max);
    radius[..axes].fill(common);
    let radius = radius.map(|radius| if radius > 0.0 { radius } else { 1.0 });
    let fit = |point: Vector| [0, 1, 2].map(|axis| (point[axis] - middle[axis]) / radius[axis]);
    Ok(budget.tabulate(Phase::Drawing, mesh.point_count(), |index| fit(mesh.unshifted(index)))?)
}

pub fn transform(points: &mut [Vector], moved: impl Fn(Vector) -> Vector + Sync) {
    tasks::each(points.chunks_mut(SCAN), |part| part.iter_mut().for_each(|at| *at = moved(*at)));
}
